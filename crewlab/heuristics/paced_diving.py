"""`heuristics=[paced_diving]`."""

from dataclasses import dataclass

from crewlab.heuristics.parts.paced_dive import Pace, PacedDive
from crewlab.heuristics.parts.shrinking_lp import ShrinkingLp
from crewlab.model.node import SolvedNode
from crewlab.registry import register
from crewlab.search.context import Search

# The dive aims to end when this share of the time that it found is used up.
_AIM = 0.92
_STEERED = "The time limit steered this run: heuristics=paced_diving had to hurry, so a rerun may differ."


@register("heuristics", "paced_diving")
@dataclass(frozen=True)
class PacedDiving(Pace):
    """From the root and later nodes, take a few columns at a time, with one round of pricing after each step.

    It never turns back, and its LP holds only what is still open. That suits dense networks, where pricing can mend
    nearly any choice. The steps grow if the time limit demands it.
    """

    def at_node(self, search: Search, node: SolvedNode) -> None:
        run = search.run
        if search.master.network is None:
            run.has_no_effect(self, "the columns are listed")
            return
        with run.phase("plunge"):
            dive = PacedDive(ShrinkingLp(search, self.engine_steps), self)
            try:
                dive.complete(search, node, run.deadline.share(_AIM))
            finally:
                run.counts["plunges"] += 1
                run.work.units += dive.lp.run.work.units
                if dive.was_hurried and _STEERED not in run.notes:
                    run.notes.append(_STEERED)
