import pytest
import yaml

from crewlab import InputError
from crewlab.lab.analysis.claims import judge
from crewlab.lab.analysis.comparison import Comparison
from crewlab.lab.analysis.experiment import Claim, read_experiment
from crewlab.lab.analysis.paper_tables import paper_blocks
from crewlab.lab.analysis.rendering import render
from tests.lab.analysis.made_up import stored

PUBLISHED = {"old": {"time": 80}, "new": {"time": 20}}
LAYOUT = {"title": "T", "rows": ["case", "source"], "columns": ["variant"], "figures": ["time"]}
DESIGN = {
    "title": "Mine",
    "overrides": {"instance": "orlib_spp", "time_limit": 100},
    "variants": {"old": {"selection": "sprint"}, "new": {"selection": "papa"}},
    "cases": {name: {"overrides": {"instance.path": name}, "published": PUBLISHED} for name in "abcd"},
    "quick": {"cases": {"tiny": {"overrides": {"instance.path": "tiny"}}}, "overrides": {"time_limit": 5}},
    "figures": {"time": {"label": "Time", "formula": "seconds.solve - seconds.generate", "effort": True}},
    "tables": [LAYOUT | {"saving": ["old", "new"]}],
}


@pytest.fixture
def experiment(tmp_path):
    def written(**changes):
        (tmp_path / "mine.yaml").write_text(yaml.safe_dump(DESIGN | changes, sort_keys=False))
        return read_experiment(tmp_path / "mine.yaml")

    return written


def runs(selection, times):
    """A negative time is a time-out after that many seconds; None is a failure."""
    return [
        stored(name, status="error", selection=selection)
        if time is None
        else stored(
            name,
            abs(time) + 1,
            "optimal" if time > 0 else "feasible",
            stopped_by=None if time > 0 else "time_limit",
            selection=selection,
            metrics={"seconds.generate": 1},
        )
        for name, time in zip("abcd", times, strict=False)
    ]


@pytest.mark.parametrize(
    ("over", "old", "new", "verdict"),
    [
        ("mean", [10, 10, 10, 10], [4, 5, 6, 5], "holds"),
        ("mean", [10, 10, 10, 10], [7, 7, 7, 7], "holds"),
        ("mean", [10, 10, 10, 10], [9, 12, 10, 11], "does not hold"),
        ("mean", [10, 10, 10, 10], [2, 3, 12, 15], "inconclusive"),
        ("mean", [10, 10, 10, 10], [4, 5, 6], "inconclusive"),
        ("mean", [10, 10, 10, 10], [4, 5, 6, None], "inconclusive"),
        ("mean", [-99, -99, 10, 10], [4, 5, 6, 5], "holds"),
        ("mean", [10, 10, 10, 10], [-99, -99, 12, 11], "does not hold"),
        ("mean", [-99, -99, -99, -99], [90, 90, 90, 90], "inconclusive"),
        ("mean", [-99, -99, -99, -99], [-99, -99, -99, -99], "inconclusive"),
        ("every", [10, 10, 10, 10], [4, 5, 6, 7], "holds"),
        ("every", [10, 10, 10, 10], [4, 5, 8], "does not hold"),
        ("every", [10, 10, 10, 10], [4, 5, 6, -5], "inconclusive"),
        ("some", [10, 10, 10, 10], [9, 5], "holds"),
        ("some", [10, 10, 10, 10], [9, 9, 9, 9], "does not hold"),
        ("some", [10, 10, 10, 10], [9, 9, 9, None], "inconclusive"),
    ],
)
def test_verdicts_follow_the_stated_rule(experiment, over, old, new, verdict):
    comparison = Comparison(experiment(), runs("sprint", old) + runs("papa", new))
    assert judge(Claim("", "time", "new", "old", over, at_most=0.7), comparison).verdict == verdict


def test_a_mean_of_two_cases_decides_nothing(experiment):
    comparison = Comparison(experiment(), runs("sprint", [10] * 4) + runs("papa", [1] * 4))
    assert judge(Claim("", "time", "new", "old", at_most=0.7, cases=("a", "b")), comparison).verdict == "inconclusive"


@pytest.mark.parametrize("over", ["mean", "every", "some"])
@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        ({"at_most": 1}, "does not hold"),
        ({"at_least": 1}, "does not hold"),
        ({"at_most": 1, "or_equal": True}, "holds"),
        ({"at_least": 1, "at_most": 1}, "holds"),
    ],
)
def test_a_tie_is_neither_less_nor_more(experiment, over, test, verdict):
    comparison = Comparison(experiment(), runs("sprint", [10] * 4) + runs("papa", [10] * 4))
    assert judge(Claim("", "time", "new", "old", over, **test), comparison).verdict == verdict


NODES = {"figures": {"nodes": {"label": "Nodes", "formula": "counts.nodes"}}, "tables": []}
ONE_CASE = {"cases": {"a": {"overrides": {"instance.path": "a"}}}}


