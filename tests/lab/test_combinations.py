"""Every combination of strategies, on a tiny instance of each problem, is solved correctly or refused with a reason."""

import itertools

import pytest

import crewlab
from crewlab.lab.catalogue import built_in
from crewlab.lab.listing import KINDS
from crewlab.lab.plugins.samples import matrices, networks

METHODS = {entry.name: entry.families for entry in built_in("method")}


def sample_of(kind):
    return next(sample for sample in [*matrices(), *networks()] if sample.kind == kind)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_combination(kind, method):
    sample = sample_of(kind)
    wrong, outcomes = [], set()
    for names in itertools.product(*([entry.name for entry in built_in(family)] for family in METHODS[method])):
        strategies = dict(zip(METHODS[method], names, strict=True))
        try:
            result = crewlab.solve(sample.problem, method=method, **strategies, gap=0, threads=1)
        except crewlab.Refusal as refusal:
            outcomes.add("refused" if "=" in str(refusal) else f"refused without advice: {refusal}")
            continue
        outcomes.add("solved")
        if method == "colgen" and strategies["branching"] == "highs":
            # HiGHS sees only the root's columns, so neither its solution nor the root's bound need be the optimum.
            if not result.lower_bound - 1e-6 <= sample.optimum <= result.objective + 1e-6:
                wrong.append((names, result.objective, result.lower_bound, sample.optimum))
            continue
        if strategies.get("branching") == "none":
            found, expected = (result.status, result.lp_value), ("lp_optimal", sample.lp_value)
        else:
            found, expected = (result.status, result.objective), ("optimal", sample.optimum)
        if found != pytest.approx(expected):
            wrong.append((names, found, result.lower_bound, expected))
    assert wrong == []
    assert outcomes == {"solved" if method in KINDS[kind].methods else "refused"}


def test_each_instance_is_listed_under_a_kind():
    listed = sorted(name for kind in KINDS.values() for name in kind.instances)
    assert listed == [entry.name for entry in built_in("instance")]
