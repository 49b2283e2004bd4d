"""The bus driver package beside the benchmark's solutions, its values, and an independent checker."""

import csv
import runpy

import numpy as np
import pytest

import crewlab
from crewlab.lab.analysis.experiment import read_experiment
from crewlab.plugin import Solution
from tests.commands import crewlab as command
from tests.examples.drivers.days import PACKAGE, PROJECT, Shift, as_json, bus_drivers, edgy_day


@pytest.fixture
def known(data):
    if not (data / "drivers").exists():
        pytest.skip("needs the bus driver instances in CREWLAB_DATA")
    with (data / "drivers" / "known_values.csv").open() as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def test_the_checker_agrees_with_an_independent_one(data):
    script = data.parent / "tools" / "verify_drivers.py"
    if not script.exists():
        pytest.skip("needs tools/verify_drivers.py beside CREWLAB_DATA")
    judge, broken_rules = runpy.run_path(str(script))["judge"], set()
    for seed in range(300):
        day, random = edgy_day(seed, legs=30), np.random.default_rng(seed)
        content = as_json(day)
        for _ in range(20):
            legs = [random.integers(8)]
            while random.random() < 0.93 and len(later := np.flatnonzero(day.start >= day.end[legs[-1]])):
                legs.append(later[min(random.geometric(0.6), len(later)) - 1])
            cost, broken = judge([content["legs"][leg] for leg in legs], content)
            shift = Shift(day, legs)
            assert (sum(shift.costs().values()), bool(shift.faults())) == (cost, bool(broken))
            broken_rules |= set(broken)
    assert len(broken_rules) >= 7


def test_the_authors_solutions_cost_what_they_say(data, known, tmp_path):
    name = "realistic_30_11"
    instance = ("--plugin", PACKAGE, "instance=bus_drivers", f"instance.path=drivers/{name}.json")
    finished = command("score", data / "drivers" / f"{name}.solution.csv", *instance, cwd=tmp_path)
    assert finished.status == 0, finished.out + finished.err
    assert known[name]["solution_file_cost"] in finished.out.replace(",", "")


@pytest.mark.parametrize("name", ["realistic_10_1", "realistic_10_2", "realistic_10_3"])
def test_the_published_optimum_is_proven(known, name):
    result = crewlab.solve(bus_drivers.BusDrivers(f"drivers/{name}.json"), threads=1, time_limit=None)
    assert (result.status, result.objective) == ("optimal", int(known[name]["best_known"]))


def test_the_kept_solutions_are_legal_and_cost_less_than_the_table_has_it(known):
    files = sorted((PROJECT.parents[1] / "results" / "bus_drivers").glob("*.csv"))
    assert len(files) == 5
    for file in files:
        header, *records = csv.reader(file.read_text().splitlines())
        problem = bus_drivers.BusDrivers(f"drivers/{file.stem}.json").load()
        verdict = problem.check(Solution(file.name, tuple(header), records))
        assert not verdict.faults
        assert verdict.objective < int(known[file.stem]["best_known"])


def test_the_experiment_holds_the_published_values(known):
    cases = read_experiment("bus_drivers").design.cases
    assert len(cases) == len(known)
    for case in cases.values():
        row = known[case.overrides["instance.path"].removeprefix("drivers/").removesuffix(".json")]
        published = case.published["default"]
        assert published["objective"] == published["bound_to_best"] == int(row["best_known"])
        assert published["bound"] == float(row["lower_bound"])
        assert published["gap"] == pytest.approx(100 * (1 - published["bound"] / published["objective"]), abs=0.005)
        assert str(published.get("seconds", "")) == row["published_proof_seconds"]
