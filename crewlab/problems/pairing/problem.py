"""The pairing problem: a timetable under rules."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from crewlab.model.columns import Columns
from crewlab.model.errors import require
from crewlab.model.master import Master
from crewlab.model.problem import Bar, Solution, Verdict
from crewlab.model.recipe import Recipe
from crewlab.model.schedule_view import ScheduleView
from crewlab.model.starting import Replan
from crewlab.model.steps import Steps
from crewlab.problems.pairing.cautions import schedule_cautions, timetable_cautions
from crewlab.problems.pairing.checker import check_schedule, read_pairings
from crewlab.problems.pairing.cost_step import cost_step
from crewlab.problems.pairing.density import is_dense
from crewlab.problems.pairing.earlier_plan import EarlierPlan, Pairing
from crewlab.problems.pairing.enumeration import all_pairings
from crewlab.problems.pairing.fingerprint import fingerprint_of
from crewlab.problems.pairing.judge import Judge
from crewlab.problems.pairing.network import PairingNetwork
from crewlab.problems.pairing.planner_tables import PlannerTables
from crewlab.problems.pairing.reachability import reachable
from crewlab.problems.pairing.replanning import fit_earlier
from crewlab.problems.pairing.rules import PairingRules
from crewlab.problems.pairing.standing_network import StandingNetwork
from crewlab.problems.pairing.timetable import Leg, Timetable
from crewlab.problems.pairing.view import pairing_view
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Floats, Ints, Ragged
from crewlab.runtime.deadline import Clock, Deadline
from crewlab.runtime.run import Run

# Explaining uncovered legs may run this long past the time limit.
_GRACE_SECONDS = 0.5
# On a longer timetable, dives that cut at every step take too long to be the default.
_MOST_LEGS_FOR_CUTS = 2500
# Why a leg is open, by whether a legal pairing can operate it.
_REASONS = {
    False: "no legal pairing can operate {}",
    True: "a legal pairing can operate {}",
    None: "there was no time to see whether a legal pairing can operate {}",
}


@dataclass(frozen=True)
class PairingProblem:
    timetable: Timetable
    rules: PairingRules
    earlier: EarlierPlan = field(default_factory=EarlierPlan)

    solution_file = "pairings.csv"

    def __post_init__(self) -> None:
        timetable = self.timetable
        require(len(timetable.legs) > 0, f"{self.name} has no legs")
        require(len(set(timetable.bases)) == len(timetable.bases) > 0, f"{self.name} needs bases, each named once")
        require(len({leg.name for leg in timetable.legs}) == len(timetable.legs), f"{self.name} repeats a leg's name")
        for leg in timetable.legs:
            require(0 <= leg.departs < leg.arrives, f"leg {leg.name} must depart after the start and before it arrives")
        for kind in self.rules.types:
            unknown = sorted(set(kind.bases or ()) - set(timetable.bases))
            require(not unknown, f"pairing type {kind.name} names {', '.join(unknown)}, which is not a base")

    @property
    def name(self) -> str:
        return self.timetable.name

    @property
    def notes(self) -> Sequence[str]:
        return [*self.timetable.notes, *timetable_cautions(self.timetable, self.rules)]

    @property
    def legs(self) -> list[Leg]:
        """In the order of the master's rows."""
        return self.timetable.by_departure

    @cached_property
    def network(self) -> PairingNetwork:
        """Of the pairings beside the locked ones."""
        return PairingNetwork(self.earlier.left_to_plan(self._judge), self.rules)

    def _master_network(self, run: Run) -> PairingNetwork | StandingNetwork:
        # Building it asks the user's rules about every leg.
        with out_of_time_at(run.deadline):
            network = self.network
        if not (self.earlier.standing and self.rules.costs.changed_pairing):
            return network
        standing = network.columns(*self._routes_of(self.earlier.standing), run)
        return StandingNetwork(network, standing, self.rules.costs.changed_pairing)

    @property
    def _judge(self) -> Judge:
        return Judge(self.timetable, self.rules)

    def fingerprint(self) -> str:
        return fingerprint_of(self.timetable, self.rules, self.earlier)

    def defaults(self, method: str | None) -> Recipe:
        if self._gains_from_cuts:
            return Recipe.named("base_limits")
        # The network of legs cannot tell a standing pairing from a changed one.
        charges_changes = bool(self.earlier.standing and self.rules.costs.changed_pairing)
        return Recipe.named("dense_pairing" if self._is_dense and not charges_changes else "pairing")

    @property
    def _gains_from_cuts(self) -> bool:
        """Daily limits widen the LP's gap where a base has few duties a day, and so on small timetables."""
        limits = self.timetable.base_limits
        has_daily_limits = limits is not None and bool(limits.duties)
        return has_daily_limits and len(self.timetable.legs) <= _MOST_LEGS_FOR_CUTS and not self.rules.callbacks

    @cached_property
    def _is_dense(self) -> bool:
        return is_dense(self.timetable, self.rules)

    def master(self, priced: bool, run: Run) -> Master:
        network = self._master_network(run)
        none = network.columns(np.empty(0, np.int32), Ragged.of([]), run)
        return Master(
            network.rows,
            none if priced else all_pairings(network, run),
            network if priced else None,
            offset=math.fsum(self._judge.pairing(*pairing).cost for pairing in self.earlier.locked),
            cost_step=cost_step(self.timetable, self.rules),
            start=none,
            steps=self._steps(),
            uncoverable=self._unreachable,
            without_functions=partial(self._master_without_functions, run) if self.network.black_box.rules else None,
        )

    def _master_without_functions(self, run: Run) -> Master:
        """Those over single legs stay, since the network holds them exactly."""
        on_legs = tuple(callback for callback in self.rules.callbacks if callback.scope == "leg")
        return replace(self, rules=replace(self.rules, callbacks=on_legs)).master(True, run)

    def _steps(self) -> Steps:
        """Each leg operated, and then each as a deadhead."""
        legs = self.legs * 2
        return Steps(
            tasks=len(self.legs),
            ids=[leg.name for leg in self.legs] + [f"{leg.name} (deadhead)" for leg in self.legs],
            starts=np.array([leg.departs for leg in legs], np.float64),
            ends=np.array([leg.arrives for leg in legs], np.float64),
            origins=[leg.origin for leg in legs],
            destinations=[leg.destination for leg in legs],
            connections=self.network.connections,
        )

    def _unreachable(self, legs: Ints, deadline: Deadline) -> Ints:
        answers = self._reachable(legs[legs < len(self.legs)].tolist(), deadline)
        return np.array([leg for leg in legs.tolist() if answers.get(leg) is False], np.int64)

    def _reachable(self, legs: Sequence[int], deadline: Deadline) -> dict[int, bool]:
        """All that is known of which legs a legal pairing can operate, once these have been looked into."""
        if unknown := [leg for leg in legs if leg not in self._known_reachable]:
            self._known_reachable.update(reachable(self.network, np.array(unknown, np.int64), self._is_dense, deadline))
        return self._known_reachable

    @cached_property
    def _known_reachable(self) -> dict[int, bool]:
        return {}

    def solution(self, chosen: Columns, amounts: Floats | None = None) -> Solution:
        assert chosen.routes is not None
        assert chosen.owners is not None
        pairings, count = list(self.earlier.locked), len(self.legs)
        for column, owner in enumerate(chosen.owners):
            route = chosen.routes.at(column).tolist()
            legs = tuple(self.legs[step % count]._replace(deadhead=step >= count) for step in route)
            pairings.append((self.timetable.bases[owner], legs))
        return self._solution_of(pairings)

    def _solution_of(self, pairings: Sequence[Pairing]) -> Solution:
        in_order = sorted(pairings, key=lambda pairing: [self._leg_numbers[leg.name] for leg in pairing[1]])
        return self._tables.pairings(in_order, self.earlier.names(in_order))

    def totals(self, solution: Solution) -> Solution:
        """By base and kind of cost."""
        pairings = self._pairings_in(solution)
        return self._tables.totals(pairings, self.earlier.changed(pairings))

    @cached_property
    def _tables(self) -> PlannerTables:
        return PlannerTables(self.timetable, self.rules)

    def columns_of(self, solution: Solution, run: Run) -> Columns:
        """A locked pairing is no column. One that operates no leg is of no use, and is left out too."""
        free = [pairing for pairing in self._pairings_in(solution) if pairing not in self.earlier.locked]
        useful = [(base, legs) for base, legs in free if not all(leg.deadhead for leg in legs)]
        return self._master_network(run).columns(*self._routes_of(useful), run)

    def _pairings_in(self, solution: Solution) -> list[Pairing]:
        pairings, _ = read_pairings(self.timetable, solution)
        return [(base, tuple(legs)) for base, legs in pairings.values()]

    def _routes_of(self, pairings: Collection[Pairing]) -> tuple[Ints, Ragged]:
        """Their owners and their steps."""
        owners = [self.timetable.bases.index(base) for base, _ in pairings]
        routes = [
            [self._leg_numbers[leg.name] + (len(self.legs) if leg.deadhead else 0) for leg in legs]
            for _, legs in pairings
        ]
        return np.array(owners, np.int32), Ragged.of(routes)

    @cached_property
    def _leg_numbers(self) -> dict[str, int]:
        return {leg.name: number for number, leg in enumerate(self.legs)}

    def replanned(self, start: Solution | None, lock: Solution | None) -> Replan:
        timetable, earlier, first = fit_earlier(self.timetable, self.rules, start, lock)
        problem = replace(self, timetable=timetable, earlier=earlier)
        return Replan(problem, problem._solution_of(first))

    def check(self, solution: Solution) -> Verdict:
        verdict = check_schedule(self.timetable, self.rules, solution)
        if self.earlier == EarlierPlan():
            return verdict
        return self.earlier.judged(verdict, self._pairings_in(solution), self.rules.costs.changed_pairing)

    def open_legs(self, solution: Solution, run: Run) -> dict[str, str]:
        """By name, the legs that need a crew and have none, each with the reason."""
        answers = self._open_and_reachable(solution, run)
        return {self.legs[leg].name: _REASONS[answer].format("it") for leg, answer in answers.items()}

    def explain(self, solution: Solution, run: Run) -> Sequence[str]:
        """For each uncovered leg, whether any legal pairing can operate it."""
        answers = self._open_and_reachable(solution, run)
        sentences = []
        for answer, reason in _REASONS.items():
            if names := [self.legs[leg].name for leg in answers if answers[leg] is answer]:
                which = "each" if answer else "them"
                sentences.append(f"Uncovered legs ({len(names)}); {reason.format(which)}: {', '.join(names)}")
        if self.rules.acclimatised.degrees is not None:
            pairings, _ = read_pairings(self.timetable, solution)
            sentences += schedule_cautions(self._judge, pairings)
        return sentences

    def _open_and_reachable(self, solution: Solution, run: Run) -> dict[int, bool | None]:
        """For each open leg, whether a legal pairing can operate it; None if there was no time to see."""
        roles = zip(solution.column("leg"), solution.column("role"), strict=True)
        operated = {name for name, role in roles if role == "operate"}
        needs_crew = self.timetable.needs_crew
        uncovered = [number for number, leg in enumerate(self.legs) if needs_crew(leg) and leg.name not in operated]
        clock = run.deadline.clock
        deadline = Deadline(clock.now() + min(max(run.deadline.remaining, _GRACE_SECONDS), 30), clock)
        answers = self._reachable(uncovered, deadline)
        return {leg: answers.get(leg) for leg in uncovered}

    def schedule_view(self, solution: Solution) -> ScheduleView:
        # The reasons are those that `explain` has found; no more time goes into them.
        finished = Run(Deadline(clock=Clock(interrupted=True)))
        return pairing_view(self.timetable, self._tables, solution, self.open_legs(solution, finished))

    def bars(self, solution: Solution) -> Sequence[Bar]:
        pairings, _ = read_pairings(self.timetable, solution)
        return [
            Bar(f"{name} ({base})", leg.departs, leg.arrives, leg.name, "deadhead" if leg.deadhead else "operate")
            for name, (base, legs) in pairings.items()
            for leg in legs
        ]
