"""Imports users' strategies, which register themselves. One that is broken does not stop the others."""

from __future__ import annotations

import hashlib
import sys
import traceback
from collections.abc import Callable, Sequence
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType

from crewlab.model.errors import InputError

ENTRY_POINT = "crewlab.plugins"
MODULE_PREFIX = "crewlab_plugin_"


def load_plugins(files: Sequence[Path]) -> list[str]:
    """Loads the installed plugins and these files, once per process. Returns why any of them failed."""
    failures = [*_load_installed(), *(load_file(file.resolve()) for file in files)]
    return [failure for failure in failures if failure]


def any_installed() -> bool:
    return bool(_load_installed())


def module_name(file: Path) -> str:
    return MODULE_PREFIX + hashlib.sha256(bytes(file.resolve())).hexdigest()[:8]


@cache
def load_file(file: Path) -> str | None:
    """As with a script, the file can import the modules beside it. Returns why it failed, if it did."""
    if not file.is_file():
        raise InputError(f"{file}: no such plugin file")
    module = sys.modules[module_name(file)] = ModuleType(module_name(file))
    module.__file__ = str(file)
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    # From source each time: cached bytecode can miss an edit made within the same second.
    return _failure(str(file), lambda: exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module)))


def warn_of(failures: Sequence[str]) -> None:
    for failure in failures:
        print(f"warning: {failure}", file=sys.stderr)


@cache
def _load_installed() -> list[str | None]:
    return [_failure(f"{entry.name} ({entry.value})", entry.load) for entry in entry_points(group=ENTRY_POINT)]


def _failure(source: str, load: Callable[[], object]) -> str | None:
    try:
        load()
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == source]
        place = f"{source}, line {lines[-1]}," if lines else source
        return f"the plugin {place} failed to load: {type(error).__name__}: {error}"
    return None
