"""The shipped experiments: each runs at its quick size, and agrees with itself and its source."""

import csv
import math

import pytest

from crewlab.lab.analysis import Study
from crewlab.lab.analysis.experiment import experiment_names, read_experiment
from crewlab.lab.analysis.formula import Formula
from tests.commands import add_empty_store, crewlab
from tests.examples.drivers.days import PACKAGE

# Runs leave out a phase or counter that they never touch, and a quick run may do without these.
SOMETIMES = ("counts.sprint_", "seconds.sprint")


@pytest.mark.parametrize("name", experiment_names())
def test_the_quick_size_gives_every_figure_and_no_verdict(name, tmp_path, request):
    design = read_experiment(name).design
    if any("instance.path" in case.overrides for case in design.quick.cases.values()):
        request.getfixturevalue("data")
    add_empty_store(tmp_path)
    plugins = ["--plugin", PACKAGE] if name == "bus_drivers" else []
    finished = crewlab(
        "run", *plugins, f"experiment={name}", "quick=true", "threads=1", "time_limit=null", cwd=tmp_path
    )
    assert finished.status == 0, finished.out + finished.err

    comparison = Study(name, uri=str(tmp_path / "mlflow.db")).comparison
    assert comparison.quick
    assert comparison.departures() == ["threads=1", "time_limit=null"]
    assert len(comparison.counted) == len(comparison.experiment.jobs(quick=True))
    assert all(run.has_result for run in comparison.counted)
    needed = {metric for figure in design.figures.values() for metric in Formula(figure.formula).names}
    recorded = {metric for run in comparison.counted for metric in run.metrics}
    assert {metric for metric in needed - recorded if not metric.startswith(SOMETIMES)} == set()

    text = crewlab("table", name, cwd=tmp_path).out
    assert all(part in text for part in [design.tables[0].title, *(claim.text for claim in design.claims)])
    assert text.count("  no verdict  ") == sum(len(claim.by_reading()) for claim in design.claims)


def published(name, variant):
    cases = read_experiment(name).design.cases
    return {label: case.published[variant] for label, case in cases.items() if case.published}


def test_zhaos_operations_add_up_to_his_totals():
    detailed = published("zhao_table2", "Slacken")
    for variant in ("Slacken", "P-D"):
        for figures in published("zhao_table3", variant).values():
            parts = sum(figures.get(key, 0) for key in ("simplex", "probe", "update", "sort", "sprint"))
            assert 0 < figures["total"] - parts < 1
    for case, figures in published("zhao_table3", "Slacken").items():
        assert all(detailed[case].get(key, value) == value for key, value in figures.items())


def test_ryans_columns_agree_with_each_other():
    for row in published("ryan_table1", "constraint").values():
        assert row["rows"] == row["crews"] + row["trips"]
        assert row["crews"] == row["whole"] + row["fractional"]
        assert row["lp"] <= row["objective"]
        assert math.isclose(row["history"] / row["crews"], row["per_crew"], abs_tol=0.1)


def test_the_optima_are_or_librarys(data):
    with (data / "orlib" / "known_values.csv").open() as file:
        rows = {"/".join(filter(None, [row["instance"], row["crews"]])): row for row in csv.DictReader(file)}
    for case, figures in published("orlib", "default").items():
        assert str(figures["objective"]).removesuffix(".0") == rows[case]["optimum"]
