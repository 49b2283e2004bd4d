"""Finds the runs of an experiment's jobs, and computes its figures from them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from crewlab.lab.analysis.ablation import is_same_value
from crewlab.lab.analysis.experiment import Experiment, Overrides
from crewlab.lab.analysis.formula import Formula
from crewlab.lab.analysis.stored import StoredRun
from crewlab.lab.analysis.sweep import latest

Job = tuple[str, str]

# A run with other values for these is still that job; the table says what was changed.
_LIMITS = ("time_limit", "threads", "seed")


class Range(NamedTuple):
    """What is known of a value: all of it if both ends agree."""

    low: float = -math.inf
    high: float = math.inf


class Comparison:
    """At the full size if the store has a run that belongs to that size alone, else at the quick size.

    Attributes:
        runs: by case and variant, then by seed; empty for a job that was not run.
        others: how many jobs in the store are not among them.
    """

    def __init__(self, experiment: Experiment, attempts: Sequence[StoredRun]) -> None:
        self.experiment, self.design = experiment, experiment.design
        stored = list(latest(attempts, lambda run: run.tags["crewlab.job"]).values())
        full = self._assigned(stored, quick=False)
        quick = self._assigned(stored, quick=True) if self.design.quick.cases else {}
        self.quick = bool(quick) and full.keys() <= quick.keys()
        jobs = quick if self.quick else full
        self.cases, self.plan = experiment.cases(self.quick), experiment.plan(self.quick)
        self.runs: dict[Job, dict[str, StoredRun]] = {job: {} for job in self.plan}
        for (job, seed), run in latest(jobs, lambda run: (jobs[run], run.params.get("seed", ""))).items():
            self.runs[job][seed] = run
        self.counted = [run for seeds in self.runs.values() for run in seeds.values()]
        self.others = len(stored) - len(self.counted)
        self._recorded = {metric for run in self.counted for metric in run.metrics}
        self._formulas = {key: Formula(figure.formula) for key, figure in self.design.figures.items()}

    def _assigned(self, runs: Sequence[StoredRun], quick: bool) -> dict[StoredRun, Job]:
        """Each run's job is the one whose overrides it has; of several, the one closest to what the run was given."""
        cases, plan = self.experiment.cases(quick), self.experiment.plan(quick)
        assigned = {}
        for run in runs:
            fitting = [
                (case, variant)
                for case, variant in plan
                if all(
                    key in _LIMITS or is_same_value(run.params.get(key, ""), value)
                    for key, value in (cases[case].overrides | self.design.variants[variant]).items()
                )
            ]
            if fitting:
                assigned[run] = min(fitting, key=lambda job: (len(_departures(run, plan[job])), -len(plan[job])))
        return assigned

    def departures(self) -> list[str]:
        """Overrides of the counted runs that the experiment does not ask for."""
        found = {
            f"{key}={run.params[key]}"
            for job, seeds in self.runs.items()
            for run in seeds.values()
            for key in _departures(run, self.plan[job])
        }
        return sorted(found)

    def published(self, job: Job, figure: str) -> float | str | None:
        return self.cases[job[0]].published.get(job[1], {}).get(figure)

    def measured(self, job: Job, figure: str) -> dict[str, Range]:
        """By seed."""
        ranges = {}
        for seed, run in self.runs.get(job, {}).items():
            value = self._value(run, figure)
            cut_short = self.design.figures[figure].effort and run.outcome in ("timed out", "interrupted")
            ranges[seed] = Range() if math.isnan(value) else Range(value, math.inf if cut_short else value)
        return ranges

    def _value(self, run: StoredRun, figure: str) -> float:
        def metric(name: str) -> float:
            # Runs leave out the phases and counters that they never touched.
            untouched = name in self._recorded and name.startswith(("seconds.", "counts."))
            return run.metrics.get(name, 0.0 if untouched else math.nan)

        return self._formulas[figure].value(metric) if run.has_result else math.nan


def _departures(run: StoredRun, planned: Overrides) -> list[str]:
    keys = (
        key for key in dict.fromkeys([*planned, *run.given]) if key in run.params and key not in ("experiment", "quick")
    )
    return [key for key in keys if key not in planned or not is_same_value(run.params[key], planned[key])]
