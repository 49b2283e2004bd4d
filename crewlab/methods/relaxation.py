"""What the tree search asks of a method: the LP under a list of decisions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from crewlab.model.arrays import Floats
from crewlab.model.columns import Columns
from crewlab.model.deadline import Deadline
from crewlab.model.decisions import Decision
from crewlab.model.restrictions import Restrictions


@dataclass(frozen=True, eq=False)
class Request:
    """One node to solve.

    Attributes:
        decisions: all of them, from the root down.
        inheritance: the parent's `Relaxed.inheritance`; None at the root.
        cutoff: the node is of no use once its bound reaches this.
        target: no columns need be generated if the LP value is at most this without them.
        accuracy: the relative distance between LP value and bound that is close enough; 0 asks for the exact LP.
    """

    decisions: Sequence[Decision]
    deadline: Deadline
    inheritance: object = None
    cutoff: float = math.inf
    target: float = -math.inf
    accuracy: float = 0.0


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A node's LP solution.

    Attributes:
        columns, values: the columns in use beside those taken in `restrictions`.
        objective: the LP value, taken columns and offset included.
        bound: proven for the node; infinite if it is infeasible.
        exact: nothing more is to be had from solving this node again.
        inheritance: whatever helps the relaxation to solve the node's children.
    """

    restrictions: Restrictions
    columns: Columns
    values: Floats
    objective: float
    bound: float
    exact: bool
    inheritance: object = None

    @staticmethod
    def infeasible(restrictions: Restrictions, like: Columns) -> Relaxed:
        return Relaxed(restrictions, like.take([]), np.empty(0), math.inf, math.inf, exact=True)


class Relaxation(Protocol):
    """An integer solution that it returns must be legal if it keeps to the master's rows."""

    def solve(self, request: Request) -> Relaxed:
        """At the deadline, returns what it has or raises `OutOfTime`."""

    def reweigh(self, factors: dict[int, float]) -> tuple[Columns, Floats]:
        """See `branching.protocol.Node`; about the node solved last."""

    def probe(self, decisions: Sequence[Decision]) -> float:
        """See `branching.protocol.Node`; about the node solved last."""
