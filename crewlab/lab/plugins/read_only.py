"""Catches a strategy that writes to what it is only shown."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from crewlab.lab.plugins.breach import Breach, expect
from crewlab.runtime.run import Run

# What the search claims of a run. Only the search may write it.
_CLAIMS = ("lower_bound", "lp_value", "objective", "gap", "bounds_hold")


@contextmanager
def read_only(run: Run, claims: tuple[str, ...] = _CLAIMS, /, **shown: object) -> Iterator[dict[str, object]]:
    """Raises `Breach` if the code inside changes one of these fields of the run, or an array within `shown`.

    It gives the values that the fields must keep, for a caller who knows of a rightful change.
    """
    figures = {name: getattr(run, name) for name in claims}
    arrays = [(path, array, array.tobytes()) for name, value in shown.items() for path, array in _arrays(name, value)]
    yield figures
    changed = [(path, array, content) for path, array, content in arrays if array.tobytes() != content]
    # A sample's own arrays are among them, and the next test needs those as they were.
    for _, array, content in changed:
        array[...] = np.frombuffer(content, array.dtype).reshape(array.shape)
    if changed:
        raise Breach(f"it changed {changed[0][0]}; work on a copy")
    for name, figure in figures.items():
        expect(getattr(run, name) == figure, f"it changed run.{name}, which belongs to the search")


def _arrays(path: str, value: object) -> Iterator[tuple[str, np.ndarray]]:
    """Those of the model's own values. A network, an engine or a run has state that may change."""
    if isinstance(value, np.ndarray):
        yield path, value
    elif isinstance(value, tuple):
        for place, item in enumerate(value):
            yield from _arrays(f"{path}[{place}]", item)
    elif dataclasses.is_dataclass(value) and type(value).__module__.startswith("crewlab.model."):
        for field in dataclasses.fields(value):
            yield from _arrays(f"{path}.{field.name}", getattr(value, field.name))
