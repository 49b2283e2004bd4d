"""Recomputes a schedule's legality and cost from the timetable, the rules and `pairings.csv` alone.

It is plain Python on purpose, and shares nothing with the network, the oracle or the pricers.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from crewlab.model.problem import Solution, Verdict
from crewlab.problems.pairing.rules import Limits, PairingRules, Resource
from crewlab.problems.pairing.timetable import DAY, Leg, Timetable

Chain = tuple[tuple[Leg, ...], ...]


def read_pairings(timetable: Timetable, solution: Solution) -> tuple[dict[str, tuple[str, list[Leg]]], list[str]]:
    """The base and legs of each pairing, and the faults of the table itself."""
    legs = {leg.name: leg for leg in timetable.legs}
    pairings: dict[str, tuple[str, list[Leg]]] = {}
    columns = ("pairing", "base", "leg", "role")
    faults = [f"the column {name} is missing" for name in columns if name not in solution.header]
    for name, base, leg, role in zip(*map(solution.column, columns), strict=True) if not faults else ():
        if leg not in legs:
            faults.append(f"pairing {name}: there is no leg {leg}")
        elif role not in ("operate", "deadhead"):
            faults.append(f"pairing {name}: the role must be operate or deadhead, not {role}")
        elif pairings.setdefault(name, (base, []))[0] != base:
            faults.append(f"pairing {name}: has two bases")
        else:
            pairings[name][1].append(legs[leg]._replace(deadhead=role == "deadhead"))
    return pairings, faults


def check_schedule(timetable: Timetable, rules: PairingRules, solution: Solution) -> Verdict:
    pairings, faults = read_pairings(timetable, solution)
    cost, days = 0.0, 0
    duties: Counter[tuple[str, int]] = Counter()
    credit = dict.fromkeys([base for base, _ in pairings.values()], 0.0)
    for name, (base, legs) in pairings.items():
        price, broken = judge_pairing(base, legs, rules)
        broken += [] if base in timetable.bases else [f"{base} is not a base"]
        faults += [f"pairing {name}: {rule}" for rule in broken]
        cost += price
        days += _days(legs)
        duties.update((base, duty[0].departs // DAY) for duty in _duties(legs, rules))
        credit[base] += _credit(legs, rules)

    steps = [leg for _, legs in pairings.values() for leg in legs]
    operated = Counter(leg.name for leg in steps if not leg.deadhead)
    faults += [f"leg {name} is operated {times} times" for name, times in operated.items() if times > 1]
    uncovered = len(timetable.legs) - len(operated)
    objective = cost + rules.costs.uncovered_leg * uncovered
    measures: dict[str, float] = {"pairings": len(pairings), "duties": duties.total(), "production_days": days}
    measures["deadheads"] = len(steps) - operated.total()
    if limits := timetable.base_limits:
        over_duties = sum(max(0, duties[place] - most) for place, most in limits.duties.items())
        over_credit = sum(max(0.0, credit.get(base, 0.0) - most) for base, most in limits.credit_minutes.items())
        objective += rules.costs.excess_duty * over_duties + rules.costs.excess_credit_minute * over_credit
        measures |= {"excess_duties": over_duties, "excess_credit_minutes": over_credit}
    return Verdict(objective, cost, uncovered, faults, measures)


def judge_pairing(base: str, legs: Sequence[Leg], rules: PairingRules) -> tuple[float, list[str]]:
    """The cost of a pairing, and the rules that it breaks."""
    chain = _duties(legs, rules)
    broken = list(_broken_in_sequence(base, legs, chain, rules))
    kinds = [kind for kind in rules.types if kind.bases is None or base in kind.bases]
    exceeded = [list(_exceeded(legs, chain, rules.limits_of(kind), rules)) for kind in kinds]
    broken.extend(min(exceeded or [[f"no pairing type flies from {base}"]], key=lambda over: len(over)))
    cost = min((kind.cost for kind, over in zip(kinds, exceeded, strict=True) if not over), default=0.0)

    for resource in rules.resources:
        total = _total(resource, legs, chain, rules)
        if resource.at_most is not None and total > resource.at_most + 1e-9:
            broken.append(f"{resource.measure} is {total:g}, above {resource.at_most:g}")
        if resource.at_least is not None and total < resource.at_least - 1e-9:
            broken.append(f"{resource.measure} is {total:g}, below {resource.at_least:g}")
        if total > resource.above + 1e-9:
            cost += resource.penalty + resource.per_unit * (total - resource.above)
    for callback in rules.callbacks if not broken else ():
        subjects: Sequence[object] = {"leg": legs, "duty": chain, "chain": [chain]}[callback.scope]
        extra = sum(callback.cost(subject) for subject in subjects)
        broken += [f"rejected by {callback.name}"] if math.isinf(extra) else []
        cost += 0.0 if math.isinf(extra) else extra
    return cost + _listed_cost(legs, chain, rules), broken


def _duties(legs: Sequence[Leg], rules: PairingRules) -> Chain:
    duties = [[legs[0]]]
    for before, leg in pairwise(legs):
        if (leg.departs - rules.briefing) - (before.arrives + rules.debriefing) >= rules.min_rest:
            duties.append([])
        duties[-1].append(leg)
    return tuple(map(tuple, duties))


def _broken_in_sequence(base: str, legs: Sequence[Leg], chain: Chain, rules: PairingRules) -> Iterator[str]:
    if not legs[0].origin == base == legs[-1].destination:
        yield "does not start and end at its base"
    for before, leg in pairwise(legs):
        if before.destination != leg.origin:
            yield f"{leg.name} does not leave from where {before.name} arrives"
        if not rules.min_connection <= leg.departs - before.arrives <= rules.max_gap:
            yield f"has a gap of {leg.departs - before.arrives} minutes before {leg.name}"
    for before, leg in (pair for duty in chain for pair in pairwise(duty)):
        if rules.max_connection is not None and leg.departs - before.arrives > rules.max_connection:
            yield f"the gap before {leg.name} is too long for a connection and too short for a rest"
    if not rules.rest_at_base and any(duty[-1].destination == base for duty in chain[:-1]):
        yield "rests at its own base"
    if not rules.deadheads and any(leg.deadhead for leg in legs):
        yield "has a deadhead"


def _exceeded(legs: Sequence[Leg], chain: Chain, limits: Limits, rules: PairingRules) -> Iterator[str]:
    amounts = {
        "duty_minutes": max(_span(duty, rules) for duty in chain),
        "duty_flying_minutes": max(sum(leg.minutes for leg in duty if not leg.deadhead) for duty in chain),
        "duty_operated_legs": max(sum(not leg.deadhead for leg in duty) for duty in chain),
        "duty_legs": max(len(duty) for duty in chain),
        "duties": len(chain),
        "days": _days(legs),
    }
    for name, amount in amounts.items():
        if amount > getattr(limits, name):
            yield f"{name} is {amount}, above {getattr(limits, name)}"


def _listed_cost(legs: Sequence[Leg], chain: Chain, rules: PairingRules) -> float:
    costs = rules.costs
    total = costs.rest * (len(chain) - 1)
    for before, leg in pairwise(legs):
        gap = leg.departs - before.arrives
        for piece in [piece for piece in costs.gaps if piece.start <= gap][-1:]:
            total += piece.cost + piece.per_minute * (gap - piece.start)
    total += sum(costs.deadhead + costs.deadhead_minute * leg.minutes for leg in legs if leg.deadhead)
    if costs.by_days:
        total += costs.by_days[: max(1, _days(legs))][-1]
    duty_pay = sum(costs.credit_minute * max(costs.duty_guarantee, _credit(duty, rules)) for duty in chain)
    return total + max(duty_pay, costs.away_minute * _span(legs, rules))


def _total(resource: Resource, legs: Sequence[Leg], chain: Chain, rules: PairingRules) -> float:
    return {
        "flying_minutes": sum(leg.minutes for leg in legs if not leg.deadhead),
        "credit": _credit(legs, rules),
        "operated_legs": sum(not leg.deadhead for leg in legs),
        "deadheads": sum(leg.deadhead for leg in legs),
        "duties": len(chain),
        "short_rests": sum(b[0].departs - a[-1].arrives < resource.shorter_than for a, b in pairwise(chain)),
    }[resource.measure]


def _span(legs: Sequence[Leg], rules: PairingRules) -> int:
    return rules.briefing + legs[-1].arrives - legs[0].departs + rules.debriefing


def _days(legs: Sequence[Leg]) -> int:
    return legs[-1].arrives // DAY - legs[0].departs // DAY + 1


def _credit(legs: Sequence[Leg], rules: PairingRules) -> float:
    return sum(leg.minutes * (rules.deadhead_credit if leg.deadhead else 1) for leg in legs)
