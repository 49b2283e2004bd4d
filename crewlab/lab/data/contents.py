"""Recognising a public instance by what it holds, because its copies differ in white space and order."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from crewlab.lab.data.sources import Member
from crewlab.model.errors import InputError

if TYPE_CHECKING:
    from crewlab.problems.matrix.problem import MatrixProblem


class Content(NamedTuple):
    size: str
    digest: str


def check_copy(member: Member, path: Path) -> str:
    """Says what the copy holds and how far it was checked. Raises `InputError` if it is not the instance."""
    content = read_content(member.source.instance, path)
    known = known_digests().get(member.name)
    if known is None:
        return f"{content.size}; well formed, but no digest is known to compare it with"
    if content.digest != known:
        raise InputError(f"{path}: its content ({content.size}) is not that of {member.name}")
    return f"{content.size}; content checked"


def known_digests() -> dict[str, str]:
    return json.loads(Path(__file__).with_name("digests.json").read_text())


def read_content(instance: str, path: Path) -> Content:
    from crewlab.formats.csp import read_csp
    from crewlab.formats.gerad import read_pilots, read_timetable
    from crewlab.registry import build

    if instance == "gerad":
        legs = read_timetable(path).legs
        return _content(f"{len(legs):,} legs", sorted(leg[:5] for leg in legs), sorted(read_pilots(path).items()))
    if instance == "orlib_csp":
        workload = read_csp(path, None, 0.0).workload
        assert isinstance(workload.transitions, Mapping)
        tasks = [(task.start, task.finish) for task in workload.tasks]
        moves = sorted((tasks[before], tasks[after], cost) for (before, after), cost in workload.transitions.items())
        return _content(f"{len(tasks):,} tasks", workload.limit, sorted(tasks), moves)
    return _matrix_content(build("instance", instance, path=path).load())


def _matrix_content(problem: MatrixProblem) -> Content:
    """Each column's cost and length, and each row's bounds and the costs and values in it, in sorted order."""
    import numpy as np

    columns, rows = problem.columns, problem.rows
    lengths = np.diff(columns.starts)
    values = columns.values if len(columns.values) else np.ones(len(columns.rows))
    # Sums of whole numbers do not depend on the order of their terms.
    entries = np.round(1000 * values) + np.repeat(np.round(1000 * columns.costs) % 1_000_003, lengths)
    tables = (
        np.array([columns.costs, lengths]),
        np.array([rows.lower, rows.upper, np.bincount(columns.rows, entries, len(rows))]),
    )
    hashes = [hashlib.sha256(table[:, np.lexsort(table)].astype("<f8").tobytes()).hexdigest() for table in tables]
    return _content(f"{len(rows):,} rows, {len(columns):,} columns", hashes)


def _content(size: str, *parts: object) -> Content:
    return Content(size, hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16])
