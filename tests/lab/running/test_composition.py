"""Lists, recipes and starts on the command line: what is chosen, and how it is recorded."""

import pytest

from tests.commands import crewlab
from tests.lab.traces import MATRIX, UNTRACKED, records, results, succeeds, table_rows


def parameters(folder, *keys):
    return [tuple(record["params"].get(key) for key in keys) for record in records(folder)]


def test_lists_are_swept_recorded_and_compared(folder):
    succeeds("run", "-m", *MATRIX, "heuristics=[],diving,[rounding,diving],[diving,rounding]", cwd=folder)
    members = [[], ["diving"], ["rounding", "diving"], ["diving", "rounding"]]
    assert [result["strategies"]["heuristics"] for result in results(folder)] == members
    assert [list(record["config"]["heuristics"]) for record in records(folder)] == members
    rows = table_rows(folder, "crewlab", "--baseline", "heuristics=diving")
    assert [row["heuristics"] for row in rows] == ["[]", "[diving,rounding]", "[diving]", "[rounding,diving]"]
    assert list(rows[0])[:4] == ["instance_name", "seed", "heuristics", "outcome"]


def test_a_default_member_takes_parameters_and_the_others_stay(bare):
    succeeds("run", *MATRIX, "cuts.cliques.per_round=3", UNTRACKED, cwd=bare)
    assert parameters(bare, "cuts", "cuts.cliques.per_round", "heuristics") == [
        ("[cliques]", "3", "[rounding,beam_search]")
    ]


def test_a_released_key_chooses_a_member_which_takes_parameters(bare):
    succeeds("run", *MATRIX, "method.windows=true", "heuristics.windows.margin=0.25", UNTRACKED, cwd=bare)
    assert parameters(bare, "heuristics", "heuristics.windows.margin") == [("[rounding,beam_search,windows]", "0.25")]


def test_overrides_win_over_a_recipe_whose_parameters_stay_with_their_strategy(bare):
    (bare / "trial.yaml").write_text(
        """
        title: Ryan's recipe, changed
        cases: {small: {overrides: {instance: orlib_spp, instance.path: spp.txt, recipe: ryan}}}
        variants:
          as it is: {}
          its own choice: {branching: ryan_foster}
          another choice: {branching: variable}
          the default again: {branching: ryan_foster, branching.probes: null}
          a parameter alone: {branching.probes: 2, heuristics: [rounding]}
        """
    )
    succeeds("run", "experiment=trial.yaml", UNTRACKED, cwd=bare)
    assert parameters(bare, "recipe", "lp", "branching", "branching.probes", "heuristics") == [
        ("ryan", "elastic", "ryan_foster", "0", "[]"),
        ("ryan", "elastic", "ryan_foster", "0", "[]"),
        ("ryan", "elastic", "variable", "null", "[]"),
        ("ryan", "elastic", "ryan_foster", "null", "[]"),
        ("ryan", "elastic", "ryan_foster", "2", "[rounding]"),
    ]
    assert len({record["tags"]["crewlab.job"] for record in records(bare)}) == 5


def test_what_a_recipe_chose_does_not_count_as_asked_for(bare):
    """Cliques are refused under pricing if the user names them, and passed over otherwise."""
    priced = ("run", "instance=paek7", "recipe=partitioning", "method=colgen", UNTRACKED)
    assert crewlab(*priced, "cuts.cliques.per_round=3", cwd=bare).status == 0
    assert crewlab(*priced, "cuts=[cliques]", cwd=bare).status == 2


def test_a_job_runs_again_when_its_start_or_its_recipe_has_changed(bare):
    start = bare / "à, b (1).csv"
    recipe = bare / "my recipe.yaml"
    sweep = ("run", "-m", *MATRIX, f"start={start.name}", f"recipe={recipe.name}", "hydra.sweep.dir=out", UNTRACKED)
    start.write_text("column\n4\n5\n6\n")
    recipe.write_text("lp: simplex")
    succeeds(*sweep, cwd=bare)
    assert parameters(bare, "start", "recipe", "lp") == [(start.name, recipe.name, "simplex")]
    assert (bare / "out/0/trace.csv").read_text().count(",11.0\n") > 0
    assert "finished earlier" in succeeds(*sweep, cwd=bare).out
    start.write_text("column\n1\n6\n")
    assert "finished earlier" not in succeeds(*sweep, cwd=bare).out
    recipe.write_text("lp: barrier")
    assert "finished earlier" not in succeeds(*sweep, cwd=bare).out
    assert parameters(bare, "lp") == [("barrier",)]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (
            ["heuristics.windows.margin=0.2"],
            "is no member of [rounding,beam_search]; give heuristics=[rounding,beam_search,windows]",
        ),
        (["cuts=[]", "cuts.cliques.per_round=3"], "is no member of []"),
        (["heuristics=[rounding,divin]"], "unknown heuristics 'divin'; choose from annealing"),
        (["heuristics=[rounding,rounding]"], "names rounding twice"),
        (["heuristics.margin=0.2"], "write heuristics.MEMBER.margin"),
        (["cuts.cliques.per_round=few"], "cuts.cliques.per_round=few: it should be a valid integer"),
        (["lp=[simplex,pdhg]"], "lp takes one choice"),
        (["recipe=rian"], "unknown recipe 'rian'; choose from"),
        (["recipe=null"], "recipe=default changes nothing"),
        (["recipe=gone.yaml"], "gone.yaml: no such file"),
        (["start=gone.csv"], "gone.csv: no such file"),
        (["heuristics=[]", "method.rounding=true"], "method.rounding=true contradicts heuristics"),
    ],
)
def test_a_bad_composition_gets_one_line_and_status_2(bare, overrides, message):
    finished = crewlab("run", *MATRIX, *overrides, UNTRACKED, cwd=bare)
    [line] = finished.err.splitlines()
    assert (finished.status, message in line) == (2, True), line
