"""`crewlab run` without -m: what it leaves, how it refuses, and how it stops."""

import json
import os
import signal

import pytest
import yaml

from crewlab.lab.store import open_store
from tests.commands import crewlab, start, wait_until
from tests.lab.traces import MATRIX, PUPPET, UNTRACKED, results, states, succeeds, table_rows

OUT = "hydra.run.dir=out"


def test_a_run_is_on_disk_and_in_mlflow(folder):
    finished = succeeds("run", *MATRIX, "selection=sprint", "selection.size=7", OUT, cwd=folder)
    assert "optimal, objective 5, LP 3, bound 5" in finished.out
    assert finished.err == ""
    [result] = results(folder)
    expected = {"objective": 5, "cost": 5, "uncovered": 0, "lp_value": 3, "lower_bound": 5, "gap": 0}
    assert {key: result[key] for key in expected} == pytest.approx(expected)
    assert (result["format"], result["status"], result["stopped_by"]) == (1, "optimal", "converged")
    assert [line.partition(",")[0] for line in (folder / "out/columns.csv").read_text().split()] == ["column", "1", "6"]

    client = open_store(f"sqlite:///{folder / 'mlflow.db'}")
    [run] = client.search_runs([client.get_experiment_by_name("crewlab").experiment_id])
    assert (run.info.status, run.info.run_name) == ("FINISHED", "sprint size=7 spp")
    assert {key: run.data.metrics[key] for key in expected} == pytest.approx(expected)
    assert run.data.metrics["seconds.solve"] == result["seconds"]["solve"]
    lists = {"heuristics": "[rounding,beam_search]", "cuts": "[cliques]", "observers": "[]"}
    assert run.data.params.items() >= (result["strategies"] | lists | {"selection.size": "7"}).items()
    assert {"hardware", "version.highspy", "crewlab.fingerprint"} <= run.data.tags.keys()
    assert client.get_metric_history(run.info.run_id, "trace/lower_bound")[-1].value == 5
    artifacts = folder / "mlartifacts" / run.info.run_id / "artifacts"
    assert {"result.json", "columns.csv", "convergence.svg"} <= {path.name for path in artifacts.iterdir()}
    assert yaml.safe_load((artifacts / "config.yaml").read_text())["selection"]["size"] == 7


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([], "name an instance"),
        ([*MATRIX, "selection=dash"], "unknown selection 'dash'; choose from papa"),
        (["-m", *MATRIX, "selection=sprint,dash"], "unknown selection 'dash'"),
        ([*MATRIX, "selection=sprint", "selection.sise=3"], "has no parameter 'sise'"),
        ([*MATRIX, "selection.size=many"], "selection.size=many: it should be a valid integer"),
        (["-m", *MATRIX, "selection=sprint", "selection.size=-1,-2"], "selection=sprint: size"),
        ([*MATRIX, "time_limt=3"], "did you mean time_limit?"),
        ([*MATRIX, "time_limit=-3"], "time_limit must be positive, not -3"),
        ([*MATRIX, "selection=sprint,papa"], "add -m"),
        ([*MATRIX, "method=colgen"], "method=subproblem"),
        ([*MATRIX, "rules=gerad"], "takes no rules"),
        (["instance=orlib_spp", "instance.path=gone.txt"], "gone.txt: no such file"),
        (["instance=orlib_spp", "instance.path=cut.txt"], "cut.txt"),
        (["experiment=paek_sizes", "quick=true", "+variants.x=1"], "`variants` is set in an experiment's file only"),
        ([*MATRIX, "+time_limt=3"], "did you mean time_limit?"),
        ([*MATRIX, "+tracking.url=other.db"], "did you mean tracking.uri?"),
        (["experiment=none"], "unknown experiment 'none'"),
        ([*MATRIX, "--plugin", "gone.py"], "gone.py: no such plugin file"),
        ([*MATRIX, "stray"], "'stray' is not an override"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(bare, overrides, message):
    (bare / "cut.txt").write_text("3 6\n2 2 1 2\n2 2")
    finished = crewlab("run", *overrides, UNTRACKED, cwd=bare)
    assert finished.status == 2
    [line] = finished.err.splitlines()
    assert message in line


def test_an_added_key_that_nothing_reads_gets_a_warning(bare):
    finished = succeeds("run", *MATRIX, UNTRACKED, "+repeat=1", "+seeds=4", "seed=${seeds}", cwd=bare)
    assert finished.err == "warning: nothing reads the key 'repeat'; it only labels the run\n"


def test_a_stall_the_net_gap_and_fractional_counts_are_shown_and_stored(folder):
    (folder / "stall-0").touch()
    sweep = ("run", "-m", *MATRIX, *PUPPET)
    line = "feasible (stalled), objective 5, bound 4, gap 20%, net gap 50%, unavoidable penalty 3"
    assert line in succeeds(*sweep, cwd=folder).out
    resumed = succeeds(*sweep, cwd=folder).out
    assert line in resumed
    assert "1 finished earlier" in resumed
    [row] = table_rows(folder)
    expected = {"outcome": "stalled", "lp_value": "", "unavoidable": "3", "net_gap": "0.5", "counts.effort": "0.5"}
    assert row.items() >= expected.items()
    assert float(row["seconds.cpu"]) >= 0


def test_proven_infeasibility_is_a_result(bare):
    (bare / "spp.txt").write_text("3 3  1 2 1 2  1 2 2 3  1 2 1 3")
    succeeds("run", *MATRIX, UNTRACKED, cwd=bare)
    assert [(result["status"], result["objective"]) for result in results(bare)] == [("infeasible", None)]


@pytest.mark.parametrize(("order", "message"), [("raise", "as ordered"), ("lie", "the checker rejects")])
def test_a_failed_run_is_marked_failed_and_reports_no_solution(folder, order, message):
    (folder / f"{order}-0").touch()
    finished = crewlab("run", *MATRIX, *PUPPET, OUT, cwd=folder)
    assert (finished.status, states(folder)) == (1, ["FAILED"])
    assert message in finished.err
    assert "Traceback" in (folder / "out/crewlab.log").read_text()
    assert [(result["status"], result["objective"]) for result in results(folder)] == [("error", None)]
    assert not (folder / "out/columns.csv").exists()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_best_solution_so_far(folder, number):
    (folder / "hold-0").touch()
    command = start("run", *MATRIX, *PUPPET, OUT, cwd=folder)
    wait_until(lambda: (folder / "holding-0").exists() or command.ended)
    os.kill(command.pid, number)
    assert command.wait().status == 0
    [result] = results(folder)
    assert (result["status"], result["stopped_by"], result["objective"]) == ("feasible", "interrupt", 5)
    assert states(folder) == ["KILLED"]
    succeeds("check", "out", cwd=folder)


def test_the_time_limit_ends_a_reader(bare):
    finished = crewlab("run", *PUPPET, "instance=endless", "time_limit=0.1", UNTRACKED, cwd=bare)
    assert finished.status == 1
    assert [(result["status"], result["stopped_by"]) for result in results(bare)] == [("no_solution", "time_limit")]


def test_a_disk_that_takes_no_more_leaves_the_earlier_result_whole(bare):
    def files():
        return {path.name: path.read_bytes() for path in (bare / "out").glob("*.*") if path.suffix in (".json", ".csv")}

    succeeds("run", *MATRIX, *PUPPET, UNTRACKED, OUT, cwd=bare)
    before, names = files(), set((bare / "out").iterdir())
    (bare / "fill-1").touch()
    finished = crewlab("run", *MATRIX, *PUPPET, UNTRACKED, OUT, "seed=1", cwd=bare)
    assert finished.status == 1
    assert finished.err.splitlines()[-1].startswith(f"error: cannot write {bare / 'out'}")
    assert (files(), set((bare / "out").iterdir())) == (before, names)


@pytest.mark.parametrize("where", [["hydra.run.dir=spp.txt/out"], ["-m", "hydra.sweep.dir=spp.txt/out"]])
def test_a_folder_that_cannot_be_made_is_named(bare, where):
    finished = crewlab("run", *MATRIX, UNTRACKED, *where, cwd=bare)
    [line] = finished.err.splitlines()
    assert (finished.status, "spp.txt/out" in line) == (1, True)


def test_a_second_run_in_a_folder_leaves_nothing_of_the_first(bare):
    succeeds("run", *MATRIX, UNTRACKED, OUT, cwd=bare)
    succeeds("run", *MATRIX, "branching=none", UNTRACKED, OUT, cwd=bare)
    assert json.loads((bare / "out/result.json").read_text())["status"] == "lp_optimal"
    assert not (bare / "out/columns.csv").exists()


def test_hydras_own_flags_work(bare):
    shown = yaml.safe_load(succeeds("run", *MATRIX, "lp=simplex", "--cfg", "job", cwd=bare).out)
    assert (shown["lp"]["name"], shown["instance"]["path"]) == ("simplex", "spp.txt")
    assert "sprint" in succeeds("run", "--help", cwd=bare).out
    succeeds("run", *MATRIX, UNTRACKED, "hydra.job.chdir=true", cwd=bare)
