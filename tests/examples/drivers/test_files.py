"""The bus driver package from the command line: its instances, its two forms of a solution, and its installation."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from crewlab import InputError
from crewlab.plugin import Solution
from tests.commands import crewlab
from tests.examples.drivers.days import PACKAGE, PROJECT, DriverProblem, as_json, bus_drivers, edgy_day
from tests.lab.traces import UNTRACKED, results, succeeds

DAY = edgy_day(3)


def loaded(folder, text):
    (folder / "day.json").write_text(text)
    return bus_drivers.BusDrivers(str(folder / "day.json")).load()


def test_a_file_is_read_as_it_was_written(tmp_path):
    problem = loaded(tmp_path, json.dumps(as_json(DAY)))
    assert problem.name == "day"
    assert all(np.array_equal(read, written) for read, written in zip(problem.timetable, DAY, strict=True))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda day: day.pop("extra"), "the file lacks the key 'extra'"),
        (lambda day: day.update(legs=[]), "at least one leg"),
        (lambda day: day["legs"].__setitem__(1, 7), "leg 2 must be an object"),
        (lambda day: day["legs"][1].update(end="9:00"), "leg 2: 'end' must be a whole number"),
        (lambda day: day["legs"][1].update(end=float("nan")), "leg 2: 'end' must be a whole number"),
        (lambda day: day["legs"][1].update(end=0), "leg 2 must end after its start"),
        (lambda day: day["legs"][1].update(end=2000), "no driver may exceed 240"),
        (lambda day: day["legs"][1].update(endPos=9), "leg 2: `distances` has no stop 9"),
        (lambda day: day["legs"].reverse(), "must be in order of start"),
        (lambda day: day["distances"]["1"].pop("0"), "`distances` of stop 1 lacks the key '0'"),
        (lambda day: day["extra"]["0"].update(endWork=-1), "`extra` of stop 0: 'endWork' must be a whole number"),
    ],
)
def test_a_malformed_file_is_refused_with_its_cause(tmp_path, spoil, message):
    content = as_json(DAY)
    spoil(content)
    with pytest.raises(InputError, match=re.escape(message)):
        loaded(tmp_path, json.dumps(content))


@pytest.mark.parametrize(
    ("text", "message"),
    [('{\n"legs": [', "line 2: not JSON"), ('{"legs": [], "legs": []}', "given twice"), ("[" * 10**5, "too deeply")],
    ids=["cut short", "a key twice", "nested"],
)
def test_what_is_not_plain_json_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, text)


@pytest.mark.parametrize(
    ("header", "records", "message"),
    [
        (("shift", "leg"), [("1", "0")], "there is no leg '0'"),
        (("shift", "leg"), [(" ", "1")], "leg 1 has no shift"),
        (("1", "0"), [], "a column for each of the 14 legs"),
        (("x", *("1",) * 13), [], "row 1 of the matrix"),
        (("1",) * 14, [("2",) * 14], "row 2 of the matrix"),
    ],
)
def test_a_malformed_solution_is_refused(header, records, message):
    with pytest.raises(InputError, match=message):
        DriverProblem("day", DAY).check(Solution("shifts.csv", header, records))


def test_a_matrix_may_end_its_lines_with_a_separator():
    header, *records = [(*row, "") for row in np.eye(14, dtype=int).astype(str).tolist()]
    assert DriverProblem("day", DAY).routes_in(Solution("matrix.csv", header, records)) == [[leg] for leg in range(14)]


def test_a_leg_that_is_missed_or_driven_twice_is_a_fault():
    problem = DriverProblem("day", DAY)
    verdict = problem.check(problem.table_of([[leg] for leg in (1, *range(1, 14))]))
    assert list(verdict.faults) == ["leg 1 is driven 0 times", "leg 2 is driven 2 times"]


@pytest.mark.slow
def test_a_run_writes_both_forms_of_its_solution_and_each_scores_the_same(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(as_json(DAY)))
    instance = ("--plugin", PACKAGE, "instance=bus_drivers", "instance.path=day.json")
    succeeds("run", *instance, UNTRACKED, "hydra.run.dir=run", cwd=tmp_path)
    (result,) = results(tmp_path)
    assert result["status"] == "optimal"
    assert (tmp_path / "run" / "shifts.csv").read_text().startswith("shift,leg")
    assert np.loadtxt(tmp_path / "run" / "matrix.csv", delimiter=",").sum(axis=0).tolist() == [1] * 14
    assert "shift 1" in (tmp_path / "run" / "schedule.html").read_text()
    for name in ("shifts.csv", "matrix.csv"):
        assert f"{result['objective']:.0f}" in succeeds("score", f"run/{name}", *instance, cwd=tmp_path).out.replace(
            ",", ""
        )


@pytest.mark.slow
def test_the_package_keeps_the_contracts(tmp_path):
    finished = crewlab("test-plugin", PACKAGE, "--time-limit", "600", cwd=tmp_path)
    assert finished.status == 0, finished.out + finished.err
    assert all(name in finished.out for name in ("bus_drivers", "shift_labels"))


@pytest.mark.slow
def test_the_installed_package_is_found_by_its_entry_point(tmp_path):
    source = shutil.copytree(PROJECT, tmp_path / "source", ignore=shutil.ignore_patterns("__pycache__"))
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-compile", "--disable-pip-version-check")
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path / "site", source], check=True
    )
    assert "bus_drivers" not in succeeds("list", "instance", cwd=tmp_path).out
    assert "bus_drivers" in succeeds("list", "instance", cwd=tmp_path, env={"PYTHONPATH": str(tmp_path / "site")}).out
