"""A pane's absorptance and heat gain, from measurements under a lamp.

    incident = transmitted + reflected + convected from the front + convected from the back

All are powers in watts. The method and the numbers of equations are those of Chowdhury (2007), chapters 3 and
4.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from glassfem.errors import InputError
from glassfem.glazing.heat.convection import indoor_convection


def ring_areas(radii: Sequence[float], area: float) -> tuple[float, ...]:
    """Divide a sample into rings round the lamp's axis, in each of which a sensor is read.

    Parameters
    ----------
    radii : Sequence[float]
        The outer radius of each ring, in rising order [m].
    area : float
        Of the whole sample [m²].

    Returns
    -------
    tuple[float, ...]
        The area of each ring, and last what is left of the sample [m²].

    Raises
    ------
    InputError
        If the radii do not rise, or the largest ring has more area than the sample.
    """
    areas = np.diff([0.0, *(math.pi * radius**2 for radius in radii), area])
    if not (areas >= 0).all():
        raise InputError("The rings do not fit the pane: give rising radii in metres, within its area.")
    return tuple(areas.tolist())


def ring_power(areas: Sequence[float], readings: Sequence[float], calibration: float = 1.0) -> float:
    """Add up a sensor's readings over the rings: Σ area × reading × calibration (Appendices B and C).

    Parameters
    ----------
    areas : Sequence[float]
        Of the rings [m²].
    readings : Sequence[float]
        One for each ring, in the sensor's own unit.
    calibration : float
        The irradiance for a reading of 1 [W/m²].

    Returns
    -------
    float
        The power on or through the sample [W].

    Raises
    ------
    InputError
        If there is not one reading for each area.
    """
    if len(areas) != len(readings):
        raise InputError(f"There are {len(areas)} areas and {len(readings)} readings: give one for each.")
    return float(np.dot(areas, readings) * calibration)


@dataclass(frozen=True)
class Phong:
    """A fit of reflected readings at distance r and angle θ: (normal - slope r) cos(θ)^exponent (eq. 16).

    Attributes
    ----------
    normal : float
        The reading on the normal at the glass, in the sensor's unit.
    slope : float
        Its fall with distance, in that unit per metre.
    exponent : float
        How sharply the reading falls with the angle.
    misfit : float
        The root mean square of what the fit leaves, in the sensor's unit.
    """

    normal: float
    slope: float
    exponent: float
    misfit: float


def fit_phong(distances: Sequence[float], angles: Sequence[float], readings: Sequence[float]) -> Phong:
    """Extrapolate readings of reflected light to the normal, where a sensor would block the lamp.

    Parameters
    ----------
    distances : Sequence[float]
        Of the sensor from the sample [m].
    angles : Sequence[float]
        Of the sensor from the normal [rad].
    readings : Sequence[float]
        One for each distance and angle, in the sensor's own unit.

    Returns
    -------
    Phong
        The least-squares fit. Its `normal` is the reading that is sought.

    Raises
    ------
    InputError
        Without four readings at two or more distances and angles under π/2, or if the fit fails.
    """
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
    """Compute the heat that one face of an upright sample gives to still air (eq. 10 to 13).

    Parameters
    ----------
    surface, air : float
        Temperatures of the face and of the air [K].
    width, height : float
        Of the sample [m].

    Returns
    -------
    float
        The power [W], negative if the face is the colder.
    """
    return indoor_convection(surface, air, height, math.pi / 2) * width * height * (surface - air)


@dataclass(frozen=True)
class LampBalance:
    """Where the lamp's power goes: the terms of eq. 9.

    Parameters
    ----------
    incident : float
        The power on the sample [W].
    transmitted, reflected : float
        The radiation that leaves its back and its front [W]. They include what the sensor sees of the warm
        faces' own radiation.
    convected_front, convected_back : float
        What each face gives to the air [W].

    Raises
    ------
    InputError
        If a term is negative, or the terms miss the incident power by more than 25%.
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
    """Estimate the heat gain F in the sun from that under a 2800 K lamp (eq. 18).

    It is a fit to five products, whose F under the lamp ran from 0.22 to 0.88.

    Parameters
    ----------
    lamp : float
        F under the lamp: the fraction of its power that reaches the room.

    Returns
    -------
    float
        0.287 + 0.1734 F + 0.5337 F².

    Raises
    ------
    InputError
        If the figure is outside 0.2 to 0.9.
    """
    if not 0.2 <= lamp <= 0.9:
        raise InputError(
            f"The lamp's heat gain is {lamp:g}, outside the fit's 0.2 to 0.9. Measure in the sun."
        )
    return 0.287 + 0.1734 * lamp + 0.5337 * lamp**2


def shading_coefficient(heat_gain: float, clear: float = 0.86) -> float:
    """Compare a pane's heat gain with that of clear 3 mm glass.

    Parameters
    ----------
    heat_gain : float
        The pane's F: the fraction of the incident power that reaches the room.
    clear : float
        F of the clear glass: 0.86 in the sun, and 0.88 under the thesis's lamp.

    Returns
    -------
    float
        The ratio of the two.
    """
    return heat_gain / clear
