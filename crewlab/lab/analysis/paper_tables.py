"""An experiment as tables: the published figures beside ours in the paper's layout, and the verdicts."""

from __future__ import annotations

import math
import shlex
from collections import Counter
from collections.abc import Sequence
from itertools import product

from crewlab.lab.analysis import claims
from crewlab.lab.analysis.ablation_tables import listed, mixed_conditions, no_effect_notes
from crewlab.lab.analysis.comparison import Comparison, Job, Range
from crewlab.lab.analysis.experiment import PUBLISHED, Claim, Layout, experiment_names
from crewlab.lab.analysis.rendering import Block
from crewlab.lab.analysis.stored import CUT_SHORT, StoredRun
from crewlab.lab.analysis.table import NO_NUMBER, Cell, Number, Table, number, precise

_OURS, _SAVING = "ours", "saving %"
_METHOD_TAGS = ("crewlab.threads", "crewlab.jobs_at_once", "hardware", "version.crewlab", "version.highspy")
_CUT_MARK = "†"
_CUT_NOTE = f"{_CUT_MARK} As it stood when a run was cut short; see the runs without a proof."
_BETTER_MARK = "*"


def paper_blocks(comparison: Comparison) -> list[Block]:
    design = comparison.design
    blocks: list[Block] = [" ".join(filter(None, [f"{design.title}.", design.source])), design.stand_in]
    if comparison.quick:
        blocks.append("These runs are of the quick size: they show that the experiment works, and say nothing more.")
    tables = [*(_laid_out(layout, comparison) for layout in design.tables), _claims(comparison), _unsolved(comparison)]
    return [*filter(None, blocks), *(table for table in tables if table.rows), _method(comparison)]


def _laid_out(layout: Layout, comparison: Comparison) -> Table:
    """Rows and columns that would be empty are left out."""
    variants = list(layout.variants or comparison.design.variants)
    if layout.saving:
        variants.insert(
            variants.index(layout.saving[1]) + 1 if layout.saving[1] in variants else len(variants), _SAVING
        )
    values: dict[str, Sequence[str]] = {
        "case": [case for case in comparison.cases if case in (layout.cases or comparison.cases)],
        "variant": variants,
        "figure": layout.figures,
        "source": (PUBLISHED, _OURS),
    }
    cells = {}
    better: dict[str, list[str]] = {}
    for point in product(*values.values()):
        place = dict(zip(values, point, strict=True))
        if (cell := _cell(comparison, layout, *point)) is not None:
            if isinstance(cell, Number) and _is_better(comparison, *point):
                cell = Number(cell.text + _BETTER_MARK, cell.value)
                better.setdefault(place["figure"], []).append(place["case"])
            cells[tuple(place[key] for key in layout.rows), tuple(place[key] for key in layout.columns)] = cell
    filled_rows, filled_columns = {row for row, _ in cells}, {column for _, column in cells}
    rows = [row for row in product(*(values[key] for key in layout.rows)) if row in filled_rows]
    columns = [column for column in product(*(values[key] for key in layout.columns)) if column in filled_columns]
    names = {("figure", key): figure.label for key, figure in comparison.design.figures.items()}
    names["source", PUBLISHED] = comparison.design.published_as

    def labels(dimensions: Sequence[str], keys: Sequence[str]) -> tuple[str, ...]:
        return tuple(names.get(place, place[1]) for place in zip(dimensions, keys, strict=True))

    header = [("",) * (len(layout.columns) - 1) + (dimension,) for dimension in layout.rows]
    header += [labels(layout.columns, column) for column in columns]
    body = [[*labels(layout.rows, row), *(cells.get((row, column), "") for column in columns)] for row in rows]
    shown = {
        variant: [run for case in values["case"] for run in comparison.runs.get((case, variant), {}).values()]
        for variant in variants
    }
    is_cut = any(isinstance(cell, Number) and _CUT_MARK in cell.text for cell in cells.values())
    notes = [layout.note, _CUT_NOTE if is_cut else "", _better_note(better, comparison), *no_effect_notes(shown)]
    return Table(layout.title, header, body, [*filter(None, notes)])


