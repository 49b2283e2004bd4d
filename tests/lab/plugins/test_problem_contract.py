"""The template of a new problem passes its contract, and each typical mistake in it is caught."""

import sys
from pathlib import Path
from types import ModuleType

import pytest

from crewlab.lab.plugins import templates
from crewlab.lab.plugins.breach import Breach
from crewlab.lab.plugins.problem_contract import agrees_with_enumeration
from crewlab.problems.priced import enumeration
from tests.problems.priced.small_routes import random_routes

TEMPLATE = (Path(templates.__file__).parent / "problem.py").read_text()

BOLD_PRICER = """
from crewlab.plugin import Priced, build

@register("pricing", "bold")
@dataclass(frozen=True)
class Bold:
    def start(self, network, run):
        right = build("pricing", "pareto").start(network, run)
        return type("Pricer", (), {"price": lambda _, *given: Priced(right.price(*given).columns, 0.0)})()
"""


@pytest.fixture
def load(own_registry, monkeypatch):
    """What the text registers is forgotten afterwards."""

    def problem_of(text):
        monkeypatch.setitem(sys.modules, "edited", ModuleType("edited"))
        exec(text, vars(sys.modules["edited"]))
        return sys.modules["edited"].Example().load()

    return problem_of


def test_right_problems_pass(load):
    for problem in (load(TEMPLATE), *map(random_routes, (1, 2))):
        agrees_with_enumeration(problem, None)


@pytest.mark.parametrize(
    ("right", "wrong", "breach"),
    [
        ("max_span=MAX_SPAN", "max_span=MAX_SPAN - 150", "the checker accepts .* but the graph"),
        ("+ MIN_GAP <= starts", "+ 3 * MIN_GAP <= starts", "the checker accepts .* but the graph"),
        ("first=SHIFT_COST", "first=SHIFT_COST + 1", "in the model, but .* by the checker"),
        ("max_span=MAX_SPAN", "max_span=None", "the model accepts .* is too long"),
        ("    cost_step = 1", "    def routes_in(self, solution): return []", "does not undo"),
        ("\n@register(", f"{BOLD_PRICER}\n@register(", "pricing=bold .* the bound is 0"),
    ],
    ids=["span", "gap", "cost", "lenient", "table", "pricer"],
)
def test_a_mistake_is_caught(load, right, wrong, breach):
    assert right in TEMPLATE
    with pytest.raises(Breach, match=breach):
        agrees_with_enumeration(load(TEMPLATE.replace(right, wrong)), None)


def test_a_network_that_loses_paths_under_links_is_caught(load, monkeypatch):
    monkeypatch.setattr("crewlab.model.graph_builder.ruled_out", lambda before, after, _: before >= 0)
    with pytest.raises(Breach, match="but a listed column has"):
        agrees_with_enumeration(load(TEMPLATE), None)


def test_a_problem_that_cannot_be_listed_does_not_pass(load, monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_ROUTES", 10)
    with pytest.raises(Breach, match="smaller defaults"):
        agrees_with_enumeration(load(TEMPLATE), None)
