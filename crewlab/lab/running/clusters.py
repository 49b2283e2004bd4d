"""Hydra's submitit launcher gives up a whole sweep at the first job that dies, and has no hook to prevent it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch


@contextmanager
def outliving_dead_jobs() -> Iterator[None]:
    """The launcher then gives None for such a job, and waits for the others."""
    from submitit.core.core import Job
    from submitit.core.utils import UncompletedJobError

    results = Job.results

    def results_or_none(job: Job[Any]) -> list[Any]:
        try:
            return results(job)
        except UncompletedJobError:
            return [None]

    with patch.object(Job, "results", results_or_none):
        yield
