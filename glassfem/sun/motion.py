"""The sun's daily motion and its refraction, which carry a mid-hour position to any nearby moment.

In t seconds the direction s towards the sun turns about the Earth's axis p by ω = -2π t / 86,400:

    s' = (s · p) p + (s - (s · p) p) cos ω + (p × s) sin ω

So the full solar position need be computed only once an hour. `refract` then gives the apparent direction.
"""

import math

import numpy as np

from glassfem.arrays import Floats
from glassfem.sun.orientation import angles, direction
from glassfem.sun.weather import DAY, Location


def advance(sun: Floats, location: Location, seconds: Floats | float) -> Floats:
    """Directions (..., 3) turned about the polar axis by one revolution a day.

    The declination is held, which is within 0.01° for half an hour.
    """
    pole = direction(0.0, location.latitude)
    turn = np.asarray(-math.tau * seconds / DAY)[..., None]
    along = (sun @ pole)[..., None] * pole
    return along + (sun - along) * np.cos(turn) + np.cross(pole, sun) * np.sin(turn)


def refract(sun: Floats, location: Location) -> Floats:
    """The apparent directions: raised by 1.02' / tan(e + 10.3 / (e + 5.11)), elevation e in degrees.

    This is the correction of pvlib's solar position at 12 °C, scaled by the pressure at the altitude.
    It is held at its value for -1° below that, so that the path has no jump.
    """
    azimuth, elevation = angles(sun)
    degrees = np.maximum(np.degrees(elevation), -1.0)
    density = math.exp(-location.altitude / 8400) * 283 / 285
    lift = density * 1.02 / 60 / np.tan(np.radians(degrees + 10.3 / (degrees + 5.11)))
    return direction(azimuth, elevation + np.radians(lift))
