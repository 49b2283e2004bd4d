"""A roster rule as a function, for benchmarks and as a pattern for your own."""

from __future__ import annotations

from crewlab.problems.rostering.period import DAY
from crewlab.problems.rostering.rules import Line


def credit_within(line: Line, hours: float, days: int) -> bool:
    """Trips that start less than so many days apart carry at most so many hours of credit together."""
    credit, oldest = 0.0, 0
    for trip in line.trips:
        credit += trip.credit
        while line.trips[oldest].starts + days * DAY <= trip.starts:
            credit -= line.trips[oldest].credit
            oldest += 1
        if credit > 60 * hours:
            return False
    return True
