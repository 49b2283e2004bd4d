"""Imports users' strategies, which register themselves. One that is broken does not stop the others."""

from __future__ import annotations

import hashlib
import importlib
import importlib.util
import sys
import traceback
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import ModuleType

from crewlab import registry
from crewlab.lab.sources import module_sources
from crewlab.model.errors import InputError, require

_MODULE_PREFIX = "crewlab_plugin_"
_PACKAGE_FILE = "__init__.py"


def load_plugins(files: Sequence[Path]) -> list[str]:
    """Loads the installed plugins and these files or packages, once per process. Returns why any of them failed."""
    failures = [*_load_installed().values(), *(load_file(file.resolve()) for file in files)]
    return [failure for failure in failures if failure]


def any_installed() -> bool:
    return bool(_load_installed())


def module_name(file: Path) -> str:
    """A package keeps its own name, as it would if it were installed, since its modules may import it by that."""
    place = file.resolve()
    return place.name if place.is_dir() else _MODULE_PREFIX + hashlib.sha256(bytes(place)).hexdigest()[:8]


def home_of(kind: type) -> str:
    """The `module_name` of the file or package that defines a class."""
    return kind.__module__.partition(".")[0]


@cache
def load_file(file: Path) -> str | None:
    """A file, or a package's folder. It can import the modules beside it. Returns why it failed, if it did."""
    if file.is_dir():
        _check_package(file)
    elif not file.is_file():
        raise InputError(f"{file}: no such plugin file")
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    try:
        if file.is_dir():
            _import_package(file)
        else:
            _execute(file)
    except (Exception, SystemExit) as error:
        frame = last_frame_in(file, error)
        place = f"{frame.filename}, line {frame.lineno}," if frame else file
        return f"the plugin {place} failed to load: {type(error).__name__}: {error}"
    _note_source(module_name(file))
    return None


def last_frame_in(file: Path, error: BaseException) -> traceback.FrameSummary | None:
    """Where the error last passed through the plugin's own code."""
    frames = reversed(traceback.extract_tb(error.__traceback__))
    return next((frame for frame in frames if Path(frame.filename).is_relative_to(file)), None)


def _execute(file: Path) -> None:
    module = sys.modules[module_name(file)] = ModuleType(module_name(file))
    module.__file__ = str(file)
    # From source each time: cached bytecode can miss an edit made within the same second.
    exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))


def _check_package(folder: Path) -> None:
    if not (folder / _PACKAGE_FILE).is_file():
        inner = sorted(file.parent for file in folder.glob(f"*/{_PACKAGE_FILE}"))
        advice = f"; did you mean {inner[0]}?" if inner else ""
        raise InputError(f"{folder}: this folder is no package, since it has no {_PACKAGE_FILE}{advice}")
    require(folder.name.isidentifier(), f"{folder}: Python cannot import a package of this name; rename the folder")


def _import_package(folder: Path) -> None:
    """Its parent comes last on the path, so it hides nothing. But then another module of its name would hide it."""
    importlib.invalidate_caches()
    found = importlib.util.find_spec(folder.name)
    origin = found and found.origin
    if not origin or Path(origin).resolve() != (folder / _PACKAGE_FILE).resolve():
        raise ImportError(f"the name {folder.name} is taken by {origin}; uninstall that, or rename the folder")
    importlib.import_module(folder.name)


def warn_of(failures: Sequence[str]) -> None:
    for failure in failures:
        print(f"warning: {failure}", file=sys.stderr)


@cache
def _load_installed() -> dict[str, str | None]:
    installed = registry.load_installed()
    for module in installed.keys() & sys.modules.keys():
        _note_source(module)
    return installed


def _note_source(module: str) -> None:
    """Runs are recorded under the source as it was loaded, though it may be edited before its first job."""
    module_sources(module)
