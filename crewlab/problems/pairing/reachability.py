"""Whether any legal pairing can operate a leg."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from crewlab.model.restrictions import Restrictions
from crewlab.pricing.leg_labels import LegLabels
from crewlab.pricing.pareto import Pareto
from crewlab.problems.pairing.network import PairingNetwork
from crewlab.runtime.arrays import Ints
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.run import Run

# Above the cost of any pairing in practice, and small enough to leave reduced costs their precision.
_REWARD = 1e9


def reachable(network: PairingNetwork, legs: Ints, leg_by_leg: bool, deadline: Deadline) -> dict[int, bool]:
    """Price with a huge dual on the legs in question until no pairing takes one. Legs left undecided are missing."""
    answers: dict[int, bool] = {}
    run = Run(deadline)
    pricer = (LegLabels(overlap=4) if leg_by_leg else Pareto(overlap=1)).start(network, run)
    everything = Restrictions.of(network.rows, tasks=network.tasks)
    with suppress(OutOfTime):
        while len(legs):
            duals = np.zeros(len(network.rows))
            duals[legs] = _REWARD
            priced = pricer.price(duals, everything, deadline)
            if not len(priced.columns):
                if priced.bound is not None and priced.bound > -1:
                    answers |= dict.fromkeys(legs.tolist(), False)
                break
            operated = np.isin(legs, priced.columns.rows)
            answers |= dict.fromkeys(legs[operated].tolist(), True)
            legs = legs[~operated]
    return answers
