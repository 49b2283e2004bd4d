"""Tables, statistics and reports from the runs of a sweep. `Study` is the one public name; see `docs/tables.md`."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crewlab.lab.analysis.study import Study

__all__ = ["Study"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `crewlab --help` does not wait for NumPy.
    if name != "Study":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from crewlab.lab.analysis.study import Study

    return Study
