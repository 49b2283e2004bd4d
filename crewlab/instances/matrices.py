"""Instances that are an explicit matrix in a file, or a generated one."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from crewlab.formats import orlib
from crewlab.formats.locations import data_path
from crewlab.formats.mps import read_mps
from crewlab.model.errors import require
from crewlab.model.rows import Rows
from crewlab.problems.matrix.problem import MatrixProblem
from crewlab.problems.matrix.routes import random_routes
from crewlab.registry import register


@dataclass(frozen=True)
class _MatrixFile:
    path: str | Path = ""

    def _file(self) -> Path:
        require(self.path != "", "this instance is read from a file; give instance.path")
        return data_path(self.path)


@register("instance", "orlib_spp")
@dataclass(frozen=True)
class OrlibSpp(_MatrixFile):
    """An OR-Library set partitioning file (`spp*`): every row exactly once.

    Attributes:
        path: the file, plain or gzip.
    """

    def load(self) -> MatrixProblem:
        return orlib.read_spp(self._file())


@register("instance", "orlib_rail")
@dataclass(frozen=True)
class OrlibRail(_MatrixFile):
    """An OR-Library railway file (`rail*`), listed by columns: every row at least once.

    Attributes:
        path: the file, plain or gzip.
    """

    def load(self) -> MatrixProblem:
        return orlib.read_rail(self._file())


@register("instance", "orlib_scp")
@dataclass(frozen=True)
class OrlibScp(_MatrixFile):
    """An OR-Library set covering file (`scp*`), listed by rows: every row at least once.

    Attributes:
        path: the file, plain or gzip.
    """

    def load(self) -> MatrixProblem:
        return orlib.read_scp(self._file())


@register("instance", "mps")
@dataclass(frozen=True)
class Mps(_MatrixFile):
    """An integer program in MPS format. Unless all columns are 0 or 1, only `method=direct` solves it.

    Attributes:
        path: the file, plain or gzip.
    """

    def load(self) -> MatrixProblem:
        return read_mps(self._file())


@register("instance", "routes")
@dataclass(frozen=True)
class Routes:
    """Generated routes of vehicles, of which each customer needs exactly one: set partitioning with a wide LP gap.

    Attributes:
        customers: the rows, up to 2,000.
        stops: a vehicle holds the demand of about so many customers.
        plans: the columns are the routes of so many random greedy solutions.
        seed: of the customers' places and demands, and of the plans.
    """

    customers: int = 50
    stops: int = 10
    plans: int = 500
    seed: int = 0

    def __post_init__(self) -> None:
        require(1 <= self.customers <= 2000, f"customers must lie between 1 and 2,000, not {self.customers}")
        for name in ("stops", "plans"):
            require(getattr(self, name) >= 1, f"{name} must be at least 1, not {getattr(self, name)}")
        require(self.seed >= 0, f"seed must not be negative, not {self.seed}")

    def load(self) -> MatrixProblem:
        columns = random_routes(self.customers, self.stops, self.plans, self.seed)
        name = f"routes-{self.customers}-{self.stops}-{self.plans}-{self.seed}"
        return MatrixProblem(name, Rows.of(self.customers), columns)