def _is_better(comparison: Comparison, case: str, variant: str, figure: str, source: str) -> bool:
    """Than the published figure, by enough to show in the figure's decimals."""
    shown = comparison.design.figures[figure]
    if shown.better is None or source != _OURS or (case, variant) not in comparison.plan:
        return False
    ours, published = (_known(comparison, (case, variant), figure, side) for side in (_OURS, PUBLISHED))
    lower, higher = (ours.high, published.low) if shown.better == "lower" else (published.high, ours.low)
    return lower < higher and (shown.decimals is None or round(lower, shown.decimals) < round(higher, shown.decimals))


def _better_note(cases_by_figure: dict[str, list[str]], comparison: Comparison) -> str:
    design = comparison.design
    parts = [
        f"the {design.figures[figure].label} of {', '.join(dict.fromkeys(cases))}"
        for figure, cases in cases_by_figure.items()
    ]
    return f"{_BETTER_MARK} Better than the {design.published_as} figure: {'; '.join(parts)}." if parts else ""


def _cell(comparison: Comparison, layout: Layout, case: str, variant: str, figure: str, source: str) -> Cell | None:
    if variant == _SAVING and layout.saving:
        before, after = (_known(comparison, (case, side), figure, source) for side in layout.saving)
        share = claims.ratio(after, before)
        saving = Range(100 * (1 - share.high), 100 * (1 - share.low) if share.low or not share.high else math.inf)
        if not 0 < before.low < math.inf or after == Range():
            return None
        sides = [(case, side) for side in layout.saving if source == _OURS]
        return _marked(_shown(saving, 1), saving, comparison, sides)
    job = (case, variant)
    if source == PUBLISHED:
        published = comparison.published(job, figure)
        return published if published is None or isinstance(published, str) else precise(published)
    if job not in comparison.plan:
        return None
    known = _known(comparison, job, figure, source)
    if known != Range():
        return _marked(_shown(known, comparison.design.figures[figure].decimals), known, comparison, [job])
    runs = comparison.runs[job].values()
    causes = {run.outcome for run in runs if not run.has_result} if runs else {"not run"}
    causes |= {"infeasible" for run in runs if run.tags.get("status") == "infeasible"}
    return Number(", ".join(sorted(causes)), math.nan) if causes else NO_NUMBER


def _marked(cell: Number, known: Range, comparison: Comparison, jobs: Sequence[Job]) -> Number:
    """A figure of a run that was cut short bears a mark, unless it is shown as a bound."""
    is_cut = any(run.outcome in CUT_SHORT for job in jobs for run in comparison.runs[job].values())
    return Number(cell.text + _CUT_MARK, cell.value) if is_cut and known.low == known.high else cell


def _known(comparison: Comparison, job: Job, figure: str, source: str) -> Range:
    """Ours is the mean over the seeds."""
    if source == PUBLISHED:
        published = comparison.published(job, figure)
        return Range() if published is None or isinstance(published, str) else Range(published, published)
    ranges = list(comparison.measured(job, figure).values())
    return Range(*(sum(ends) / len(ranges) for ends in zip(*ranges, strict=True)))


def _shown(known: Range, decimals: int | None) -> Number:
    if known.low == known.high:
        return number(known.low, decimals)
    if math.isfinite(known.high):
        return number(known.high, decimals, before="≤ ")
    return number(known.low, decimals, before="≥ ") if math.isfinite(known.low) else NO_NUMBER


def _claims(comparison: Comparison) -> Table:
    """The readings of a claim stand one under the other."""
    rows: list[list[Cell]] = []
    named: set[str | None] = set()
    for stated in comparison.design.claims:
        for reading, claim in stated.by_reading().items():
            finding = claims.judge(claim, comparison)
            test = _test(claim, comparison.design.published_as)
            inside = Number(f"{finding.inside} of {finding.cases}", math.nan) if claim.has_range else ""
            rows.append([claim.text, reading, test, _measured(claim, finding), inside, finding.verdict, finding.remark])
            named |= {claim.variant, claim.against}
    compared: dict[str, list[StoredRun]] = {}
    for (_, variant), seeds in comparison.runs.items():
        if variant in named:
            compared.setdefault(variant, []).extend(seeds.values())
    header = [(name,) for name in ("claim", "reading", "test", "measured", "cases in range", "verdict", "remark")]
    return Table("Claims", header, rows, [claims.RULE, *no_effect_notes(compared)]).without_blank_columns()


def _measured(claim: Claim, finding: claims.Finding) -> Number:
    measured = _shown(finding.value, _decimals(claim)) if finding.value != Range(0, math.inf) else NO_NUMBER
    if not finding.interval or measured == NO_NUMBER:
        return measured
    low, high = (number(max(end, 0), _decimals(claim)).text for end in finding.interval)
    return Number(f"{measured.text} [{low}, {high}]", measured.value)


