"""The things that cast shadows, as hashable descriptions in metres and radians.

The pane's frame has x to the right seen from outdoors, y up the pane and z outwards from the outer
glass. The site's frame is east, north, up. Both have their origin at the pane's.
"""

import math
from dataclasses import dataclass

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.sun.ranges import require, require_angle

MAX_PROJECTION = 1_000.0
MAX_DISTANCE = 100_000.0
MAX_POINTS = 5_000


@dataclass(frozen=True)
class Reveal:
    """The sides of the opening, `depth` deep, `gap` outside the pane's outline (negative: over the glass)."""

    depth: float
    gap: float = 0.0

    def __post_init__(self) -> None:
        require("The reveal's depth", self.depth, 0, MAX_PROJECTION, "m")
        require("The reveal's gap", self.gap, -1, MAX_PROJECTION, "m")


@dataclass(frozen=True)
class Overhang:
    """A plate square to the pane, `gap` above its top, that runs on past its left and right sides."""

    depth: float
    gap: float = 0.0
    extend_left: float = 0.0
    extend_right: float = 0.0

    def __post_init__(self) -> None:
        _check_plate("overhang", self.depth, self.gap, self.extend_left, self.extend_right)


@dataclass(frozen=True)
class Fin:
    """A plate square to the pane, `gap` beyond its "left" or "right" side as seen from outdoors."""

    side: str
    depth: float
    gap: float = 0.0
    extend_top: float = 0.0
    extend_bottom: float = 0.0

    def __post_init__(self) -> None:
        if self.side not in ("left", "right"):
            raise InputError(f"A fin's side is {self.side!r}. Use left or right, as seen from outdoors.")
        _check_plate("fin", self.depth, self.gap, self.extend_top, self.extend_bottom)


@dataclass(frozen=True)
class Face:
    """A flat opaque polygon, with `points` in the frame of the "pane" or of the "site"."""

    points: tuple[tuple[float, float, float], ...]
    frame: str = "pane"

    def __post_init__(self) -> None:
        if self.frame not in ("pane", "site"):
            raise InputError(
                f"A polygon's frame is {self.frame!r}. Use pane (x, y, z) or site (east, north, up)."
            )
        points = _points(self, "points", "A shading polygon", 3, 3)
        centred = points - points.mean(axis=0)
        flat = centred @ np.linalg.svd(centred, full_matrices=False)[2].T
        if np.ptp(flat[:, 2]) > 0.01 * np.ptp(flat[:, 0]):
            raise InputError("A shading polygon is not flat. Correct its points, or split it into triangles.")
        _check_simple("A shading polygon", flat[:, :2])


@dataclass(frozen=True)
class Building:
    """A block on a `footprint` of (east, north) points, which rises `height` from the level `base`.

    `base` is measured up from the pane's origin, so it is negative for a pane above the street.
    """

    footprint: tuple[tuple[float, float], ...]
    height: float
    base: float = 0.0

    def __post_init__(self) -> None:
        require("The building's height", self.height, 0.001, 10_000, "m")
        require("The building's base", self.base, -10_000, 10_000, "m")
        _check_simple("A building's footprint", _points(self, "footprint", "A building's footprint", 2, 3))


@dataclass(frozen=True)
class Horizon:
    """The skyline as (azimuth, elevation) pairs, joined by straight lines all the way round.

    Two pairs at one azimuth make a step.
    """

    points: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        points = _points(self, "points", "A horizon line", 2, 1)
        for azimuth, elevation in points:
            require_angle("An azimuth of the horizon", azimuth, -360, 360)
            require_angle("An elevation of the horizon", elevation, -90, 90)
        require_angle("The span of the horizon's azimuths", float(np.ptp(points[:, 0])), 0, 360)

    def elevation(self, azimuth: Floats) -> Floats:
        """The skyline's elevation at each azimuth."""
        points = sorted(self.points, key=lambda point: point[0])
        start, first = points[0]
        azimuths, elevations = np.array([*points, (start + math.tau, first)]).T
        return np.interp(start + (azimuth - start) % math.tau, azimuths, elevations)


Obstruction = Reveal | Overhang | Fin | Face | Building | Horizon


def _check_plate(name: str, depth: float, gap: float, *extensions: float) -> None:
    require(f"The {name}'s depth", depth, 0, MAX_PROJECTION, "m")
    require(f"The {name}'s gap", gap, -25, MAX_PROJECTION, "m")
    for extension in extensions:
        require(f"The {name}'s extension", extension, 0, MAX_PROJECTION, "m")


def _points(owner: object, field: str, name: str, width: int, least: int) -> Floats:
    """Check a field that holds points, and store it as tuples so that its owner can be hashed."""
    try:
        points = np.array(getattr(owner, field), dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != width or not least <= len(points) <= MAX_POINTS:
        raise InputError(
            f"{name} needs {least} to {MAX_POINTS} points of {width} numbers each. Check the list."
        )
    require(f"{name}'s largest coordinate", float(np.abs(points).max()), 0, MAX_DISTANCE)
    object.__setattr__(owner, field, tuple(map(tuple, points.tolist())))
    return points


def _check_simple(name: str, points: Floats) -> None:
    import shapely

    polygon = shapely.Polygon(points)
    if not polygon.is_valid or polygon.area < 1e-9:
        raise InputError(f"{name} crosses itself or has no area. List its corners in order round its edge.")
