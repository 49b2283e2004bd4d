"""What the users' duty functions have answered in one run."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from crewlab.problems.callbacks import Callback
from crewlab.problems.pairing.duty_trie import DutyTrie, enter_duties, mark_faults
from crewlab.problems.pairing.flights import Flights
from crewlab.problems.pairing.guessed_limits import GuessedLimits
from crewlab.problems.pairing.timetable import LocalLeg
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Floats, Ragged
from crewlab.runtime.run import Run

_FIRST_ROOM = 2**12
# Rather than grow beyond this, at 25 bytes a node, the trie begins anew. What it forgets is asked again.
MOST_NODES = 2**24


class DutyAnswers:
    """Each duty is put to the functions once.

    Attributes:
        steps: the leg of each step, as the functions get it.
    """

    def __init__(self, flights: Flights, steps: Sequence[LocalLeg], rules: Sequence[Callback]) -> None:
        self.flights = flights
        self.steps = steps
        self.rules = rules
        self.trie, self.nodes = DutyTrie.empty(_FIRST_ROOM), 1
        self.guess = GuessedLimits(flights, steps)

    def charges(self, routes: Ragged, run: Run) -> tuple[Floats, Floats]:
        """Per route, what the functions add to its cost, and the part of that which was not known before."""
        duties = duties_of(self.flights, routes)
        self._make_room(len(duties.items))
        nodes = np.empty(len(duties.starts) - 1, np.int64)
        self.nodes = enter_duties(self.trie, self.nodes, *duties, nodes)

        is_new = np.isnan(self.trie.charge[nodes])
        if is_new.any():
            new_nodes, places = np.unique(nodes[is_new], return_index=True)
            asked = duties.take(np.flatnonzero(is_new)[places])
            answers = self._ask(asked, run)
            self.trie.charge[new_nodes] = answers
            mark_faults(self.trie, new_nodes[answers > 0])
            self.guess.learn(asked, np.isinf(answers))
            run.counts.update(duties_asked=len(answers), duties_rejected=int(np.count_nonzero(np.isinf(answers))))

        charges, count = self.trie.charge[nodes], len(routes.starts) - 1
        on_route = np.searchsorted(routes.starts, duties.starts[:-1], "right") - 1
        in_all, anew = np.bincount(on_route, charges, count), np.bincount(on_route[is_new], charges[is_new], count)
        return in_all.astype(np.float64), anew.astype(np.float64)

    def _make_room(self, more: int) -> None:
        if self.nodes + more > MOST_NODES:
            self.trie, self.nodes = DutyTrie.empty(_FIRST_ROOM), 1
        if self.nodes + more > len(self.trie.keys):
            self.trie = self.trie.enlarged(self.nodes, 2 ** (self.nodes + more).bit_length())

    def _ask(self, duties: Ragged, run: Run) -> Floats:
        legs, starts = [self.steps[step] for step in duties.items.tolist()], duties.starts.tolist()
        answers = []
        with out_of_time_at(run.deadline):
            for number in range(len(starts) - 1):
                run.deadline.check()
                duty, charge = tuple(legs[starts[number] : starts[number + 1]]), 0.0
                for rule in self.rules:
                    charge += rule.cost(duty)
                answers.append(charge)
        return np.array(answers)


def duties_of(flights: Flights, routes: Ragged) -> Ragged:
    """The routes cut at their rests."""
    steps = np.ascontiguousarray(routes.items[: routes.starts[-1]], np.int32)
    legs = steps % len(flights.departs)
    opens_duty = np.zeros(len(steps) + 1, np.bool_)
    opens_duty[1:-1] = flights.departs[legs[1:]] - flights.arrives[legs[:-1]] >= flights.rest_gap
    opens_duty[routes.starts] = True
    return Ragged(np.flatnonzero(opens_duty), steps)
