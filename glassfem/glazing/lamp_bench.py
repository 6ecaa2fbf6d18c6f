"""A pane's absorptance from a lamp bench, after Chowdhury (2007), chapters 3 and 4. Powers are in watts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from glassfem.errors import InputError
from glassfem.glazing.heat.convection import indoor_convection


def ring_areas(radii: Sequence[float], area: float) -> tuple[float, ...]:
    """The areas (m²) of the rings within rising `radii`, and last what is left of the pane's `area`."""
    areas = np.diff([0.0, *(math.pi * radius**2 for radius in radii), area])
    if not (areas >= 0).all():
        raise InputError("The rings do not fit the pane: give rising radii in metres, within its area.")
    return tuple(areas.tolist())


def ring_power(areas: Sequence[float], readings: Sequence[float], calibration: float = 1.0) -> float:
    """Σ area × reading × `calibration`, which turns a sensor's reading into W/m² (Appendices B and C)."""
    if len(areas) != len(readings):
        raise InputError(f"There are {len(areas)} areas and {len(readings)} readings: give one for each.")
    return float(np.dot(areas, readings) * calibration)


@dataclass(frozen=True)
class Phong:
    """D(r, θ) = (`normal` - `slope` r) cos(θ)^`exponent` (eq. 16), and the root-mean-square `misfit`."""

    normal: float
    slope: float
    exponent: float
    misfit: float


def fit_phong(distances: Sequence[float], angles: Sequence[float], readings: Sequence[float]) -> Phong:
    """Extrapolate readings at `distances` (m) and `angles` (radians) to the normal, where no sensor fits."""
    from scipy.optimize import least_squares

    varied = len(set(distances)) > 1 and len({abs(angle) for angle in angles}) > 1
    if not (
        len(distances) == len(angles) == len(readings) > 3 and varied and np.abs(angles).max() < math.pi / 2
    ):
        raise InputError(
            "Give four or more readings, at two or more distances and angles (radians, under π/2)."
        )
    r, cosine, measured = np.array(distances), np.cos(angles), np.array(readings, dtype=float)
    fit = least_squares(
        lambda p: (p[0] - p[1] * r) * cosine ** p[2] - measured, [measured.max(), 0.0, 1.0], x_scale="jac"
    )
    if not fit.success:
        raise InputError(
            "The readings do not follow the Phong model, as on a mirror-like pane. Measure R directly."
        )
    normal, slope, exponent = fit.x.tolist()
    return Phong(normal, slope, exponent, float(np.sqrt(np.mean(fit.fun**2))))


def convected_power(surface: float, air: float, width: float, height: float) -> float:
    """What one face at `surface` (K) of an upright sample gives to still `air` (eq. 10 to 13)."""
    return indoor_convection(surface, air, height, math.pi / 2) * width * height * (surface - air)


@dataclass(frozen=True)
class LampBalance:
    """The terms of eq. 9.

    `transmitted` and `reflected` include what the sensor sees of the faces' own glow.
    """

    incident: float
    transmitted: float
    reflected: float
    convected_front: float
    convected_back: float

    def __post_init__(self) -> None:
        if not (self.incident > 0 and min(vars(self).values()) >= 0 and abs(self.unaccounted) <= 0.25):
            raise InputError(
                "The balance is out by over 25%, or has a negative term. Give every term in watts."
            )

    @property
    def unaccounted(self) -> float:
        """The share of the incident power that no term holds; negative if the terms come to more."""
        return (
            1
            - (self.transmitted + self.reflected + self.convected_front + self.convected_back) / self.incident
        )

    @property
    def absorptance(self) -> float:
        """For a case's `absorptance`: the larger of the convected share and 1 - T - R."""
        return (self.convected_front + self.convected_back) / self.incident + max(self.unaccounted, 0.0)

    @property
    def heat_gain(self) -> float:
        """F, the share that reaches the room (eq. 17)."""
        return (self.transmitted + self.convected_back) / self.incident


def solar_heat_gain(lamp: float) -> float:
    """F in the sun from F under a 2800 K lamp: 0.287 + 0.1734 F + 0.5337 F² (eq. 18).

    It is a fit to five products, whose F under the lamp ran from 0.22 to 0.88.
    """
    if not 0.2 <= lamp <= 0.9:
        raise InputError(
            f"The lamp's heat gain is {lamp:g}, outside the fit's 0.2 to 0.9. Measure in the sun."
        )
    return 0.287 + 0.1734 * lamp + 0.5337 * lamp**2


def shading_coefficient(heat_gain: float, clear: float = 0.86) -> float:
    """F over that of `clear` 3 mm glass: 0.86 in the sun, and 0.88 under the thesis's lamp."""
    return heat_gain / clear
