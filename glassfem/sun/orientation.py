"""Which way a pane faces, and directions in its own axes.

The azimuth a runs clockwise from north, and e is the elevation. In east, north and up, a direction is the
unit vector (cos e sin a, cos e cos a, sin e). Its components in the pane's axes are its dot products with
those axes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from glassfem.arrays import Floats
from glassfem.sun.ranges import require_angle


@dataclass(frozen=True)
class Orientation:
    """The outward normal, in radians: azimuth 0 north, pi/2 east; tilt 0 facing up, pi/2 vertical."""

    azimuth: float
    tilt: float = math.pi / 2

    def __post_init__(self) -> None:
        require_angle("The pane's azimuth", self.azimuth, -360, 360)
        require_angle("The pane's tilt", self.tilt, 0, 180)

    @property
    def axes(self) -> Floats:
        """Rows: x (to the right, seen from outdoors), y (up the slope), z (outwards) in east, north, up."""
        right = np.array([-math.cos(self.azimuth), math.sin(self.azimuth), 0.0])
        outwards = direction(self.azimuth, math.pi / 2 - self.tilt)
        return np.array([right, np.cross(outwards, right), outwards])

    def to_pane(self, vectors: ArrayLike) -> Floats:
        """Vectors (..., 3) in east, north, up, expressed in the pane's x, y, z."""
        return np.asarray(vectors, dtype=float) @ self.axes.T


def direction(azimuth: ArrayLike, elevation: ArrayLike) -> Floats:
    """Unit vectors (..., 3) in east, north, up for angles in radians."""
    azimuth, elevation = np.broadcast_arrays(azimuth, elevation)
    level = np.cos(elevation)
    return np.stack([level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)], axis=-1)


def angles(vectors: Floats) -> tuple[Floats, Floats]:
    """Azimuth (0 to 2 pi) and elevation of vectors (..., 3) in east, north, up."""
    east, north, up = np.moveaxis(vectors, -1, 0)
    return np.arctan2(east, north) % math.tau, np.arctan2(up, np.hypot(east, north))
