"""What a problem offers to methods, and the solution in the user's terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, runtime_checkable

from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.master import Master
from crewlab.model.recipe import Recipe
from crewlab.runtime.arrays import Floats
from crewlab.runtime.run import Run

Cell = str | int | float


@dataclass(frozen=True)
class Solution:
    """The solution file as a table. Read back from disk, every cell is text."""

    filename: str
    header: tuple[str, ...]
    records: Sequence[Sequence[Cell]]

    def column(self, name: str) -> list[str]:
        require(name in self.header, f"the column {name} is missing")
        position = self.header.index(name)
        return [str(record[position]) for record in self.records]


@dataclass(frozen=True)
class Verdict:
    """What the checker recomputed from the instance and the solution table alone.

    Attributes:
        objective: penalties included; `cost` is without them.
        faults: the rules that the solution breaks; none if it is legal.
        measures: further figures of the problem, such as deadheads or the spread of credit.
    """

    objective: float
    cost: float
    uncovered: int = 0
    faults: Sequence[str] = ()
    measures: Mapping[str, float] = field(default_factory=dict)


class Bar(NamedTuple):
    """One bar of a Gantt chart, in minutes from the start of the first day."""

    line: str
    start: float
    end: float
    label: str
    kind: str


# The name under which the first release asked a problem for its recipe.
Defaults = Recipe


@runtime_checkable
class Problem(Protocol):
    """A loaded instance."""

    @property
    def name(self) -> str: ...

    @property
    def solution_file(self) -> str: ...

    @property
    def notes(self) -> Sequence[str]:
        """How the input was read, and defects that were passed over."""

    def fingerprint(self) -> str:
        """A SHA-256 of the parsed content and the rules."""

    def defaults(self, method: str | None) -> Recipe:
        """The strategies that suit this problem best.

        `method` is the one that the user named. The recipe should not depend on it, or else changing the method changes
        other choices too.
        """

    def master(self, priced: bool, run: Run) -> Master:
        """With a network if `priced`, else with every column listed. Raises `Refusal` if that cannot be done."""

    def solution(self, chosen: Columns, amounts: Floats | None = None) -> Solution:
        """Amounts are given only for a master with `domains`."""

    def check(self, solution: Solution) -> Verdict:
        """Shares no code with the master or the pricers."""

    def explain(self, solution: Solution, run: Run) -> Sequence[str]:
        """Sentences about the solution, such as why tasks stay open."""

    def bars(self, solution: Solution) -> Sequence[Bar]:
        """The solution as a Gantt chart; none for a problem without times."""


@runtime_checkable
class Totalled(Protocol):
    """A problem that can break its objective down, for the run's folder and for `crewlab score`."""

    def totals(self, solution: Solution) -> Solution:
        """A table of figures, whose first column names each row and whose last adds up to the objective."""


@runtime_checkable
class Exportable(Protocol):
    """A problem whose solution is also wanted in other forms, such as that of a benchmark's validator."""

    def further_files(self, solution: Solution) -> Mapping[str, str]:
        """The text of each file, by its name. A run keeps them in its folder, beside the solution."""


@runtime_checkable
class Instance(Protocol):
    """An `instance=` choice: a dataclass of parameters."""

    def load(self) -> Problem:
        """Raises `InputError` with the file, line and cause."""
