"""Verdicts on an experiment's claims.

Every value is a range. A run that was cut short bounds its effort from below only, and a missing run bounds nothing,
so neither can decide a verdict that its true value might overturn.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from crewlab.lab.analysis import statistics
from crewlab.lab.analysis.comparison import Comparison, Range
from crewlab.lab.analysis.experiment import PUBLISHED, Claim

Verdict = Literal["holds", "does not hold", "inconclusive"]

FEWEST_CASES = 3
RULE = (
    "A claim about the mean holds if the 95% bootstrap interval of the geometric mean lies inside the range, and does "
    f"not hold if it lies outside; it needs {FEWEST_CASES} cases. A claim about every case, or some case, is checked "
    "case by case. A time-out gives only a lower bound on effort, and a missing run gives nothing. "
    "What is left is inconclusive."
)
# Keeps rounding in logarithms from pushing an exact ratio out of its range.
_SLACK = 1e-9


class Finding(NamedTuple):
    """A verdict and its grounds.

    Attributes:
        value: the geometric mean, or the value of the case that comes closest to deciding the claim.
        interval: the mean's bootstrap interval.
        inside: how many of the cases are known to lie in the range.
    """

    verdict: Verdict
    value: Range
    interval: Range | None
    inside: int
    cases: int


def judge(claim: Claim, comparison: Comparison) -> Finding:
    sample = _sample(claim, comparison)
    if not sample:
        return Finding("inconclusive", Range(), None, 0, 0)
    cases = [_geometric_mean(seeds) for seeds in sample]
    verdicts = [_placed(case, claim) for case in cases]
    counts = verdicts.count("holds"), len(cases)
    if claim.over == "mean":
        if len(cases) < FEWEST_CASES:
            return Finding("inconclusive", _geometric_mean(cases), None, *counts)
        with np.errstate(all="ignore"):
            lows, highs = np.exp(statistics.resampled_means([np.log(np.maximum(seeds, 0)) for seeds in sample])).T
        lows, highs = np.where(np.isnan(lows), 0, lows), np.where(np.isnan(highs), math.inf, highs)
        interval = Range(statistics.interval(lows)[0], statistics.interval(highs)[1])
        return Finding(_placed(interval, claim), _geometric_mean(cases), interval, *counts)

    # Every case is as good as the worst one; some case is as good as the best.
    pick = max if claim.over == "every" else min
    known = [case for case in cases if case != Range()] or cases
    deciding = pick(known, key=lambda case: _excess(case, claim))
    return Finding(pick(verdicts, key=("holds", "inconclusive", "does not hold").index), deciding, None, *counts)


def _sample(claim: Claim, comparison: Comparison) -> list[list[Range]]:
    """By case and seed, for the cases that the experiment runs with both sides of the claim."""
    sample = []
    for case in comparison.cases:
        job, other = (case, claim.variant), (case, claim.against or "")
        if job not in comparison.plan or (claim.cases and case not in claim.cases):
            continue
        own = comparison.measured(job, claim.figure)
        if claim.against is None:
            ranges = list(own.values())
        elif claim.against == PUBLISHED:
            published = comparison.published(job, claim.figure)
            if published is None or isinstance(published, str):
                continue
            ranges = [ratio(value, Range(published, published)) for value in own.values()]
        elif other in comparison.plan:
            theirs = comparison.measured(other, claim.figure)
            ranges = [ratio(own.get(seed, Range()), theirs.get(seed, Range())) for seed in sorted({*own, *theirs})]
        else:
            continue
        sample.append(ranges or [Range()])
    return sample


def ratio(above: Range, below: Range) -> Range:
    """Of values that are not negative; nothing is known of any other."""
    if above.low < 0 or below.low < 0:
        return Range()
    if above == below == Range(0, 0):
        return Range(1, 1)
    if below.high == 0:
        return Range(math.inf if above.low else 0.0, math.inf)
    return Range(above.low / below.high, above.high / below.low if below.low else math.inf)


def _geometric_mean(ranges: Sequence[Range]) -> Range:
    if len(ranges) == 1:
        return ranges[0]
    if any(low < 0 for low, _ in ranges):
        return Range()
    with np.errstate(all="ignore"):
        low, high = np.exp(np.log(ranges).mean(0))
    return Range(0.0 if math.isnan(low) else float(low), math.inf if math.isnan(high) else float(high))


def _placed(value: Range, claim: Claim) -> Verdict:
    least, most = claim.at_least - _SLACK * abs(claim.at_least), claim.at_most + _SLACK * abs(claim.at_most)
    if least <= value.low and value.high <= most:
        return "holds"
    return "does not hold" if value.high < least or value.low > most else "inconclusive"


def _excess(value: Range, claim: Claim) -> float:
    """How far outside the range; negative inside it."""
    point = value.low if 0 < value.low < math.inf or math.isinf(value.high) else value.high
    return max(claim.at_least - point, point - claim.at_most)
