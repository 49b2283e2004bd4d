"""`crewlab test-plugin`: the contract tests, on every strategy that a file registers."""

from __future__ import annotations

import traceback
from pathlib import Path

from crewlab import registry
from crewlab.lab.plugins.breach import Breach
from crewlab.lab.plugins.contracts import CONTRACTS, Contract
from crewlab.lab.plugins.loading import load_file, module_name
from crewlab.lab.settings import build_choice
from crewlab.model.errors import InputError, require


def try_plugin(file: Path) -> int:
    """The exit status: 1 if a test fails."""
    file = file.resolve()
    if failure := load_file(file):
        raise InputError(failure)
    choices = [
        (family, name)
        for family in registry.FAMILIES
        for name in registry.names(family)
        if registry.find(family, name).__module__ == module_name(file)
    ]
    require(bool(choices), f"{file} registers nothing; put @register(FAMILY, NAME) above a dataclass")
    passed = failed = 0
    for family, name in choices:
        print(f"{family}={name}", flush=True)
        for promise, contract in CONTRACTS[family].items():
            breach = _breach(contract, build_choice(family, {"name": name}), file)
            print(f"  FAILED  {promise}\n          {breach}" if breach else f"  ok      {promise}", flush=True)
            passed, failed = passed + (not breach), failed + bool(breach)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


def _breach(contract: Contract, strategy: object, file: Path) -> str | None:
    try:
        contract(strategy)
    except Breach as breach:
        return str(breach)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = next((frame for frame in reversed(frames) if frame.filename == str(file)), frames[-1])
        return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"
    return None
