"""Changing one choice changes what it should, and leaves the other choices and their devices alone."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest

import crewlab
from crewlab import registry
from crewlab.composing import compose
from crewlab.lab.plugins.samples import matrices, networks
from crewlab.model.recipe import recipe_names
from crewlab.plugin import Observer, build
from tests.cuts.test_cliques import odd_cycles
from tests.search.test_tree import cover

AIRLINE = build("instance", "airline", legs=150, rules="pay_credit", seed=1).load()
SMALL = build("instance", "airline", legs=60, days=3, rules="pay_credit", seed=1).load()
ENGINES = registry.names("lp")


@dataclass(frozen=True)
class Devices(Observer):
    """Counts what acted in the root's rounds."""

    def on_round(self, round, run):
        if round.node.is_root:
            run.counts["boxed"] += round.lp.altered
            run.counts["smoothed"] += not round.at_lp_duals
            run.counts["narrowed"] += round.partial
            run.counts["seen_keys"] += int(np.sum(round.lp.columns.keys % 1000))


@cache
def root(**choices):
    return crewlab.solve(SMALL, branching="none", observers=[Devices()], threads=1, **choices)


def acting(result):
    return {device for device in ("boxed", "smoothed", "narrowed") if result.counts[device]}


def changed(result, base):
    return {family for family in base.strategies if result.strategies.get(family) != base.strategies[family]}


def same_root(result, base):
    keys = "root_lp_iterations", "seen_keys"
    return [result.counts[key] for key in keys] == [base.counts[key] for key in keys]


@pytest.mark.parametrize("sample", [matrices()[0], matrices()[5], *networks()], ids=lambda sample: sample.problem.name)
def test_no_choice_alters_another(sample):
    def resolved(**given):
        return compose(sample.problem, given, None, None)

    base = resolved()
    for family in registry.STRATEGY_FAMILIES:
        for name in registry.names(family):
            other = resolved(**{family: [name] if family in registry.LIST_FAMILIES else name})
            for each in set(registry.STRATEGY_FAMILIES) - {family, "method"}:
                assert getattr(other.strategies, each) == getattr(base.strategies, each)
            assert other.gap == base.gap
            assert family == "method" or other.method == base.method


@pytest.mark.parametrize("lp", ENGINES)
@pytest.mark.parametrize(
    ("stabilisation", "device"),
    [("none", set()), ("boxstep", {"boxed"}), ("penalty", {"boxed"}), ("smoothing", {"smoothed"})],
)
@pytest.mark.slow
def test_stabilisation_and_narrowing_act_alike_under_every_engine(stabilisation, device, lp):
    result = root(stabilisation=stabilisation, lp=lp)

    assert changed(result, root()) <= {"stabilisation", "lp"}
    assert acting(result) == device | {"narrowed"}
    assert result.status == "lp_optimal"
    assert result.lower_bound <= root(recipe="textbook", gap=0).lp_value + 1e-6 <= 1.0011 * result.lower_bound


@pytest.mark.parametrize("lp", ENGINES)
@pytest.mark.parametrize("stabilisation", ["boxstep", "penalty"])
def test_a_box_acts_on_listed_columns_too(stabilisation, lp):
    plain = crewlab.solve(cover(0), branching="none", gap=0)
    boxed = crewlab.solve(cover(0), branching="none", gap=0, lp=lp, stabilisation=stabilisation, observers=[Devices()])
    assert acting(boxed) == {"boxed"}
    assert (boxed.status, boxed.lp_value) == ("lp_optimal", pytest.approx(plain.lp_value))


def test_partial_pricing():
    result = root(partial_pricing="none")
    assert (changed(result, root()), acting(result)) == ({"partial_pricing"}, {"boxed"})


def test_pricing():
    result = root(pricing="ksp")
    assert (changed(result, root()), acting(result)) == ({"pricing"}, acting(root()))
    assert not same_root(result, root())


@pytest.mark.parametrize("lp", ["pdhg", "bundle"])
@pytest.mark.slow
def test_each_selection_shows_an_approximate_engine_other_columns(lp):
    choices = {"lp": lp, "branching": "none", "gap": 0.01, "observers": [Devices()], "threads": 1}
    results = [crewlab.solve(AIRLINE, selection=name, **choices) for name in registry.names("selection")]

    assert len({result.counts["seen_keys"] for result in results}) == len(results)
    assert all(changed(result, results[0]) <= {"selection"} for result in results)
    assert all(acting(result) == {"boxed", "narrowed"} for result in results)


