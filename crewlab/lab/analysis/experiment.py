"""An experiment file: cases times variants, the published figures, their layout, and the claims to test."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeVar

from crewlab.formats.rules import read_layered
from crewlab.lab.analysis.formula import Formula
from crewlab.model.errors import InputError, require
from crewlab.runtime.shipped import shipped_folder

Overrides = dict[str, Any]
Dimension = Literal["case", "variant", "figure", "source"]

# Stands for the published figure where a claim names what it compares with.
PUBLISHED = "published"
MOST_SEEDS = 1_000


@dataclass(frozen=True)
class Case:
    """An instance.

    Attributes:
        published: values by variant and figure.
        variants: those to run; all if none is named.
        seeds: how many; as in the experiment if none is given.
    """

    overrides: Overrides
    published: dict[str, dict[str, float | str]] = field(default_factory=dict)
    variants: tuple[str, ...] = ()
    seeds: int | None = None

    def __post_init__(self) -> None:
        _require_seeds(self.seeds)


def _require_seeds(seeds: int | None) -> None:
    require(seeds is None or 1 <= seeds <= MOST_SEEDS, f"seeds must lie between 1 and {MOST_SEEDS:,}")


@dataclass(frozen=True)
class Figure:
    """A number computed from the metrics of a run.

    Attributes:
        effort: it grows while a run goes on, so a run that was cut short gives only a lower bound.
        better: where ours is lower, or higher, than the published figure, a table marks it and names the case.
    """

    label: str
    formula: str
    decimals: int | None = None
    effort: bool = False
    better: Literal["lower", "higher"] | None = None

    def __post_init__(self) -> None:
        Formula(self.formula)
        require(self.decimals is None or 0 <= self.decimals <= 12, "decimals must lie between 0 and 12")

    @property
    def is_count(self) -> bool:
        return any(name.startswith("counts.") for name in Formula(self.formula).names)


@dataclass(frozen=True)
class Layout:
    """One table. Rows and columns nest their dimensions, outermost first.

    Attributes:
        cases, variants: those to show; all if none is named.
        saving: two variants, after which the per cent that the second saves over the first is shown.
    """

    title: str
    rows: tuple[Dimension, ...]
    columns: tuple[Dimension, ...]
    figures: tuple[str, ...]
    variants: tuple[str, ...] = ()
    cases: tuple[str, ...] = ()
    saving: tuple[str, str] | None = None
    note: str = ""

    def __post_init__(self) -> None:
        placed = [*self.rows, *self.columns]
        require(bool(self.rows and self.columns), "rows and columns each need a dimension")
        require(len(set(placed)) == len(placed), "rows and columns name a dimension twice")
        require("case" in placed and "source" in placed, "rows or columns must hold case, and source")
        require("figure" in placed or len(self.figures) == 1, "figures must name one, unless figure is a dimension")
        require("variant" in placed or len(self.variants) == 1, "variants must name one, unless variant is a dimension")
        require(self.saving is None or "variant" in placed, "saving needs variant as a dimension")


@dataclass(frozen=True)
class Chart:
    """The course of the runs on one case over time, with a curve for each variant that is named, or for all."""

    title: str
    case: str
    variants: tuple[str, ...] = ()


_Part = TypeVar("_Part", Case, Layout, Chart)


@dataclass(frozen=True)
class Reading:
    """One way to fill in what a paper leaves open. What it does not give is as in its claim."""

    figure: str | None = None
    variant: str | None = None
    against: str | None = None
    cases: tuple[str, ...] = ()
    why: str = ""


@dataclass(frozen=True)
class Claim:
    """That a figure of a variant, or its ratio to that of another, lies in a range.

    Attributes:
        against: a variant, or `published`.
        over: whether that is said of the geometric mean of the cases, of every case, or of some case.
        or_equal: a tie with the other variant is in the range, as in "no dearer than".
        no_verdict: the reason for which the figure is only shown.
        readings: by name; each has a verdict of its own.
        why: a sentence that explains the verdict, for the page of results.
    """

    text: str
    figure: str = ""
    variant: str = ""
    against: str | None = None
    over: Literal["mean", "every", "some"] = "mean"
    at_least: float = -math.inf
    at_most: float = math.inf
    cases: tuple[str, ...] = ()
    or_equal: bool = False
    no_verdict: str = ""
    readings: dict[str, Reading] = field(default_factory=dict)
    why: str = ""

    def __post_init__(self) -> None:
        require(self.has_range or bool(self.no_verdict), "at_least or at_most must be given")
        require(self.at_least <= self.at_most, "at_least lies above at_most")
        require(bool(self.readings or (self.figure and self.variant)), "figure and variant must be given")
        self.by_reading()

    @property
    def has_range(self) -> bool:
        return math.isfinite(self.at_least) or math.isfinite(self.at_most)

    def excludes(self, end: float) -> bool:
        """Whether this end of the range is a tie between two variants, which bears out neither "less" nor "more"."""
        compares_variants = self.against not in (None, PUBLISHED)
        return compares_variants and end == 1 and self.at_least < self.at_most and not self.or_equal

    def by_reading(self) -> dict[str, Claim]:
        """The claim as each reading has it. Without readings it stands under the empty name."""
        read = {}
        for name, reading in self.readings.items():
            given = {key: value for key, value in vars(reading).items() if value}
            read[name] = replace(self, readings={}, **given)
        return read or {"": self}


@dataclass(frozen=True)
class Quick:
    """The size that shows in seconds that the experiment runs."""

    cases: dict[str, Case] = field(default_factory=dict)
    overrides: Overrides = field(default_factory=dict)


@dataclass(frozen=True)
class Design:
    """The content of the file; `docs/experiments.md` describes the keys."""

    title: str
    cases: dict[str, Case]
    variants: dict[str, Overrides]
    source: str = ""
    stand_in: str = ""
    published_as: str = PUBLISHED
    overrides: Overrides = field(default_factory=dict)
    quick: Quick = Quick()
    figures: dict[str, Figure] = field(default_factory=dict)
    tables: tuple[Layout, ...] = ()
    claims: tuple[Claim, ...] = ()
    seeds: int = 1
    seed_keys: tuple[str, ...] = ("seed",)
    charts: dict[str, Chart] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require(bool(self.cases), "cases must not be empty")
        require(bool(self.variants), "variants must not be empty")
        _require_seeds(self.seeds)
        require(bool(self.seed_keys), "seed_keys must not be empty")
        cases = self.cases | self.quick.cases
        for case in (*self.cases.values(), *self.quick.cases.values()):
            _known("cases", "variant", [*case.variants, *case.published], self.variants)
            _known("cases", "figure", [key for values in case.published.values() for key in values], self.figures)
        for table in self.tables:
            _known("tables", "variant", [*table.variants, *(table.saving or ())], self.variants)
            _known("tables", "figure", table.figures, self.figures)
            _known("tables", "case", table.cases, cases)
        for chart in self.charts.values():
            _known("charts", "variant", chart.variants, self.variants)
            _known("charts", "case", [chart.case], cases)
        for claim in (read for stated in self.claims for read in stated.by_reading().values()):
            _known("claims", "variant", [claim.variant], self.variants)
            _known("claims", "variant", [claim.against or PUBLISHED], [*self.variants, PUBLISHED])
            _known("claims", "figure", [claim.figure], self.figures)
            _known("claims", "case", claim.cases, cases)


def _known(section: str, kind: str, names: Iterable[str], defined: Iterable[str]) -> None:
    for name in names:
        require(name in defined, f"{section} name the {kind} {name!r}, but there are only {', '.join(defined)}")


@dataclass(frozen=True)
class Experiment:
    name: str
    design: Design

    @property
    def title(self) -> str:
        return self.design.title

    def cases(self, quick: bool) -> dict[str, Case]:
        if quick and not self.design.quick.cases:
            raise InputError(f"the experiment {self.name} has no quick size; leave out quick=true")
        return self.design.quick.cases if quick else self.design.cases

    def plan(self, quick: bool) -> dict[tuple[str, str], Overrides]:
        """The overrides by case and variant. A variant's win over a case's, and those over the experiment's."""
        design = self.design
        shared = design.overrides | (design.quick.overrides if quick else {})
        return {
            (label, variant): shared | case.overrides | design.variants[variant]
            for label, case in self.cases(quick).items()
            for variant in case.variants or design.variants
        }

    def jobs(self, quick: bool) -> list[Overrides]:
        """Those of the plan, once for each seed."""
        jobs = []
        for (case, _), overrides in self.plan(quick).items():
            seeds = self.seeds(case, quick)
            if seeds == 1:
                jobs.append(overrides)
            else:
                jobs += [overrides | dict.fromkeys(self.design.seed_keys, seed) for seed in range(seeds)]
        return jobs

    def seeds(self, case: str, quick: bool) -> int:
        return self.cases(quick)[case].seeds or (1 if quick else self.design.seeds)


