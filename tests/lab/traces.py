"""A small instance, and what runs leave behind, read without crewlab's own readers."""

import csv
import io
import json
import os
import sqlite3
from contextlib import closing
from pathlib import Path

from tests.commands import crewlab

# An odd cycle of pairs, and a column for each row alone. The LP value is 3; columns 1 and 6 are optimal, at 5.
SPP = "3 6\n2 2 1 2\n2 2 2 3\n2 2 1 3\n4 1 1\n4 1 2\n3 1 3\n"
MATRIX = ("instance=orlib_spp", "instance.path=spp.txt")
UNTRACKED = "tracking.enabled=false"
PUPPET = ("--plugin", Path(__file__).parent / "puppet.py", "method=puppet")


def succeeds(*arguments, cwd, env=None):
    finished = crewlab(*arguments, cwd=cwd, env=env)
    assert finished.status == 0, finished.out + finished.err
    return finished


def results(folder):
    """In the order of the sweeps, and of the jobs in each."""
    return _kept(folder, "result.json")


def _kept(folder, name):
    """A running job's draft folder may vanish at any moment, and what it holds is not kept yet."""
    paths = []
    for parent, folders, files in os.walk(folder):
        folders[:] = [each for each in folders if each != "mlartifacts" and not each.startswith(".draft-")]
        if name in files:
            paths.append(Path(parent, name))
    return [json.loads(path.read_text()) for path in sorted(paths)]


def states(folder):
    """MLflow's status of each attempt, oldest first."""
    query = "SELECT status FROM runs JOIN tags USING (run_uuid) WHERE key = 'crewlab.job' ORDER BY start_time"
    with closing(sqlite3.connect(folder / "mlflow.db")) as store:
        return [state for (state,) in store.execute(query)]


def table_rows(folder, experiment="crewlab", *options):
    text = succeeds("table", experiment, "--format", "csv", "--view", "runs", *options, cwd=folder).out
    return list(csv.DictReader(io.StringIO(text)))


def solved_seeds(folder):
    """The seed of each job that `method=puppet` has begun."""
    return [int(seed) for seed in (folder / "calls").read_text().split()]


def records(folder):
    """The `run.json` of each run, in the same order."""
    return _kept(folder, "run.json")
