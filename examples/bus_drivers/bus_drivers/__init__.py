"""Bus driver scheduling (Kletzander, Mannelli Mazzoli, Musliu and Van Hentenryck 2025). Importing it registers it."""

from .instance import BusDrivers
from .pricing.pricer import ShiftLabels

__all__ = ["BusDrivers", "ShiftLabels"]
