"""What the tree and the heuristics ask of a method: the LP under a list of decisions."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from crewlab.branching.protocol import Node
from crewlab.model.decisions import Decision
from crewlab.model.node import SolvedNode
from crewlab.model.round import Guess, RestrictedLp
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run

# Before a search, an approximate root LP is finished once its bound is this close.
_ESTIMATE_WITHIN = 0.01


@dataclass(frozen=True, eq=False)
class Request:
    """One node to solve.

    Attributes:
        decisions: all of them, from the root down.
        warm_start: that of the parent; None at the root.
        cutoff: the node is of no use once its bound reaches this.
        target: no columns need be generated if the LP value is at most this without them.
        accuracy: the relative distance between LP value and bound that is close enough; 0 asks for the exact LP.
        proving: False where nothing rests on the node's bound, so that no work need go into it.
        lp_only: the LP's value is all that the run is after, so it is proven to the run's gap, whatever that takes.
        on_lp: is shown each restricted master before pricing begins.
        guess: where a priced root begins.
    """

    decisions: Sequence[Decision]
    deadline: Deadline
    warm_start: object = None
    cutoff: float = math.inf
    target: float = -math.inf
    accuracy: float = 0.0
    proving: bool = True
    lp_only: bool = False
    depth: int = 0
    on_lp: Callable[[RestrictedLp], None] | None = None
    guess: Guess | None = None

    @property
    def estimate_within(self) -> float:
        """The share to which the bound must prove an approximate root's value, if the run's gap is smaller."""
        return 0.0 if self.lp_only else _ESTIMATE_WITHIN

    @property
    def is_root(self) -> bool:
        """Not when the root is solved again: under a cutoff, its bound holds only for better solutions."""
        return self.warm_start is None and not self.decisions


class Relaxation(Protocol):
    """An integer solution that it returns must be legal if it keeps to the master's rows."""

    def solve(self, request: Request) -> SolvedNode:
        """At the deadline, returns what it has or raises `OutOfTime`."""


def branching_view(node: SolvedNode, run: Run, dive: int = 0) -> Node:
    """What a branching strategy sees of a fractional node."""
    assert node.lp is not None
    columns, values = node.snapped()
    return Node(
        master=node.master,
        restrictions=node.restrictions,
        columns=columns,
        values=values,
        objective=node.objective,
        depth=node.depth,
        run=run,
        reweigh=node.lp.reweigh,
        probe=node.lp.probe,
        dive=dive,
    )