def seeded(nodes, **given):
    return [stored(selection="papa", seed=seed, metrics={"counts.nodes": n}, **given) for seed, n in enumerate(nodes)]


@pytest.mark.parametrize("over", ["mean", "every", "some"])
@pytest.mark.parametrize(
    ("nodes", "verdict"), [([1, 2, 3, 4, 5], "holds"), ([1, 2, 3, 4], "no verdict"), ([3] * 5, "no verdict")]
)
def test_a_count_needs_five_seeds_that_change_the_run(experiment, over, nodes, verdict):
    comparison = Comparison(experiment(**NODES, **ONE_CASE), seeded(nodes))
    assert judge(Claim("", "nodes", "new", over=over, at_most=9), comparison).verdict == verdict


def test_five_instances_are_enough_for_a_count_and_their_seeds_are_no_departure(experiment):
    design = experiment(**NODES, **ONE_CASE, seeds=5, seed_keys=["instance.seed"])
    assert [job["instance.seed"] for job in design.jobs(quick=False)] == [0, 1, 2, 3, 4] * 2
    assert len(design.jobs(quick=True)) == 2
    instances = [
        stored(selection="papa", instance__seed=seed, metrics={"counts.nodes": 1}, tags={"crewlab.fingerprint": seed})
        for seed in range(5)
    ]
    comparison = Comparison(design, instances)
    assert judge(Claim("", "nodes", "new", at_most=9), comparison).verdict == "holds"
    assert comparison.departures() == []
    assert "new,not run,a (1 of 5 seeds)" in render(paper_blocks(Comparison(design, instances[1:])), "csv")


def test_one_seed_outside_breaks_a_claim_about_every_case(experiment):
    comparison = Comparison(experiment(**NODES, **ONE_CASE), seeded([0, 1, 2, 3, 40]))
    assert judge(Claim("", "nodes", "new", over="every", at_most=9), comparison)[:2] == ("does not hold", (40, 40))


def test_a_quick_run_gives_no_verdict(experiment):
    comparison = Comparison(experiment(), [stored("tiny", selection="papa", time_limit=5)])
    finding = judge(Claim("", "time", "new", over="every", at_most=9), comparison)
    assert (finding.verdict, finding.remark) == ("no verdict", "a quick run")


def test_readings_stand_together_and_a_figure_can_go_without_a_verdict(experiment):
    claim = {"text": "Faster", "figure": "time", "variant": "new", "against": "old", "over": "every"}
    readings = {"small": {"cases": ["a"]}, "large": {"cases": ["b"]}}
    design = experiment(claims=[claim | {"at_most": 1, "readings": readings}, claim | {"no_verdict": "hardware"}])
    text = render(paper_blocks(Comparison(design, runs("sprint", [10] * 4) + runs("papa", [5, 20, 20, 20]))), "csv")
    assert "Faster,small,every: time of new / old < 1,0.5,1 of 1,holds,\n" in text
    assert "Faster,large,every: time of new / old < 1,2,0 of 1,does not hold,\n" in text
    assert "Faster,,every: time of new / old,2,,no verdict,hardware\n" in text


@pytest.mark.parametrize(
    ("better", "marked", "cases"), [("lower", ["| a | ours | 19* |"], "a"), ("higher", ["21*", "≥ 30*"], "c, d")]
)
def test_a_figure_that_beats_the_published_one_is_named(experiment, better, marked, cases):
    figures = {"time": DESIGN["figures"]["time"] | {"better": better, "decimals": 0}}
    design = experiment(figures=figures, tables=[LAYOUT | {"variants": ["new"]}])
    text = render(paper_blocks(Comparison(design, runs("papa", [19, 19.9, 21, -30]))), "markdown").replace("\\", "")
    assert all(cell in text for cell in marked)
    assert text.count("*") == len(marked) + 1
    assert f"Better than the published figure: the Time of {cases}." in text


def test_a_run_that_was_cut_short_is_shown_wherever_it_counts(experiment):
    design = experiment(figures={"time": {"label": "Time", "formula": "seconds.solve"}})
    comparison = Comparison(design, runs("sprint", [-99, 9, 9]) + runs("papa", [4] * 4))
    assert "| a | ours | 100† | 5 | 95.0† |" in render(paper_blocks(comparison), "markdown")
    remark = judge(Claim("", "time", "new", "old", at_most=1), comparison).remark
    assert remark == "old: 1 of 4 timed out; old: 1 of 4 not run"


def test_a_variant_that_is_added_to_a_base_runs_on_every_case_and_joins_its_tables(experiment, tmp_path):
    cases = {"a": {"overrides": {"instance.path": "a"}, "variants": ["old"]}}
    experiment(cases=cases, tables=[LAYOUT | {"variants": ["old"]}])
    (tmp_path / "more.yaml").write_text("defaults: [mine]\nvariants: {own: {selection: slacken}}")
    more = read_experiment(tmp_path / "more.yaml")
    assert list(more.plan(quick=False)) == [("a", "old"), ("a", "own")]
    assert more.design.tables[0].variants == ("old", "own")


