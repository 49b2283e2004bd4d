"""Bus driver scheduling as a `PricedProblem`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from crewlab.plugin import Floats, GraphBuilder, PricedProblem, Ragged, Recipe, ScheduleView, Solution, Verdict, require

from . import rules
from .checker import Shift, verdict_on
from .graph import most_legs, shift_graph
from .pricing.connections import Arrivals, arrivals_of
from .pricing.labels import further_pay_of_routes, new_labels
from .recipes import recipe_for
from .solutions import MATRIX, SHIFTS, matrix_text, shifts_in, shifts_table
from .timetable import Timetable
from .view import timeline_of


@dataclass(frozen=True, eq=False)
class DriverProblem(PricedProblem):
    """Every leg is in exactly one shift, and the number of shifts is free."""

    name: str
    timetable: Timetable

    solution_file = SHIFTS
    cost_step = 1.0
    cost_floor = rules.WORK_PRICE * rules.LEAST_PAID

    def __post_init__(self) -> None:
        driving = self.timetable.end - self.timetable.start
        too_long = f"{self.name}: leg {driving.argmax() + 1} takes {driving.max()} minutes"
        require(driving.max() <= rules.MOST_BLOCK, f"{too_long}, and no driver may exceed {rules.MOST_BLOCK}")

    @property
    def cost_ceiling(self) -> float:  # type: ignore[override]
        """Rides are work, so they cost no more than the longest work lasts."""
        by_time = (rules.WORK_PRICE + 1) * rules.MOST_WORK + rules.MOST_SPAN
        return by_time + rules.SPLIT_PRICE * rules.MOST_SPLITS + rules.CHANGE_PRICE * most_legs(self.timetable)

    @property
    def leg_count(self) -> int:
        return len(self.timetable.start)

    def graph(self) -> GraphBuilder:
        return shift_graph(self.timetable)

    @cached_property
    def arrivals(self) -> Arrivals:
        """The graph's arcs in the order in which the pricer needs them."""
        return arrivals_of(self.builder)

    def route_costs(self, routes: Ragged, graph_costs: Floats) -> Floats:
        labels = new_labels(int(routes.lengths.max()))
        return graph_costs + further_pay_of_routes(self.timetable, routes.starts, routes.items, labels)

    def check(self, solution: Solution) -> Verdict:
        return verdict_on(self.timetable, shifts_in(solution, self.leg_count))

    def table_of(self, routes: list[list[int]]) -> Solution:
        return shifts_table(routes)

    def routes_in(self, solution: Solution) -> list[list[int]]:
        return list(shifts_in(solution, self.leg_count).values())

    def further_files(self, solution: Solution) -> Mapping[str, str]:
        return {MATRIX: matrix_text(self.routes_in(solution), self.leg_count)}

    def schedule_view(self, solution: Solution) -> ScheduleView:
        shifts = shifts_in(solution, self.leg_count)
        timelines = [timeline_of(name, Shift(self.timetable, legs)) for name, legs in shifts.items()]
        return ScheduleView(timelines, row_word="shift", task_word="leg")

    def defaults(self, method: str | None) -> Recipe:
        return recipe_for(self.leg_count)
