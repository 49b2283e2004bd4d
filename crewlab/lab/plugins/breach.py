"""How a contract test fails."""

import math


class Breach(Exception):
    """A strategy does not do what its family's protocol promises."""


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise Breach(otherwise)


def at_most(value: float, limit: float, error: float = 1e-6) -> bool:
    return value <= limit + (error * max(1.0, abs(limit)) if math.isfinite(limit) else 0.0)


def close(value: float, target: float, error: float = 1e-6) -> bool:
    return at_most(value, target, error) and at_most(target, value, error)
