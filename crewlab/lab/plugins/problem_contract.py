"""Compares a plugin's own problem with the list of all its columns, and its model with its checker."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from crewlab import registry
from crewlab.lab.plugins.breach import Breach, at_most, close, expect
from crewlab.lab.plugins.loading import home_of
from crewlab.model.columns import Columns
from crewlab.model.decisions import TERMINAL, Apart, Avoid, Ban, Decision, Link, Requires, Take
from crewlab.model.errors import Refusal
from crewlab.model.master import Master
from crewlab.model.problem import Problem, Solution
from crewlab.problems.priced.problem import PricedProblem
from crewlab.runtime.arrays import Floats, Ragged
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run
from crewlab.runtime.tolerances import REDUCED_COST

_PRICING_TRIALS = 32
_CHANGED_SOLUTIONS = 600

Routes = list[list[int]]


def agrees_with_enumeration(problem: Problem, solution: Solution | None) -> None:
    """Built-in problems have tests of their own, and one that is not both priced and listed has nothing to compare."""
    if type(problem).__module__.startswith("crewlab."):
        return
    try:
        priced, listed = problem.master(True, Run()), problem.master(False, Run())
    except Refusal as refusal:
        if isinstance(problem, PricedProblem):
            raise Breach("its routes are too many to list; give the instance smaller defaults") from refusal
        return
    if isinstance(problem, PricedProblem):
        _checker_agrees(problem, priced, solution)
    if priced.network is not None and listed.complete and listed.columns.routes is not None and len(listed.columns):
        owners = np.zeros(len(listed.columns), np.int32) if listed.columns.owners is None else listed.columns.owners
        legal = priced.network.columns(owners, listed.columns.routes, Run())
        expect(np.allclose(legal.costs, listed.columns.costs), "listed columns cost other than the network says")
        for pricing in ["pareto", *_own_pricers(problem)]:
            _pricer_agrees(pricing, priced, legal)


def _own_pricers(problem: Problem) -> list[str]:
    """Those that the problem's file or package registers."""
    home = home_of(type(problem))
    return [name for name in registry.names("pricing") if home_of(registry.find("pricing", name)) == home]


def _pricer_agrees(pricing: str, master: Master, legal: Columns) -> None:
    assert master.network is not None
    random = np.random.default_rng(0)
    pricer = registry.build("pricing", pricing).start(master.network, Run())
    for trial in range(_PRICING_TRIALS):
        duals = _random_duals(master, legal, random)
        decisions = _random_decisions(legal, duals, master.network.tasks, trial % 4, random)
        restrictions = master.restrictions(decisions)
        priced = pricer.price(duals.copy(), restrictions, Deadline())

        reduced = np.where(restrictions.allows(legal), legal.reduced_costs(duals), np.inf)
        where = f"with pricing={pricing} under {len(decisions)} decisions"
        if priced.bound is not None:
            false_bound = f"the bound is {priced.bound:.6g}, but a listed column has reduced cost {reduced.min():.6g}"
            expect(at_most(priced.bound, reduced.min()), f"{where}, {false_bound}")
        by_key = dict(zip(legal.keys.tolist(), reduced.tolist(), strict=True))
        for key, cost in zip(priced.columns.keys.tolist(), priced.columns.reduced_costs(duals), strict=True):
            expect(by_key.get(key, math.inf) < math.inf, f"{where}, a column was found that is not listed and allowed")
            expect(close(cost, by_key[key]) and cost < 0, f"{where}, a column has the wrong reduced cost")
        if pricing == "pareto" and reduced.min() < -10 * REDUCED_COST:
            expect(len(priced.columns), f"{where}, no column was found, though one has {reduced.min():.6g}")


def _random_duals(master: Master, legal: Columns, random: np.random.Generator) -> Floats:
    """From those at which nearly no column is attractive to those at which most are."""
    per_row = float(np.median(np.abs(legal.costs) / legal.lengths.clip(1))) + 1
    highest = random.choice([0.5, 1.0, 2.0, 5.0])
    return master.rows.clip(per_row * random.uniform(-0.3, highest, len(master.rows)))


def _random_decisions(
    legal: Columns, duals: Floats, tasks: int, count: int, random: np.random.Generator
) -> list[Decision]:
    """Each is aimed at one of the best columns, as those of a search are."""
    assert legal.routes is not None
    decisions: list[Decision] = []
    for column in np.argsort(legal.reduced_costs(duals))[:count].tolist():
        route = [TERMINAL, *legal.routes.at(column).tolist(), TERMINAL]
        place = int(random.integers(len(route) - 1))
        options: list[Decision] = [
            Ban(int(legal.keys[column])),
            Link(route[place], route[place + 1], forced=True),
            Link(route[place], route[place + 1], forced=False),
            Avoid(legal.routes.at(column)[:1].astype(np.int64)),
        ]
        if tasks > 1:
            row, other = random.choice(tasks, 2, replace=False).tolist()
            options += [Apart(row, other), Requires(row, other)]
        if not decisions:
            options.append(Take(legal.take([column])))
        decisions.append(options[random.integers(len(options))])
    return decisions


def _checker_agrees(problem: PricedProblem, master: Master, solution: Solution | None) -> None:
    """Walk at random among the legal solutions. A graph that lacks legal routes would otherwise prove false optima."""
    random = np.random.default_rng(0)
    steps = problem.builder.steps
    routes = [[task] for task in range(steps.tasks)] if solution is None else problem.routes_in(solution)
    for _ in range(_CHANGED_SOLUTIONS):
        changed = _changed(routes, problem, random)
        table = problem.table_of(changed)
        table = replace(table, records=[[str(cell) for cell in record] for record in table.records])
        expect(sorted(problem.routes_in(table)) == sorted(changed), "`routes_in` does not undo `table_of`")
        verdict = problem.check(table)
        objective = master.objective(problem.network.columns_of_routes(Ragged.of(changed), Run()))
        new_routes = "; ".join(", ".join(steps.ids[step] for step in route) for route in changed if route not in routes)
        subject = f"a solution with the routes {new_routes}" if new_routes else "a solution"
        if verdict.faults:
            expect(objective == math.inf, f"the model accepts {subject}, but the checker says: {verdict.faults[0]}")
            continue
        expect(objective < math.inf, f"the checker accepts {subject}, but the graph or `route_cost` does not")
        costs = f"{objective:.10g} in the model, but {verdict.objective:.10g} by the checker"
        expect(close(objective, verdict.objective), f"{subject} costs {costs}")
        routes = changed


def _changed(routes: Routes, problem: PricedProblem, random: np.random.Generator) -> Routes:
    """Move one step to another route or a new one, or exchange all that two routes do from that step's time on."""
    steps = problem.builder.steps
    changed = [*(list(route) for route in routes), []]
    receiver = changed[random.integers(len(changed))]
    step = int(random.integers(len(steps)))
    giver = next((route for route in changed if step in route), [])
    if giver is receiver:
        giver.remove(step)
    elif giver and random.random() < 0.5:
        given = [other for other in giver if steps.starts[other] >= steps.starts[step]]
        returned = [other for other in receiver if steps.starts[other] >= steps.starts[step]]
        giver[:] = [other for other in giver if other not in given] + returned
        receiver[:] = [other for other in receiver if other not in returned] + given
    else:
        if giver:
            giver.remove(step)
        receiver.append(step)
    for route in changed:
        route[:] = sorted(set(route), key=lambda other: problem.builder.step_nodes[other])
    return [route for route in changed if any(other < steps.tasks for other in route)]
