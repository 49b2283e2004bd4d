"""The files that a run leaves. They are described in `docs/results.md`."""

from __future__ import annotations

import csv
import io
import json
import math
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import yaml

from crewlab.formats.files import read_text, write_atomically
from crewlab.formats.solutions import write_solution
from crewlab.model.errors import InputError
from crewlab.model.result import FORMAT, Result
from crewlab.runtime.run import LoggedPoint, Progress

RESULT = "result.json"
RECORD = "run.json"
TRACE = "trace.csv"
CURVES = "curves.json"
LOG = "crewlab.log"
# What strategies write into `run.folder`. In a folder of its own, it cannot replace a file of ours.
PLUGIN_FILES = "plugin_files"
# Copies of the user's files, for `crewlab rerun`.
RERUN_FILES = "rerun_files"
CONFIG = "config.yaml"
METRIC_GROUPS = ("seconds", "counts", "measures", "curves")
# Lies in the folder until MLflow has all of the run.
UNLOGGED = ".unlogged"


@dataclass
class Record:
    """`run.json`: what was run, where and with what; enough to check the run or to log it later.

    Attributes:
        config: resolved as far as the run got.
        started, ended: milliseconds since 1970.
        sweep: the tags of the MLflow run that groups the sweep's jobs; none for a single run.
        files: the run's other files and folders.
        forced: the sweep was told to run the job even if it had finished before.
        command: as it was typed, which for a sweep's job is the sweep's.
        arguments: those of the `crewlab run` that does this job alone.
        rerun_files: the user's files by their paths from the working folder, and whether the run has a copy.
    """

    name: str
    config: dict[str, Any]
    params: dict[str, str]
    tags: dict[str, str]
    working_folder: str
    started: int
    experiment: str
    uri: str | None = None
    sweep: dict[str, str] = field(default_factory=dict)
    solution_file: str | None = None
    files: list[str] = field(default_factory=list)
    forced: bool = False
    ended: int | None = None
    command: str | None = None
    arguments: list[str] = field(default_factory=list)
    rerun_files: dict[str, bool] = field(default_factory=dict)

    def moved_along(self, path: Path, folder: Path) -> Path:
        """Where an absolute path of the run's time lies if it went with the run's folder, which today is `folder`."""
        original = Path(self.tags.get("crewlab.folder", ""))
        root = next((parent for parent in original.parents if path.is_relative_to(parent)), None)
        if root is None:
            return path
        below = original.relative_to(root).parts
        today = folder.resolve()
        if today.parts[-len(below) :] != below:
            return path
        return today.parents[len(below) - 1] / path.relative_to(root)


def read_result(folder: str | Path) -> dict[str, Any]:
    """The `result.json` of a run folder, in today's format whichever release wrote it."""
    result = _read(Path(folder) / RESULT)
    if "status" not in result:
        raise InputError(f"{Path(folder) / RESULT}: the key 'status' is missing")
    return Result(result["status"]).as_dict() | result


def metrics_of(result: Mapping[str, Any]) -> dict[str, float]:
    """The numbers of a result, under names such as `seconds.solve`."""
    flat = dict(result)
    for group in METRIC_GROUPS:
        flat |= {f"{group}.{name}": value for name, value in result[group].items()}
    return {name: value for name, value in flat.items() if isinstance(value, int | float) and name != "format"}


def read_record(folder: Path) -> Record:
    stored = _read(folder / RECORD)
    try:
        record = Record(**{key: value for key, value in stored.items() if key in Record.__dataclass_fields__})
    except TypeError:
        raise InputError(f"{folder / RECORD}: keys are missing") from None
    if any(Path(name).name != name for name in (*record.files, record.solution_file or "")):
        raise InputError(f"{folder / RECORD}: it names a file outside its folder")
    return record


def config_text(record: Record) -> str:
    return yaml.safe_dump(record.config, sort_keys=False, allow_unicode=True)


def read_trace(folder: Path) -> list[Progress]:
    _, *rows = csv.reader(io.StringIO(read_text(folder / TRACE)))
    return [
        Progress(float(seconds), int(iteration), *(float(value) if value else None for value in values))
        for seconds, iteration, *values in rows
    ]


def read_curves(folder: Path) -> dict[str, list[LoggedPoint]]:
    """What was given to `run.log`, as far as it is finite."""
    if not (folder / CURVES).exists():
        return {}
    curves = _read(folder / CURVES)["curves"]
    return {name: [LoggedPoint(*point) for point in points if point[-1] is not None] for name, points in curves.items()}


def is_own_name(name: str) -> bool:
    """Whether a run's folder keeps something of that name, whatever the problem is."""
    return name in (RESULT, RECORD, TRACE, CURVES, LOG, PLUGIN_FILES, RERUN_FILES, CONFIG)


def write_run(draft: Path, result: Result, record: Record) -> None:
    """Adds the run's files to whatever charts the folder holds."""
    if result.solution is not None:
        record.solution_file = write_solution(draft, result.solution).name
    _write_trace(draft / TRACE, result.trace)
    if result.curves:
        _write_curves(draft / CURVES, result.curves)
    _write(draft / RESULT, _finite(result.as_dict()))
    record.files = sorted(path.name for path in draft.iterdir())
    _write(draft / RECORD, {"format": FORMAT} | asdict(record))
    if record.uri:
        (draft / UNLOGGED).touch()


@contextmanager
def replacing_run(folder: Path) -> Iterator[Path]:
    """Gives a draft folder whose files replace the earlier run's, but only once all of them are written."""
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as name:
        draft = Path(name)
        try:
            yield draft
        except OSError as error:
            raise OSError(error.errno, str(error.strerror or error).replace(name, str(folder))) from None
        try:
            earlier = read_record(folder).files
        except InputError:
            earlier = []
        # The result goes first and comes last, so it never stands beside another run's solution.
        for stale in (RESULT, UNLOGGED, *earlier):
            if stale in (PLUGIN_FILES, RERUN_FILES):
                shutil.rmtree(folder / stale, ignore_errors=True)
            else:
                (folder / stale).unlink(missing_ok=True)
        for path in sorted(draft.iterdir(), key=lambda path: path.name == RESULT):
            if path.is_dir() and (folder / path.name).is_dir():
                # No run of ours has left this folder, so what it holds is kept.
                shutil.copytree(path, folder / path.name, dirs_exist_ok=True)
            else:
                path.replace(folder / path.name)


def _read(path: Path) -> dict[str, Any]:
    """A new format gets its step up from the one before here, so that no other code meets an old one."""
    try:
        stored = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
    version = stored.get("format") if isinstance(stored, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{path}: not written by crewlab: it names no format")
    if version > FORMAT:
        raise InputError(f"{path}: format {version} is from a later release of crewlab; this one reads up to {FORMAT}")
    return stored


def _write(path: Path, content: dict[str, Any]) -> None:
    write_atomically(path, json.dumps(content, indent=2, ensure_ascii=False) + "\n")


def _finite(value: Any) -> Any:
    """JSON has no word for infinity."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _write_curves(path: Path, curves: Mapping[str, Sequence[LoggedPoint]]) -> None:
    rows = {
        name: [[point.seconds, point.iteration, _finite(point.value)] for point in points]
        for name, points in curves.items()
    }
    write_atomically(path, json.dumps({"format": FORMAT, "curves": rows}) + "\n")


def _write_trace(path: Path, trace: Sequence[Progress]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([Progress._fields, *trace])
    write_atomically(path, text.getvalue())
