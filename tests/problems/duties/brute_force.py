"""Small random workloads, and their duties and optima found by trying everything."""

import math
from functools import cache
from itertools import combinations, pairwise

import numpy as np

from crewlab.problems.duties.workload import Task, Transfers, Workload


def random_workload(seed, most_tasks=11):
    """Tasks out of order, with ties; listed or airport transitions; signed or fractional costs; crews fixed or free."""
    random = np.random.default_rng(seed)
    count = int(random.integers(most_tasks // 2, most_tasks + 1))
    tasks = [
        Task(start, start + int(random.integers(1, 5)), *random.integers(3, size=2).tolist())
        for start in random.integers(-5, 25, count).tolist()
    ]
    scale = random.choice([1, 5, 0.37])
    least = -10 if seed % 5 == 0 else 0
    if seed % 3 == 0:
        transitions = Transfers(random.integers(3, size=(3, 3)).tolist(), (scale * random.integers(least, 30, (3, 3))))
    else:
        transitions = {
            (before, after): float(scale * random.integers(least, 30))
            for before in range(count)
            for after in range(count)
            if tasks[before].finish <= tasks[after].start and random.random() < 0.8
        }
    limit = int(random.integers(8, 18))
    if seed % 2:
        return Workload(tasks, transitions, limit, crews=int(random.integers(count // 3 + 1, count // 2 + 3)))
    return Workload(tasks, transitions, limit, crew_cost=float(scale * random.integers(20, 80)))


def link_cost(workload, before, after):
    if not isinstance(workload.transitions, Transfers):
        return workload.transitions.get((before, after), math.inf)
    arrival, departure = workload.tasks[before], workload.tasks[after]
    if arrival.finish + workload.transitions.minutes[arrival.destination][departure.origin] > departure.start:
        return math.inf
    return workload.transitions.costs[arrival.destination][departure.origin]


def legal_duties(workload):
    """The cost of every legal duty, by its tasks in working order."""
    tasks = workload.tasks
    by_start = sorted(range(len(tasks)), key=lambda task: tasks[task].start)
    subsets = (duty for size in range(1, len(tasks) + 1) for duty in combinations(by_start, size))
    costs = {
        duty: workload.crew_cost + sum(link_cost(workload, *link) for link in pairwise(duty))
        for duty in subsets
        if tasks[duty[-1]].finish - tasks[duty[0]].start <= workload.limit
    }
    return {duty: cost for duty, cost in costs.items() if cost < math.inf}


def optimum(workload):
    """Infinite if there is no solution."""
    duties = [(frozenset(duty), cost) for duty, cost in legal_duties(workload).items()]

    @cache
    def least(open_tasks, crews):
        if not open_tasks:
            return 0.0 if workload.crews in (None, crews) else math.inf
        task = min(open_tasks)
        fitting = (cost + least(open_tasks - duty, crews + 1) for duty, cost in duties if task in duty <= open_tasks)
        return min(fitting, default=math.inf)

    return least(frozenset(range(len(workload.tasks))), 0)
