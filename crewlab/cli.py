"""The `crewlab` command. Each subcommand imports what it needs when called, so that help comes at once."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from pathlib import Path

import crewlab
from crewlab.model.errors import InputError
from crewlab.registry import FAMILIES

_COMPLETION_FLAGS = ("-sc", "--shell-completion")


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0 for a result, 2 for bad input or a refused combination, 1 otherwise."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] in _COMPLETION_FLAGS:
        # Hydra's shell scripts know the program's name only.
        arguments = ["run", *arguments]
    name = _parser().parse_args(arguments[:1] or ["--help"]).command
    command = COMMANDS[name]
    try:
        status = command(ArgumentParser(f"crewlab {name}", description=command.__doc__), arguments[1:])
        sys.stdout.flush()
        return status
    except InputError as error:
        return _fail(str(error), 2)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 1)


def _run(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Solve an instance, or with -m sweep over several choices"""
    if any(flag in arguments for flag in _COMPLETION_FLAGS):
        from crewlab.lab.running.completion import complete

        return complete(arguments, COMMANDS)
    from crewlab.lab.running.app import run
    from crewlab.lab.running.invocation import Invocation

    # Help and all other flags are Hydra's.
    parser = ArgumentParser(parser.prog, add_help=False, allow_abbrev=False)
    _add_plugin_option(parser)
    options, for_hydra = parser.parse_known_args(arguments)
    return run(for_hydra, Invocation.of(["run", *arguments], for_hydra, options.plugin))