def _decimals(claim: Claim) -> int:
    """Enough to tell a value from the ends of the range."""
    ends = (f"{end:f}".rstrip("0").partition(".")[2] for end in (claim.at_least, claim.at_most))
    return max(3, 1 + max(map(len, ends)))


def _test(claim: Claim, published_as: str) -> str:
    against = published_as if claim.against == PUBLISHED else claim.against
    quantity = f"{claim.figure} of {claim.variant}" + (f" / {against}" if against else "")
    least, most = (f"{end:.7g}" for end in (claim.at_least, claim.at_most))
    if not claim.has_range:
        return f"{claim.over}: {quantity}"
    if math.isinf(claim.at_least):
        limits = f"{'<' if claim.excludes(claim.at_most) else '≤'} {most}"
    elif math.isinf(claim.at_most):
        limits = f"{'>' if claim.excludes(claim.at_least) else '≥'} {least}"
    else:
        limits = f"= {most}" if least == most else f"from {least} to {most}"
    return f"{claim.over}: {quantity} {limits}"


def _unsolved(comparison: Comparison) -> Table:
    groups: dict[tuple[str, str, str], list[str]] = {}
    for (case, variant), seeds in comparison.runs.items():
        endings = Counter((run.outcome, run.tags.get("reason", "")) for run in seeds.values())
        endings += Counter({("not run", ""): comparison.experiment.seeds(case, comparison.quick) - len(seeds)})
        for (outcome, reason), count in endings.items():
            if outcome != "solved":
                label = case if endings.total() == 1 else f"{case} ({count} of {endings.total()} seeds)"
                groups.setdefault((variant, outcome, reason), []).append(label)
    rows = [[variant, outcome, listed(cases, 10), reason] for (variant, outcome, reason), cases in groups.items()]
    return Table("Without a proof", [("variant",), ("outcome",), ("cases",), ("reason",)], rows).without_blank_columns()


def _method(comparison: Comparison) -> str:
    runs = comparison.counted

    def found(values: Sequence[str | None]) -> str:
        return " or ".join(dict.fromkeys(filter(None, values))) or "unknown"

    tags = {tag: found([run.tags.get(tag) for run in runs]) for tag in _METHOD_TAGS}
    limits = found([run.params.get("time_limit", "").removesuffix(".0") for run in runs])
    seeds = " or ".join(map(str, sorted({len(seeds) for seeds in comparison.runs.values() if seeds})))
    commits = [run.tags["crewlab.commit"] for run in runs if "crewlab.commit" in run.tags]
    sentences = [
        f"Method: {len(runs)} runs, {'one for each case and variant' if seeds == '1' else f'means of {seeds} seeds'}; "
        f"jobs at a time: {tags['crewlab.jobs_at_once']}; threads: {tags['crewlab.threads']} for each; "
        f"time limit: {limits} s. Compiling is not timed. Hardware: {tags['hardware']}. "
        f"crewlab {tags['version.crewlab']}{f' at commit {found(commits)}' if commits else ''}, "
        f"HiGHS {tags['version.highspy']}. Command: {_command(comparison, tags['crewlab.jobs_at_once'])}.",
        *mixed_conditions(runs),
    ]
    if departures := comparison.departures():
        sentences.append(f"Beyond the experiment's file, runs were given {listed(departures, 12)}.")
    if unrecorded := comparison.unrecorded():
        sentences.append(f"No run has {listed(unrecorded, 12)}.")
    if comparison.others:
        sentences.append(f"Jobs in the store but not in these tables: {comparison.others}; see --view summary.")
    return " ".join(sentences)


def _command(comparison: Comparison, at_once: str) -> str:
    """One that gives these runs."""
    name = comparison.experiment.name
    words = ["crewlab", "run", f"experiment={name if name in experiment_names() else f'{name}.yaml'}"]
    if comparison.quick:
        words.append("quick=true")
    values: dict[str, list[str]] = {}
    for departure in comparison.departures():
        key, _, value = departure.partition("=")
        values.setdefault(key, []).append(value)
    words += [f"{key}={','.join(given)}" for key, given in values.items()]
    if at_once.isdigit() and at_once != "1":
        words += ["hydra/launcher=joblib", f"hydra.launcher.n_jobs={at_once}"]
    return shlex.join(words)
