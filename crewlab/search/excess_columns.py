"""The excess of a soft row as a column, since it also eases the subset rows that the row is a member of.

Only the LP engine sees these columns. A Lagrangian bound holds at duals at which none of them is attractive.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crewlab.lp.protocol import LinearProgram, LpSolution, LpSolver
from crewlab.model.added_rows import AddedRow
from crewlab.model.columns import Columns
from crewlab.model.rows import Rows
from crewlab.model.subset_rows import MOST_EXCESS, SubsetRow
from crewlab.runtime.arrays import Floats
from crewlab.runtime.deadline import Deadline

# Far from the keys of a list, and from those of a stabiliser's columns.
_FIRST_KEY = 2**61
# Duals keep this share away from making a column attractive, so that rounding errors cannot.
_CLEARANCE = 1e-12


def excess_columns(own: Rows, added: Sequence[AddedRow]) -> Columns | None:
    """One for each soft row in a subset row, on the master's own rows and then the added ones."""
    cuts_of_row = defaultdict(list)
    for number, cut in enumerate(added, len(own)):
        if isinstance(cut, SubsetRow):
            for row in cut.soft_limits:
                cuts_of_row[row].append(number)
    if not cuts_of_row:
        return None
    soft = np.array(list(cuts_of_row), np.int64)
    covers = [[row, *cuts] for row, cuts in cuts_of_row.items()]
    columns = Columns.of(len(own) + len(added), covers, MOST_EXCESS * own.excess_price[soft])
    return replace(columns, values=np.full(len(columns.rows), -MOST_EXCESS), identities=_FIRST_KEY + soft)


@dataclass(frozen=True, eq=False)
class WithExcessColumns:
    """An `LpSolver` that adds them to each program, and takes them out of its solution."""

    solver: LpSolver
    excess: Columns

    def solve(self, program: LinearProgram, deadline: Deadline) -> LpSolution:
        count = len(program.columns)
        columns = Columns.join([program.columns, self.excess])
        upper = np.append(program.upper, np.ones(len(self.excess)))
        solution = self.solver.solve(replace(program, columns=columns, upper=upper), deadline)
        duals = self._shrunk(program.rows.clip(solution.duals))
        return replace(solution, values=solution.values[:count], basic=solution.basic[:count], duals=duals)

    def _shrunk(self, duals: Floats) -> Floats:
        """The duals of a column's rows, which are not positive, are scaled down until it earns less than it costs."""
        excess = self.excess
        earned = excess.costs - excess.reduced_costs(duals)
        allowed = (1 - _CLEARANCE) * excess.costs
        shares = np.divide(allowed, earned, out=np.ones(len(excess)), where=earned > allowed)
        factors = np.ones(len(duals))
        np.minimum.at(factors, excess.rows, np.repeat(shares, excess.lengths))
        return duals * factors
