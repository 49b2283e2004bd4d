"""OR-Library's crew scheduling files (Beasley and Cao): a stream of numbers, with tasks counted from 1."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from crewlab.formats.orlib import Numbers, instance_name
from crewlab.problems.duties.problem import DutyProblem
from crewlab.problems.duties.workload import LARGEST_NUMBER, Task, Workload, task_fault, transition_fault


def read_csp(path: Path, crews: int | None, crew_cost: float) -> DutyProblem:
    """`n limit`, then per task `start finish`, then `i j cost` for each transition, to the end of the file."""
    numbers = Numbers(path)
    if len(numbers.values) < 2:
        numbers.fail_at_end("before the number of tasks and the duty limit")
    count, limit = _whole(numbers, 0, 2, "the number of tasks and the duty limit", least=1)
    tasks = _tasks(numbers, count)
    transitions = _transitions(numbers, tasks)
    notes = [
        f"Task {number} alone lasts longer than the limit of {limit}."
        for number, task in enumerate(tasks, 1)
        if task.finish - task.start > limit
    ]
    if not transitions:
        notes.append("The file lists no transitions, so each task needs a crew of its own.")
    return DutyProblem(Workload(tasks, transitions, limit, crew_cost, crews), instance_name(path), notes)


def _tasks(numbers: Numbers, count: int) -> list[Task]:
    if len(numbers.values) < 2 + 2 * count:
        numbers.fail_at_end(f"in task {len(numbers.values) // 2} of {count}")
    times = _whole(numbers, 2, 2 + 2 * count, "times", least=-LARGEST_NUMBER)
    tasks = [Task(start, finish) for start, finish in zip(times[::2], times[1::2], strict=True)]
    for number, task in enumerate(tasks, 1):
        if fault := task_fault(task):
            numbers.fail(2 * number + 1, f"expected the finish of task {number}, which {fault}")
    return tasks


def _transitions(numbers: Numbers, tasks: list[Task]) -> dict[tuple[int, int], float]:
    values = numbers.values.tolist()
    transitions: dict[tuple[int, int], float] = {}
    for position in range(2 + 2 * len(tasks), len(values), 3):
        if position + 3 > len(values):
            numbers.fail_at_end("within a transition")
        for place in (position, position + 1):
            if not 1 <= values[place] <= len(tasks) or values[place] % 1:
                numbers.fail(place, f"a transition must join tasks from 1 to {len(tasks)}")
        before, after, cost = int(values[position]) - 1, int(values[position + 1]) - 1, values[position + 2]
        if fault := transition_fault(tasks, before, after, cost):
            numbers.fail(position, fault)
        if transitions.setdefault((before, after), cost) != cost:
            earlier = f"the transition from task {before + 1} to task {after + 1} was listed before"
            numbers.fail(position + 2, f"{earlier} at cost {transitions[before, after]:g}")
    return transitions


def _whole(numbers: Numbers, first: int, last: int, noun: str, least: int) -> list[int]:
    values = numbers.values[first:last]
    for position in np.flatnonzero((values < least) | (values > LARGEST_NUMBER) | (values != np.floor(values))):
        numbers.fail(first + int(position), f"{noun} must be whole numbers from {least:,} to {LARGEST_NUMBER:,}")
    return values.astype(np.int64).tolist()
