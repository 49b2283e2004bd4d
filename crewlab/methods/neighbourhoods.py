"""Improves a cover by solving again a few related columns, while the others are held fixed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from crewlab.branching.rapid import Rapid
from crewlab.methods.plunge import Plunge
from crewlab.methods.relaxation import Relaxed, Request
from crewlab.methods.search import TreeSearch
from crewlab.model.arrays import Mask
from crewlab.model.columns import Columns
from crewlab.model.decisions import Take

_DEAD_ENDS = 6
_FIRST_SHARE, _MOST_SHARE = 0.3, 0.9
# A plunge costs far more than an LP that promises nothing, so a failed one counts for more.
_GROWTH, _SHRINKAGE = 1.04, 0.8


class Neighbourhoods:
    """Columns of the incumbent are related if a column of the root's LP solution has rows of both.

    The freed share of the columns grows while its LP promises nothing, and shrinks when a plunge finds nothing in it.
    """

    def __init__(self, root: Relaxed, tree: TreeSearch) -> None:
        self.relaxation, self.root = tree.relaxation, root
        self.tree, self.incumbent, self.run = tree, tree.incumbent, tree.run
        self.share = _FIRST_SHARE

    def improve(self) -> bool:
        """Try one neighbourhood."""
        chosen, before, cutoff = self.incumbent.columns, self.incumbent.objective, self.incumbent.cutoff(0)
        assert chosen is not None
        self.run.counts["windows"] += 1
        decisions = [Take(chosen.take(np.flatnonzero(~self._freed(chosen))))]
        request = Request(decisions, self.run.deadline, self.root.inheritance, cutoff)
        relaxed = self.relaxation.solve(replace(request, accuracy=self.tree.accuracy, proving=False))
        if relaxed.objective >= cutoff:
            self.share = min(self.share * _GROWTH, _MOST_SHARE)
            return False
        Plunge(self.relaxation, self.tree, _DEAD_ENDS, Rapid()).descend(decisions, relaxed)
        improved = self.incumbent.objective < before
        self.share *= 1 if improved else _SHRINKAGE
        self.run.counts["better_windows"] += improved
        return improved

    def _freed(self, chosen: Columns) -> Mask:
        """Grown from a random column, each time by one that shares much with those before."""
        overlap = self.root.columns.matrix().T @ chosen.matrix()
        overlap.data[:] = 1.0
        ties = (overlap.T @ overlap.multiply(self.root.values[:, None])).tocsr()
        freed, pull = np.zeros(len(chosen), np.bool_), np.full(len(chosen), 1e-9)
        for _ in range(round(self.share * len(chosen))):
            weights = np.where(freed, 0.0, pull) ** 2
            column = self.run.random.choice(len(chosen), p=weights / weights.sum())
            freed[column] = True
            entries = slice(*ties.indptr[column : column + 2])
            pull[ties.indices[entries]] += ties.data[entries]
        return freed
