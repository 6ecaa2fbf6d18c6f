"""The range check that the inputs of this package share."""

import math

from glassfem.errors import InputError


def require(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Refuse a value that is not a number from `low` to `high`, all three in `unit`."""
    slack = 1e-9 * (high - low)  # lets a limit through after a conversion of units
    if not low - slack <= value <= high + slack:
        limits = f"{low:g} to {high:g} {unit}".rstrip()
        raise InputError(f"{name} is {value:g}, outside the range {limits}. Check the value and its unit.")


def require_angle(name: str, radians: float, low: float, high: float) -> None:
    """Refuse an angle outside `low` to `high` degrees."""
    require(name, math.degrees(radians), low, high, "degrees")
