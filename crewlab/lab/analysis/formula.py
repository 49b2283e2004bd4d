"""Arithmetic over the metrics of a run, such as `seconds.solve - seconds.generate`. Nothing in it is executed."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable

from crewlab.model.errors import InputError

_OPERATIONS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda above, below: above / below if below else math.nan,
}


class Formula:
    """Numbers, names, brackets and + - * /."""

    def __init__(self, text: str) -> None:
        self.names: list[str] = []
        try:
            self._tree = ast.parse(text.strip(), mode="eval").body
            _value(self._tree, lambda name: self.names.append(name) or 1.0)  # type: ignore[func-returns-value]
        except (SyntaxError, ValueError, RecursionError, OverflowError, MemoryError):
            raise InputError(f"formula {text[:80]!r} may hold only metrics, numbers, brackets and + - * /") from None

    def value(self, metric: Callable[[str], float]) -> float:
        """NaN if a metric is NaN or a divisor is zero."""
        return _value(self._tree, metric)


def _value(node: ast.expr, metric: Callable[[str], float]) -> float:
    match node:
        case ast.Constant(int(constant) | float(constant)):
            return float(constant)
        case ast.Name() | ast.Attribute(ast.Name()):
            return metric(ast.unparse(node))
        case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
            return _OPERATIONS[type(operation)](_value(left, metric), _value(right, metric))
    raise ValueError(node)
