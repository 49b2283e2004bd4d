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
    """Decides round by round, for one node."""

    def __init__(self, restrictions: Restrictions, shared: range, random: np.random.Generator) -> None:
        self.restrictions, self.shared, self.random = restrictions, shared, random
        self.is_narrow = self.wanted = len(shared) > 0
        self.in_a_row = 0
        self.least_promise: float | None = None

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
            self.least_promise = _WORTHWHILE * promise
        elif self.least_promise is None:
            self.least_promise = _FIRST_WORTHWHILE * promise
        self.in_a_row = self.in_a_row + 1 if self.is_narrow else 0
        worthwhile = promise > self.least_promise and self.in_a_row < _MOST_IN_A_ROW
        self.is_narrow = self.wanted and worthwhile and not nearly_done
