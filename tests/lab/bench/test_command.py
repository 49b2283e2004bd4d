import csv
import io
from xml.etree import ElementTree

import pytest

from crewlab.cli import main
from crewlab.lab.analysis.experiment import Case, Design, Figure
from crewlab.lab.bench.measuring import Measurement
from crewlab.lab.bench.summary import suite_table

SUITE = """
title: Three solvers
overrides: {instance: paek7}
variants:
  crewlab: {}
  SCIP: {method: direct, method.solver: scip}
cases:
  example: {overrides: {}, published: {crewlab: {objective: 200}}}
  missing: {overrides: {instance: orlib_spp, instance.path: absent.txt}, variants: [crewlab]}
figures:
  objective: {label: objective, formula: objective}
  found: {label: found, formula: seconds_to_best - seconds.handover}
  size: {label: columns, formula: counts.columns}
  seconds: {label: seconds, formula: seconds.solve - seconds.handover}
"""


def test_a_suite_is_measured_side_by_side(tmp_path, capsys):
    (tmp_path / "suite.yaml").write_text(SUITE)
    kept = ["--solutions", str(tmp_path / "kept"), "--chart", str(tmp_path / "chart.svg")]
    assert main(["bench", str(tmp_path / "suite.yaml"), "--format", "csv", *kept]) == 0
    variants, labels, example, missing = csv.reader(io.StringIO(capsys.readouterr().out))
    row = dict(zip(zip(variants, labels, strict=True), example, strict=True))
    for variant in ("crewlab", "SCIP"):
        assert (row[variant, "status"], row[variant, "objective"]) == ("optimal", row["published", "objective"])
        assert float(row[variant, "found"]) > 0
        assert (tmp_path / "kept/example" / variant / "paths.csv").read_text().startswith("crew,task")
    assert float(row["", "ratio"]) == pytest.approx(float(row["SCIP", "seconds"]) / float(row["crewlab", "seconds"]))
    assert missing[:3] == ["missing", "", "skipped"]
    assert "peak MB" in "".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())


def test_the_shipped_suites_are_listed_and_an_unknown_one_is_refused(capsys):
    assert main(["bench"]) == 0
    assert "months" in capsys.readouterr().out
    assert main(["bench", "monts"]) == 2
    assert "unknown suite 'monts'" in capsys.readouterr().err


def test_a_time_limit_leaves_only_a_bound_on_the_ratio():
    def took(seconds):
        return Measurement("feasible", seconds == 10, {"seconds.solve": seconds})

    times = {"both end": (1, 4, 2), "rivals stop": (2, 10, 10), "we stop": (10, 5, 10), "all stop": (10, 10, 10)}
    design = Design(
        "", dict.fromkeys(times, Case({})), {v: {} for v in "abc"}, figures={"seconds": Figure("s", "seconds.solve")}
    )
    measured = {(case, v): took(seconds) for case in times for v, seconds in zip("abc", times[case], strict=True)}
    table = suite_table(design, measured, "")
    assert [row[-1].text for row in table.rows] == ["2", "≥5", "≤0.500", "-"]
    assert "geometric mean is 1.71 over 3 cases" in table.notes[0]


def test_a_metric_that_a_run_lacks_is_not_shown_as_zero():
    formulas = [
        "counts.ndoes",
        "counts.ndoes / seconds.solve",
        "seconds.handover - 1",
        "seconds.solve - seconds.handover",
    ]
    design = Design("", {"a": Case({})}, {"v": {}}, figures={formula: Figure("", formula) for formula in formulas})
    table = suite_table(design, {("a", "v"): Measurement("optimal", False, {"seconds.solve": 2})}, "")
    assert [cell.text for cell in table.rows[0][2:]] == ["-", "-", "-", "2"]
    assert "No run has counts.ndoes, seconds.handover." in table.notes


def test_open_legs_follow_the_status_unless_the_suite_shows_them():
    measured = {("a", "v"): Measurement("optimal", False, {"uncovered": 3, "measures.deadheads": 0})}
    for figures, heading in (({}, "open legs"), ({"own": Figure("left", "uncovered")}, "left")):
        table = suite_table(Design("", {"a": Case({})}, {"v": {}}, figures=figures), measured, "")
        assert (table.header[2:], table.rows[0][2].text) == ([("", heading)], "3")
