"""`branching=variable`: the conventional branch on one column."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crewlab.branching.lookahead import check_lookahead, strongest
from crewlab.branching.protocol import Child, Node
from crewlab.model.decisions import Ban, Take
from crewlab.registry import register


@register("branching", "variable")
@dataclass(frozen=True)
class Variable:
    """x = 1, then x = 0. The 0-branch changes little, so the tree grows lopsided (Ryan 4.2).

    Attributes:
        prefer: the column whose value is nearest to this is taken.
        probes: so many of the nearest are tried by solving both children (strong branching); 0 tries none.
    """

    prefer: float = 0.7
    probes: int | None = None

    def __post_init__(self) -> None:
        check_lookahead(self.prefer, self.probes)

    def children(self, node: Node) -> Sequence[Child]:
        fractional = np.flatnonzero(node.values < 1)

        def branch(candidate: int) -> list[Child]:
            column = node.columns.take([fractional[candidate]])
            return [Child([Take(column)]), Child([Ban(int(column.keys[0]))])]

        names = node.columns.keys[fractional]
        return strongest(node, names, node.values[fractional], branch, self.prefer, self.probes)
