"""A label of the network of legs: how it takes an arc, what it may yet cost, and when it dominates another.

A label is a row of numbers. It holds its cost under each form of the pay, and the greatest counts in the end.
"""

from __future__ import annotations

import math

import numpy as np

from crewlab.model.leg_graph import OPERATE, ROLES, WAIT, LegGraph, LegSource
from crewlab.pricing.legs.completion_bounds import BY_AWAY, BY_CREDIT, BY_GUARANTEE, LegBounds, exit_cost, periods_until
from crewlab.pricing.paths.completion_bounds import resource_cost
from crewlab.runtime.arrays import Floats
from crewlab.runtime.kernels import inlined

# After the three costs, what is left: the more the better. Each is cut to what can still be used, so that labels
# which differ only beyond that are alike. At a WAIT node, RIDE_DEADLINE is when the rest would be too long.
DEADLINE, RIDE_DEADLINE, FLYING_LEFT, OPERATED_LEFT, LEGS_LEFT, DUTIES_LEFT = range(3, 9)
# The duty in hand. NIGHT_AFTER is infinite once it is known to be a night duty.
FIRST_LEG, FLYING, OPERATED, NIGHT_AFTER = range(9, 13)
# No pairing that begins with the label costs less than its ESTIMATE. The uses of the resources come last.
ESTIMATE, NODE, PARENT, USE = range(13, 17)
# The node and the parent of the label from which all others descend.
NONE = -1


@inlined
def write_source(graph: LegGraph, label: Floats) -> None:
    for column in range(len(label)):
        label[column] = 0.0
    label[DUTIES_LEFT] = graph.rules.most_duties
    label[NODE] = label[PARENT] = NONE


@inlined
def can_reach(graph: LegGraph, label: Floats, node: int) -> bool:
    """A quick test of a further step in the label's duty. `extend` may still refuse what passes it."""
    leg = np.uint64(node) // np.uint64(ROLES)
    if label[LEGS_LEFT] < 1 or graph.arrives[leg] > label[RIDE_DEADLINE]:
        return False
    return node != ROLES * np.int64(leg) + OPERATE or graph.arrives[leg] - graph.departs[leg] <= label[FLYING_LEFT]


