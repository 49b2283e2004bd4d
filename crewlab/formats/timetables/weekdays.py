"""Days of operation as airlines write them: Daily, 1.3.5.., X67, Mon-Fri, Except TUE/THU, MTWTF--, 1111100."""

from __future__ import annotations

import re

from crewlab.formats.timetables.services import EVERY_DAY

NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_GROUPS = dict.fromkeys(("daily", "dly", "d", "all", "everyday", "täglich", "quotidien", "diario"), EVERY_DAY)
_GROUPS |= {"weekday": frozenset(range(5)), "weekend": frozenset((5, 6))}
_SHORT = {"m": 0, "w": 2, "f": 4, "di": 1, "mi": 2, "do": 3, "so": 6}
_IDLE = ".-_ 0*"


def parse_weekdays(cell: str) -> frozenset[int] | None:
    """Monday is 0 here, and 1 in the cell. None if the cell names no day or is not understood."""
    text = cell.lower().replace("\u2013", "-").replace("…", "...").strip()
    if re.fullmatch(r"[01]{7}|[yn._-]{7}|[x._-]{7}", text):
        return frozenset(day for day, mark in enumerate(text) if mark in "1yx") or None
    for week, first in (("1234567", 0), ("mtwtfss", 0), ("smtwtfs", 6)):
        if len(text) == 7 and all(mark in _IDLE + letter for mark, letter in zip(text, week, strict=True)):
            return frozenset((first + day) % 7 for day, mark in enumerate(text) if mark not in _IDLE) or None
    parts = re.split(r"\b(?:except|exc|ex|not|x)(?![a-z])\.?", text, maxsplit=1)
    if len(parts) == 1:
        return _listed(text)
    flown, idle = _listed(parts[0]) if parts[0].strip() else EVERY_DAY, _listed(parts[1])
    return (flown - idle or None) if flown and idle else None


def _listed(text: str) -> frozenset[int] | None:
    text = re.sub(r"\b(every|all) days?\b", "daily", text)
    text = re.sub(r"\b(every|only|on|and)\b", " ", text).strip(" ,(")
    if re.fullmatch(r"[0-7 ._*-]*", text) and not re.fullmatch(r"[1-7] ?- ?[1-7]", text):
        digits = re.findall("[1-7]", text)
        # Without its place in a mask of seven, a zero may be a Sunday.
        if len(set(digits)) < len(digits) or "0" in text:
            return None
        return frozenset(int(digit) - 1 for digit in digits) or None
    days: set[int] = set()
    text = re.sub(r" ?(-|\bto\b|\bthru\b|\bthrough\b) ?", "-", text)
    for part in filter(None, re.split(r"[ ,;/&+|.()]+", text)):
        if group := _GROUPS.get(part.removesuffix("s")):
            days |= group
            continue
        words = part.split("-") if "-" in part or _day(part) is not None else _run_together(part)
        named = [day for day in map(_day, words) if day is not None]
        if len(named) < len(words):
            return None
        if part.count("-") == 1:
            named = [(named[0] + step) % 7 for step in range((named[1] - named[0]) % 7 + 1)]
        days.update(named)
    return frozenset(days) or None


def _run_together(part: str) -> list[str]:
    """MoWeFr and MonWedFri."""
    words = re.findall(r"mon|tue|wed|thu|fri|sat(?![uh])|sun|mo|tu|we|th|fr|sa|su|[mwf1-7]", part)
    return words if "".join(words) == part else [part]


def _day(word: str) -> int | None:
    if len(word) == 1 and word in "1234567":
        return int(word) - 1
    stems = (word, word.removesuffix("s"))
    named = (day for day, name in enumerate(NAMES) for stem in stems if len(stem) > 1 and name.startswith(stem))
    return next(named, _SHORT.get(word))
