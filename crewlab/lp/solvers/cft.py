"""The set covering heuristic of Caprara, Fischetti and Toth, as a peer. It needs the extra `crewlab[cft]`.

pycft has no callback. So it runs in a child process, and its log tells when it found its best cover.
"""

from __future__ import annotations

import math
import pickle
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crewlab.lp.solvers import cft_child
from crewlab.model.columns import Columns
from crewlab.model.errors import Refusal
from crewlab.model.master import Master
from crewlab.runtime.run import Run

# pycft numbers its rows with 16 bits.
_MOST_ROWS = 2**15 - 1
# A cost in the log is the sum of three numbers, each rounded to two decimals.
_LOG_ERROR = 0.015
_COST_IN_LOG = re.compile(r"(HEUR|3PHS|REFN)>.*?(Improved solution|Best solution|Fixed cost):? +([\d.]+)")

# A line of the child's output, after the time on the run's clock at which it came.
LogLine = tuple[float, str]


class TimedCover(NamedTuple):
    columns: Columns
    found_at: float


def solve_with_cft(master: Master, run: Run) -> TimedCover | None:
    """None if there is no cover, or after a signal. The phase `handover` lasts until pycft has the matrix."""
    if find_spec("pycft") is None:
        raise Refusal("method.solver=cft needs pycft: pip install 'crewlab[cft]'")
    if not master.has_unit_rows(upper=math.inf) or master.columns.costs.min() <= 0 or len(master.rows) > _MOST_ROWS:
        raise Refusal(f"method.solver=cft takes only set covering with positive costs and at most {_MOST_ROWS:,} rows")
    if not master.columns.covered_rows().all():
        return None
    began = run.deadline.clock.now()
    columns = master.columns.take(np.flatnonzero(master.columns.lengths))
    log = list(_log_of_child(columns, master.cost_step, run))
    if not log or not log[-1][1].startswith(cft_child.SOLUTION):
        if run.deadline.clock.interrupted:
            return None
        raise RuntimeError(f"pycft ended without a solution: {log[-1][1] if log else 'it printed nothing'}")
    run.seconds["handover"] += next(moment for moment, line in log if line == cft_child.STARTED) - began
    ended, last_line = log[-1]
    cover = columns.take([int(word) for word in last_line.split()[1:]])
    cost = float(cover.costs.sum())
    found_at = next((moment for moment, logged in logged_costs(log) if logged <= cost + _LOG_ERROR), ended)
    return TimedCover(cover, found_at)


def logged_costs(log: Iterable[LogLine]) -> Iterator[tuple[float, float]]:
    """When each cover was found, and its cost.

    The log leaves out the cost of the columns that are fixed just then, by the refinement and by its three phases.
    """
    by_refinement = by_phases = 0.0
    for moment, line in log:
        match = _COST_IN_LOG.match(line)
        if match is None:
            continue
        source, is_fixed, cost = match[1], match[2] == "Fixed cost", float(match[3])
        if is_fixed and source == "REFN":
            by_refinement, by_phases = cost, 0.0
        elif is_fixed:
            by_phases = cost
        else:
            yield moment, cost + {"HEUR": by_refinement + by_phases, "3PHS": by_refinement, "REFN": 0.0}[source]


def _log_of_child(columns: Columns, cost_step: float, run: Run) -> Iterator[LogLine]:
    """pycft minds the time limit itself. A signal kills it."""
    clock = run.deadline.clock
    # By default it takes the costs for whole numbers, and looks only for covers that are cheaper by 1.
    options = {"seed": run.seed % 2**31, "epsilon": 0.999 * (cost_step or 1e-3 * float(columns.costs.min()))}
    matrix = columns.starts.tolist(), columns.rows.tolist(), columns.costs.tolist()
    with tempfile.TemporaryDirectory(prefix="crewlab-") as folder:
        request = Path(folder, "request")
        # The two processes share no clock but the wall's.
        request.write_bytes(pickle.dumps((*matrix, time.time() + run.deadline.remaining, options)))
        command = [sys.executable, "-P", "-u", cft_child.__file__, str(request)]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, start_new_session=True
        ) as child:
            assert child.stdout is not None
            try:
                for line in child.stdout:
                    yield clock.now(), line.strip()
                    if clock.interrupted:
                        break
            finally:
                child.kill()
