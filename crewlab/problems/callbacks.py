"""Users' rules as plain Python functions, which pricers and generators treat as black boxes."""

from __future__ import annotations

import hashlib
import importlib
import inspect
import math
import runpy
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from crewlab.model.errors import InputError, require


@dataclass(frozen=True)
class Callback:
    """A function that returns True (legal), False (illegal) or an extra cost that is not negative.

    Attributes:
        function: `package.module:name` or `file.py:name`; from Python, the function itself.
        scope: what it is called with; each problem lists its scopes.
        parameters: passed on as keyword arguments.
    """

    function: Any
    scope: str = "chain"
    parameters: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        try:
            inspect.signature(self.target).bind(None, **self.parameters)
        except TypeError as error:
            raise InputError(f"rule {self.name} cannot be called with its parameters: {error}") from None

    @property
    def name(self) -> str:
        return self.function if isinstance(self.function, str) else getattr(self.function, "__name__", "function")

    @cached_property
    def target(self) -> Callable[..., object]:
        if callable(self.function):
            return self.function
        place, _, name = str(self.function).rpartition(":")
        require(bool(place), f"rule {self.function!r} must be written as package.module:name or file.py:name")
        try:
            names = runpy.run_path(place) if place.endswith(".py") else vars(importlib.import_module(place))
        except Exception as error:
            raise InputError(f"rule {self.function}: cannot load {place}: {error}") from error
        require(callable(names.get(name)), f"rule {self.function}: {place} has no function {name!r}")
        return names[name]

    def cost(self, subject: object) -> float:
        """The extra cost; infinite if the subject is illegal."""
        answer = self.target(subject, **self.parameters)
        if isinstance(answer, bool | np.bool_):
            return 0.0 if answer else math.inf
        # A negative cost would make the pricers' estimates, and so the lower bound, too high.
        if not isinstance(answer, Real) or not float(answer) >= 0:
            raise InputError(f"rule {self.name} returned {answer!r}; it must return True, False or a cost of 0 or more")
        return float(answer)

    def __repr__(self) -> str:
        """Changes with the function's source file, so that an edited rule gives another fingerprint."""
        source = Path(getattr(getattr(self.target, "__code__", None), "co_filename", ""))
        digest = hashlib.sha256(source.read_bytes()).hexdigest()[:12] if source.is_file() else ""
        return f"Callback({self.name!r}, {self.scope!r}, {self.parameters!r}, {digest!r})"
