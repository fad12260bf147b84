"""Range checks for settings."""

from collections.abc import Collection
from decimal import Decimal
from math import inf
from numbers import Integral, Real
from typing import Any


def require_between(name: str, value: Any, low: float, high: float = inf) -> None:
    """Refuse anything but a number strictly between the limits."""
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool) and value == value
    if not (is_number and low < value < high):
        limits = f"above {low:g}" if high == inf else f"strictly between {low:g} and {high:g}"
        raise ValueError(f"{name} must be a number {limits}, not {value!r}")


def require_count(name: str, value: object, least: int = 0) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least or 'zero'} or more, not {value!r}")


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