@pytest.mark.parametrize("name", ["wider", "galia_figure4"])
def test_a_shipped_experiment_can_be_extended(tmp_path, name):
    (tmp_path / f"{name}.yaml").write_text("defaults: [galia_figure4]\nvariants: {own: {pricing: lagrangian}}")
    shipped, wider = read_experiment("galia_figure4"), read_experiment(tmp_path / f"{name}.yaml")
    assert set(wider.plan(False)) == {*shipped.plan(False), *((case, "own") for case in shipped.design.cases)}
    assert wider.design.claims == shipped.design.claims


def test_a_claim_against_the_published_figure_shows_the_worst_case(experiment):
    claim = Claim("", "time", "new", "published", "every", at_least=1, at_most=1)
    finding = judge(claim, Comparison(experiment(), runs("papa", [20, 20, 25, 20])))
    assert (finding.verdict, finding.value, finding.inside) == ("does not hold", (1.25, 1.25), 3)


def test_the_table_sets_the_paper_beside_ours_and_marks_what_is_not_known(experiment):
    text = render(
        paper_blocks(Comparison(experiment(), runs("sprint", [10, -99, 10]) + runs("papa", [4, 33, None]))), "csv"
    )
    lines = text.splitlines()
    assert lines[1:6] == [
        "case,source,old,new,saving %",
        "a,published,80,20,75",
        "a,ours,10,4,60",
        "b,published,80,20,75",
        "b,ours,≥ 99,33,≥ 66.7",
    ]
    assert {"c,ours,10,failed,", "new,failed,c", "old,not run,d"} <= set(lines)


def test_quick_runs_are_called_so_and_never_mixed_with_full_ones(experiment):
    quick = [stored("tiny", selection="papa", time_limit=5)]
    assert "quick size" in render(paper_blocks(Comparison(experiment(), quick)), "text")
    full = runs("papa", [4])
    assert Comparison(experiment(), full + quick).counted == full


def test_a_quick_run_does_not_pass_for_the_full_case_that_it_shrinks(experiment):
    shrunk = experiment(quick={"cases": {"tiny": {"overrides": {"instance.path": "a", "instance.lines": 9}}}})
    full, quick = runs("papa", [4]), [stored("a", selection="papa", instance__lines=9)]
    assert Comparison(shrunk, full + quick).counted == full
    assert Comparison(shrunk, quick).quick


def test_variants_may_differ_in_their_rules(experiment):
    design = experiment(variants={"old": {"instance.rules": "gerad"}, "new": {"rules": "pay_credit"}})
    old, new = stored(rules="gerad"), stored(rules="pay_credit")
    comparison = Comparison(design, [old, new])
    assert (comparison.runs["a", "old"], comparison.runs["a", "new"]) == ({"0": old}, {"0": new})
    assert (comparison.departures(), comparison.varied_in_instance()) == ([], ["rules"])


def test_overrides_beyond_the_file_are_stated(experiment):
    comparison = Comparison(experiment(), [stored(selection="papa", time_limit=7.0, lp="barrier")])
    assert comparison.departures() == ["lp=barrier", "time_limit=7.0"]


def test_jobs_are_cases_times_variants(experiment):
    assert len(experiment().jobs(quick=False)) == 8
    assert experiment().jobs(quick=True)[1] == {
        "instance": "orlib_spp",
        "time_limit": 5,
        "instance.path": "tiny",
        "selection": "papa",
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"titel": "x"}, "did you mean title"),
        ({"tables": [LAYOUT | {"figures": ["tim"]}]}, "tables name the figure 'tim', but there are only time"),
        ({"tables": [LAYOUT | {"rows": ["case"]}]}, "must hold case, and source"),
        ({"figures": {"time": {"label": "T", "formula": "print(1)"}}}, "may hold only metrics"),
        ({"claims": [{"text": "x", "figure": "time", "variant": "new"}]}, "at_least or at_most must be given"),
        ({"claims": [{"text": "x", "at_most": 1, "readings": {"r": {"variant": "new"}}}]}, "figure and variant must"),
        ({"defaults": ["galia"]}, "'galia' is neither a file nor one of .*galia_figure4"),
        ({"seeds": 0}, "seeds must lie between 1 and"),
        ({"charts": {"c": {"title": "C", "case": "z"}}}, "charts name the case 'z'"),
    ],
)
def test_a_wrong_experiment_file_is_refused_with_its_line(experiment, changes, message):
    with pytest.raises(InputError, match=rf"mine\.yaml, line \d+: .*{message}"):
        experiment(**changes)
