"""The chosen LP engine, with the simplex method behind it for whatever needs an exact answer."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from crewlab.lp.protocol import LpEngine, LpSolver
from crewlab.lp.simplex import Simplex
from crewlab.model.columns import Columns
from crewlab.runtime.run import Run
from crewlab.search.excess_columns import WithExcessColumns

# An approximate engine is taken this far before the simplex method finishes its work.
HANDOVER_ACCURACY = 1e-4


@dataclass(frozen=True, eq=False)
class Engines:
    """Solvers for one set of rows. A copy made by `dataclasses.replace` starts new ones.

    Attributes:
        excess_columns: the master's, which join every program.
    """

    engine: LpEngine
    exact_finish: bool
    run: Run
    excess_columns: Columns | None = None

    @cached_property
    def chosen(self) -> LpSolver:
        return self._started(self.engine)

    @cached_property
    def exact(self) -> LpSolver:
        return self._started(Simplex())

    def _started(self, engine: LpEngine) -> LpSolver:
        solver = engine.start(self.run)
        return solver if self.excess_columns is None else WithExcessColumns(solver, self.excess_columns)
