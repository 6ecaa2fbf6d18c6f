"""Closed curves of straight and circular pieces, in metres."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from glassfem.arrays import Bools, Floats, Ints
from glassfem.errors import InputError
from glassfem.geometry.base_mesh import cross

FLATNESS = 2e-6
"""The farthest that a polygon standing for an arc strays from it."""
SAME_POINT = 1e-7
"""Points nearer than this are one point."""
LONGEST_SIDE = 25.0
GOLDEN = (5**0.5 - 1) / 2
"""The fractional parts of its multiples spread evenly, in no pattern."""
_FLAT_STEP = np.radians(5)
_STRAIGHT = 1e-7  # a turn or a bulge that is only rounding


def place(point: ArrayLike) -> str:
    """A point as messages give it."""
    x, y = np.round(np.asarray(point, dtype=float) * 1000, 2) + 0.0
    return f"({x:.10g}, {y:.10g}) mm"


def crossing_point(polygon: shapely.Polygon) -> Floats | None:
    """Where a polygon crosses or touches itself; None if shapely names no such place."""
    found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
    return np.array(found.groups(), dtype=float) if found else None


def wrapped(angles: Floats) -> Floats:
    """Angles brought between -pi and pi."""
    return (angles + np.pi) % (2 * np.pi) - np.pi


def direction(angles: Floats) -> Floats:
    """Unit vectors at the given angles from the x axis."""
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def heading(vectors: Floats) -> Floats:
    """The angles of vectors from the x axis."""
    return np.arctan2(vectors[..., 1], vectors[..., 0])


def norm(vectors: Floats) -> Floats:
    """The lengths of plane vectors."""
    return np.hypot(vectors[..., 0], vectors[..., 1])


def flat_step(radius: Floats | float) -> Floats:
    """The angle of arc whose chord stays within FLATNESS of a circle."""
    return np.minimum(np.sqrt(8 * FLATNESS / radius), _FLAT_STEP)


def among(values: np.ndarray, known: np.ndarray) -> Bools:
    """`np.isin` for a flat `known` that is not empty. It is several times quicker on large arrays."""
    known = np.sort(known)
    return known[np.searchsorted(known, values).clip(max=len(known) - 1)] == values


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """Each index i repeated counts[i] times, and 0, 1, ... counts[i] - 1 beside it."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


