"""One job, from its configuration to its folder and its MLflow run."""

from __future__ import annotations

import json
import logging
import math
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, chdir, contextmanager, nullcontext, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf
from threadpoolctl import threadpool_limits

from crewlab.composing import Composition
from crewlab.formats.locations import data_path
from crewlab.lab.choices import names_in
from crewlab.lab.earlier_solutions import EarlierSolutions
from crewlab.lab.isolation.watchdog import watchdog
from crewlab.lab.provenance import code_digest, digest, machine_tags
from crewlab.lab.run_folder import LOG, PLUGIN_FILES, Record, read_result, replacing_run, write_run
from crewlab.lab.running.board import Board
from crewlab.lab.running.clusters import requeueable
from crewlab.lab.running.describing import job_name, parameters, replayed_overrides, run_name
from crewlab.lab.running.inputs import Inputs
from crewlab.lab.running.invocation import Invocation
from crewlab.lab.running.keeping import Keeper
from crewlab.lab.running.overrides import as_override
from crewlab.lab.running.progress import FILE_ONLY, result_line, showing_progress
from crewlab.lab.running.request import Request
from crewlab.lab.running.side_files import write_side_files
from crewlab.lab.running.signals import interruptible
from crewlab.lab.settings import build_instance, settings_of
from crewlab.lab.user_files import file_digest, user_files
from crewlab.model.errors import InputError, Refusal, WrongAnswer
from crewlab.model.limits import Limits
from crewlab.model.outcome import unread_result
from crewlab.model.parameters import typed
from crewlab.model.problem import Problem
from crewlab.model.result import Result, Status
from crewlab.model.starting import Replan
from crewlab.registry import STRATEGY_FAMILIES
from crewlab.runtime.abandoning import Abandoned, abandoning_at
from crewlab.runtime.compiling import compiling_untimed
from crewlab.runtime.deadline import Clock, Deadline
from crewlab.runtime.threads import available_cores, using_threads
from crewlab.solving import solve_composed

log = logging.getLogger("crewlab")

# Strategies write here while the run goes on, so that an earlier run stays whole until this one is kept.
_FILES_UNDER_WAY = ".plugin_files"
# Long runs overrun their limit by more than short ones, so the patience with a job grows with it.
_OVERRUN = 1.25


def run_alone(config: DictConfig, invocation: Invocation) -> int:
    """Returns the exit status."""
    with _current_job(config, invocation, None) as job, interruptible(job.clock, None):
        return 1 if job.run() == "no_solution" else job.exit_status


def run_in_sweep(config: DictConfig, invocation: Invocation, board: Board) -> str | None:
    """Returns the outcome, or None if the sweep was stopped before the job began."""
    launcher = HydraConfig.get().launcher
    with (
        _current_job(config, invocation, board) as job,
        requeueable(launcher, job.clock, board),
        interruptible(job.clock, board),
        board.working_on(job.number),
    ):
        if board.stopped:
            return None
        outcome = job.run()
        board.post(job.number, outcome, job.tags["crewlab.job"])
    if job.clock.interrupted and not board.in_worker:
        raise KeyboardInterrupt
    return outcome


@contextmanager
def _current_job(config: DictConfig, invocation: Invocation, board: Board | None) -> Iterator[Job]:
    hydra = HydraConfig.get()
    # Paths are the user's, even with hydra.job.chdir.
    with chdir(hydra.runtime.cwd):
        yield Job(config, hydra, Path(hydra.runtime.output_dir), invocation, board)


