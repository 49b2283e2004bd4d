"""MPS files, parsed by HiGHS. Whatever it would pass over in silence or with a warning is an error here."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from highspy import HighsStatus, HighsVarType, ObjSense

from crewlab.formats.files import read_text
from crewlab.formats.orlib import instance_name
from crewlab.lp.highs import set_options
from crewlab.model.arrays import Floats
from crewlab.model.columns import Columns, row_type
from crewlab.model.errors import InputError, Refusal
from crewlab.model.master import Domains
from crewlab.model.rows import Rows
from crewlab.problems.matrix.problem import MatrixProblem

_SECTIONS = {"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_UNSUPPORTED = {"SOS", "SETS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "INDICATORS", "GENCONS"}
_VALUED_BOUNDS = {"UP", "LO", "FX", "LI", "UI"}
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)([ed][+-]?\d+)?|inf|infinity)", re.I)
# HiGHS takes `OBJSENSE MAXIMIZE` on one line for a minimisation.
_SENSE = re.compile(r"^OBJSENSE[ \t]+(MAX|MIN)\w*", re.I | re.M)
_LOSSY_WARNING = re.compile(r"is not defined|duplicate|same name")


def read_mps(path: Path) -> MatrixProblem:
    """Fixed or free format. An integer column without bounds is 0 or 1, as in MIPLIB."""
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    _check_lines(path, text)
    model = _parse(path, text)
    if not model.num_col_ or not model.num_row_:
        raise InputError(f"{path}: the model has no {'columns' if model.num_row_ else 'rows'}")
    names = model.col_names_
    kinds = model.integrality_ or [HighsVarType.kContinuous] * model.num_col_
    for name, kind, cost in zip(names, kinds, model.col_cost_, strict=True):
        if kind not in (HighsVarType.kContinuous, HighsVarType.kInteger):
            raise Refusal(f"{path}: column {name} is semi-continuous; only linear and integer columns are supported")
        if not np.isfinite(cost):
            raise InputError(f"{_place(path, text, [name])}: column {name} has an infinite cost")

    maximises = model.sense_ == ObjSense.kMaximize
    sign = -1.0 if maximises else 1.0
    matrix, values = model.a_matrix_, np.array(model.a_matrix_.value_, np.float64)
    rows = Rows.of(model.num_row_, np.array(model.row_lower_), np.array(model.row_upper_))
    columns = Columns(
        len(rows),
        np.array(matrix.start_, np.int64),
        np.array(matrix.index_, row_type(len(rows))),
        sign * np.array(model.col_cost_) + 0.0,
        values if np.any(values != 1) else np.empty(0),
    )
    integer = np.array([kind == HighsVarType.kInteger for kind in kinds])
    domains = Domains(np.array(model.col_lower_), np.array(model.col_upper_), integer)
    return MatrixProblem(
        instance_name(path),
        rows,
        columns,
        offset=sign * model.offset_ + 0.0,
        domains=None if _binary(rows, columns, domains) else domains,
        column_names=names,
        notes=["The model maximises; objective and bounds are reported with the opposite sign."] if maximises else [],
    )


def _binary(rows: Rows, columns: Columns, domains: Domains) -> bool:
    """Whether every column is whole, and kept between 0 and 1 by its bounds or by a row that it fills."""
    upper: Floats = domains.upper.copy()
    if columns.values.min(initial=1) > 0:
        filling = columns.entries >= rows.upper[columns.rows]
        fills = np.repeat(np.arange(len(columns)), columns.lengths)[filling]
        upper[fills] = np.minimum(upper[fills], 1)
    return bool(np.all(domains.integer & (domains.lower == 0) & (upper == 1)))


def _check_lines(path: Path, text: str) -> None:
    """Sections, values, and the columns of bounds."""
    section, number, columns = "", 0, set()
    for number, line in enumerate(text.rstrip().split("\n"), 1):
        words = line.split()
        if not words or line.startswith("*"):
            continue
        heading = words[0].upper() if len(words) == 1 or (not line[0].isspace() and section in ("", "NAME")) else ""
        if heading == "ENDATA":
            return
        if heading in _UNSUPPORTED or (len(words) == 2 and words[0] in _UNSUPPORTED and not line[0].isspace()):
            raise Refusal(f"{path}, line {number}: section {words[0]} is not supported; the model must be linear")
        if heading in _SECTIONS:
            section = heading
        elif not section:
            raise InputError(f"{path}, line {number}: expected NAME or ROWS, but found {words[0][:40]!r}; is this MPS?")
        elif section in ("COLUMNS", "RHS", "RANGES") and "'MARKER'" not in words:
            _check_numbers(path, number, words[-1:-4:-2] if len(words) > 3 else words[-1:])
            if section == "COLUMNS":
                columns.add(words[0])
        elif section == "BOUNDS":
            valued = words[0].upper() in _VALUED_BOUNDS
            _check_numbers(path, number, words[-1:] if valued else [])
            if columns.isdisjoint(words[1:]):
                raise InputError(f"{path}, line {number}: the bound names no column: {' '.join(words)[:80]}")
    raise InputError(f"{path}, line {number}: the file ends before ENDATA; it is truncated")


def _check_numbers(path: Path, line: int, words: list[str]) -> None:
    """HiGHS would read 7,5 as 7."""
    for word in words:
        if not _NUMBER.fullmatch(word):
            raise InputError(f"{path}, line {line}: expected a number, but found {word[:40]!r}")


def _parse(path: Path, text: str) -> Any:
    highs = highspy.Highs()
    set_options(highs, log_to_console=False)
    faults: list[str] = []

    def listen(event: Any) -> None:
        if event.message.startswith("ERROR") or _LOSSY_WARNING.search(event.message):
            faults.append(event.message)

    highs.cbLogging.subscribe(listen)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "model.mps"
        copy.write_text(_SENSE.sub(lambda match: f"OBJSENSE\n {match[1].upper()}", text), encoding="utf-8")
        status = highs.readModel(str(copy))
    if faults or status == HighsStatus.kError:
        cause = (faults or ["HiGHS cannot read it"])[0].replace(str(copy), "the file")
        cause = re.sub(r"^(ERROR|WARNING):\s*|: ignored$", "", cause.strip())
        quoted = " ".join(re.findall(r'"([^"]*)"', cause) + re.findall(r"coefficient \(([^)]*)\)", cause))
        raise InputError(f"{_place(path, text, quoted.split())}: {cause[:200]}")
    return highs.getLp()


def _place(path: Path, text: str, words: list[str]) -> str:
    """HiGHS quotes names but gives no line, so the first line with all of them is looked up."""
    holding = (number for number, line in enumerate(text.split("\n"), 1) if words and set(words) <= set(line.split()))
    number = next(holding, None)
    return f"{path}, line {number}" if number else str(path)
