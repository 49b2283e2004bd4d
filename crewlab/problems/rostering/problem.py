"""The rostering problem, as methods see it."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from crewlab.heuristics.annealing import Annealing
from crewlab.model.columns import Columns
from crewlab.model.master import Master
from crewlab.model.problem import Bar, Solution, Verdict
from crewlab.model.recipe import Recipe
from crewlab.model.schedule_view import ScheduleView
from crewlab.model.starting import Replan
from crewlab.model.steps import Steps
from crewlab.problems.rostering.checker import Checker
from crewlab.problems.rostering.first_roster import annealed_roster, greedy_roster
from crewlab.problems.rostering.generator import LineFilter, generate
from crewlab.problems.rostering.model import RosterModel
from crewlab.problems.rostering.network import RosterNetwork
from crewlab.problems.rostering.overcover import lines_and_releases, planned_columns
from crewlab.problems.rostering.period import Period
from crewlab.problems.rostering.replanning import fitted_start, with_lock
from crewlab.problems.rostering.roster_file import FILENAME, roster_bars, roster_table
from crewlab.problems.rostering.rules import RosterRules
from crewlab.problems.rostering.shortage import explain_shortage, unflyable_among
from crewlab.problems.rostering.view import roster_view
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Floats, Ragged
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.run import Run


@dataclass(frozen=True, eq=False)
class RosterProblem:
    """Give the period's trips to its crew.

    Attributes:
        line_filter: for methods that list their columns.
        annealing: whether the default heuristics have it. A method without heuristics follows this too.
        strategies: the defaults. Instances give their own, with a gap.
    """

    period: Period
    rules: RosterRules = field(default_factory=RosterRules)
    line_filter: LineFilter = field(default_factory=LineFilter)
    annealing: bool = True
    strategies: Recipe = field(default_factory=lambda: replace(Recipe.named("rostering"), gap=0.0))

    @property
    def name(self) -> str:
        return self.period.name

    @property
    def solution_file(self) -> str:
        return FILENAME

    @property
    def notes(self) -> Sequence[str]:
        return self.period.notes

    @cached_property
    def _model(self) -> RosterModel:
        return RosterModel(self.period, self.rules)

    @cached_property
    def steps(self) -> Steps:
        """The trips. Most follow each other through a chain of waiting, so there are no connections to choose among."""
        trips = self.period.trips
        bases = [trip.base for trip in trips]
        return Steps(
            tasks=len(trips),
            ids=[trip.name for trip in trips],
            starts=np.array([trip.starts for trip in trips], np.float64),
            ends=np.array([trip.ends for trip in trips], np.float64),
            origins=bases,
            destinations=bases,
        )

    def fingerprint(self) -> str:
        period = self.period
        return hashlib.sha256(
            repr((period.start, period.days, period.trips, period.crew, self.rules)).encode()
        ).hexdigest()

    def defaults(self, method: str | None) -> Recipe:
        others = [name for name in self.strategies.heuristics or () if name != "annealing"]
        return replace(self.strategies, heuristics=["annealing", *others] if self.annealing else others)

    def annealed(self, run: Run, annealing: Annealing | None = None) -> Columns:
        """A roster found by simulated annealing, for `heuristics=[annealing]`."""
        annealing = annealing or Annealing()
        model = self._model_in_time(run)
        with run.phase("annealing"):
            return annealed_roster(model, annealing.team_size, annealing.repair, run.seed, run.deadline)

    def filled_greedily(self, run: Run) -> Columns:
        """The roster of one greedy pass, for `heuristics=[greedy]`."""
        model = self._model_in_time(run)
        with run.phase("greedy"):
            return greedy_roster(model, run.deadline)

    def _model_in_time(self, run: Run) -> RosterModel:
        # Building it may ask the user's rules about every trip for every crew member.
        with out_of_time_at(run.deadline):
            return self._model

    def master(self, priced: bool, run: Run) -> Master:
        return self.master_from(self.annealed(run) if self.annealing else None, priced, run)

    def master_from(self, start: Columns | None, priced: bool, run: Run) -> Master:
        """The lines of the `start` head the list, and bases where it spends nothing are not priced."""
        model = self._model_in_time(run)
        master = partial(
            Master,
            model.rows,
            cost_step=model.cost_step,
            owner_rows=model.owner_rows,
            steps=self.steps,
            uncoverable=partial(unflyable_among, model),
        )
        if priced:
            start = _bare_roster(model) if start is None else start
            network = RosterNetwork(model, _settled(model, start))
            return master(start, network, start=start)
        with run.phase("generate"):
            first = model.columns(np.empty(0, np.int32), Ragged.of([])) if start is None else start
            try:
                pool, complete = generate(model, self.line_filter, first, run.deadline)
            except OutOfTime:
                # A first roster in which somebody flies more than their requests is still worth reporting.
                if len(model.lines(first).items) <= model.owners["requests"].sum():
                    raise
                pool, complete = replace(first, identities=None), False
        start = None if start is None else pool.take(np.arange(len(start)))
        return master(pool, complete=complete, start=start)

    def solution(self, chosen: Columns, amounts: Floats | None = None) -> Solution:
        return roster_table(self.period, *lines_and_releases(self._model, chosen))

    def columns_of(self, solution: Solution, run: Run) -> Columns:
        with out_of_time_at(run.deadline):
            model = self._model
        return planned_columns(model, solution)

    def replanned(self, start: Solution | None, lock: Solution | None) -> Replan:
        period = self.period if lock is None else with_lock(self.period, lock)
        if start is not None:
            start, notes = fitted_start(period, self.rules, start)
            period = replace(period, notes=(*period.notes, *notes))
        return Replan(replace(self, period=period), start)

    def check(self, solution: Solution) -> Verdict:
        return Checker(self.period, self.rules).check(solution)

    def explain(self, solution: Solution, run: Run) -> Sequence[str]:
        fairness = (
            "Credit is {credit_hours_mean:.1f} hours on average (sd {credit_hours_sd:.2f}, {credit_hours_min:.1f} to "
            "{credit_hours_max:.1f}), and trips take {days_worked_mean:.1f} days (sd {days_worked_sd:.2f}); "
            "{history_violation} history days are violated and {preferences_missed} preferences missed."
        )
        measures = Checker(self.period, self.rules).fairness(solution)
        return [fairness.format(**measures), *explain_shortage(self._model, solution, run)]

    def schedule_view(self, solution: Solution) -> ScheduleView:
        trips = self.period.trips
        unflyable = unflyable_among(self._model, np.arange(len(trips)), Deadline())
        return roster_view(self.period, solution, {trips[trip].name for trip in unflyable})

    def bars(self, solution: Solution) -> Sequence[Bar]:
        return roster_bars(self.period, solution)


def _bare_roster(model: RosterModel) -> Columns:
    """Everybody flies their requests and nothing else."""
    alone = np.flatnonzero(model.sizes == 1)
    return model.columns(alone, Ragged.of([model.requests(owner).tolist() for owner in alone.tolist()]))


def _settled(model: RosterModel, start: Columns) -> Columns:
    """The lines of those bases on which `start` spends nothing. Bases share no rows, and no cost is negative."""
    assert start.owners is not None
    trip_bases = np.array([trip.base for trip in model.period.trips])
    owner_bases = np.array([members[0].base for members in model.members])
    row_bases = np.concatenate([trip_bases, owner_bases, trip_bases[model.quota_trips]])
    shortfall, excess = model.rows.slack(start.activity())
    priced = (shortfall > 0) & (model.rows.shortfall_price > 0) | (excess > 0)
    unsettled = np.concatenate([row_bases[priced], owner_bases[start.owners[start.costs > 0]]])
    return start.take(np.flatnonzero(~np.isin(owner_bases[start.owners], unsettled)))