class Job:
    """`config` grows as the job learns more, so that a failure at any step records all that is known."""

    def __init__(
        self, config: DictConfig, hydra: Any, folder: Path, invocation: Invocation, board: Board | None
    ) -> None:
        given: Any = OmegaConf.to_container(config, resolve=True)
        self.invocation = invocation
        self.board = board
        self.folder = folder
        self.number = hydra.job.num if board else 0
        self.label = f"[{self.number + 1}/{board.size}] " if board else ""
        self.request = Request.of(given, hydra)
        if invocation.stored_config:
            self.request = self.request.as_stored()
        self.overrides = self.request.overrides
        self.arguments = invocation.arguments(replayed_overrides(hydra.overrides.task, hydra.overrides.hydra))
        self.inputs = Inputs(invocation)
        self.may_reuse = board is not None and not typed("force", given["force"], bool)
        self.keeper = Keeper.of(given["tracking"], board)
        self.config = dict(self.request.config)
        self.tags = machine_tags() | {
            "crewlab.job": self.request.digest(),
            "crewlab.overrides": json.dumps(self.overrides, ensure_ascii=False),
            "crewlab.folder": str(folder),
        }
        if invocation.rerun_of:
            self.tags["crewlab.rerun_of"] = invocation.rerun_of
        self.started = _milliseconds()
        self.clock = Clock()
        self.problem: Problem | None = None
        self.exit_status = 0

    def prepare(self) -> None:
        """Builds what was named, and raises `InputError` for a bad parameter."""
        self._read_limits()
        with self._watched():
            self.instance = build_instance(self.config)
            self.choices = self.request.choices()
            self.choices.check()
        self.earlier = EarlierSolutions.of(self.config)

    def _read_limits(self) -> None:
        """They are recorded as their types have them, so that `time_limit=2` and 2.0 are one value in tables."""
        self.limits = Limits.of(self.config)
        self.config |= asdict(self.limits)

    def run(self) -> str:
        """Returns the outcome in words: the result's status, or "reused"; in a sweep, also "interrupted"."""
        shutil.rmtree(self.folder / _FILES_UNDER_WAY, ignore_errors=True)
        try:
            # Opening the store takes seconds the first time in a process, and they are no part of this job.
            self.keeper.open()
            self.started = _milliseconds()
            with self.inputs.watching():
                self.prepare()
            threads = self.limits.threads or (self.board.threads if self.board else available_cores())
            self.tags["crewlab.threads"] = str(threads)
            if self.board and self.board.at_once:
                self.tags["crewlab.jobs_at_once"] = str(self.board.at_once)
            with threadpool_limits(threads), using_threads(threads):
                result = self._solve(threads)
        except (Exception, SystemExit) as error:
            result = self._failure(error)
        if result is not None:
            self.keep(result)
        self._tell(reused=result is None)
        if result is None:
            return "reused"
        if self.board and result.stopped_by == "interrupt":
            return "interrupted"
        return f"{result.status} with work left open" if result.uncovered else result.status

    def keep(self, result: Result) -> None:
        record = replace(self._record(), ended=_milliseconds())
        with replacing_run(self.folder) as draft:
            if self.problem is not None:
                self.earlier.keep(draft, self.problem)
            write_side_files(draft, self.problem, result)
            if any((self.folder / _FILES_UNDER_WAY).glob("*")):
                (self.folder / _FILES_UNDER_WAY).rename(draft / PLUGIN_FILES)
            record.rerun_files = self.inputs.write(draft, self.folder, record)
            write_run(draft, result, record)
        self.keeper.log(self.folder)

    def keep_death(self, reason: str, tracebacks: str) -> None:
        """In the sweep's process: ends the run that the job's worker had begun before it died."""
        assert self.board is not None
        with suppress(InputError):
            self._read_limits()
        with suppress(OSError, ValueError):
            attempt = json.loads(self.board.attempt(self.number).read_text())
            self.config = attempt["config"]
            self.tags = attempt["tags"]
            self.started = attempt["started"]
            self.keeper.run_id = attempt["run_id"]
        self.folder.mkdir(parents=True, exist_ok=True)
        if tracebacks:
            with (self.folder / LOG).open("a") as file:
                file.write(tracebacks)
            reason += f" (the traceback is in {_shortened(self.folder / LOG)})"
        self.keep(self._without_result("error", reason))
        self.board.post(self.number, "error", self.tags["crewlab.job"])
        log.error("%s%s: %s", self.label, self._record().name, reason)

    def _solve(self, threads: int) -> Result | None:
        """None if an earlier run has done the work."""
        self.clock.began = time.perf_counter()
        cpu_at_start = time.process_time()
        with self.inputs.watching():
            plan = self._read()
        reading = {"read": self.clock.now(), "cpu": max(0.0, time.process_time() - cpu_at_start - self.clock.paused)}
        if plan is None:
            return unread_result(self.clock, reading)
        self.problem = plan.problem
        with self._off_the_clock():
            composition = self.resolve(self.problem)
            self._identify(self.problem, composition)
            if self.may_reuse and self.keeper.reuse(self.tags["crewlab.key"], self.folder):
                return None
            self._begin()
        shares_terminal = self.board is not None and not self.board.serial
        with self._watched(), showing_progress(self.clock, self.label, shares_terminal) as observer:
            result = solve_composed(
                self.problem,
                lambda _: composition,
                replace(self.limits, threads=threads),
                plan_for=lambda _: plan,
                on_progress=observer,
                clock=self.clock,
                folder=self.folder / _FILES_UNDER_WAY,
            )
        whole = {name: seconds + result.seconds.get(name, 0.0) for name, seconds in reading.items()}
        return replace(result, seconds=result.seconds | whole)

    def _begin(self) -> None:
        self.keeper.begin(self._record())
        if self.board:
            attempt = {"config": self.config, "tags": self.tags, "started": self.started, "run_id": self.keeper.run_id}
            self.board.attempt(self.number).write_text(json.dumps(attempt))

    def _watched(self) -> AbstractContextManager[None]:
        """Around what runs users' code. A worker that stays there far beyond the time limit is ended."""
        if self.board is None or not self.board.in_worker:
            return nullcontext()
        seconds = _OVERRUN * (self.limits.time_limit or math.inf) + self.board.grace
        return watchdog(seconds, self.board.report(self.number))

    def _read(self) -> Replan | None:
        """None if the time ran out, or the user stopped the run."""
        deadline = Deadline(self.limits.time_limit or math.inf, self.clock)
        with self._watched(), suppress(Abandoned), abandoning_at(deadline), compiling_untimed(self.clock):
            return self.earlier.plan_for(self.instance.load())
        return None

    def resolve(self, problem: Problem) -> Composition:
        """Fills in what was left to the recipe and the problem, so that every choice and parameter is recorded."""
        self.tags |= {"instance_name": problem.name, "crewlab.fingerprint": problem.fingerprint()}
        with self._watched():
            composition = self.choices.composition(problem, self.limits.gap)
        in_use = composition.in_use()
        for family in STRATEGY_FAMILIES:
            if family in in_use:
                self.config[family] = settings_of(family, in_use[family])
            elif self.config.get(family):
                self.config[family] = settings_of(family, getattr(composition.strategies, family))
        self.config["gap"] = composition.gap
        return composition

    def _identify(self, problem: Problem, composition: Composition) -> None:
        """Sets the key by which a finished run is known to have done this job's work."""
        found = user_files(self.instance, problem, composition.members())
        self.inputs.copy(found)
        files = found.digests
        for file in self.earlier.files.values():
            files[file] = file_digest(data_path(file))
        self.tags["crewlab.code"] = code_digest()
        self.tags["crewlab.files"] = json.dumps({name: content[:12] for name, content in files.items()})
        parts = [self.tags[f"crewlab.{part}"] for part in ("job", "fingerprint", "code")]
        # The resolved choices count too, since a recipe's file may have changed.
        self.tags["crewlab.key"] = digest([parts, files, self.config, composition.names()])

    @contextmanager
    def _off_the_clock(self) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            self.clock.began += time.perf_counter() - began

    def _failure(self, error: BaseException) -> Result:
        self.exit_status = 2 if isinstance(error, InputError) else 1
        reason = str(error)
        if not isinstance(error, InputError):
            log.error("the job failed", exc_info=error, extra=FILE_ONLY)
            kind = "" if isinstance(error, WrongAnswer) else f"{type(error).__name__}: "
            reason = f"{kind}{error} (the traceback is in {_shortened(self.folder / LOG)})"
        return self._without_result("skipped" if isinstance(error, Refusal) else "error", reason)

    def _without_result(self, status: Status, reason: str) -> Result:
        return Result(
            status,
            strategies=names_in(self.config),
            instance=self.tags.get("instance_name"),
            notes=[reason],
        )

    def _record(self) -> Record:
        instance = self.config.get("instance") or {}
        shown = self.tags.get("instance_name") or Path(str(instance.get("path") or instance.get("name", "run"))).name
        return Record(
            name=self._name(shown),
            config=self.config,
            params=parameters(self.config, self.overrides, self.request.options),
            tags=self.tags,
            working_folder=str(self.invocation.working_folder),
            started=self.started,
            experiment=self.keeper.experiment,
            uri=self.keeper.shown_uri,
            sweep=self.board.tags if self.board else {},
            forced=self.board is not None and not self.may_reuse,
            command=self.invocation.command,
            arguments=self.arguments,
        )

    def _name(self, instance: str) -> str:
        if self.board is None:
            return run_name(instance, self.overrides)
        title = self.board.titles[self.number] if self.board.titles else None
        return job_name(instance, self.overrides, self.board.varied, title)

    def _tell(self, reused: bool) -> None:
        result = read_result(self.folder)
        if self.board:
            ending = " (finished earlier)" if reused else ""
            log.info("%s%s: %s%s", self.label, self._record().name, result_line(result), ending)
        elif self.exit_status:
            log.error("%s", " ".join(result["notes"]))
        else:
            for note in result["notes"]:
                log.info("%s", note)
            log.info("%s", " ".join(as_override(family, name) for family, name in result["strategies"].items()))
            log.info("%s: %s", result["instance"] or self._record().name, result_line(result))
            log.info("The results are in %s", _shortened(self.folder))


def _milliseconds() -> int:
    return round(1000 * time.time())


def _shortened(path: Path) -> str:
    with suppress(ValueError):
        return os.fspath(path.relative_to(Path.cwd()))
    return os.fspath(path)
