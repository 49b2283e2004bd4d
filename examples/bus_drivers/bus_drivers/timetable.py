"""The data of an instance."""

from typing import NamedTuple

from crewlab.plugin import Ints

NO_WAY = 99999


class Timetable(NamedTuple):
    """Legs in order of start, and the stops between which they run. All arrays are int64, and times are minutes.

    Attributes:
        tour: for each leg, the bus that runs it.
        origin, destination: for each leg, its stops.
        distance: from stop to stop; on the diagonal, the time to change buses.
        start_work, end_work: for each stop, the work before a shift's first leg and after its last.
    """

    tour: Ints
    start: Ints
    end: Ints
    origin: Ints
    destination: Ints
    distance: Ints
    start_work: Ints
    end_work: Ints
