"""What the catalogue's topics share."""

from collections.abc import Callable
from typing import Any

from ...language import translatable
from ..kinds import Assumption, Range, above

LONGEST_LIFE = 100
CATALOGUE: dict[str, Assumption] = {}


def topic(title: str) -> Callable[..., Assumption]:
    """Gives the function that declares the assumptions under one heading."""

    def assume(key: str, label: str, unit: str, help: str, **details: Any) -> Assumption:
        if key in CATALOGUE:
            raise ValueError(f'the key {key} is already that of "{CATALOGUE[key].label}": choose another')
        assumption = CATALOGUE[key] = Assumption(key, label, unit, help, **details)
        assumption.section = translatable(title)
        return assumption

    return assume


# A bare 12 or 0.12 is settled by the usual range, so a rate's should span less than a factor of 100.
DISCOUNT: dict[str, Any] = {"valid": Range(-0.2, 2), "usual": (0.01, 0.3)}
GROWTH: dict[str, Any] = {"valid": Range(-0.5, 2), "usual": (0.004, 0.3)}
PERIOD: dict[str, Any] = {"valid": Range(1, LONGEST_LIFE), "integer": True}
BUILDING: dict[str, Any] = {"valid": Range(1, 20), "integer": True, "default": 1, "usual": (1, 6)}
CALENDAR: dict[str, Any] = {"valid": Range(1900, 2200), "integer": True, "vary": False}
WEAR: dict[str, Any] = {"default": 0, "valid": Range(0, 0.5), "usual": (0.001, 0.03)}
REPLACED: dict[str, Any] = {"default": 0, "valid": Range(0, 10), "usual": (0.02, 1)}
MULTIPLIER: dict[str, Any] = {"default": 1, "valid": above(0, 100), "usual": (0.5, 2)}
HOUR: dict[str, Any] = {"valid": Range(0, 24), "integer": True, "vary": False}
UTC_OFFSET: dict[str, Any] = {"valid": Range(-12, 14), "vary": False, "makes_data": True}
