"""What a run ran on and with."""

from __future__ import annotations

import hashlib
import json
import platform
import sys
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from os import sysconf
from pathlib import Path

import crewlab
from crewlab.lab.plugins.loading import MODULE_PREFIX
from crewlab.model.threads import available_cores

_SOLVING_LIBRARIES = ("highspy", "numba", "numpy", "scipy")


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


@cache
def machine_tags() -> dict[str, str]:
    versions = {name: version(name) for name in (*_SOLVING_LIBRARIES, "hydra-core", "mlflow")}
    versions |= {"crewlab": crewlab.__version__, "python": platform.python_version()}
    memory = sysconf("SC_PAGE_SIZE") * sysconf("SC_PHYS_PAGES") / 2**30
    hardware = f"{_processor()}, {available_cores()} cores, {memory:.0f} GB, {platform.system()}"
    return {f"version.{name}": number for name, number in versions.items()} | {"hardware": hardware}


def code_digest(choices: Iterable[object]) -> str:
    """Changes with crewlab's source, the numerical libraries, and the plugins among these choices."""
    modules = {parent.__module__ for choice in choices for parent in type(choice).__mro__[:-1]}
    packages = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names | {"crewlab"}
    libraries = [machine_tags()[f"version.{name}"] for name in _SOLVING_LIBRARIES]
    return digest([sorted(map(source_digest, packages)), libraries])


@cache
def source_digest(package: str) -> str:
    """Of a package's files, or of a lone module and the modules imported from beside it."""
    module = sys.modules[package]
    if hasattr(module, "__path__"):
        files = sorted(path for folder in module.__path__ for path in Path(folder).rglob("*.py"))
    else:
        files = [Path(str(module.__file__)), *_neighbours(Path(str(module.__file__)).parent)]
    return digest([hashlib.sha256(path.read_bytes()).hexdigest() for path in files])


def _neighbours(folder: Path) -> list[Path]:
    if folder == Path(sysconfig.get_path("purelib")):
        return []
    loaded = (module for name, module in list(sys.modules.items()) if not name.startswith((MODULE_PREFIX, "__")))
    files = (vars(module).get("__file__") for module in loaded if hasattr(module, "__dict__"))
    return sorted({Path(file) for file in files if isinstance(file, str) and Path(file).parent == folder})


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
