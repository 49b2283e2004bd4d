"""The one reader of tables that people make: it finds the separator or sheet, the header, and the wanted columns."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from crewlab.formats.files import read_bytes
from crewlab.formats.sheets import MAX_BYTES, Line, Sheet, find_sheets
from crewlab.model.errors import InputError

ColumnChoice = Mapping[str, str | int] | Sequence[str | None] | None

_HEADER_WITHIN = 50
_RULING = re.compile(r"[-=_+:|` ]*")
_FOOTER = re.compile(
    r"((grand )?totals?|summe?|count|generated|exported|printed|created|source|notes?|page|end of)\b"
    r"|\(?\d+ (rows|records|flights)",
    re.I,
)


@dataclass(frozen=True)
class Field:
    """A column that a reader wants.

    Attributes:
        names: its usual headers, the surest first; case, accents, spaces and punctuation do not matter.
        fits: whether a cell looks right. It decides between fields that share a header, such as "departure".
    """

    names: Sequence[str] = ()
    required: bool = False
    fits: Callable[[str], object] = bool


@dataclass(frozen=True)
class Table:
    """The wanted columns of a file, by field. A row is known by its index, from 0.

    Attributes:
        lines: the line of each row in the file.
        headers: what the file calls each field that it has.
        header_place: the file and line to blame for a missing column.
        separator: None for a workbook.
        notes: how the file was read; parsers of dates add to them.
    """

    path: str
    lines: Sequence[int]
    cells: Mapping[str, Sequence[str]]
    headers: Mapping[str, str]
    header_place: str
    separator: str | None = None
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def column(self, name: str) -> Sequence[str]:
        """All empty if the file lacks the field."""
        return self.cells.get(name) or [""] * len(self)

    def error(self, row: int, cause: str, name: str | None = None) -> InputError:
        column = f", column {self.headers[name]}" if name and name in self.headers else ""
        return InputError(f"{self.path}, line {self.lines[row]}{column}: {cause}")


class _Layout(NamedTuple):
    sheet: Sheet
    header: Line | None
    first_line: int
    candidates: dict[str, list[int]]
    score: tuple[int, ...]


def read_table(
    path: str | Path,
    fields: Mapping[str, Field],
    columns: ColumnChoice = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    setting: str | None = "instance.columns",
    may_be_empty: bool = False,
) -> Table:
    """Read CSV, TSV or Excel. A field's own name is always recognised, and a required field has no empty cell.

    Args:
        columns: the user's own choice: field to header or position from 1, or the fields in the file's order.
        setting: what messages call `columns`; None if the user has no such choice.
    """
    chosen = _chosen(columns, fields, setting or "columns")
    sheets = find_sheets(path, read_bytes(path, MAX_BYTES), encoding)
    layout = _best_layout(path, _named(path, sheets, sheet), fields, chosen)
    positions = _positions(path, layout, fields, chosen, setting)
    titles = layout.header.cells if layout.header else []
    headers = {name: _cell(titles, position) or str(position + 1) for name, position in positions.items()}
    shown = ", ".join(f"{name} from {headers[name]!r}" for name in fields if name in headers)
    heading = f"header on line {layout.header.number}" if layout.header else "no header"
    notes = [f"{Path(path).name} was read as {layout.sheet.description}, {heading}: {shown}"]
    lines: list[int] = []
    cells: dict[str, list[str]] = {name: [] for name in positions}
    for line in _data_lines(path, layout, notes):
        lines.append(line.number)
        for name, position in positions.items():
            cells[name].append(_cell(line.cells, position))
    if not lines and not may_be_empty:
        raise InputError(f"{path}, line {layout.first_line - 1}: no rows below the header")
    table = Table(str(path), lines, cells, headers, _header_place(path, layout), layout.sheet.separator, notes)
    for name in positions:
        if fields[name].required and "" in cells[name]:
            raise table.error(cells[name].index(""), f"the {name} is missing", name)
    return table


def header_key(header: str) -> str:
    """What is left of a header when case, accents, spaces and punctuation are ignored."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header.casefold())))


def _cell(cells: Sequence[str], position: int) -> str:
    cell = cells[position] if position < len(cells) else ""
    # Exports write ="0830" to keep a spreadsheet from dropping the zero.
    return cell[2:-1] if cell.startswith('="') and re.fullmatch(r'="[\w:/. -]*"', cell) else cell