@pytest.mark.slow
def test_an_approximate_engine_sees_exactly_what_the_selection_asked_for():
    @dataclass(frozen=True)
    class EveryOther:
        def optimise(self, pool):
            asked = np.union1d(
                pool.solve(pool.start).basic, np.arange(0, len(pool.columns), 2 + pool.run.counts["compared"])
            )
            pool.run.memory["asked"] = set(pool.columns.keys[asked].tolist())
            pool.solve(asked)

    @dataclass(frozen=True)
    class Comparing(Observer):
        def on_round(self, round, run):
            if 0 < round.number < 4:
                assert set(round.lp.columns.keys.tolist()) == run.memory["expected"]
                run.counts["compared"] += 1
            run.memory["expected"] = run.memory["asked"]

    result = crewlab.solve(AIRLINE, selection=EveryOther(), observers=[Comparing()], branching="none", gap=0.01)
    assert result.counts["compared"] == 3


@cache
def search(**choices):
    return crewlab.solve(AIRLINE, gap=0.03, observers=[Devices()], threads=1, **choices)


@pytest.mark.slow
def test_branching_and_heuristics_leave_the_root_alone():
    variable, undived = search(branching="variable"), search(branching="variable", heuristics=("rounding", "windows"))

    assert (changed(variable, search()), changed(undived, variable)) == ({"branching"}, {"heuristics"})
    assert same_root(variable, search())
    assert same_root(undived, search())
    assert variable.counts["plunge_nodes"] != search().counts["plunge_nodes"]
    assert undived.counts["windows"] > variable.counts.get("windows", 0)


def test_node_order_changes_the_tree_and_not_its_root():
    # The local search would find the optimum at the root, and leave every order the same nodes.
    choices = {"heuristics": ["rounding", "windows"], "observers": [Devices()]}
    results = [crewlab.solve(cover(0), node_order=name, **choices) for name in registry.names("node_order")]
    assert len({(result.counts["nodes"], result.counts["lp_iterations"]) for result in results}) == len(results)
    assert all(same_root(result, results[0]) and changed(result, results[0]) <= {"node_order"} for result in results)


@pytest.mark.slow
def test_cuts_shrink_the_tree_and_leave_the_lp_value():
    cut, uncut = (crewlab.solve(odd_cycles(0), cuts=cuts, observers=[Devices()]) for cuts in (["cliques"], []))
    assert changed(uncut, cut) == {"cuts"}
    assert same_root(uncut, cut)
    assert (uncut.lp_value, uncut.objective) == (cut.lp_value, cut.objective)
    assert cut.counts.get("nodes", 0) < uncut.counts["nodes"]


def test_observers_change_nothing():
    plain, watched = (crewlab.solve(AIRLINE, gap=0.03, observers=each, threads=1) for each in ([], ["features"]))
    assert changed(watched, plain) == {"observers"}
    assert (watched.counts, watched.solution) == (plain.counts, plain.solution)


@pytest.mark.parametrize(
    ("choices", "note"),
    [
        ({"pricing": "ksp"}, "pricing=ksp has no effect, since method=subproblem does not use pricing."),
        ({"stabilisation": "smoothing"}, "stabilisation=smoothing has no effect, since it moves the point"),
        ({"cuts": ["cliques"]}, "cuts=cliques has no effect, since no row holds one column at most."),
        ({"heuristics": ["annealing"]}, "heuristics=annealing has no effect, since this kind of problem"),
        ({"heuristics": ["greedy"]}, "heuristics=greedy has no effect, since this kind of problem"),
        (
            {"heuristics": ["diving"], "branching": "none"},
            "heuristics=diving has no effect, since the run ends at the LP.",
        ),
        (
            {"node_order": "best_first", "branching": "highs"},
            "node_order=best_first has no effect, since the MIP solver",
        ),
        ({"heuristics": ["windows"]}, "heuristics=windows has no effect, since the search ended before it had a turn."),
        ({"method": "direct", "branching": "rapid"}, "branching=rapid has no effect, since method=direct"),
    ],
)
def test_a_choice_without_effect_is_noted(choices, note):
    noted = [each for each in crewlab.solve(cover(0), **choices).notes if "has no effect" in each]
    assert len(noted) == 1
    assert noted[0].startswith(note)


def test_a_branching_that_was_never_asked_is_noted_but_no_default_is():
    assert (
        "branching=variable has no effect, since no node had to be branched on."
        in crewlab.solve(build("instance", "paek"), branching="variable").notes
    )
    assert not any("has no effect" in note for note in crewlab.solve(build("instance", "paek")).notes)


@pytest.mark.parametrize("recipe", recipe_names())
def test_every_recipe_solves_duties(recipe):
    sample = networks()[0]
    result = crewlab.solve(sample.problem, recipe=recipe, gap=0)
    if result.strategies["branching"] == "none":
        assert result.lp_value == pytest.approx(sample.lp_value)
    else:
        assert result.lower_bound <= sample.optimum + 1e-6 <= result.objective + 2e-6
