"""`instance=bus_drivers`."""

from __future__ import annotations

from dataclasses import dataclass

from crewlab.plugin import data_path, register, require

from .generator import random_timetable
from .problem import DriverProblem
from .reader import read_timetable


@register("instance", "bus_drivers")
@dataclass(frozen=True)
class BusDrivers:
    """Shifts for bus drivers under Austrian break rules.

    Attributes:
        path: a JSON file of the benchmark, here or in the data folder. Without it, a day is generated.
        legs, seed: of the generated day.
    """

    path: str | None = None
    legs: int = 20
    seed: int = 0

    def __post_init__(self) -> None:
        require(self.legs >= 1, f"legs must be at least 1, not {self.legs}")
        require(self.seed >= 0, f"seed must not be negative, not {self.seed}")

    def load(self) -> DriverProblem:
        if self.path is None:
            return DriverProblem(f"bus_drivers-{self.legs}-{self.seed}", random_timetable(self.legs, self.seed))
        file = data_path(self.path)
        return DriverProblem(file.name.removesuffix(".gz").removesuffix(".json"), read_timetable(file))
