"""Array types, and lists of lists stored flat."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def starts_of(lengths: Ints | Sequence[int]) -> Ints:
    """Where each list begins, and where the last one ends."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


class Ragged(NamedTuple):
    """List `j` is `items[starts[j]:starts[j + 1]]`."""

    starts: Ints
    items: Ints

    @staticmethod
    def of(lists: Sequence[Sequence[int]]) -> Ragged:
        starts = starts_of([len(entries) for entries in lists])
        return Ragged(starts, np.fromiter(chain.from_iterable(lists), np.int32, starts[-1]))

    @staticmethod
    def join(parts: Sequence[Ragged]) -> Ragged:
        starts = starts_of(np.concatenate([part.lengths for part in parts]))
        return Ragged(starts, np.concatenate([part.items for part in parts]))

    @property
    def lengths(self) -> Ints:
        return self.starts[1:] - self.starts[:-1]

    def at(self, position: int) -> Ints:
        return self.items[self.starts[position] : self.starts[position + 1]]

    def take(self, positions: Ints) -> Ragged:
        positions = np.ascontiguousarray(positions, np.int64)
        starts = starts_of(self.starts[positions + 1] - self.starts[positions])
        return Ragged(starts, gather(self.starts, self.items, positions, int(starts[-1])))


@njit(cache=True, nogil=True)
def gather(starts: Ints, items: NDArray[Any], positions: Ints, size: int) -> NDArray[Any]:
    """The items of the lists at `positions`, which number `size` in all."""
    gathered = np.empty(size, items.dtype)
    filled = 0
    for position in positions:
        for entry in range(starts[position], starts[position + 1]):
            gathered[filled] = items[entry]
            filled += 1
    return gathered


def smallest(scores: Floats, count: int) -> Ints:
    """Positions of the `count` smallest scores, in no particular order."""
    if count >= len(scores):
        return np.arange(len(scores))
    return np.argpartition(scores, count)[:count]
