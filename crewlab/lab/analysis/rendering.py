"""Tables and paragraphs as text, Markdown, LaTeX or CSV. Each format escapes what it would otherwise interpret."""

from __future__ import annotations

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from itertools import groupby

from rich.cells import cell_len

from crewlab.formats.solutions import formula_safe
from crewlab.lab.analysis.table import NO_NUMBER, Cell, Number, Table, printable

Block = Table | str

# An underscore inside a word means nothing to Markdown, and most of our names have one.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$!#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_LATEX = str.maketrans(
    {letter: f"\\{letter}" for letter in "&%$#_{}"}
    | {letter: f"{{{letter}}}" for letter in "[]*`"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "≥": r"$\geq$", "≤": r"$\leq$"}
)


def render(blocks: Sequence[Block], form: str) -> str:
    """CSV holds the tables alone, with their titles if there are several."""
    if form == "csv":
        tables = [block for block in blocks if isinstance(block, Table)]
        return "\n".join(_csv(table, titled=len(tables) > 1) for table in tables)
    write_table, write_paragraph = _WRITERS[form]
    parts = (write_table(block) if isinstance(block, Table) else write_paragraph(block) for block in blocks)
    return "\n\n".join(parts) + "\n"


def _spans(table: Table, level: int) -> list[tuple[str, int]]:
    """The headings of one level, each with the number of columns under it."""
    if level == len(table.header[0]) - 1:
        return [(heading[level], 1) for heading in table.header]
    return [(path[-1], len(list(same))) for path, same in groupby(heading[: level + 1] for heading in table.header)]


def _text(table: Table) -> str:
    levels = range(len(table.header[0]))
    head = [[part for name, span in _spans(table, level) for part in [name] + [""] * (span - 1)] for level in levels]
    lines = [[printable(cell) for cell in row] for row in (*head, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(len(head), ["-" * width for width in widths])
    right = [table.is_numeric(column) for column in range(len(widths))]

    def padded(text: str, column: int) -> str:
        space = " " * (widths[column] - cell_len(text))
        return space + text if right[column] else text + space

    body = ("  ".join(padded(text, column) for column, text in enumerate(line)).rstrip() for line in lines)
    return "\n".join([printable(table.title), *body, *map(_text_paragraph, table.notes)])


def _text_paragraph(text: str) -> str:
    return textwrap.fill(printable(text), 120, break_long_words=False, break_on_hyphens=False)


def _markdown(table: Table) -> str:
    header = [" ".join(filter(None, heading)) for heading in table.header]
    lines = [[_markdown_text(cell) for cell in row] for row in (header, *table.rows)]
    lines.insert(1, ["--:" if table.is_numeric(column) else "---" for column in range(len(header))])
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return "\n\n".join([f"## {_markdown_text(table.title)}", body, *map(_markdown_text, table.notes)])


def _markdown_text(cell: Cell) -> str:
    return cell.text if isinstance(cell, Number) else _MARKDOWN.sub(r"\\\g<0>", printable(cell))


def _latex(table: Table) -> str:
    def heading(name: str, span: int) -> str:
        return _latex_text(name) if span == 1 else rf"\multicolumn{{{span}}}{{c}}{{{_latex_text(name)}}}"

    alignment = "".join("r" if table.is_numeric(column) else "l" for column in range(len(table.header)))
    head = [[heading(*span) for span in _spans(table, level)] for level in range(len(table.header[0]))]
    return "\n".join(
        [
            r"\begin{table}",
            rf"\caption{{{_latex_text(table.title)}}}",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\hline",
            *(" & ".join(line) + r" \\" for line in head),
            r"\hline",
            *(" & ".join(map(_latex_text, row)) + r" \\" for row in table.rows),
            r"\hline",
            r"\end{tabular}",
            *(rf"\par {_latex_text(note)}" for note in table.notes),
            r"\end{table}",
        ]
    )


def _latex_text(cell: Cell) -> str:
    return printable(cell).translate(_LATEX).replace("--", "-{}-")


def _csv(table: Table, titled: bool) -> str:
    text = io.StringIO()
    rows = [*([[table.title]] if titled else []), *zip(*table.header, strict=True), *table.rows]
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def _csv_cell(cell: Cell) -> object:
    if not isinstance(cell, Number):
        return formula_safe(printable(cell))
    if math.isnan(cell.value):
        return "" if cell.text == NO_NUMBER.text else cell.text
    # A bound must not pass for a measurement.
    return cell.text if cell.text.startswith(("≥", "≤")) else f"{cell.value:.12g}"


_WRITERS: dict[str, tuple[Callable[[Table], str], Callable[[str], str]]] = {
    "text": (_text, _text_paragraph),
    "markdown": (_markdown, _markdown_text),
    "latex": (_latex, _latex_text),
}
