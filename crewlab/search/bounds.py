"""Lower bounds from duals, which hold in spite of rounding errors.

For any duals pi within their range, every solution x costs at least

    constant + pi b + sum over columns of (c_j - pi a_j) x_j.

With huge duals the terms are huge too and nearly cancel, so their rounding errors can exceed the bound itself. As in
Neumaier and Shcherbina (2004), each bound is therefore lowered by the most that those errors can be: a sum of n terms
is off by at most n unit roundoffs of the sum of their sizes. In a model of ordinary scale that is the 14th digit.
"""

from __future__ import annotations

import math

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.master import Master
from crewlab.model.restrictions import Restrictions
from crewlab.runtime.arrays import Floats
from crewlab.runtime.kernels import lean_kernel, summing_kernel
from crewlab.runtime.threads import in_slices
from crewlab.runtime.tolerances import FEASIBILITY, UNIT_ROUNDOFF

# A pricer adds up no more terms than this along one path.
_PATH_TERMS = 256
# The operations outside the long sums, and the error of writing a decimal number as a double.
_FURTHER_ROUNDINGS = 6


class Bounds:
    """The Lagrangian bounds of one master's nodes."""

    def __init__(self, master: Master) -> None:
        self.master = master
        self.column_terms = master.columns.longest if master.network is None else _PATH_TERMS

    def listed(self, restrictions: Restrictions, duals: Floats, reduced: Floats) -> float:
        """From the reduced costs of all allowed columns, each of which is taken once at most.

        A solution that takes a column with a positive reduced cost costs at least that much more.
        """
        return self._with_constant(restrictions, self._rows_part(restrictions, duals) + _columns_part(reduced))

    def priced(self, restrictions: Restrictions, duals: Floats, least_reduced_cost: float) -> float:
        """From a pricer's bound, which is charged once for each column that a solution can hold.

        With a `cost_floor` f, further columns that cost z are at most z / f. So z >= pi b + z / f times that bound,
        which is solved for z (Farley 1990).
        """
        assert self.master.network is not None
        charge = self.master.network.most_columns(restrictions) * min(0.0, least_reduced_cost)
        charge *= 1 + _PATH_TERMS * UNIT_ROUNDOFF
        rows_part, floor = self._rows_part(restrictions, duals), self.master.cost_floor
        rest = rows_part + charge
        if floor > 0 and rows_part > 0 and least_reduced_cost < 0:
            rest = max(rest, rows_part / (1 - least_reduced_cost / floor) * (1 - _PATH_TERMS * UNIT_ROUNDOFF))
        return self._with_constant(restrictions, rest)

    def proves_infeasible(self, restrictions: Restrictions, duals: Floats, columns: Columns) -> bool:
        """Farkas's lemma: the duals of the hard sides prove it if they give a positive bound without any costs."""
        rows = restrictions.rows
        ray = np.where(np.isinf(np.where(duals > 0, rows.shortfall_price, rows.excess_price)), duals, 0.0)
        reduced = columns.at_costs(np.zeros(len(columns))).reduced_costs(ray)
        bound = self._rows_part(restrictions, ray) + _columns_part(reduced)
        return bool(bound > FEASIBILITY * np.abs(ray).max(initial=0))

    def _rows_part(self, restrictions: Restrictions, duals: Floats) -> float:
        """pi b, less its own error and that of the reduced costs of any one solution's columns."""
        rows, master = restrictions.rows, self.master
        if master.excess_columns is not None and master.excess_columns.reduced_costs(duals).min() < 0:
            return -math.inf
        sides = rows.lower, rows.upper, rows.shortfall_price, rows.excess_price
        value, size = _dual_value(*sides, master.row_loads, np.ascontiguousarray(duals, np.float64))
        terms = self.column_terms + _FURTHER_ROUNDINGS
        if len(master.columns.values) or master.network is not None:
            # What is left of a row's sides was rounded with each taken column, unless all entries are 1.
            terms += sum(map(len, restrictions.taken))
        return value - terms * UNIT_ROUNDOFF * size

    def _with_constant(self, restrictions: Restrictions, rest: float) -> float:
        """Add the offset and the cost of the taken columns. Duals that are no numbers prove nothing."""
        offset, taken = self.master.offset, restrictions.taken_cost
        error = _FURTHER_ROUNDINGS * UNIT_ROUNDOFF * (abs(offset) + abs(taken))
        bound = offset + taken + rest - error
        return bound if bound < math.inf else -math.inf


def trivial_bound(master: Master, unavoidable: float) -> float:
    """Every column of negative cost is taken, and no penalty is paid but the unavoidable one."""
    if master.negative_network:
        return -math.inf
    costs, domains = master.columns.costs, master.domains
    if domains is None:
        least = costs[costs < 0]
    else:
        priced = costs != 0
        least = costs[priced] * np.where(costs > 0, domains.lower, domains.upper)[priced]
    return math.fsum([master.offset, unavoidable, *least.tolist()])


def dearest_solution(master: Master, restrictions: Restrictions) -> float:
    """No solution of a node of a master with a network costs more, so a higher bound proves that there is none."""
    assert master.network is not None
    rows, ceiling = restrictions.rows, master.network.cost_ceiling
    soft_lower = np.isfinite(rows.shortfall_price) & (rows.lower > 0)
    soft_upper = np.isfinite(rows.excess_price) & np.isfinite(rows.upper)
    if ceiling == math.inf or np.any(soft_upper & ~master.unit_rows):
        return math.inf
    count = master.network.most_columns(restrictions)
    shortfall = np.sum(rows.shortfall_price[soft_lower] * rows.lower[soft_lower])
    excess = rows.excess_price[soft_upper] @ np.maximum(count - rows.upper[soft_upper], 0)
    return float(master.offset + restrictions.taken_cost + count * max(0.0, ceiling) + shortfall + excess + 1)


def _columns_part(reduced: Floats) -> float:
    """The sum of the negative reduced costs, less its error."""
    parts = in_slices(len(reduced), lambda first, last: _negative_sum(reduced[first:last]))
    total, terms = sum(total for total, _ in parts), sum(count for _, count in parts)
    return float(total * (1 + (terms + _FURTHER_ROUNDINGS) * UNIT_ROUNDOFF))


@summing_kernel
def _negative_sum(reduced: Floats) -> tuple[float, int]:
    """The sum of the negative numbers, and how many they are."""
    total, count = 0.0, 0
    for column in range(len(reduced)):
        is_negative = reduced[column] < 0
        total += reduced[column] if is_negative else 0.0
        count += 1 if is_negative else 0
    return total, count


@lean_kernel
def _dual_value(
    lower: Floats, upper: Floats, shortfall_price: Floats, excess_price: Floats, loads: Floats, duals: Floats
) -> tuple[float, float]:
    """pi b, and the size of all that the duals are multiplied into. Minus infinity for duals out of their range.

    What each addition loses is kept and added at the end (Neumaier's summation), so the error does not grow with
    the number of rows.
    """
    total = lost = size = 0.0
    for row, dual in enumerate(duals):
        if dual == 0:
            continue
        side = lower[row] if dual > 0 else upper[row]
        if not (-excess_price[row] <= dual <= shortfall_price[row] and np.isfinite(side) and np.isfinite(dual)):
            return -np.inf, 0.0
        term = dual * side
        rounded = total + term
        lost += (total - rounded) + term if abs(total) >= abs(term) else (term - rounded) + total
        total = rounded
        size += abs(term) + abs(dual) * loads[row]
    return total + lost, size
