"""The duties that were put to the users' functions, as a trie of their steps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crewlab.runtime.arrays import Floats, Ints, Mask
from crewlab.runtime.kernels import inlined, lean_kernel

# The node of the duty without legs.
ROOT = 0
NO_NODE = -1
_STEPS = 2**32


class DutyTrie(NamedTuple):
    """A node is a duty, and its children are the duties with one step more. A *fault* is a rejection or a charge.

    Attributes:
        slots: a hash table of the nodes by their keys, at most half full. Its size is a power of two.
        keys: per node, its parent and its last step in one number.
        charge: per node, what the functions add to its cost: infinite if they reject it, NaN if they were not asked.
        before_fault: per node, whether it or a duty that begins with it has a fault.
    """

    slots: Ints
    keys: Ints
    charge: Floats
    before_fault: Mask

    @staticmethod
    def empty(room: int) -> DutyTrie:
        """With room for so many nodes, which must be a power of two. It holds the root."""
        slots = np.full(2 * room, NO_NODE, np.int32)
        return DutyTrie(slots, np.zeros(room, np.int64), np.full(room, np.nan), np.zeros(room, np.bool_))

    def enlarged(self, nodes: int, room: int) -> DutyTrie:
        """A copy of the first `nodes` nodes, with more room."""
        larger = DutyTrie.empty(room)
        larger.keys[:nodes] = self.keys[:nodes]
        larger.charge[:nodes] = self.charge[:nodes]
        larger.before_fault[:nodes] = self.before_fault[:nodes]
        _fill_slots(larger, nodes)
        return larger


@inlined
def _slot(trie: DutyTrie, key: int) -> int:
    """The slot of the node with this key, or the free one where it belongs."""
    last = len(trie.slots) - 1
    slot = int(np.int64((np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32))) & last
    while trie.slots[slot] != NO_NODE and trie.keys[trie.slots[slot]] != key:
        slot = (slot + 1) & last
    return slot


@lean_kernel
def _fill_slots(trie: DutyTrie, nodes: int) -> None:
    for node in range(ROOT + 1, nodes):
        trie.slots[_slot(trie, trie.keys[node])] = node


@lean_kernel
def enter_duties(trie: DutyTrie, nodes: int, starts: Ints, steps: Ints, found: Ints) -> int:
    """Fill `found` with the node of each duty, adding those that are new. Returns how many nodes there are then.

    There must be room for a node for each step.
    """
    for duty in range(len(found)):
        node = int(np.int64(ROOT))
        for position in range(starts[duty], starts[duty + 1]):
            key = node * _STEPS + steps[position]
            slot = _slot(trie, key)
            if trie.slots[slot] == NO_NODE:
                trie.slots[slot], trie.keys[nodes] = nodes, key
                nodes += 1
            node = int(np.int64(trie.slots[slot]))
        found[duty] = node
    return nodes


@lean_kernel
def mark_faults(trie: DutyTrie, faults: Ints) -> None:
    """Set `before_fault` from these nodes up to the root, which is its own parent."""
    for fault in faults:
        node = int(np.int64(fault))
        while not trie.before_fault[node]:
            trie.before_fault[node] = True
            node = trie.keys[node] // _STEPS


@inlined
def towards_fault(trie: DutyTrie, node: int, step: int) -> int:
    """The node of a duty with one step more; NO_NODE if no known fault begins with that duty, or with this one."""
    if node == NO_NODE:
        return NO_NODE
    child = trie.slots[_slot(trie, node * _STEPS + step)]
    return child if child != NO_NODE and trie.before_fault[child] else NO_NODE


@inlined
def known_charge(trie: DutyTrie, node: int) -> float:
    """0 for a duty that was never asked about."""
    return trie.charge[node] if node != NO_NODE and trie.charge[node] > 0 else 0.0
