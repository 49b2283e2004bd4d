"""A sweep: its jobs are checked, handed to Hydra's launcher, and summed up."""

from __future__ import annotations

import logging
import shlex
import shutil
import time
import uuid
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from functools import partial
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.core.utils import JobStatus
from hydra.errors import MissingConfigException
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf, open_dict

from crewlab.formats.files import write_atomically
from crewlab.lab.provenance import digest
from crewlab.lab.running import grid
from crewlab.lab.running.board import Board
from crewlab.lab.running.clusters import outliving_dead_jobs
from crewlab.lab.running.describing import computing_overrides
from crewlab.lab.running.job import Job
from crewlab.lab.running.keeping import Keeper
from crewlab.lab.running.signals import on_signals
from crewlab.lab.settings import typed
from crewlab.lab.store import tracking_uri
from crewlab.model.errors import InputError, Refusal
from crewlab.model.result import Result
from crewlab.model.threads import available_cores

log = logging.getLogger("crewlab")


class Unsuccessful(Exception):
    """The user has been told why; all that is left is to exit."""


class Sweep:
    def __init__(self, context: HydraContext, task: Any, config: DictConfig, batch_size: int | None) -> None:
        self.context = context
        self.task = task
        self.config = config
        self.batch_size = batch_size
        self.outcomes: dict[int, str] = {}
        self.unknown = 0

    def run(self, arguments: Sequence[str]) -> None:
        """Raises `Unsuccessful` if a job failed or the sweep was stopped."""
        jobs, experiment = grid.combinations(arguments, self.context.config_loader), None
        if self.config.experiment is not None:
            quick = typed("quick", self.config.quick, bool)
            experiment, jobs = grid.experiment_jobs(str(self.config.experiment), quick, jobs)
        self.jobs = self._checked(jobs)
        folder = Path(self.config.hydra.sweep.dir)
        write_atomically(folder / "multirun.yaml", OmegaConf.to_yaml(self.config))
        self.board = self._board(folder.absolute(), experiment, arguments)
        # Before any worker starts, so that they do not race to create the store, the experiment and the group.
        keeper = Keeper.of(self._composed(0).tracking, self.board)
        keeper.ask(lambda store: store.group(self.board.tags))
        log.info("Running %d jobs in %s", len(self.jobs), folder)
        stopped = self._launch_all()
        self._sum_up(keeper, stopped)
        if stopped or self.unknown or "error" in self.outcomes.values():
            raise Unsuccessful

    def _checked(self, jobs: Sequence[grid.Job]) -> list[grid.Job]:
        """Tries each override once. An unknown name ends the sweep before it begins, and so does a fault in all jobs.

        After a plugin has failed to load, an unknown name is probably its strategy, and the other jobs go on.
        """
        seen: set[str] = set()
        runnable: list[tuple[str, ...]] = []
        faults = []
        for job in jobs:
            if not runnable or not seen.issuperset(job):
                try:
                    config = self.context.config_loader.load_sweep_config(self.config, list(job))
                except MissingConfigException as error:
                    if not self.task.plugin_failures or self.unknown + 1 == len(jobs):
                        raise
                    self.unknown += 1
                    log.error("%s: %s is not loaded", " ".join(computing_overrides(job)), error.missing_cfg_file)
                    continue
                seen.update(job)
                faults.append(self._fault(config))
            runnable.append(job)
        if all(faults):
            raise InputError(faults[0])
        return runnable

    def _fault(self, config: DictConfig) -> str | None:
        try:
            self._job(config, 0, None).prepare()
        except InputError as error:
            return None if isinstance(error, Refusal) else str(error)
        except Exception:
            # The job will fail in the same way, and record it.
            return None
        return None

    def _composed(self, number: int) -> DictConfig:
        return self.context.config_loader.load_sweep_config(self.config, list(self.jobs[number]))

    def _job(self, config: DictConfig, number: int, board: Board | None) -> Job:
        """The job as its worker sees it."""
        with open_dict(config):
            config.hydra.job.num = config.hydra.job.id = number
        HydraConfig.instance().set_config(config)
        folder = Path(config.hydra.sweep.dir, str(config.hydra.sweep.subdir)).absolute()
        return Job(
            OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"]), config.hydra, folder, board
        )

    def _board(self, folder: Path, experiment: str | None, arguments: Sequence[str]) -> Board:
        varied = grid.varied_keys(self.jobs)
        subject = experiment or " x ".join(varied[:4]) or "sweep"
        tags = {
            "sweep": f"{subject} ({time.strftime('%Y-%m-%d %H:%M')})",
            "crewlab.sweep": digest(sorted(sorted(computing_overrides(job)) for job in self.jobs)),
            "mlflow.note.content": f"    crewlab run -m {shlex.join(computing_overrides(arguments))}",
        }
        board_folder = folder / f".board-{uuid.uuid4().hex[:8]}"
        board_folder.mkdir()
        return Board(board_folder, len(self.jobs), varied, self._share_cores(), tags, experiment)

    def _share_cores(self) -> int:
        """Threads per job, such that the jobs that run at once fill the cores and no more."""
        launcher, cores = self.config.hydra.launcher, available_cores()
        threads = self.config.threads if isinstance(self.config.threads, int) and self.config.threads > 0 else None
        if "cpus_per_task" in launcher:
            launcher.cpus_per_task = max(launcher.cpus_per_task or 1, threads or 1)
            if launcher._target_.endswith("LocalLauncher"):
                # It starts all the jobs that it is given at once.
                self.batch_size = self.batch_size or max(1, cores // launcher.cpus_per_task)
            return int(launcher.cpus_per_task)
        if "n_jobs" not in launcher:
            return cores
        if launcher.n_jobs < 0:
            launcher.n_jobs = max(1, (cores + 1 + launcher.n_jobs) // (threads or 1))
        at_once = max(1, min(launcher.n_jobs, len(self.jobs)))
        if at_once * (threads or 1) > cores:
            log.warning("%d jobs at once are too many for %d cores: their times will not compare", at_once, cores)
        return max(1, cores // at_once)

    def _launch_all(self) -> bool:
        """Returns whether the user stopped the sweep."""
        self.launcher = Plugins.instance().instantiate_launcher(
            self.context, partial(self.task, board=self.board), self.config
        )

        def stop() -> None:
            if not self.board.stopped:
                self.board.stop()
            raise KeyboardInterrupt

        size = self.batch_size or len(self.jobs)
        try:
            with on_signals(stop):
                for first in range(0, len(self.jobs), size):
                    self._launch(range(first, min(first + size, len(self.jobs))))
        except KeyboardInterrupt:
            # The board stays, for jobs that still wait in a cluster's queue.
            self.outcomes |= self.board.outcomes()
            return True
        shutil.rmtree(self.board.folder, ignore_errors=True)
        return False

    def _launch(self, numbers: range) -> None:
        try:
            with outliving_dead_jobs():
                returns = self.launcher.launch([self.jobs[number] for number in numbers], numbers.start)
        except BrokenExecutor:
            self._recover(numbers)
            return
        for number, returned in zip(numbers, returns, strict=True):
            if returned is None:
                self._record_death(number)
            elif returned.status == JobStatus.COMPLETED:
                self.outcomes[number] = returned.return_value
            else:
                self.outcomes[number] = "error"
                log.error("job %d left no result: %s", number + 1, returned._return_value)

    def _recover(self, numbers: range) -> None:
        """A worker crashed, perhaps out of memory, and took the others along. Each job under way is tried alone."""
        self.outcomes |= self.board.outcomes()
        under_way = self.board.running()
        self.board.forget_running()
        if len(numbers) == 1:
            self._record_death(numbers.start)
            return
        untouched = 1 + max([numbers.start, *under_way, *self.outcomes])
        for number in range(numbers.start, untouched):
            if number not in self.outcomes:
                self._launch(range(number, number + 1))
        if untouched < numbers.stop:
            self._launch(range(untouched, numbers.stop))

    def _record_death(self, number: int) -> None:
        job = self._job(self._composed(number), number, self.board)
        job.folder.mkdir(parents=True, exist_ok=True)
        job.keep(Result("error", notes=["the worker process died: it crashed, or was killed for its memory or time"]))
        log.error("job %d: its worker process died", number + 1)
        self.outcomes[number] = "error"

    def _sum_up(self, keeper: Keeper, stopped: bool) -> None:
        counts = Counter(self.outcomes.values()) + Counter(error=self.unknown)
        counts["not run"] = len(self.jobs) - len(self.outcomes)
        words = (
            f"{count} {outcome.replace('reused', 'finished earlier')}" for outcome, count in counts.items() if count
        )
        log.info("%d jobs: %s.", len(self.jobs) + self.unknown, ", ".join(words))
        if stopped:
            log.info("The sweep was stopped. Give the same command to resume it.")
        elif keeper.shown_uri:
            store = [] if keeper.uri == tracking_uri(None) else ["--uri", keeper.shown_uri]
            table, ui = (
                shlex.join(["crewlab", "table", keeper.experiment, *store]),
                shlex.join(["crewlab", "ui", *store]),
            )
            log.info("Compare them with `%s`, or browse them with `%s`.", table, ui)
