"""What subset rows charge along a path: their price at every second visit to their members.

So all that a partial path need remember of a cut is whether its visits so far are odd. A set of cuts is a row of bits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewlab.model.network import NO_ROW, Graph
from crewlab.runtime.arrays import Floats, Ints, Mask, Ragged, starts_of
from crewlab.runtime.kernels import inlined, kernel

Bits = NDArray[np.uint64]

_WORD_BITS = 64
_BYTE_BITS = (np.arange(256)[:, None] >> np.arange(8)) & 1


class Charges(NamedTuple):
    """The cuts that have a price, each as one bit.

    Attributes:
        members: (rows, words); the cuts that a row of the master is a member of.
        byte_prices: (words, 8, 256); for each value of each byte, the sum of the prices of its bits.
    """

    members: Bits
    byte_prices: Floats

    @staticmethod
    def of(cuts_of_row: Ragged, prices: Floats) -> Charges:
        """Bits are in the order of the cuts' first rows, so those of one path tend to share a word."""
        rows = np.repeat(np.arange(len(cuts_of_row.lengths)), cuts_of_row.lengths)
        has_price = prices[cuts_of_row.items] > 0
        rows, cuts = rows[has_price], cuts_of_row.items[has_price]
        in_order = cuts[np.sort(np.unique(cuts, return_index=True)[1])]
        bit_of_cut = np.zeros(len(prices), np.int64)
        bit_of_cut[in_order] = np.arange(len(in_order))

        words = len(in_order) // _WORD_BITS + 1
        members = np.zeros((len(cuts_of_row.lengths), words), np.uint64)
        word, bit = np.divmod(bit_of_cut[cuts], _WORD_BITS)
        np.bitwise_or.at(members, (rows, word), np.uint64(1) << bit.astype(np.uint64))
        bit_prices = np.pad(prices[in_order], (0, words * _WORD_BITS - len(in_order))).reshape(words, 8, 8)
        return Charges(members, np.einsum("wyb,vb->wyv", bit_prices, _BYTE_BITS, order="C"))


class Parities(NamedTuple):
    """Of one graph.

    Attributes:
        odd: (arcs, words); the cuts that an arc visits an odd number of times.
        ahead: (nodes, words); those that are odd on some arc after a node. Only these can still charge a path.
        byte_prices: as in `Charges`.
    """

    odd: Bits
    ahead: Bits
    byte_prices: Floats


def with_parities(graph: Graph, node_rows: Ints, tasks: int, charges: Charges, margin: float) -> tuple[Graph, Parities]:
    """The graph with each arc charged for its own pairs of visits, less the arcs that are dominated by `margin`.

    Args:
        node_rows: the row that a path visits as it leaves each node, or `NO_ROW`.
    """
    arc_cost, odd, is_kept = _charge_arcs(graph, node_rows, tasks, charges, margin)
    kept = np.flatnonzero(is_kept)
    step_starts, steps = Ragged(graph.step_starts, graph.steps).take(kept)
    graph = graph._replace(
        first_arc=starts_of(is_kept)[graph.first_arc],
        head=graph.head[kept],
        arc_cost=arc_cost[kept],
        arc_use=graph.arc_use[kept],
        step_starts=step_starts,
        steps=steps,
    )
    odd = odd[kept]
    return graph, Parities(odd, _odd_ahead(graph.first_arc, graph.head, odd), charges.byte_prices)


@inlined
def price_of(byte_prices: Floats, word: int, bits: np.uint64) -> float:
    """The sum of the prices of the cuts in one word."""
    price, byte = 0.0, 0
    while bits:
        price += byte_prices[word, byte, bits & np.uint64(255)]
        bits >>= np.uint64(8)
        byte += 1
    return price


@inlined
def dominates(one: int, other: int, cost: Floats, use: Floats, odd: Bits, byte_prices: Floats, margin: float) -> bool:
    """Whether a piece of a path is cheaper than another by `margin`, whatever comes before and after.

    It can be charged once more than the other for each cut that is odd on it alone (Jepsen et al. 2008).
    """
    lead = cost[other] - cost[one] - margin
    if not lead >= 0:
        return False
    for resource in range(use.shape[1]):
        if use[one, resource] > use[other, resource]:
            return False
    for word in range(odd.shape[1]):
        lead -= price_of(byte_prices, word, odd[one, word] & ~odd[other, word])
        if lead < 0:
            return False
    return True


@kernel
def _charge_arcs(
    graph: Graph, node_rows: Ints, tasks: int, charges: Charges, margin: float
) -> tuple[Floats, Bits, Mask]:
    """Each arc's cost, its odd cuts, and whether it is open and no arc between the same nodes dominates it.

    The kept arcs from the present node to each head form a list, from `latest[head]` on through `earlier`.
    """
    members, byte_prices = charges
    head, use, step_starts, steps = graph.head, graph.arc_use, graph.step_starts, graph.steps
    cost, odd = graph.arc_cost.copy(), np.zeros((len(head), members.shape[1]), np.uint64)
    is_kept = np.zeros(len(head), np.bool_)
    latest, earlier = np.full(len(graph.node_cost), -1), np.empty(len(head), np.int64)
    for node in range(len(graph.node_cost)):
        first = graph.first_arc[node]
        for arc in range(first, graph.first_arc[node + 1]):
            if cost[arc] + graph.node_cost[node] + graph.node_cost[head[arc]] == np.inf:
                continue
            if node_rows[node] != NO_ROW:
                _visit(node_rows[node], arc, cost, odd, charges)
            for entry in range(step_starts[arc], step_starts[arc + 1]):
                if steps[entry] < tasks:
                    _visit(steps[entry], arc, cost, odd, charges)

            rival = latest[head[arc]]
            while rival >= first and not (
                is_kept[rival] and dominates(rival, arc, cost, use, odd, byte_prices, margin)
            ):
                if is_kept[rival] and dominates(arc, rival, cost, use, odd, byte_prices, margin):
                    is_kept[rival] = False
                rival = earlier[rival]
            if rival < first:
                is_kept[arc] = True
                earlier[arc], latest[head[arc]] = latest[head[arc]], arc
    return cost, odd, is_kept


@inlined
def _visit(row: int, arc: int, cost: Floats, odd: Bits, charges: Charges) -> None:
    for word in range(odd.shape[1]):
        cost[arc] += price_of(charges.byte_prices, word, odd[arc, word] & charges.members[row, word])
        odd[arc, word] ^= charges.members[row, word]


@kernel
def _odd_ahead(first_arc: Ints, head: Ints, odd: Bits) -> Bits:
    ahead = np.zeros((len(first_arc) - 1, odd.shape[1]), np.uint64)
    for node in range(len(ahead) - 1, -1, -1):
        for arc in range(first_arc[node], first_arc[node + 1]):
            for word in range(odd.shape[1]):
                ahead[node, word] |= odd[arc, word] | ahead[head[arc], word]
    return ahead
