"""Where the master loop gets its columns: from a list that holds them all, or from a pricer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from crewlab.lp.protocol import LpSolver
from crewlab.model.columns import Columns
from crewlab.model.decisions import Decision
from crewlab.model.restrictions import Restrictions
from crewlab.model.round import RestrictedLp
from crewlab.partial_pricing.protocol import Part
from crewlab.runtime.arrays import Floats
from crewlab.runtime.deadline import Deadline
from crewlab.search.formulation import Formulation
from crewlab.search.relaxation import Request
from crewlab.search.restricted_master import RestrictedMaster
from crewlab.search.stalling import Remedy
from crewlab.selection.protocol import Selection
from crewlab.stabilisation.protocol import DualBox


@dataclass(frozen=True)
class Effort:
    """How the next round is to be solved.

    Attributes:
        accuracy: the relative error at which an approximate engine may stop.
        artificial_price: of the slack that keeps hard rows feasible.
        remedy: the strongest that is in force against a stall.
        on_subproblem: is shown the restricted master between two subproblems of the selection strategy.
    """

    solver: LpSolver
    accuracy: float
    artificial_price: float
    remedy: Remedy
    deadline: Deadline
    on_subproblem: Callable[[RestrictedMaster], None] | None = None


class Found(NamedTuple):
    """What pricing gave. See `Round` for the first three.

    Attributes:
        bound: minus infinity without a proof.
        is_repaired: the pricer has lowered the duals for it, so there is nothing left to repair.
    """

    priced: Columns
    new_columns: int
    improvement: float
    bound: float
    is_repaired: bool = False


class Ending(NamedTuple):
    """The fields of a `SolvedNode` that depend on the source."""

    bound: float
    warm_start: object
    doubtful: Columns | None = None


class NodeColumns(Protocol):
    """The columns of one node, from round to round.

    Attributes:
        master: the restricted master that was solved last.
        is_complete: its pool holds every column, so a bound over the pool is one for the node.
        is_provable: False if the pricer has given up on a proof.
        patience: the rounds in which an approximate LP may come no closer, before it counts as tailing off.
        artificial_price, first_artificial_price: where the parent ended, and where the root began.
    """

    master: RestrictedMaster
    is_complete: bool
    is_provable: bool
    patience: int
    artificial_price: float
    first_artificial_price: float

    def solve_restricted_master(self, selection: Selection, box: DualBox | None, effort: Effort) -> RestrictedLp: ...

    def price(self, point: Floats, part: Part | None, effort: Effort) -> Found:
        """What is found joins the next restricted master."""

    def repaired_bound(self, bound: float, tolerance: float, effort: Effort) -> float:
        """A better bound than `bound`, from duals near the last ones. It stops trying within the tolerance."""

    def proves_infeasible(self, bound: float) -> bool: ...

    def find_unavoidable(self) -> None:
        """See to it that `run.unavoidable` is known, since the root's gap is measured net of it."""

    def ending(self, bound: float, effort: Effort) -> Ending: ...


class ColumnSource(Protocol):
    def formulation_of(self, warm_start: object) -> Formulation | None:
        """That of the node which left this warm start."""

    def at_node(self, request: Request, formulation: Formulation, restrictions: Restrictions) -> NodeColumns: ...

    def below(self, formulation: Formulation, decisions: Sequence[Decision], known: Columns | None) -> ColumnSource:
        """A source for the nodes below these decisions, which also has the known columns."""
