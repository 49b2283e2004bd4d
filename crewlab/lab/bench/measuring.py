"""One case under one variant, in a process of its own, so that its peak memory is its own."""

from __future__ import annotations

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from crewlab.formats.solutions import write_solution
from crewlab.lab.analysis.experiment import Overrides
from crewlab.lab.choices import Choices
from crewlab.lab.earlier_solutions import EarlierSolutions
from crewlab.lab.run_folder import metrics_of
from crewlab.lab.running.describing import with_rules
from crewlab.lab.settings import build_instance
from crewlab.model.errors import InputError, WrongAnswer
from crewlab.model.limits import Limits
from crewlab.model.result import Result
from crewlab.registry import FAMILIES, LIST_FAMILIES
from crewlab.solving import solve_composed

# Noise matters less in a longer run, and repeating it would make a suite take hours.
REPEATED_BELOW_SECONDS = 2.0


@dataclass(frozen=True)
class Measurement:
    """The run of median time. Its metrics are those of MLflow, `peak_megabytes` and `seconds_to_best`."""

    status: str
    timed_out: bool = False
    metrics: dict[str, float] = field(default_factory=dict)
    reason: str = ""


def measure(overrides: Overrides, repeats: int, folder: Path | None) -> Measurement:
    """Writes the solution into `folder`, if there is one."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])
    with ProcessPoolExecutor(1, context) as worker:
        try:
            return worker.submit(_measure, overrides, repeats, folder).result()
        except InputError as error:
            return Measurement("skipped", reason=str(error))
        except WrongAnswer as error:
            return Measurement("error", reason=str(error))
        except (BrokenProcessPool, MemoryError):
            return Measurement("error", reason="the process died, perhaps for lack of memory")


def _measure(overrides: Overrides, repeats: int, folder: Path | None) -> Measurement:
    config = _config(overrides)
    instance = build_instance(config)
    limits = Limits.of(config)
    choices = Choices.of(config, overrides)
    plan_for = EarlierSolutions.of(config).plan_for
    results: list[Result] = []
    while len(results) < repeats and all(result.seconds["solve"] < REPEATED_BELOW_SECONDS for result in results):
        results.append(
            solve_composed(instance, partial(choices.composition, gap=limits.gap), limits, plan_for=plan_for)
        )
    median = sorted(results, key=lambda result: result.seconds["solve"])[(len(results) - 1) // 2]
    if folder is not None and median.solution is not None:
        write_solution(folder, median.solution)
    # A large integer program is solved in a child process.
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    peak_megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    metrics = metrics_of(median.as_dict()) | {"peak_megabytes": peak_megabytes} | _time_to_best(median)
    return Measurement(median.status, median.stopped_by == "time_limit", metrics)


def _time_to_best(result: Result) -> dict[str, float]:
    """From the end of reading until the run first held its final objective."""
    if result.objective is None:
        return {}
    objectives = [point for point in result.trace if point.objective is not None]
    first = min(objectives, key=lambda point: (point.objective, point.seconds))
    return {"seconds_to_best": first.seconds - result.seconds["read"]}


def _config(overrides: Overrides) -> dict[str, Any]:
    """What Hydra would compose, without its second of start-up."""
    node = OmegaConf.create()
    # Parameters come last, so that they do not decide the order of a list's members.
    for key, value in sorted(overrides.items(), key=lambda override: "." in override[0]):
        if key == "rules":
            OmegaConf.update(node, "rules.defaults", [value])
        elif key in LIST_FAMILIES:
            for member in value if isinstance(value, list | tuple) else [value]:
                OmegaConf.update(node, f"{key}.{member}.name", member)
        else:
            OmegaConf.update(node, f"{key}.name" if key in FAMILIES else key, value)
    config: Any = OmegaConf.to_container(node)
    return with_rules(config, overrides.get("rules"))
