"""Cheap rounds of pricing, in a network with few shared steps and links. They find columns, and prove nothing.

Deadheads make up most of a pairing network, yet a schedule uses few of them.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.restrictions import Restrictions

_SAMPLE = 0.05
# A narrow round is followed by another while it promises this share of what the last full one did.
_WORTHWHILE = 0.3
_FIRST_WORTHWHILE = 0.02
_MOST_IN_A_ROW = 12


class Narrowing:
    """Decides round by round, for one node. Unless that is `proving`, one full round is all that it gets."""

    def __init__(self, restrictions: Restrictions, shared: range, proving: bool, random: np.random.Generator) -> None:
        self.restrictions, self.shared, self.proving, self.random = restrictions, shared, proving, random
        self.is_narrow = self.wanted = len(shared) > 0
        self.in_a_row = 0
        self.least_promise: float | None = None
        self.stays_narrow = False

    @property
    def may_end(self) -> bool:
        """Whether the present round can be the node's last."""
        return not self.is_narrow or self.stays_narrow

    def narrowed(self, known: Columns, near: Columns) -> Restrictions:
        """Keeps the shared steps of the known columns, the links of the near ones, and a sample of the others."""
        assert known.routes is not None
        avoided = np.zeros(self.shared.stop, np.bool_)
        avoided[self.shared.start :] = self.random.random(len(self.shared)) > _SAMPLE
        avoided[known.routes.items] = False
        avoided[self.restrictions.avoided] = True
        return replace(self.restrictions, avoided=np.flatnonzero(avoided), around=near.routes)

    def record(self, promise: float, nearly_done: bool) -> None:
        """`promise` estimates how far the round's columns can lower the LP value."""
        if not self.is_narrow:
            self.least_promise, self.stays_narrow = _WORTHWHILE * promise, not self.proving
        elif self.least_promise is None:
            self.least_promise = _FIRST_WORTHWHILE * promise
        self.in_a_row = self.in_a_row + 1 if self.is_narrow else 0
        worthwhile = promise > self.least_promise and self.in_a_row < _MOST_IN_A_ROW
        self.is_narrow = self.wanted and (self.stays_narrow or (worthwhile and not nearly_done))
