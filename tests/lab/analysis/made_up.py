"""Stored runs with figures chosen by the test."""

import itertools
import json

from crewlab.lab.analysis.stored import StoredRun

_clock = itertools.count(1)

HOSTILE = "=<img src=x onerror=alert(1)>|*a* $x^2$ & \\end{table} 100% _Zürich_ [b](c) \x1b[31m\n"
# The same idea, as far as the name of a file allows.
MARKUP = "=<img src=x onerror=alert(1)> & 5% _Zürich_"


def stored(instance="a", seconds=1.0, status="optimal", *, stopped_by=None, resolved=(), metrics=(), tags=(), **given):
    """Keywords are the overrides, with `__` for a dot. A status in capitals is a run without a result."""
    given = {"instance": "orlib_spp", "instance.path": instance} | {k.replace("__", "."): v for k, v in given.items()}
    given = {key: value if isinstance(value, str) else json.dumps(value) for key, value in given.items()}
    started = next(_clock)
    run = StoredRun(f"run{started}", status if status.isupper() else "FINISHED", started, "")
    run.params = {"seed": "0", "time_limit": "100.0"} | dict(resolved) | given
    run.tags = {
        "crewlab.job": json.dumps(given),
        "crewlab.overrides": json.dumps([f"{k}={v}" for k, v in given.items()]),
    }
    if not status.isupper():
        run.tags["status"] = status
    if not status.isupper() and status not in ("error", "skipped"):
        run.tags |= {
            "stopped_by": stopped_by or "converged",
            "instance_name": instance,
            "crewlab.fingerprint": instance,
        }
        run.metrics = {"seconds.solve": seconds} | dict(metrics)
    run.tags |= dict(tags)
    return run
