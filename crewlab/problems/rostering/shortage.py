"""Why trips stay open: which they are, on which days crews are short, and whether that is proven."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from crewlab.model.problem import Solution
from crewlab.problems.rostering.model import RosterModel
from crewlab.problems.rostering.period import DAY
from crewlab.runtime.abandoning import out_of_time_at
from crewlab.runtime.arrays import Ints, Mask
from crewlab.runtime.deadline import Deadline, OutOfTime
from crewlab.runtime.run import Run
from crewlab.runtime.tolerances import objective_tolerance

_MOST_NAMED = 40
# The search for proofs may run this long past the time limit.
_GRACE_SECONDS = 0.5
# So many pairs of owner and trip are looked at in one step.
_PAIRS_AT_ONCE = 2**16


def explain_shortage(model: RosterModel, solution: Solution, run: Run) -> list[str]:
    """Nothing if the real crew fly every trip."""
    period = model.period
    fictitious = {member.name: member.base for member in period.crew if member.fictitious}
    given = list(zip(solution.column("crew"), solution.column("trip"), strict=True))
    seated, real = Counter(trip for _, trip in given), Counter(trip for name, trip in given if name not in fictitious)
    wanting = np.flatnonzero([real[trip.name] < trip.crews for trip in period.trips])
    if not len(wanting):
        return []
    sentences = []
    open_trips = [trip for trip in period.trips if seated[trip.name] < trip.crews]
    if open_trips:
        named = (f"{t.name} ({seated[t.name]} of {t.crews} crews)" if t.crews > 1 else t.name for t in open_trips)
        sentences.append(f"Open trips: {_listed(named)}.")
    for base, count in Counter(fictitious[name] for name in dict(given) if name in fictitious).items():
        sentences.append(f"This roster needs {count} more crew{_at(base)}: so many fictitious crew members fly.")
    days = sorted({day for trip in wanting for day in period.trips[trip].days})
    sentences.append(f"Crews are short on {_listed(_date(model, day) for day in days)}.")
    proofs: list[str] = []
    clock = run.deadline.clock
    try:
        with out_of_time_at(Deadline(clock.now() + max(run.deadline.remaining, _GRACE_SECONDS), clock)):
            for proof in _proofs(model, wanting, run):
                proofs.append(f"The shortage is proven: {proof}.")
    except OutOfTime:
        return sentences + (proofs or ["There was no time to see whether the shortage can be proven."])
    return sentences + (
        proofs
        or [
            "The shortage is not proven: a roster that covers every trip may exist. To decide it, run method=colgen "
            "gap=0 with all costs but those of open trips at 0."
        ]
    )


def unflyable_among(model: RosterModel, rows: Ints, _: Deadline) -> Ints:
    """Of these rows of the master, the trips that nobody may fly, whatever else their line holds."""
    return _unflyable(model, np.arange(len(model.owners)), np.unique(rows[rows < model.trip_count]))


def _unflyable(model: RosterModel, owners: Ints, trips: Ints) -> Ints:
    """Those of the trips that none of the owners may fly. Most trips are done with after the first few owners."""
    owner_bases, trip_bases = model.terms.of_owners["home"][owners], model.terms.of_trips["home"][trips]
    unflyable = [trips[:0]]
    for base in np.unique(trip_bases):
        staff, left = owners[owner_bases == base], trips[trip_bases == base]
        while len(staff) and len(left):
            asked, staff = np.split(staff, [1 + _PAIRS_AT_ONCE // len(left)])
            left = left[~model.may_fly(asked, left).any(axis=0)]
        unflyable.append(left)
    return np.sort(np.concatenate(unflyable))


def _proofs(model: RosterModel, wanting: Ints, run: Run) -> Iterator[str]:
    """Each holds for all legal rosters of the real crew, whatever lines were listed."""
    period, trips = model.period, model.trips
    real = np.array([not members[0].fictitious for members in model.members])
    unflyable = np.zeros(model.trip_count, np.bool_)
    unflyable[_unflyable(model, np.flatnonzero(real), wanting)] = True
    if unflyable.any():
        yield f"nobody may fly {_listed(period.trips[trip].name for trip in np.flatnonzero(unflyable))}"
    for base in sorted({period.trips[trip].base for trip in wanting}):
        own = np.array([trip.base == base for trip in period.trips]) & ~unflyable
        staff = real & [members[0].base == base for members in model.members]
        needed = float(model.rows.lower[: model.trip_count][own] @ trips["credit"][own])
        allowed = float(model.sizes[staff] @ model.owners["most_credit"][staff])
        if needed > allowed:
            carried = f"the trips{_at(base)} carry {needed / 60:.1f} hours of credit"
            yield f"{carried}, and the crew may take {allowed / 60:.1f}"
        short = _crews_short(model, np.flatnonzero(staff), own, wanting[own[wanting]])
        if short:
            days = (f"{_date(model, day)} ({count} short)" for day, count in sorted(short.items()))
            yield f"trips{_at(base)} that overlap need more crews than can fly them on {_listed(days)}"
    ceiling = _dearest_full_roster(model, real)
    if run.bounds_hold and run.lower_bound > ceiling + objective_tolerance(ceiling):
        yield f"every roster costs at least {run.lower_bound:,.0f}, and a full one would cost at most {ceiling:,.0f}"


def _able(model: RosterModel, owners: Ints, trips: Ints) -> Iterator[tuple[Ints, Mask]]:
    """A few of the owners at a time, and which of the trips each may fly."""
    for some in np.array_split(owners, 1 + len(owners) * len(trips) // _PAIRS_AT_ONCE):
        yield some, model.may_fly(some, trips)


def _crews_short(model: RosterModel, staff: Ints, own: Mask, wanting: Ints) -> dict[int, int]:
    """By day, the most seats that stay empty at one moment, when as many as possible are matched with crew."""
    starts, ready = model.trips["starts"], model.trips["ready"]
    seats = model.rows.lower[: model.trip_count].astype(np.int64)
    candidates = np.zeros(model.trip_count, np.int64)
    candidates[own] = sum(model.sizes[some] @ able for some, able in _able(model, staff, np.flatnonzero(own)))
    near = np.zeros_like(own)
    for trip in wanting:
        near |= own & (starts >= starts[trip]) & (starts < ready[trip])
    short: dict[int, int] = {}
    for moment in np.unique(starts[near]).tolist():
        away = np.flatnonzero(own & (starts <= moment) & (moment < ready))
        if seats[away].sum() > candidates[away].min():
            able = np.concatenate([able for _, able in _able(model, staff, away)])
            empty = int(seats[away].sum()) - _most_seated(able, model.sizes[staff], seats[away])
            if empty > short.get(moment // DAY, 0):
                short[moment // DAY] = empty
    return short


def _most_seated(able: Mask, sizes: Ints, seats: Ints) -> int:
    """A maximum flow from a source through owners and trips to a sink."""
    owners, trips = np.arange(len(sizes)), len(sizes) + np.arange(len(seats))
    source, sink = trips[-1] + 1, trips[-1] + 2
    who, what = np.nonzero(able)
    tails = np.concatenate([np.full(len(owners), source), who, trips]).astype(np.int32)
    heads = np.concatenate([owners, trips[what], np.full(len(trips), sink)]).astype(np.int32)
    capacities = np.concatenate([sizes, sizes[who], seats]).astype(np.int32)
    return int(maximum_flow(csr_array((capacities, (tails, heads)), (sink + 1, sink + 1)), source, sink).flow_value)


def _dearest_full_roster(model: RosterModel, real: Mask) -> float:
    costs = model.rules.costs
    lines = (model.cost_ceilings() + (costs.overcover or 0) * model.longest_line)[real] @ model.sizes[real]
    return float(lines + costs.missing_qualification * np.maximum(model.rows.lower[model.quota_rows], 0).sum())


def _date(model: RosterModel, day: int) -> str:
    return model.period.moment(day * DAY).date().isoformat()


def _at(base: str) -> str:
    return f" at {base}" if base else ""


def _listed(names: Iterable[str]) -> str:
    listed = list(names)
    more = f" and {len(listed) - _MOST_NAMED} more" if len(listed) > _MOST_NAMED else ""
    return ", ".join(listed[:_MOST_NAMED]) + more
