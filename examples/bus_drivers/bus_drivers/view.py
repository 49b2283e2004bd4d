"""Shifts as the schedule viewer shows them."""

from __future__ import annotations

from crewlab.plugin import Span, Timeline

from .checker import Shift


def timeline_of(name: str, shift: Shift) -> Timeline:
    day, legs = shift.timetable, shift.legs
    spans = [Span("", shift.begins, int(day.start[legs[0]]), "depot work")]
    for leg in legs:
        stops = f"stop {day.origin[leg]}", f"stop {day.destination[leg]}"
        facts = {"tour": str(day.tour[leg])}
        spans.append(Span(str(leg + 1), int(day.start[leg]), int(day.end[leg]), "drive", *stops, facts))
    spans += [Span("", gap.begins, gap.leaves, "break") for gap in shift.breaks]
    spans += [Span("split", gap.begins, gap.leaves, "rest") for gap in shift.splits]
    spans += [Span("", gap.leaves, gap.ends, "ride") for gap in shift.gaps]
    spans.append(Span("", int(day.end[legs[-1]]), shift.ends, "depot work"))
    facts = {
        "work": _hours(shift.work),
        "unpaid breaks": _hours(shift.unpaid),
        "driving blocks": ", ".join(map(_hours, shift.blocks)),
    }
    lasting = sorted((span for span in spans if span.end > span.start), key=lambda span: span.start)
    return Timeline(f"shift {name}", lasting, facts=facts, costs=shift.costs())


def _hours(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"
