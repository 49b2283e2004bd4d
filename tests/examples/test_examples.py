"""Each example keeps its family's contract, and has its effect beside the same run without it."""

import ast
import importlib
import sys
from pathlib import Path

import numpy as np
import pytest

import crewlab
from crewlab import plugin
from crewlab.lab.plugins.contracts import CONTRACTS
from crewlab.lab.plugins.limit import Limit, using_limit

EXAMPLES = Path(__file__).parents[2] / "examples"
FILES = sorted(EXAMPLES.glob("*.py"))
STRATEGIES = {
    "arc_filter": ("partial_pricing", "arc_filter"),
    "column_count_cut": ("cuts", "column_count"),
    "column_diving": ("heuristics", "column_diving"),
    "count_branching": ("branching", "counts_first"),
    "duration_box": ("stabilisation", "duration_box"),
}


@pytest.fixture(autouse=True)
def examples(own_registry, monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    yield {file.stem: importlib.import_module(file.stem) for file in FILES}
    for file in FILES:
        del sys.modules[file.stem]


def textbook(instance, **choices):
    return crewlab.solve(instance, recipe="textbook", gap=0, threads=1, time_limit=None, **choices)


def airline(legs, seed):
    return crewlab.build("instance", "airline", legs=legs, seed=seed).load()


def dear_crews():
    return crewlab.build("instance", "paek", flights=20, airports=3, crew_cost=5000, seed=35).load()


@pytest.mark.parametrize("file", sorted(EXAMPLES.rglob("*.py")), ids=lambda file: str(file.relative_to(EXAMPLES)))
def test_an_example_keeps_to_the_public_surface(file):
    libraries = {"crewlab", "crewlab.plugin", "numpy", "numpy.typing", "collections.abc", *sys.stdlib_module_names}
    allowed = libraries | {other.stem for other in FILES}
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            assert {alias.name for alias in node.names} <= allowed
        elif isinstance(node, ast.ImportFrom) and not node.level:
            assert node.module in allowed
            if node.module.startswith("crewlab"):
                assert {alias.name for alias in node.names} <= {*crewlab.__all__, *plugin.__all__}
        elif isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
            assert ast.unparse(node.value) != "crewlab" or node.attr in crewlab.__all__


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_an_example_is_listed(file):
    assert f"({file.name})" in (EXAMPLES / "README.md").read_text()
    assert ("@register" in file.read_text()) == (file.stem in STRATEGIES)


@pytest.mark.slow
@pytest.mark.parametrize(("family", "name"), STRATEGIES.values())
def test_an_example_keeps_its_contract(family, name):
    with using_limit(Limit(600.0)):
        for contract in CONTRACTS[family].values():
            contract(crewlab.build(family, name))


def test_the_box_reaches_the_same_lp_value_with_fewer_pivots():
    problem = airline(150, 1)
    plain, boxed = (textbook(problem, branching="none", stabilisation=name) for name in ("none", "duration_box"))
    assert boxed.status == "lp_optimal"
    assert boxed.lp_value == pytest.approx(plain.lp_value)
    assert boxed.counts["lp_iterations"] < 0.6 * plain.counts["lp_iterations"]


def test_the_dive_finds_a_solution_before_the_tree_has_a_node():
    problem = crewlab.build("instance", "airline", legs=80, seed=2, rules="pay_credit").load()
    method = crewlab.build("method", "colgen", first_solution=True)
    plain, dived = (textbook(problem, method=method, heuristics=names) for names in ([], ["column_diving"]))
    assert plain.counts["nodes"] > 0
    assert "nodes" not in dived.counts
    assert dived.objective <= 1.05 * plain.objective


@pytest.mark.parametrize("method", ["colgen", "subproblem"])
@pytest.mark.slow
def test_the_cut_closes_the_gap_at_the_root(method):
    plain, cut = (textbook(dear_crews(), method=method, cuts=names) for names in ([], ["column_count"]))
    assert (cut.status, cut.objective) == ("optimal", plain.objective)
    assert plain.counts["nodes"] > 0
    assert "nodes" not in cut.counts


def test_branching_on_the_count_proves_with_fewer_nodes():
    plain, counted = (textbook(dear_crews(), method="colgen", branching=name) for name in (None, "counts_first"))
    assert (counted.status, counted.objective) == ("optimal", plain.objective)
    assert counted.counts["nodes"] < plain.counts["nodes"] / 2


@pytest.mark.slow
def test_the_filter_learns_on_some_timetables_and_saves_full_rounds_on_another(examples):
    weights = examples["train_arc_filter"].train(seeds=(1, 2), legs=150)
    problem = airline(200, 10)

    def full_rounds(partial_pricing):
        result = textbook(problem, branching="none", stabilisation="boxstep", partial_pricing=partial_pricing)
        assert result.status == "lp_optimal"
        return result.counts["pricing_rounds"] - result.counts.get("partial_rounds", 0)

    learned = full_rounds(examples["arc_filter"].ArcFilter(weights))
    assert learned < full_rounds("none") / 2
    assert learned < full_rounds(examples["arc_filter"].ArcFilter(tuple(-np.array(weights)))) / 2
