"""The shape of a pane: an outer loop and its holes, in metres."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.loop import (
    FLATNESS,
    LONGEST_SIDE,
    SAME_POINT,
    Loop,
    crossing_point,
    direction,
    place,
    round_hole,
)

__all__ = ["Loop", "Outline", "round_hole"]

SIDES = ("top", "bottom", "left", "right")
MAX_POINTS = 5000
MAX_HOLES = 500
TOUCHING = 5 * FLATNESS
"""Edges nearer to each other than this count as touching."""


@dataclass(frozen=True, eq=False)
class Outline:
    """The glass. It lies to the left of every loop: `outer` runs anticlockwise and `holes` clockwise.

    Loops may be given in either sense. A shape that cannot be a pane raises InputError.
    `mesh` is the mesh that the shape was imported as, and `boundaries` are that mesh's named edges.
    """

    outer: Loop
    holes: tuple[Loop, ...] = ()
    mesh: BaseMesh | None = None
    boundaries: tuple[tuple[str, shapely.MultiLineString], ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "outer", self.outer.running(anticlockwise=True))
        object.__setattr__(self, "holes", tuple(hole.running(anticlockwise=False) for hole in self.holes))
        if not TOUCHING < min(self.width, self.height) <= max(self.width, self.height) <= LONGEST_SIDE + 1e-9:
            raise InputError(
                f"The pane measures {self.width * 1000:.6g} by {self.height * 1000:.6g} mm. It must have an "
                f"area, and the limit is {LONGEST_SIDE:g} m a side. Check the sizes and their units."
            )
        if len(self.holes) > MAX_HOLES:
            raise InputError(f"{len(self.holes)} holes are over the limit of {MAX_HOLES}. Leave some out.")
        if not self.is_rectangle:
            _check_loops(self.loops)

    @classmethod
    def rectangle(cls, width: float, height: float) -> "Outline":
        """An upright rectangle with its bottom left corner at the origin."""
        if not (0 < width < np.inf and 0 < height < np.inf):
            raise InputError(
                f"The pane measures {width * 1000:g} by {height * 1000:g} mm. Give sizes over 0."
            )
        return cls(Loop(np.array([[0, 0], [width, 0], [width, height], [0, height]]), np.zeros(4)))

    @classmethod
    def circle(cls, diameter: float) -> "Outline":
        """A round pane that touches both axes."""
        return cls(round_hole((diameter / 2, diameter / 2), diameter))

    @classmethod
    def from_points(
        cls, points: ArrayLike, radii: ArrayLike | None = None, bulges: ArrayLike | None = None
    ) -> "Outline":
        """The pane inside `Loop.from_points`. It stays where the points put it: see `at_origin`."""
        if np.size(points) > 2 * (MAX_POINTS + 1):
            raise InputError(
                f"The outline has {np.size(points) // 2:,} points, over the limit of {MAX_POINTS:,}. "
                "Draw its curves as arcs."
            )
        return cls(Loop.from_points(points, radii, bulges))

    def with_holes(self, loops: Iterable[Loop]) -> "Outline":
        """This pane with more holes. An imported mesh no longer fits it and is dropped."""
        added = tuple(loops)
        return replace(self, holes=self.holes + added, mesh=None) if added else self

    def at_origin(self) -> "Outline":
        """This pane, shifted so that its bounding box starts at the origin."""
        offset = -np.array(self.bounds[:2])
        if not offset.any():
            return self
        mesh = self.mesh
        if mesh is not None:
            midpoints = None if mesh.midpoints is None else mesh.midpoints + offset
            mesh = BaseMesh(mesh.points + offset, mesh.cells, midpoints)
        named = tuple(
            (name, shapely.transform(line, lambda xy: xy + offset)) for name, line in self.boundaries
        )
        return Outline(
            self.outer.moved(offset), tuple(hole.moved(offset) for hole in self.holes), mesh, named
        )

    @property
    def loops(self) -> tuple[Loop, ...]:
        """The outer loop, then the holes."""
        return (self.outer, *self.holes)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        (left, bottom), (right, top) = self.outer.flat.min(axis=0), self.outer.flat.max(axis=0)
        return float(left), float(bottom), float(right), float(top)

    @property
    def width(self) -> float:
        """The width of the bounding box."""
        return self.bounds[2] - self.bounds[0]

    @property
    def height(self) -> float:
        """The height of the bounding box."""
        return self.bounds[3] - self.bounds[1]

    @property
    def area(self) -> float:
        """The exact area of the glass."""
        return sum(loop.area for loop in self.loops)

    @cached_property
    def is_rectangle(self) -> bool:
        """Whether this is an upright rectangle at the origin, with no radius, hole or imported mesh."""
        if self.holes or self.mesh is not None or len(self.outer.points) != 4 or self.outer.bulges.any():
            return False
        upright = np.abs(self.outer.chords).min(axis=1).max() < SAME_POINT
        at_origin = max(abs(self.bounds[0]), abs(self.bounds[1])) < SAME_POINT
        return bool(upright and at_origin and self.outer.area > self.width * self.height / 2)

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """The glass, with arcs flattened to within 0.002 mm."""
        return shapely.Polygon(self.outer.flat, [hole.flat for hole in self.holes])

    @property
    def edge_names(self) -> tuple[str, ...]:
        """The names that `edges` takes."""
        return tuple(dict.fromkeys([*SIDES, *dict(self.boundaries)]))

    def edges(self, names: Iterable[str]) -> shapely.MultiLineString:
        """The named edges, joined where they meet.

        A side is every stretch of the outer loop whose outward normal is nearest to it; a slope of just
        45 degrees is top or bottom. An imported mesh's own boundary of the same name takes its place,
        but the four sides together are always the whole loop. Capitals do not matter.
        """
        wanted, named = {name.lower() for name in names}, dict(self.boundaries)
        if unknown := wanted.difference(self.edge_names):
            raise InputError(f"The pane has no edge '{min(unknown)}'. Use {', '.join(self.edge_names)}.")
        if wanted.issuperset(SIDES):
            lines = [np.vstack([self.outer.flat, self.outer.flat[:1]])]
            wanted.difference_update(SIDES)
        else:
            lines = self._sides(wanted.difference(named))
        imported = [named[name] for name in sorted(wanted.intersection(named))]
        if not imported:
            return shapely.MultiLineString(lines)
        joined = shapely.line_merge(shapely.union_all([shapely.MultiLineString(lines), *imported]))
        return shapely.multilinestrings(shapely.get_parts(joined))

    def stretch(self, start: ArrayLike, end: ArrayLike) -> shapely.LineString:
        """The outer loop, anticlockwise from its point nearest to `start` to that nearest to `end`."""
        first, last = self.outer.locate(np.array([start, end], dtype=float))
        length = (last - first) % self.outer.stations[-1]
        if not SAME_POINT < length < self.outer.stations[-1] - SAME_POINT:
            raise InputError(
                f"The stretch of edge from {place(start)} to {place(end)} starts and ends at the same "
                "place on the outline. Give two different points of the outline."
            )
        return shapely.LineString(self.outer.path(first, length))

    def edge_at(self, point: ArrayLike) -> str:
        """The side or hole that a point of the edge is on: 'left', 'hole 2'."""
        if loop := int(shapely.distance(shapely.get_rings(self.polygon), shapely.Point(point)).argmin()):
            return f"hole {loop}"
        return str(side_of(direction(self.outer.heading_at(self.outer.locate(np.array([point])))))[0])

    def _sides(self, names: set[str]) -> list[Floats]:
        if not names:
            return []
        length = self.outer.stations[-1]
        starts = self.outer.stations_heading(np.pi / 4)
        headings = self.outer.heading_at(starts + np.diff(starts, append=length) / 2)
        chosen = np.array([side in names for side in side_of(direction(headings))])
        if chosen.all():
            return [self.outer.path(0.0, length)]
        before = np.roll(chosen, 1)
        ends = starts[before & ~chosen]
        return [self.outer.path(start, ((ends - start) % length).min()) for start in starts[chosen & ~before]]


def side_of(tangents: Floats) -> np.ndarray:
    """The side of the pane that an anticlockwise edge is on where it runs in each direction."""
    x, y = tangents.T
    level = np.abs(x) > np.abs(y) * (1 - 1e-9)
    return np.where(level, np.where(x > 0, "bottom", "top"), np.where(y > 0, "right", "left"))


def _check_simple(loop: Loop, what: str) -> shapely.Polygon:
    """The inside of a loop, which is refused, as `what`, if it crosses or touches itself."""
    polygon = shapely.Polygon(loop.flat)
    if not polygon.is_valid:
        found = crossing_point(polygon)
        where = loop.points[0] if found is None else found
    elif np.abs(loop.turns).max() > np.pi - 1e-4:
        where = loop.points[np.abs(loop.turns).argmax()]
    else:
        return polygon
    raise InputError(
        f"{what} crosses or touches itself at {place(where)}. Give its points in order round the edge."
    )


def _check_loops(loops: tuple[Loop, ...]) -> None:
    glass = _check_simple(loops[0], "The outline")
    if len(loops) == 1:
        return
    holes = np.array([_check_simple(loop, f"Hole {number}") for number, loop in enumerate(loops[1:], 1)])
    edge = glass.exterior
    shapely.prepare([glass, edge])

    def name(index: int) -> str:
        return f"Hole {index + 1} at {place(holes[index].centroid.coords[0])}"

    if (touching := shapely.dwithin(edge, shapely.boundary(holes), TOUCHING)).any():
        index = int(touching.argmax())
        where = shapely.shortest_line(edge, holes[index].exterior).coords[0]
        raise InputError(
            f"{name(index)} touches or crosses the edge at {place(where)}. "
            "Move it inside, or draw it as a notch in the outline."
        )
    if not (inside := shapely.contains(glass, holes)).all():
        raise InputError(f"{name(int(inside.argmin()))} is outside the glass. Move it inside the outline.")
    for first, second in shapely.STRtree(holes).query(holes, "dwithin", TOUCHING).T:
        if first < second:
            raise InputError(
                f"{name(first)} touches or overlaps {name(second).lower()}. "
                "Move them apart, or draw them as one hole."
            )
