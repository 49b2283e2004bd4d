"""What a pricer is given and gives back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Protocol

from crewlab.model.columns import Columns
from crewlab.model.network import Network
from crewlab.model.restrictions import Restrictions
from crewlab.runtime.arrays import Floats
from crewlab.runtime.deadline import Deadline
from crewlab.runtime.run import Run


@dataclass(frozen=True, eq=False)
class Priced:
    """Columns and, separately, a bound.

    Attributes:
        columns: legal, allowed and attractive, at their true cost.
        bound: no legal, allowed column has a lower reduced cost; None without a proof.
        provable: False if the pricer has given up on a proof for now, so that a root need not wait for one.
        bound_at: the duals at which the bound holds, if the pricer has lowered those that it was given.
    """

    columns: Columns
    bound: float | None
    provable: bool = True
    bound_at: Floats | None = field(default=None, kw_only=True)


class Pricer(Protocol):
    """A pricing strategy's state in one run."""

    def price(self, duals: Floats, restrictions: Restrictions, deadline: Deadline) -> Priced:
        """May raise `OutOfTime`."""


class Pricing(Protocol):
    """A `pricing=` choice: a dataclass of parameters."""

    def start(self, network: Network, run: Run) -> Pricer: ...
