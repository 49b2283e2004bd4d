"""What a model's `line_callbacks` say about the lines that heuristics try."""

from __future__ import annotations

from collections.abc import Sequence

from crewlab.problems.rostering.model import RosterModel

_MOST_REMEMBERED = 2**18


class Answers:
    """A search comes back to the same lines again and again, and a callback may be slow."""

    def __init__(self, model: RosterModel) -> None:
        self._model = model
        self._known: dict[tuple[int, ...], float] = {}

    def extra(self, owner: int, trips: Sequence[int]) -> float:
        """The cost that they add; infinite if they reject the line. The caller must see to the deadline."""
        key = (owner, *trips)
        if key not in self._known:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            self._known[key] = self._model.line_callback_cost(owner, trips)
        return self._known[key]