def _chosen(columns: ColumnChoice, fields: Mapping[str, Field], setting: str) -> dict[str, str | int]:
    if isinstance(columns, Mapping):
        chosen = dict(columns)
    elif isinstance(columns, Sequence | None) and not isinstance(columns, str):
        listed = [
            (str(name), position) for position, name in enumerate(columns or (), 1) if name not in (None, "", "_")
        ]
        chosen = dict(listed)
        if len(chosen) < len(listed):
            raise InputError(f"{setting} names a field twice")
    else:
        raise InputError(f"{setting} must be a mapping such as {{{next(iter(fields))}: HEADER}}, or a list of fields")
    for name, column in chosen.items():
        if name not in fields:
            raise InputError(f"{setting}: unknown field {name!r}; the fields are {', '.join(fields)}")
        if not (isinstance(column, str) or (type(column) is int and column >= 1)):
            raise InputError(f"{setting}: {name} must be a header or a position from 1, not {column!r}")
    return chosen


def _named(path: str | Path, sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    names = [sheet.name for sheet in sheets if sheet.name is not None]
    if str(name) not in names:
        present = f"its sheets are {', '.join(map(repr, names))}" if names else "it is not a workbook"
        raise InputError(f"{path}: no sheet {name!r}; {present}")
    return [sheet for sheet in sheets if sheet.name == str(name)]


def _best_layout(
    path: str | Path, sheets: list[Sheet], fields: Mapping[str, Field], chosen: Mapping[str, str | int]
) -> _Layout:
    ranks = {name: _ranks(name, wanted) for name, wanted in fields.items() if name not in chosen}
    layouts, faults = [], []
    for sheet in sheets:
        top: list[Line] = []
        try:
            for line in islice(sheet.lines(), 2 * _HEADER_WITHIN):
                top.append(line)
        except InputError as fault:
            # It may come from trying the wrong separator. If not, it is raised again when the rows are read.
            faults.append(fault)
        if top:
            layouts.append(_layout(sheet, top, fields, ranks, chosen))
    best = max(layouts, key=lambda layout: layout.score, default=None)
    if best is None or (faults and not best.score[0]):
        raise faults[0] if faults else InputError(f"{path}: the file holds no rows")
    rivals = [layout.sheet.name for layout in layouts if layout.score[0] == best.score[0] > 0 and layout.sheet.name]
    if len(rivals) > 1:
        raise InputError(f"{path}: the sheets {', '.join(map(repr, rivals))} all fit; choose one with instance.sheet")
    return best


def _ranks(name: str, wanted: Field) -> dict[str, int]:
    """The field's own name is the surest header, unless it is listed among the others."""
    keys = dict.fromkeys(map(header_key, wanted.names if name in wanted.names else [name, *wanted.names]))
    return {key: rank for rank, key in enumerate(keys)}


def _layout(
    sheet: Sheet,
    top: list[Line],
    fields: Mapping[str, Field],
    ranks: Mapping[str, Mapping[str, int]],
    chosen: Mapping[str, str | int],
) -> _Layout:
    """The header is the row near the top that names most fields."""
    placed = {name: [column - 1] for name, column in chosen.items() if isinstance(column, int)}
    taken = {positions[0] for positions in placed.values()}
    widths = [len(line.cells) for line in top]
    usual = max(widths, key=lambda width: (widths.count(width), width))
    regularity = widths.count(usual) if usual > 1 and sheet.separator != " " else 0
    layouts = []
    for index, line in enumerate(top[:_HEADER_WITHIN]):
        found = _recognised(line, top[index + 1 :], fields, ranks, chosen, taken)
        needed = sum(fields[name].required for name in found)
        score: tuple[int, ...] = (needed, len(found), regularity, len(line.cells) >= usual)
        layouts.append(_Layout(sheet, line, line.number + 1, found | placed, score))
    best = max(layouts, key=lambda layout: layout.score)
    if not placed or (best.header and len(best.candidates) > len(placed) and not _has_digits(best.header)):
        return best
    first, *rest = [line for line in top if len(line.cells) > min(1, max(taken))] or top
    score = (int(usual > max(taken)) * len(placed), 0, regularity, 0)
    own_names = any(header_key(_cell(first.cells, at)) in _ranks(name, fields[name]) for name, [at] in placed.items())
    if not _has_digits(first) and (own_names or (rest and all(map(_has_digits, rest)))):
        return _Layout(sheet, first, first.number + 1, placed, score)
    return _Layout(sheet, None, first.number, placed, score)


def _has_digits(line: Line) -> bool:
    return any(cell[:1].isdigit() for cell in line.cells)


def _recognised(
    line: Line,
    below: Sequence[Line],
    fields: Mapping[str, Field],
    ranks: Mapping[str, Mapping[str, int]],
    chosen: Mapping[str, str | int],
    taken: set[int],
) -> dict[str, list[int]]:
    """For each field, the columns whose headers suit it best, if `line` is the header."""
    found = {}
    for name, header in chosen.items():
        if isinstance(header, str):
            exact = [at for at, cell in enumerate(line.cells) if cell == header]
            key = header_key(header)
            found[name] = exact or [at for at, cell in enumerate(line.cells) if key and header_key(cell) == key]
    taken = taken.union(*found.values())
    suitors: dict[str, list[tuple[int, int]]] = {}
    for at, cell in enumerate(line.cells):
        if at in taken or len(cell) > 200:
            continue
        # A remark in brackets is ignored, unless the header is known with it.
        for remark, key in enumerate((header_key(cell), header_key(re.sub(r"[(\[].*?[)\]]", "", cell)))):
            names = [name for name in ranks if key in ranks[name]]
            if len(names) > 1:
                sample = [text for row in below if (text := _cell(row.cells, at))]
                # A field that has a column under its own name needs no other.
                served = {header_key(other) for other in line.cells[:100]} - {key}
                names = [name for name in names if name not in served] + [name for name in names if name in served]
                names = [max(names, key=lambda name: sum(bool(fields[name].fits(text)) for text in sample))]
            if names:
                suitors.setdefault(names[0], []).append((2 * ranks[names[0]][key] + remark, at))
                break
    found |= {name: [at for rank, at in pairs if rank == min(pairs)[0]] for name, pairs in suitors.items()}
    return {name: positions for name, positions in found.items() if positions}


def _header_place(path: str | Path, layout: _Layout) -> str:
    return f"{path}, line {layout.header.number if layout.header else layout.first_line}"


def _positions(
    path: str | Path, layout: _Layout, fields: Mapping[str, Field], chosen: Mapping[str, str | int], setting: str | None
) -> dict[str, int]:
    place = _header_place(path, layout)
    titles = layout.header.cells if layout.header else []
    present = f" among {', '.join(repr(title[:40]) for title in titles[:30])}" if titles else ""
    for name in [name for name in chosen if name not in layout.candidates]:
        raise InputError(f"{place}: {setting} asks for {chosen[name]!r}, which is not a header{present}")
    missing = [name for name, wanted in fields.items() if wanted.required and name not in layout.candidates]
    if missing or not layout.candidates:
        missing = missing or list(fields)[:1]
        example = ",".join(f"{name}:HEADER" for name in missing)
        advice = f"; set {setting}={{{example}}}, with a header or a position from 1" if setting else ""
        raise InputError(f"{place}: no column for {', '.join(missing)}{present}{advice}")
    for name, positions in layout.candidates.items():
        if len(positions) > 1:
            rivals = " and ".join(f"{at + 1} ({titles[at]!r})" for at in positions[:5])
            advice = f"; choose with {setting}={{{name}:POSITION}}" if setting else ""
            raise InputError(f"{place}: columns {rivals} could be the {name}{advice}")
    return {name: positions[0] for name, positions in layout.candidates.items()}


def _data_lines(path: str | Path, layout: _Layout, notes: list[str]) -> Iterator[Line]:
    """Without comments, ruled lines, repeats of the header, and a footer."""
    titles = layout.header.cells if layout.header else None
    width = max([len(titles or ()), *(positions[0] + 1 for positions in layout.candidates.values())])
    held: list[Line] = []
    passed_over = []
    for line in layout.sheet.lines():
        if line.number < layout.first_line or line.cells == titles:
            continue
        first = next(filter(None, line.cells))
        comment = re.match(r"#+( |$)", first) or (first.startswith("#") and len(line.cells) == 1 < width)
        if comment or all(map(_RULING.fullmatch, line.cells)):
            passed_over.append(line.number)
        elif _FOOTER.match(first) and 2 * sum(map(bool, line.cells)) <= width + (width > 2):
            held.append(line)
        else:
            if titles and layout.sheet.separator and len(line.cells) > width:
                raise InputError(
                    f"{path}, line {line.number}: {len(line.cells)} cells, but the header has {width}; "
                    "a cell that holds the separator needs quotation marks"
                )
            yield from (*held, line)
            held = []
    passed_over += [line.number for line in held]
    if passed_over:
        numbers = ", ".join(map(str, passed_over[:10])) + ", ..." * (len(passed_over) > 10)
        notes.append(f"{Path(path).name}: comments, ruled lines or a footer were passed over on line {numbers}")
