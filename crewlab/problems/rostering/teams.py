"""Teams: the parts of a base that are annealed one at a time.

A team has some of the people, the seats that they hold, and a share of the open seats. Its table of choices is small,
teams can be annealed side by side, and whatever one of them gains is gained by the base.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crewlab.problems.rostering.drafts import Draft, Lines
from crewlab.problems.rostering.records import Records
from crewlab.runtime.arrays import Floats, Ints, Mask


class Team(NamedTuple):
    """A roster problem of its own, which numbers its owners and trips anew. Its rows are the trips, then their quotas.

    Attributes:
        people: the owner of each person.
        owner_numbers, trip_numbers: those that they have in the model.
        owners, trips, choices: OWNER records, TRIP records, and CHOICE records by owner and trip.
        quota_starts: where each trip's quotas begin among all.
        counts_towards: by owner and quota.
    """

    people: Ints
    owner_numbers: Ints
    trip_numbers: Ints
    owners: Records
    trips: Records
    choices: Records
    quota_starts: Ints
    counts_towards: Mask
    lower: Floats
    upper: Floats
    shortfall_price: Floats


@dataclass(frozen=True, eq=False)
class Split:
    """A draft's people, dealt out to teams.

    Each trip has a home team, which gets all that its rows have to spare: open seats, and room under a quota. Any other
    team must keep to what it holds of them. So no two teams can take the same room.

    Attributes:
        members: for each team, its people.
        home: by trip of the model, its home team; -1 at other bases.
        filled: by row of the master, what all the draft's lines put in it at the time of the split.
    """

    draft: Draft
    members: list[Ints]
    home: Ints
    filled: Floats

    @staticmethod
    def of(draft: Draft, count: int, random: np.random.Generator) -> Split:
        """One team is the whole base, and draws no random number."""
        people, filled = len(draft.people), draft.filled()
        home = np.full(draft.model.trip_count, -1)
        home[draft.trips] = 0
        if count == 1:
            return Split(draft, [np.arange(people)], home, filled)
        team_of = random.permutation(people) % count
        held = random.permutation(int(draft.lines.lengths.sum()))
        trips, first = np.unique(draft.lines.ragged().items[held], return_index=True)
        home[trips] = np.repeat(team_of, draft.lines.lengths)[held[first]]
        wanting = draft.trips[filled[draft.trips] < draft.model.rows.lower[draft.trips]]
        home[wanting] = random.permutation(len(wanting)) % count
        return Split(draft, [np.flatnonzero(team_of == team) for team in range(count)], home, filled)

    def team(self, number: int) -> tuple[Team, Lines]:
        """The team, and a copy of its lines with its own numbers for the trips."""
        model, people = self.draft.model, self.draft.people[self.members[number]]
        lines = self.draft.lines.take(self.members[number])
        flown = lines.ragged()
        trips = np.union1d(flown.items, np.flatnonzero(self.home == number)).astype(np.int64)
        owners, owner_of_person = np.unique(people, return_inverse=True)
        quotas = model.quotas_of(trips)
        rows = np.concatenate([trips, model.quota_rows[quotas]])

        own = model.columns_at_costs(people, flown, lines.extras).activity()[rows]
        is_home = self.home[np.concatenate([trips, model.quota_trips[quotas]])] == number
        lower, upper = (
            np.where(is_home | np.isinf(side), side - (self.filled[rows] - own), own)
            for side in (model.rows.lower[rows], model.rows.upper[rows])
        )
        team = Team(
            people=owner_of_person,
            owner_numbers=owners,
            trip_numbers=trips,
            owners=model.owners[owners],
            trips=model.trips[trips],
            choices=model.choices_among(owners, trips),
            quota_starts=np.append(np.searchsorted(model.quota_trips[quotas], trips), len(quotas)),
            counts_towards=np.ascontiguousarray(model.terms.holds[np.ix_(owners, model.quota_skills[quotas])]),
            lower=lower,
            upper=upper,
            shortfall_price=model.rows.shortfall_price[rows],
        )
        own_numbers = np.searchsorted(trips, lines.trips).clip(max=len(trips) - 1)
        return team, lines._replace(trips=own_numbers.astype(np.int32))

    def take_back(self, number: int, team: Team, lines: Lines) -> None:
        """Put the team's new lines into the draft."""
        whole, members = self.draft.lines, self.members[number]
        whole.trips[members] = team.trip_numbers[lines.trips]
        whole.lengths[members], whole.extras[members] = lines.lengths, lines.extras