def experiment_names() -> list[str]:
    return sorted(path.stem for path in shipped_folder("experiments").glob("*.yaml"))


def find_experiment(choice: str) -> Experiment | None:
    """The file behind a name in the store: a shipped one, the file that is named, or NAME.yaml in this folder."""
    with suppress(OSError):
        if choice in experiment_names() or (choice.endswith((".yaml", ".yml")) and Path(choice).is_file()):
            return read_experiment(choice)
    # A file of that name may as well hold rules.
    with suppress(InputError, OSError):
        return read_experiment(f"{choice}.yaml")
    return None


def read_experiment(choice: str | Path) -> Experiment:
    """A shipped experiment by name, or a YAML file, whose stem is then the name."""
    names = experiment_names()
    path = shipped_folder("experiments") / f"{choice}.yaml" if choice in names else Path(choice)
    if path.suffix not in (".yaml", ".yml") or not path.is_file():
        raise InputError(f"unknown experiment {str(choice)!r}; choose from {', '.join(names)}, or give a YAML file")
    return Experiment(path.stem, _read_design(path))


def _read_design(path: Path) -> Design:
    shipped = {name: shipped_folder("experiments") / f"{name}.yaml" for name in experiment_names()}
    design = read_layered(Design, path, shipped)
    # There may be no base, or one that is not a whole experiment.
    with suppress(InputError):
        return _extended(design, read_layered(Design, path, shipped, only_defaults=True))
    return design


def _extended(design: Design, base: Design) -> Design:
    """Variants that a file adds to its base also join the cases, tables and charts that name theirs."""
    added = tuple(variant for variant in design.variants if variant not in base.variants)

    def joined(part: _Part, inherited: Iterable[_Part]) -> _Part:
        return replace(part, variants=part.variants + added) if part.variants and part in inherited else part

    quick_cases = {name: joined(case, base.quick.cases.values()) for name, case in design.quick.cases.items()}
    comparing = [table for table in base.tables if "variant" in (*table.rows, *table.columns)]
    return replace(
        design,
        cases={name: joined(case, base.cases.values()) for name, case in design.cases.items()},
        quick=replace(design.quick, cases=quick_cases),
        tables=tuple(joined(table, comparing) for table in design.tables),
        charts={name: joined(chart, base.charts.values()) for name, chart in design.charts.items()},
    )
