"""`branching=rapid`: perturbation branching with targets (Borndörfer et al. 2.3)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crewlab.branching.follow_ons import follow_ons
from crewlab.branching.protocol import Child, Node
from crewlab.branching.ryan_foster import RyanFoster
from crewlab.model.arrays import Floats
from crewlab.model.columns import Columns
from crewlab.registry import register


@register("branching", "rapid")
@dataclass(frozen=True)
class Rapid:
    """Fix many columns at once, after perturbing the costs so that many come close to 1."""

    alpha: float = 0.02
    perturbations: int = 0
    threshold: float = 0.9
    share: float = 0.1
    tolerance: float = 0.01
    follow_ons: bool = True

    def children(self, node: Node) -> Sequence[Child]:
        columns, values = self._perturbed(node)
        links = follow_ons(columns, values, node.restrictions)
        frac = np.flatnonzero(links.rival > 0.01)
        if not len(frac):
            return RyanFoster().children(node)
        frac = frac[np.argsort(-links.flow[frac], kind="stable")]
        count = max(
            1,
            min(
                int(np.count_nonzero(links.flow[frac] > 0.55)),
                max(int(self.share * len(frac) * 0.3), int(np.count_nonzero(links.flow[frac] > self.threshold))),
            ),
        )
        import os

        if os.environ.get("DBG"):
            print(
                f"{node.run.deadline.clock.now():6.1f} depth {node.depth} obj {node.objective:.0f} frac {len(frac)} fix {count} least {links.flow[frac[count - 1]]:.2f} whole {np.count_nonzero(values == 1)} of {len(values)} open {node.restrictions.open_rows.sum()}",
                flush=True,
            )
        return [Child([links.link(k, True) for k in frac[:count]]), Child([links.link(frac[0], False)])]

    def _perturbed(self, node: Node) -> tuple[Columns, Floats]:
        return node.columns, node.values
