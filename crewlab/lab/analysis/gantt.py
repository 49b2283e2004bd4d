"""A schedule as an SVG Gantt chart. It is written as text, because every run draws one and Matplotlib is slow."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from html import escape

from crewlab.lab.analysis.table import printable
from crewlab.model.problem import Bar

_HOUR, _DAY = 60, 1440
_LINE_HEIGHT, _LETTER_WIDTH, _TOP = 16, 6.2, 44
_NARROWEST, _WIDEST = 900, 6000
_COLOURS = ("#8ec1e6", "#f3bd6b", "#8fd3b6", "#dba6c8", "#c9c9c9", "#f09c80", "#e6df7c")


def gantt_svg(bars: Sequence[Bar]) -> str:
    """Lines keep the order in which they first appear. Pointing at a bar shows its label and times."""
    lines = {line: _TOP + _LINE_HEIGHT * row for row, line in enumerate(dict.fromkeys(bar.line for bar in bars))}
    colours = {kind: _COLOURS[n % len(_COLOURS)] for n, kind in enumerate(dict.fromkeys(bar.kind for bar in bars))}
    first = math.floor(min(bar.start for bar in bars) / _HOUR) * _HOUR
    minutes = max(max(bar.end for bar in bars) - first, _HOUR)
    # Wide enough for a usual bar to hold a short label.
    usual = max(statistics.median(bar.end - bar.start for bar in bars), 1)
    scale = min(max(60 / usual * minutes, _NARROWEST), _WIDEST) / minutes
    left = 12 + _LETTER_WIDTH * max(map(len, lines))
    width, height = left + scale * minutes + 50, _TOP + _LINE_HEIGHT * len(lines) + 8

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" '
        f'viewBox="0 0 {width:.0f} {height}" font-family="sans-serif" font-size="10">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    x = left
    for kind, colour in colours.items():
        parts.append(f'<rect x="{x:.0f}" y="6" width="12" height="12" fill="{colour}"/>{_text(x + 16, 16, kind)}')
        x += 32 + _LETTER_WIDTH * len(kind)
    for row, (line, y) in enumerate(lines.items()):
        if row % 2:
            parts.append(f'<rect y="{y}" width="100%" height="{_LINE_HEIGHT}" fill="#f5f5f5"/>')
        parts.append(_text(4, y + 12, line))
    step = next((hours * _HOUR for hours in (1, 2, 3, 6, 12) if hours * _HOUR * scale >= 80), None)
    step = step or _DAY * math.ceil(45 / (_DAY * scale))
    for minute in range(math.ceil(first / step) * step, int(first + minutes) + 1, step):
        x = left + scale * (minute - first)
        name = _clock(minute) if minute % _DAY else f"day {minute // _DAY + 1}"
        parts.append(f'<path d="M{x:.1f} {_TOP - 16}V{height}" stroke="#ddd"/>{_text(x + 3, _TOP - 6, name)}')
    for bar in bars:
        x, y, length = left + scale * (bar.start - first), lines[bar.line], max(scale * (bar.end - bar.start), 1)
        hint = f"{bar.line}: {bar.label} ({bar.kind}), {_moment(bar.start)} to {_moment(bar.end)}"
        label = _text(x + 2, y + 12, bar.label) if _LETTER_WIDTH * len(bar.label) <= length else ""
        parts.append(
            f'<g><title>{escape(printable(hint))}</title><rect x="{x:.1f}" y="{y + 1}" width="{length:.1f}" '
            f'height="{_LINE_HEIGHT - 2}" fill="{colours[bar.kind]}" stroke="#555" stroke-width=".4"/>{label}</g>'
        )
    return "\n".join([*parts, "</svg>\n"])


def _text(x: float, y: float, text: str) -> str:
    return f'<text x="{x:.1f}" y="{y}">{escape(printable(text))}</text>'


def _moment(minute: float) -> str:
    return f"day {int(minute // _DAY) + 1} {_clock(minute)}"


def _clock(minute: float) -> str:
    return f"{int(minute % _DAY // _HOUR):02}:{int(minute % _HOUR):02}"
