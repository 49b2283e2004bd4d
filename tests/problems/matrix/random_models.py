"""Small random matrices, their optima by trying every subset, and their LP values by SciPy."""

import csv
import math
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import linprog

from crewlab.model.columns import Columns
from crewlab.model.rows import Rows
from crewlab.problems.matrix.problem import MatrixProblem
from crewlab.registry import build

SHAPES = ("partitioning", "covering", "crews", "ranges", "soft", "weighted", "signed")


def random_rows(random, shape, count):
    demand = random.integers(1, 3, count).astype(float)
    prices = np.where(random.random((2, count)) < 0.6, random.integers(0, 40, (2, count)), np.inf)
    return {
        "partitioning": Rows.of(count),
        "covering": Rows.of(count, upper=np.inf),
        "crews": Rows.of(count, demand, demand),
        "ranges": Rows.of(count, np.where(random.random(count) < 0.3, -np.inf, 1), demand),
        "soft": Rows.of(count, demand, demand, *prices),
        "weighted": Rows.of(count, demand, demand + 1, *prices),
        "signed": Rows.of(count, demand - 2, demand - random.integers(3, size=count), *prices),
    }[shape]


@cache
def random_model(seed, row_count=6, column_count=14):
    """The shapes take turns. Columns repeat or are empty; costs are whole or not, and may be zero or negative."""
    random, shape = np.random.default_rng(seed), SHAPES[seed % len(SHAPES)]
    sizes = random.choice(5, column_count, p=[0.02, 0.13, 0.5, 0.3, 0.05])
    covers = [random.choice(row_count, size, replace=False).tolist() for size in sizes]
    covers[-1] = covers[0]
    costs = random.integers(random.choice([-10, 0, 5, 10]), 20, column_count) * random.choice([1, 3, 0.37])
    costs[-1] = costs[0] + random.integers(2)
    columns = Columns.of(row_count, covers, costs * (random.random() > 0.05))
    if shape in ("weighted", "signed"):
        entries = [0.5, 1, 1, 2] if shape == "weighted" else [-1, 1, 1, 2]
        columns = replace(columns, values=random.choice(entries, len(columns.rows)).astype(float))
    offset = float(random.choice([0, 0, -50.5, 7]))
    return MatrixProblem(f"{shape} {seed}", random_rows(random, shape, row_count), columns, offset)


@cache
def optimum(problem):
    """Infinite if there is no solution."""
    rows, columns = problem.rows, problem.columns
    subsets = (np.arange(2 ** len(columns))[:, np.newaxis] >> np.arange(len(columns))) & 1
    activity, total = subsets @ columns.matrix().toarray().T, subsets @ columns.costs
    for slack, prices in ((rows.lower - activity, rows.shortfall_price), (activity - rows.upper, rows.excess_price)):
        total += (np.where(slack > 0, prices, 0) * np.maximum(slack, 0)).sum(axis=1)
    return problem.offset + total.min()


def least_cost(rows, columns, upper=1.0):
    """The LP value with the price of slack; infinite if it is infeasible."""
    matrix = np.hstack([columns.matrix().toarray(), np.eye(len(rows)), -np.eye(len(rows))])
    prices = np.concatenate([rows.shortfall_price, rows.excess_price])
    most = np.concatenate([np.broadcast_to(upper, len(columns)), np.where(np.isinf(prices), 0, np.inf)])
    sides = np.concatenate([rows.upper, -rows.lower])
    found = linprog(
        np.concatenate([columns.costs, np.where(np.isinf(prices), 0, prices)]),
        np.vstack([matrix, -matrix])[np.isfinite(sides)],
        sides[np.isfinite(sides)],
        bounds=np.column_stack([np.zeros_like(most), most]),
    )
    assert found.status in (0, 2)
    return found.fun if found.success else math.inf


@cache
def lp_value(problem):
    return problem.offset + least_cost(problem.rows, problem.columns)


def public(data, name):
    """An OR-Library instance and its row of `known_values.csv`."""
    with (data / "orlib/known_values.csv").open() as file:
        (known,) = (row for row in csv.DictReader(file) if row["instance"] == name)
    kind = "rail" if name.startswith("rail") else name[:3]
    return build("instance", f"orlib_{kind}", path=data / f"orlib/{name}.txt"), known