@inlined
def extend(
    graph: LegGraph, source: LegSource, parent: Floats, node: int, cost: float, rests: bool, label: Floats
) -> bool:
    """Write as `label` the parent after an arc to `node`, which is a rest or not. False if that breaks a limit."""
    for column in range(len(label)):
        label[column] = parent[column]
    for form in range(3):
        label[form] += cost
    label[NODE] = node
    tail, leg = int(parent[NODE]), node // ROLES
    if rests and not _rest(graph, source, label, tail // ROLES, leg):
        return False
    is_rested = rests or tail == NONE or tail % ROLES == WAIT
    if is_rested and tail != NONE and graph.departs[leg] > label[RIDE_DEADLINE]:
        return False
    if node % ROLES == WAIT:
        return True
    if tail == NONE:
        label[BY_AWAY] -= graph.pay.away_rate * (graph.departs[leg] - graph.rules.overhead)
    if is_rested:
        _open_duty(graph, label, leg)
    return _take_step(graph, source, label, node)


@inlined
def _rest(graph: LegGraph, source: LegSource, label: Floats, last_leg: int, next_leg: int) -> bool:
    rules, uses = graph.rules, graph.uses
    gap = graph.departs[next_leg] - graph.arrives[last_leg]
    length = graph.arrives[last_leg] - graph.departs[int(label[FIRST_LEG])] + rules.overhead
    if label[DUTIES_LEFT] < 1 or gap < rules.overhead + math.ceil(rules.rest_per_duty_minute * length - 1e-9):
        return False
    label[BY_CREDIT] = label[BY_GUARANTEE]
    label[RIDE_DEADLINE] = min(graph.arrives[last_leg] + rules.longest_rest, source.end)
    label[DEADLINE] = label[FLYING_LEFT] = label[OPERATED_LEFT] = label[LEGS_LEFT] = 0.0
    label[NIGHT_AFTER] = np.inf
    for resource in range(len(uses.limits)):
        label[USE + resource] += uses.rest[gap, resource]
    _forget_free_use(graph, label)
    return True


@inlined
def _open_duty(graph: LegGraph, label: Floats, leg: int) -> None:
    rules = graph.rules
    for form in range(3):
        label[form] += graph.duty_cost[leg]
    label[BY_GUARANTEE] += graph.pay.guarantee
    label[OPERATED_LEFT], label[LEGS_LEFT] = rules.most_operated, rules.most_legs
    label[DUTIES_LEFT] -= 1
    label[FIRST_LEG], label[NIGHT_AFTER] = leg, rules.night_after[leg]
    label[FLYING] = label[OPERATED] = 0.0
    for resource in range(len(graph.uses.limits)):
        label[USE + resource] += graph.uses.duty[resource]


@inlined
def _take_step(graph: LegGraph, source: LegSource, label: Floats, node: int) -> bool:
    rules, uses, leg = graph.rules, graph.uses, node // ROLES
    arrives, operates = graph.arrives[leg], node % ROLES == OPERATE
    label[LEGS_LEFT] -= 1
    if operates:
        label[OPERATED_LEFT] -= 1
        label[OPERATED] += 1
        label[FLYING] += arrives - graph.departs[leg]
    first_leg, column = int(label[FIRST_LEG]), min(int(label[OPERATED]), rules.deadline.shape[1] - 1)
    deadline, ride_deadline = rules.deadline[first_leg, column], rules.ride_deadline[first_leg, column]
    flying_left = rules.most_flying[first_leg, column] - label[FLYING]
    if min(label[LEGS_LEFT], label[OPERATED_LEFT], flying_left) < 0:
        return False
    if arrives > (deadline if operates else ride_deadline):
        return False

    label[LEGS_LEFT] = min(label[LEGS_LEFT], rules.onward[leg])
    label[OPERATED_LEFT] = min(label[OPERATED_LEFT], label[LEGS_LEFT])
    latest = rules.last_arrival[leg] if label[LEGS_LEFT] > 0 else arrives
    label[DEADLINE] = max(min(deadline, latest), arrives)
    label[RIDE_DEADLINE] = min(ride_deadline, latest)
    label[FLYING_LEFT] = min(flying_left, label[DEADLINE] - arrives)

    label[BY_CREDIT] += graph.node_cost[node] + graph.pay.credit[node]
    label[BY_GUARANTEE] = max(label[BY_GUARANTEE] + graph.node_cost[node], label[BY_CREDIT])
    # Where not even the longest time away can outweigh the duties' pay, how far it falls short is no matter.
    label[BY_AWAY] = max(label[BY_AWAY] + graph.node_cost[node], label[BY_GUARANTEE] - graph.pay.away_rate * source.end)

    becomes_night = arrives > label[NIGHT_AFTER]
    if becomes_night or label[RIDE_DEADLINE] <= label[NIGHT_AFTER]:
        label[NIGHT_AFTER] = np.inf
    for resource in range(len(uses.limits)):
        label[USE + resource] += uses.step[node, resource] + (uses.night[resource] if becomes_night else 0.0)
        if uses.grows[resource] and label[USE + resource] > uses.limits[resource] + 1e-9:
            return False
    _forget_free_use(graph, label)
    return True


@inlined
def _forget_free_use(graph: LegGraph, label: Floats) -> None:
    """Use that the remaining duties cannot bring to a limit or a penalty is counted as the most that they cannot."""
    uses = graph.uses
    for resource in range(len(uses.limits)):
        to_come = label[DUTIES_LEFT] * (uses.duty[resource] + uses.night[resource])
        if label[NIGHT_AFTER] < np.inf:
            to_come += uses.night[resource]
        label[USE + resource] = max(label[USE + resource], uses.free[resource] - to_come)


@inlined
def estimate(graph: LegGraph, bounds: LegBounds, place: int, label: Floats) -> float:
    """The label's cost and its completion bound, with the penalties that it can no longer escape."""
    if place % ROLES == WAIT:
        least = max(
            label[BY_CREDIT] + bounds.opening[BY_CREDIT, place], label[BY_AWAY] + bounds.opening[BY_AWAY, place]
        )
    else:
        least, periods = -np.inf, periods_until(bounds, place, label[DEADLINE])
        for form in range(len(bounds.after)):
            least = max(least, label[form] + bounds.after[form, place, periods])
    penalties = graph.uses.penalties
    for term in range(len(penalties)):
        resource = int(penalties[term, 0])
        above = label[USE + resource] - penalties[term, 1]
        if graph.uses.grows[resource] and above > 1e-9:
            least += penalties[term, 2] + penalties[term, 3] * above
    return least


@inlined
def final_cost(graph: LegGraph, source: LegSource, label: Floats) -> float:
    """The reduced cost of the pairing that ends with this label; infinite if none may."""
    node = int(label[NODE])
    leaving = exit_cost(graph, source, node)
    if leaving == np.inf:
        return np.inf
    paid = max(label[BY_GUARANTEE], label[BY_AWAY] + graph.pay.away_rate * graph.arrives[node // ROLES])
    return paid + leaving + resource_cost(graph.uses.limits, graph.uses.penalties, label[USE:])


@inlined
def dominates(graph: LegGraph, one: Floats, other: Floats) -> bool:
    """Whether all that may follow the other label may follow this one, and ends no dearer."""
    for form in range(3):
        if one[form] > other[form]:
            return False
    for column in range(DEADLINE, DUTIES_LEFT + 1):
        if one[column] < other[column]:
            return False
    uses, over = graph.uses, other[RIDE_DEADLINE]
    night_lead = min(one[NIGHT_AFTER], over) - min(other[NIGHT_AFTER], over)
    for resource in range(len(uses.limits)):
        if one[USE + resource] > other[USE + resource] or night_lead * uses.night[resource] < 0:
            return False

    rules, last_column = graph.rules, graph.rules.deadline.shape[1] - 1
    first, other_first = int(one[FIRST_LEG]), int(other[FIRST_LEG])
    needs_longer_rest = rules.rest_per_duty_minute > 0 and graph.departs[first] < graph.departs[other_first]
    if needs_longer_rest and int(one[NODE]) % ROLES != WAIT:
        return False
    # The tables may tighten the two duties differently with each further leg.
    for more in range(1, min(int(other[OPERATED_LEFT]), last_column) + 1):
        column = min(int(one[OPERATED]) + more, last_column)
        other_column = min(int(other[OPERATED]) + more, last_column)
        if rules.deadline[first, column] < min(rules.deadline[other_first, other_column], other[DEADLINE]):
            return False
        other_flying = min(rules.most_flying[other_first, other_column] - other[FLYING], other[FLYING_LEFT])
        if rules.most_flying[first, column] - one[FLYING] < other_flying:
            return False
    return True
