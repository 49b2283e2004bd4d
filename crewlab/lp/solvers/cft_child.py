"""The script that runs pycft in a process of its own. It imports nothing of crewlab, and so starts at once."""

import pickle
import sys
import time
from pathlib import Path

STARTED, SOLUTION = "started", "solution"


def _serve(request: Path) -> None:
    import pycft

    starts, rows, costs, ends, options = pickle.loads(request.read_bytes())
    solver = pycft.SetCoverSolver()
    for column, cost in enumerate(costs):
        # `add_set` copies all costs at each call, and so takes half a minute for 63,000 columns.
        solver._instance.add(rows[starts[column] : starts[column + 1]], cost)
    print(STARTED)
    # A time limit of 0 would be none.
    solver.solve(time_limit=max(ends - time.time(), 1e-3), verbose=4, **options)
    print(SOLUTION, *solver.get_solution())


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