@dataclass(frozen=True, eq=False)
class Loop:
    """A closed curve. Piece i runs from point i to the next with bulges[i] = tan(sweep / 4).

    A positive bulge turns anticlockwise, as in DXF. A station is a distance along the loop from point 0.
    """

    points: Floats
    bulges: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", np.asarray(self.points, dtype=float).reshape(-1, 2))
        object.__setattr__(self, "bulges", np.asarray(self.bulges, dtype=float))

    @classmethod
    def from_points(
        cls, points: ArrayLike, radii: ArrayLike | None = None, bulges: ArrayLike | None = None
    ) -> "Loop":
        """The loop through `points`, less repeated and collinear ones, with corners rounded to `radii`."""
        xy = np.asarray(points, dtype=float).reshape(-1, 2)
        radius, bulge = (
            np.zeros(len(xy)) if v is None else np.array(v, dtype=float) for v in (radii, bulges)
        )
        if radius.shape != (len(xy),) or bulge.shape != (len(xy),):
            raise InputError("An outline needs one radius and one bulge for each point. Use 0 for none.")
        if not all(np.isfinite(values).all() for values in (xy, radius, bulge)):
            raise InputError("The outline holds a value that is not a finite number. Check its points.")
        if (radius < 0).any():
            raise InputError(f"The radius at {place(xy[radius.argmin()])} is negative. Give 0 or more.")
        repeated = norm(np.roll(xy, -1, axis=0) - xy) < SAME_POINT
        for index in np.flatnonzero(repeated):
            following = (index + 1) % len(xy)
            radius[following] = max(radius[following], radius[index])
        bulge[np.abs(bulge) < _STRAIGHT] = 0.0
        loop, radius = cls(xy[~repeated], bulge[~repeated]), radius[~repeated]
        needed = (np.abs(loop.turns) > _STRAIGHT) | (loop.bulges != 0) | (np.roll(loop.bulges, 1) != 0)
        if not needed.all():
            loop, radius = cls(loop.points[needed], loop.bulges[needed]), radius[needed]
        if len(loop.points) < (2 if loop.bulges.any() else 3):
            raise InputError("The outline encloses no area. Give at least three points that are not in line.")
        if loop.lengths.max() > np.pi * LONGEST_SIDE:
            raise InputError(
                f"The side from {place(loop.points[loop.lengths.argmax()])} is over the limit of "
                f"{LONGEST_SIDE:g} m a side. Check the units."
            )
        return loop._rounded(radius) if radius.any() else loop

    @cached_property
    def chords(self) -> Floats:
        """The vector from each point to the next."""
        return np.roll(self.points, -1, axis=0) - self.points

    @cached_property
    def sweeps(self) -> Floats:
        """The angle through which each piece turns, anticlockwise."""
        return 4 * np.arctan(self.bulges)

    @cached_property
    def lengths(self) -> Floats:
        """The length of each piece."""
        return norm(self.chords) / np.sinc(self.sweeps / (2 * np.pi))

    @cached_property
    def stations(self) -> Floats:
        """The station of each point, and last the length of the loop."""
        return np.concatenate([[0.0], np.cumsum(self.lengths)])

    @cached_property
    def headings(self) -> Floats:
        """The direction in which each piece sets out."""
        return heading(self.chords) - self.sweeps / 2

    @cached_property
    def turns(self) -> Floats:
        """The angle of the corner at each point: positive to the left, 0 where the loop is smooth."""
        return wrapped(self.headings - np.roll(self.headings + self.sweeps, 1))

    @cached_property
    def area(self) -> float:
        """The exact enclosed area, negative if the loop runs clockwise."""
        curved = self.bulges != 0
        sweeps = self.sweeps[curved]
        # The series avoids the cancellation in (a - sin a) / a^2.
        shape = np.where(np.abs(sweeps) < 1e-3, sweeps / 6, (sweeps - np.sin(sweeps)) / sweeps**2)
        segments = self.lengths[curved] ** 2 * shape
        return float(cross(self.points - self.points[0], self.chords).sum() + segments.sum()) / 2

    @cached_property
    def flat_stations(self) -> Floats:
        """The stations of a polygon within FLATNESS of the loop, with each arc's extremes in x and y."""
        if not self.bulges.any():
            return self.stations[:-1]
        breaks = self.stations_heading(0.0)
        lengths = np.diff(breaks, append=self.stations[-1])
        pieces = self.piece_at(breaks + lengths / 2)
        curvature = np.maximum(np.abs(self.sweeps / self.lengths)[pieces], 1e-12)
        counts = np.ceil(lengths * curvature / flat_step(1 / curvature)).astype(np.intp)
        owners, steps = spread(counts)
        return breaks[owners] + lengths[owners] * steps / counts[owners]

    @cached_property
    def flat(self) -> Floats:
        """The points of that polygon."""
        return self.at(self.flat_stations) if self.bulges.any() else self.points

    def stations_heading(self, angle: float) -> Floats:
        """The stations of the points, and of wherever an arc heads at `angle` plus any right angles."""
        arcs = np.flatnonzero(self.bulges)[:, None]
        first = ((angle - self.headings[arcs]) * np.sign(self.sweeps[arcs])) % (np.pi / 2)
        along = (first + np.arange(4) * np.pi / 2) / np.abs(self.sweeps[arcs]) * self.lengths[arcs]
        inside = (along > 10 * FLATNESS) & (along < self.lengths[arcs] - 10 * FLATNESS)
        return np.sort(np.concatenate([self.stations[:-1], (self.stations[arcs] + along)[inside]]))

    def piece_at(self, stations: Floats) -> Ints:
        """The piece on which each station lies."""
        return np.searchsorted(self.stations[1:-1], stations % self.stations[-1], side="right")

    def heading_at(self, stations: Floats) -> Floats:
        """The direction of travel at each station."""
        pieces, share = self._shares(stations)
        return self.headings[pieces] + self.sweeps[pieces] * share

    def at(self, stations: Floats) -> Floats:
        """The points at the given stations."""
        pieces, share = self._shares(stations)
        half = self.sweeps[pieces] / 2
        scale = share * np.sinc(half * share / np.pi) / np.sinc(half / np.pi)
        cosine, sine = scale * np.cos(half * (share - 1)), scale * np.sin(half * (share - 1))
        x, y = self.chords[pieces].T
        return self.points[pieces] + np.column_stack([cosine * x - sine * y, sine * x + cosine * y])

    def project(self, points: Floats, pieces: Ints) -> Floats:
        """The station of the place nearest to each point on the piece given for it."""
        lengths = self.lengths[pieces]
        middles = self.stations[pieces] + lengths / 2
        tangents, offsets = direction(self.heading_at(middles)), points - self.at(middles)
        along, inward = (offsets * tangents).sum(axis=1), cross(tangents, offsets)
        curvature = self.sweeps[pieces] / lengths
        angles = np.arctan2(along * curvature, 1 - inward * curvature)
        along = np.divide(angles, curvature, out=along, where=curvature != 0)
        return np.clip(middles + along, self.stations[pieces], self.stations[pieces + 1])

    def locate(self, points: Floats) -> Floats:
        """The station nearest to each point."""
        chords = shapely.linestrings(np.stack([self.flat, np.roll(self.flat, -1, axis=0)], axis=1))
        nearest = shapely.STRtree(chords).nearest(shapely.points(points))
        return self.project(points, self.piece_at(self.flat_stations[nearest]))

    def path(self, start: float, length: float) -> Floats:
        """The polygon's points from the station `start` onwards for `length`."""
        ahead = np.sort((self.flat_stations - start) % self.stations[-1])
        between = ahead[(ahead > SAME_POINT) & (ahead < length - SAME_POINT)]
        return self.at(start + np.concatenate([[0.0], between, [length]]))

    def running(self, anticlockwise: bool) -> "Loop":
        """The same curve, run in the given sense."""
        if (self.area > 0) == anticlockwise:
            return self
        return Loop(np.roll(self.points[::-1], 1, axis=0), -self.bulges[::-1])

    def moved(self, offset: ArrayLike) -> "Loop":
        """The same curve, shifted."""
        return Loop(self.points + np.asarray(offset), self.bulges)

    def _rounded(self, radii: Floats) -> "Loop":
        """The loop with each corner replaced by a tangent arc of its radius."""
        radii = np.where(np.abs(self.turns) > _STRAIGHT, radii, 0.0)
        beside_arc = (radii > 0) & ((self.bulges != 0) | (np.roll(self.bulges, 1) != 0))
        if beside_arc.any():
            raise InputError(
                f"The corner at {place(self.points[beside_arc.argmax()])} has a radius but ends an arc. "
                "A radius rounds a corner between straight sides: draw this one as an arc of its own."
            )
        setbacks = radii * np.abs(np.tan(self.turns / 2))
        used = (setbacks + np.roll(setbacks, -1)) / (self.lengths + SAME_POINT / 2)
        if used.max() > 1:
            side = int(used.argmax())
            corner = max(side, (side + 1) % len(radii), key=lambda index: setbacks[index])
            raise InputError(
                f"The radius of {radii[corner] * 1000:g} mm at {place(self.points[corner])} does not fit: "
                f"the side of {self.lengths[side] * 1000:.6g} mm beside it is too short. Give a smaller one."
            )
        along = self.chords / norm(self.chords)[:, None]
        starts = self.points - setbacks[:, None] * np.roll(along, 1, axis=0)
        ends = self.points + setbacks[:, None] * along
        bulges = np.column_stack([np.tan(self.turns / 4), self.bulges])
        return Loop.from_points(np.stack([starts, ends], axis=1), bulges=bulges.ravel())

    def _shares(self, stations: Floats) -> tuple[Ints, Floats]:
        pieces = self.piece_at(stations)
        return pieces, (stations % self.stations[-1] - self.stations[pieces]) / self.lengths[pieces]


def round_hole(centre: ArrayLike, diameter: float) -> Loop:
    """A circle, as two half circles."""
    if not 10 * FLATNESS <= diameter <= LONGEST_SIDE or not np.isfinite(centre).all():
        raise InputError(
            f"The circle at {place(centre)} has a diameter of {diameter * 1000:g} mm. "
            f"Give one from {FLATNESS * 1e4:g} mm to the limit of {LONGEST_SIDE:g} m."
        )
    return Loop(np.asarray(centre) + np.array([[diameter / 2, 0], [-diameter / 2, 0]]), np.ones(2))