def _rerun(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Repeat a run from what it stored"""
    parser.add_argument("run", metavar="RUN_DIR|RUN_ID", help="the run's folder, or its id in MLflow")
    parser.add_argument("overrides", metavar="OVERRIDE", nargs="*", help="what to change, as for `crewlab run`")
    parser.add_argument("--uri", help="the store (default: a folder's own; else MLFLOW_TRACKING_URI, else mlflow.db)")
    _add_plugin_option(parser)
    options = parser.parse_intermixed_args(_with_uri_option(arguments))
    from crewlab.lab.running.rerun import rerun

    return rerun(options.run, options.overrides, options.plugin, options.uri, ["rerun", *arguments])


def _list(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Show the instances and strategies, with their parameters"""
    from crewlab.lab.listing import TOPICS, listing
    from crewlab.lab.plugins.loading import any_installed, load_plugins, warn_of

    parser.add_argument("family", metavar="FAMILY", nargs="?", choices=TOPICS, help="%(choices)s")
    _add_plugin_option(parser)
    options = parser.parse_intermixed_args(arguments)
    warn_of(load_plugins(options.plugin))
    print(listing(options.family, with_plugins=bool(options.plugin) or any_installed()))
    return 0


def _table(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Compare the runs of an experiment"""
    from crewlab.lab.analysis import commands

    commands.add_table_arguments(parser)
    return commands.table(parser.parse_args(_with_uri_option(arguments)))


def _figure(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Draw one figure of an experiment, for a paper"""
    from crewlab.lab.analysis import commands

    commands.add_figure_arguments(parser)
    return commands.figure(parser.parse_args(_with_uri_option(arguments)))


def _report(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Write an experiment's tables and charts as one HTML file"""
    from crewlab.lab.analysis import commands

    commands.add_report_arguments(parser)
    return commands.report(parser.parse_args(_with_uri_option(arguments)))


def _check(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Verify a stored solution again, from the instance and the rules"""
    from crewlab.lab.checking import check_run
    from crewlab.lab.plugins.loading import load_plugins, warn_of

    parser.add_argument("folder", metavar="RUN_DIR", type=Path, help="the folder that holds result.json")
    _add_plugin_option(parser)
    options = parser.parse_args(arguments)
    warn_of(load_plugins(options.plugin))
    return check_run(options.folder)


def _score(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Give the cost and every broken rule of anybody's solution"""
    from crewlab.lab.plugins.loading import load_plugins, warn_of
    from crewlab.lab.scoring import score_command

    parser.add_argument("file", metavar="SOLUTION_FILE", type=Path, help="pairings, rosters or another solution")
    parser.add_argument("overrides", metavar="OVERRIDE", nargs="*", help="instance and rules, as for crewlab run")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--config-dir", "-cd", metavar="FOLDER", type=Path, help="with options of your own")
    _add_plugin_option(parser)
    options = parser.parse_intermixed_args(arguments)
    warn_of(load_plugins(options.plugin))
    return score_command(options.file, options.overrides, options.config_dir, options.json)


def _ui(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Browse the runs in MLflow's interface, on this machine only"""
    from crewlab.lab.store import tracking_uri
    from crewlab.lab.ui import open_ui

    parser.add_argument("experiment", metavar="EXPERIMENT", nargs="?", help="default: the one with the latest run")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--uri", help="the store (default: MLFLOW_TRACKING_URI, else mlflow.db)")
    parser.add_argument("--port", type=int, default=5000, help="default: %(default)s")
    options = parser.parse_args(_with_uri_option(arguments))
    open_ui(tracking_uri(options.uri), options.port, options.experiment, browser=not options.no_browser)
    return 0


def _log(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Send to MLflow the runs that could not be tracked at the time"""
    from crewlab.lab.tracking import log_later

    parser.add_argument("folders", metavar="FOLDER", type=Path, nargs="*", help="where to look (default: here)")
    parser.add_argument("--uri", help="the store (default: the one that each run was meant for)")
    options = parser.parse_args(_with_uri_option(arguments))
    return log_later(options.folders or [Path()], options.uri)


def _new(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Write NAME.py, a working strategy to edit"""
    from crewlab.lab.plugins.scaffold import write_plugin

    parser.add_argument("family", metavar="FAMILY", choices=(*FAMILIES, "problem"), help="%(choices)s")
    parser.add_argument("name", metavar="NAME")
    options = parser.parse_args(arguments)
    write_plugin(options.family, options.name)
    return 0


def _test_plugin(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Put the strategies of a file through the contract tests"""
    from crewlab.lab.plugins.testing import try_plugin

    parser.add_argument("file", metavar="FILE.py", type=Path, help="or a package's folder")
    parser.add_argument("--time-limit", metavar="SECONDS", type=float, help="for each small problem (default: 30)")
    options = parser.parse_args(_as_option(arguments, "time_limit", "--time-limit"))
    return try_plugin(options.file, options.time_limit)


def _data(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """List the public instances, or download some"""
    from crewlab.lab.data import commands

    commands.add_arguments(parser)
    return commands.data(parser.parse_args(arguments))


def _bench(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    """Time a suite of runs side by side, with HiGHS and SCIP as peers"""
    from crewlab.lab.bench import command

    command.add_arguments(parser)
    return command.bench(parser.parse_args(arguments))


COMMANDS: dict[str, Callable[[ArgumentParser, Sequence[str]], int]] = {
    "run": _run,
    "rerun": _rerun,
    "list": _list,
    "table": _table,
    "figure": _figure,
    "report": _report,
    "check": _check,
    "score": _score,
    "ui": _ui,
    "log": _log,
    "new": _new,
    "test-plugin": _test_plugin,
    "data": _data,
    "bench": _bench,
}


def _parser() -> ArgumentParser:
    summaries = "\n".join(f"  {name:<12} {command.__doc__}" for name, command in COMMANDS.items())
    parser = ArgumentParser(
        "crewlab",
        usage="crewlab COMMAND [ARGUMENT...]",
        description=f"A research platform for airline crew scheduling.\n\ncommands:\n{summaries}",
        epilog="To begin: crewlab run instance=airline",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", metavar="COMMAND", choices=COMMANDS, help="each has its own --help")
    parser.add_argument("--version", action="version", version=f"crewlab {crewlab.__version__}")
    return parser


def _add_plugin_option(parser: ArgumentParser) -> None:
    meaning = "or a package's folder; may be repeated"
    parser.add_argument("--plugin", metavar="FILE.py", type=Path, action="append", default=[], help=meaning)


def _with_uri_option(arguments: Sequence[str]) -> list[str]:
    """The store can be named as it was for `crewlab run`."""
    return _as_option(arguments, "tracking.uri", "--uri")


def _as_option(arguments: Sequence[str], key: str, option: str) -> list[str]:
    """Lets the override `key=VALUE` of `crewlab run` stand for `option=VALUE`."""
    return [option + word.removeprefix(key) if word.startswith(f"{key}=") else word for word in arguments]


def _fail(message: str, status: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status
