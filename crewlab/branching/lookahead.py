"""Choosing among candidate branches, by their LP flow and then by strong branching."""

from collections.abc import Callable

import numpy as np

from crewlab.branching.protocol import Child, Node
from crewlab.model.arrays import Floats
from crewlab.model.errors import require


def check_lookahead(prefer: float | None, probes: int) -> None:
    require(prefer is None or 0 <= prefer <= 1, f"prefer must lie between 0 and 1, not {prefer}")
    require(probes >= 0, f"probes must not be negative, not {probes}")


def strongest(
    node: Node, flows: Floats, branch: Callable[[int], list[Child]], prefer: float, probes: int
) -> list[Child]:
    """Of the `probes` candidates whose flow is nearest to `prefer`, the one whose children's LP values rise most."""
    nearest = np.argsort(np.abs(flows - prefer), kind="stable")[: max(1, probes)]
    branches = [branch(candidate) for candidate in nearest]
    if len(branches) == 1:
        return branches[0]
    least = 1e-6 * max(1.0, abs(node.objective))
    most = max(least, node.run.objective - node.objective)

    def score(children: list[Child]) -> float:
        node.run.counts["probes"] += len(children)
        return float(
            np.prod([np.clip(node.probe(child.decisions) - node.objective, least, most) for child in children])
        )

    return max(branches, key=score)
