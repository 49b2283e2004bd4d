"""When to search a network again that has learnt from the oracle (Hjorring and Hansen's refinement).

Such a network has `refine(routes, run)`. That puts the parts of these routes to the oracle, and returns by how much
each was modelled too cheap because of answers that are new. Later graphs use what `Restrictions.learnt` asks for.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.network import Network
from crewlab.model.restrictions import Learnt, Restrictions
from crewlab.pricing.protocol import Priced
from crewlab.runtime.arrays import Floats
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.run import Run

# A search is good enough if its best path keeps this share of the best estimate, and this share of the paths is right.
_BEST_SHARE, _RIGHT_SHARE = 0.9, 0.5
# After so many wrong paths in one search, or so many searches, a proof asks ahead, in this share of the time left.
_MANY_WRONG, _MANY_SEARCHES, _DOUBTS_SHARE = 500, 8, 0.25
# Refining makes headway if the best estimate, or the number of paths that are wrong, falls to this share of its least.
_HEADWAY = 0.9
# It gives up once the searches without headway have met so many wrong paths.
_PATIENCE = 5000
# A proof is not tried while its bound would lose more than this share of the duals.
_USEFUL_LOSS = 0.1
# Each proof that is given up multiplies the wait for the next by this.
_WAIT_FACTOR = 32


class Refinement:
    """Follows the rounds of one pricer.

    Some rules reject more duties than can ever be asked about. So a round first keeps to guessed limits, if that is
    allowed, and goes on to a proof only near the end of column generation. A proof may be given up.

    Attributes:
        gave_up: the attempt in hand is to end with what it has.
        failures: the proofs in a row that were given up.
        settle_doubts: asks ahead at the duals of the proof in hand; None if that is done or not called for.
        searches: those of the attempt in hand that were not good enough.
        in_vain: the wrong paths since the attempt last made headway.
    """

    def __init__(self, network: Network, run: Run, may_guess: bool, may_ask_ahead: bool) -> None:
        self.network = network
        self.run = run
        self.may_guess = may_guess
        self.may_ask_ahead = may_ask_ahead
        self.settle_doubts: Callable[[], None] | None = None
        self.saw_rejection = False
        self.failures = self.rounds_to_wait = 0
        self.gave_up = False
        self.least_attraction = self.least_wrong = math.inf
        self.searches = self.in_vain = 0

    def round(
        self, price: Callable[[Restrictions], Priced], duals: Floats, restrictions: Restrictions, deadline: Deadline
    ) -> Priced:
        """One round of pricing at these duals, which may take several attempts."""

        def attempt(learnt: Learnt, asks_ahead: bool = False) -> Priced:
            self._begin_attempt()
            self.settle_doubts = partial(self._settle_doubts, duals, restrictions, deadline) if asks_ahead else None
            return price(replace(restrictions, learnt=learnt))

        is_partial = restrictions.around is not None
        if not (self.may_guess and (self.saw_rejection or is_partial)):
            first = attempt(Learnt.ANSWERS)
            if not (self.gave_up and self.may_guess and self.saw_rejection):
                return first
        guessed = attempt(Learnt.GUESSES).columns
        loss = -self.network.most_columns(restrictions) * guessed.reduced_costs(duals).min(initial=0)
        if is_partial or loss > _USEFUL_LOSS * np.abs(duals).sum():
            return Priced(guessed, None, provable=not self.failures)
        if self.rounds_to_wait:
            self.rounds_to_wait -= 1
            return Priced(guessed, None, provable=False)

        # Only at duals this good are the doubtful duties few enough to list.
        exact = attempt(Learnt.ANSWERS, self.may_ask_ahead)
        self.failures = self.failures + 1 if self.gave_up else 0
        self.rounds_to_wait = _WAIT_FACTOR**self.failures - 1
        both = Columns.join([guessed, exact.columns])
        _, distinct = np.unique(both.keys, return_index=True)
        return Priced(both.take(np.sort(distinct)), exact.bound, provable=not self.failures)

    def searches_again(self, estimates: Floats, surcharges: Floats) -> bool:
        """After a search, whose paths had these estimates and turned out so much dearer."""
        wrong = int(np.count_nonzero(surcharges))
        if not wrong:
            return False
        self.saw_rejection |= bool(np.isinf(surcharges).any())
        attraction = -float(estimates.min())
        best_is_right = -(estimates + surcharges).min() >= _BEST_SHARE * attraction
        if best_is_right and wrong <= (1 - _RIGHT_SHARE) * len(estimates):
            return False
        self.searches += 1
        if (wrong >= _MANY_WRONG or self.searches >= _MANY_SEARCHES) and self.settle_doubts is not None:
            self.settle_doubts()
            self.settle_doubts = None
            return not self.gave_up
        if attraction < _HEADWAY * self.least_attraction or wrong < _HEADWAY * self.least_wrong:
            self.least_attraction = min(self.least_attraction, attraction)
            self.least_wrong = min(self.least_wrong, wrong)
            self.in_vain = 0
        else:
            self.in_vain += wrong
        self.gave_up = self.in_vain > _PATIENCE
        return not self.gave_up

    def _settle_doubts(self, duals: Floats, restrictions: Restrictions, deadline: Deadline) -> None:
        """Have the network ask about many duties at once. The proof is given up if that takes too long."""
        hurried = replace(self.run, deadline=deadline.share(_DOUBTS_SHARE))
        try:
            with self.run.phase("doubts"):
                for _ in self.network.graphs(duals, replace(restrictions, learnt=Learnt.DOUBTS), 0.0, hurried):
                    pass
        except OutOfTime:
            deadline.check()
            self.gave_up = True

    def _begin_attempt(self) -> None:
        self.gave_up = False
        self.least_attraction = self.least_wrong = math.inf
        self.searches = self.in_vain = 0
