"""`crewlab test-plugin`: the contract tests, on every strategy that a file or a package registers.

The plugin runs in a worker process only. So whatever it does, the command goes on to the next test, and obeys a signal.
"""

from __future__ import annotations

import math
import re
import signal
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from crewlab import registry
from crewlab.lab.isolation.fork_server import ForkServer, WorkerDied
from crewlab.lab.isolation.watchdog import is_timeout, last_words, watchdog
from crewlab.lab.plugins.breach import Breach
from crewlab.lab.plugins.contracts import CONTRACTS
from crewlab.lab.plugins.limit import Limit, using_limit, within_limit
from crewlab.lab.plugins.loading import home_of, last_frame_in, load_file, module_name
from crewlab.lab.settings import build_choice
from crewlab.model.errors import InputError, require

# Importing a large library is no fault of the plugin, however short the limit.
_SECONDS_FOR_IMPORTS = 20.0


class _Test(NamedTuple):
    family: str
    name: str
    promise: str


def try_plugin(file: Path, time_limit: float | None = None) -> int:
    """The exit status: 1 if a test fails. `time_limit` is in seconds, for each small problem."""
    seconds = Limit().seconds if time_limit is None else time_limit
    require(0 < seconds < math.inf, f"the time limit must be a positive number, not {seconds:g}")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    passed = failed = 0
    heading = None
    with tempfile.TemporaryDirectory() as scratch, closing(ForkServer()) as server:
        for test, breach in _outcomes(server, file.resolve(), seconds, Path(scratch, "report")):
            if heading != f"{test.family}={test.name}":
                heading = f"{test.family}={test.name}"
                print(heading)
            if breach is None:
                passed += 1
                print(f"  ok      {test.promise}", flush=True)
            else:
                failed += 1
                print(f"  FAILED  {test.promise}\n          {breach}", flush=True)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


def _outcomes(server: ForkServer, file: Path, seconds: float, report: Path) -> Iterator[tuple[_Test, str | None]]:
    """Each test with its breach, if it has one. After a test that ends the worker, a new worker takes the rest."""
    tests: list[_Test] = []
    done = 0
    while not tests or done < len(tests):
        report.unlink(missing_ok=True)
        try:
            for message in server.run(partial(_run_tests, file, done, seconds, report)):
                if isinstance(message, list):
                    tests = message
                else:
                    yield tests[done], message
                    done += 1
        except WorkerDied as death:
            words = last_words(report)
            cause = Limit(seconds).breach if is_timeout(words) else f"the process died: {death}"
            if line := re.search(rf'File "([^"]*/{re.escape(file.name)}(?:/[^"]*)?)", line (\d+)', words):
                cause += f" ({Path(line[1]).name}, line {line[2]})"
            require(bool(tests), f"the plugin {file} failed to load: {cause}")
            if done < len(tests):
                yield tests[done], cause
                done += 1


def _run_tests(file: Path, first: int, seconds: float, report: Path) -> Iterator[list[_Test] | str | None]:
    """In the worker: the list of all tests, and then the breach, or None, of each from `first` on."""
    with watchdog(seconds + _SECONDS_FOR_IMPORTS, report):
        failure = load_file(file)
    if failure:
        raise InputError(failure)
    tests = [
        _Test(family, name, promise)
        for family in registry.FAMILIES
        for name in registry.names(family)
        if home_of(registry.find(family, name)) == module_name(file)
        for promise in CONTRACTS[family]
    ]
    require(bool(tests), f"{file} registers nothing; put @register(FAMILY, NAME) above a dataclass")
    yield tests
    with using_limit(Limit(seconds, report)):
        for test in tests[first:]:
            yield _breach(test, file)


def _breach(test: _Test, file: Path) -> str | None:
    strategy = None
    try:
        with within_limit():
            strategy = build_choice(test.family, {"name": test.name})
        CONTRACTS[test.family][test.promise](strategy)
    except Breach as breach:
        return str(breach)
    except (Exception, SystemExit) as error:
        if strategy is None and isinstance(error, InputError):
            raise
        frame = last_frame_in(file, error) or traceback.extract_tb(error.__traceback__)[-1]
        return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"
    return None
