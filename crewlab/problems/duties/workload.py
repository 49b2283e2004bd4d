"""A duty problem as it is given: tasks, the transitions between them, and the terms of work."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crewlab.model.errors import InputError, require

# Sums of times and costs stay exact in a float64 below this size.
LARGEST_NUMBER = 10**9


class Task(NamedTuple):
    """A flight or other piece of work, in whole minutes. Airports matter only to `Transfers`."""

    start: int
    finish: int
    origin: int = 0
    destination: int = 0


class Transfers(NamedTuple):
    """Transitions by airport: a crew takes `minutes[a][b]` to get from a to b, at `costs[a][b]`."""

    minutes: Sequence[Sequence[int]]
    costs: Sequence[Sequence[float]]


@dataclass(frozen=True)
class Workload:
    """Each task is done by one crew, whose duty lasts at most `limit` from its first start to its last finish.

    Attributes:
        tasks: in any order.
        transitions: between airports, or the cost of each allowed pair of tasks, counted from 0.
        crews: exactly this many work; None leaves the number free.
    """

    tasks: Sequence[Task]
    transitions: Transfers | Mapping[tuple[int, int], float]
    limit: int
    crew_cost: float = 0.0
    crews: int | None = None

    def __post_init__(self) -> None:
        check_terms(self.crew_cost, self.crews)
        require(len(self.tasks) > 0, "there must be at least one task")
        require(_is_time(self.limit) and self.limit > 0, f"limit must be positive whole minutes, not {self.limit}")
        for number, task in enumerate(self.tasks, 1):
            if fault := task_fault(task):
                raise InputError(f"task {number} {fault}")
        if isinstance(self.transitions, Transfers):
            _check_transfers(self.tasks, self.transitions)
            return
        for (before, after), cost in self.transitions.items():
            if fault := transition_fault(self.tasks, before, after, cost):
                raise InputError(fault)


def check_terms(crew_cost: float, crews: int | None) -> None:
    require(0 <= crew_cost <= LARGEST_NUMBER, f"crew_cost must be from 0 to {LARGEST_NUMBER:,}, not {crew_cost}")
    whole = crews is None or (1 <= crews <= LARGEST_NUMBER and crews == int(crews))
    require(whole, f"crews must be a whole number from 1 to {LARGEST_NUMBER:,}, not {crews}")


def task_fault(task: Task) -> str | None:
    if not (_is_time(task.start) and _is_time(task.finish)):
        return f"runs from {task.start} to {task.finish}; times are whole minutes, up to {LARGEST_NUMBER:,}"
    if task.finish < task.start:
        return f"finishes at {task.finish}, before its start at {task.start}"
    return None


def transition_fault(tasks: Sequence[Task], before: int, after: int, cost: float) -> str | None:
    """Why a listed transition cannot be; messages count tasks from 1."""
    if not (0 <= before < len(tasks) and 0 <= after < len(tasks)):
        cause = f"names a task outside 1 to {len(tasks)}"
    elif tasks[after].start < tasks[before].finish:
        cause = f"goes back in time, from a finish at {tasks[before].finish} to a start at {tasks[after].start}"
    elif tasks[after].finish == tasks[before].start and after <= before:
        cause = "joins tasks of no length at one time; these must follow each other in the order of their numbers"
    elif not abs(cost) <= LARGEST_NUMBER:
        cause = f"costs {cost}, beyond the limit of {LARGEST_NUMBER:,}"
    else:
        return None
    return f"the transition from task {before + 1} to task {after + 1} {cause}"


def _is_time(minutes: float) -> bool:
    return abs(minutes) <= LARGEST_NUMBER and minutes == int(minutes)


def _check_transfers(tasks: Sequence[Task], transfers: Transfers) -> None:
    airports = len(transfers.minutes)
    lengths = {len(transfers.costs), *(len(row) for table in transfers for row in table)}
    require(lengths == {airports}, "the transfer minutes and costs must be square tables of one size")
    require(
        all(_is_time(minutes) and minutes >= 0 for row in transfers.minutes for minutes in row),
        "transfer times must be whole minutes, 0 or more",
    )
    require(
        all(abs(cost) <= LARGEST_NUMBER for row in transfers.costs for cost in row),
        f"transfer costs must be numbers up to {LARGEST_NUMBER:,}",
    )
    for number, task in enumerate(tasks, 1):
        known = 0 <= task.origin < airports and 0 <= task.destination < airports
        require(known, f"task {number} names an airport outside 0 to {airports - 1}")
