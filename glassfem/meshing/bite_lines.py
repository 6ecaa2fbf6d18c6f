"""The inner boundary of the bite, as curves for the mesher to follow.

The bite is a polygon with many short sides. Its boundary is clipped to just inside the glass, and cleared of
details that are too small to mesh. Each open end is carried on to the edge of the glass, where it lands.
Chords that stand for arcs are bent back into arcs, and the corners become stops, which must get a node.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats
from glassfem.errors import InputError
from glassfem.geometry.bite import MITRED
from glassfem.geometry.loop import FLATNESS, SAME_POINT, Loop, direction, heading, norm
from glassfem.geometry.outline import Outline
from glassfem.meshing.sizes import Curve, Sizes

THINNEST = 5e-5
"""The least depth of bite that the mesher follows: 25 times the error of the flattened outline."""
_LEAST_DETAIL = 4.3 * FLATNESS
_GRAZING = np.sin(np.radians(15))


@dataclass(frozen=True)
class Landing:
    """Where a bite line ends on the edge of the glass: a station of one of the outline's loops."""

    loop: int
    station: float


@dataclass(frozen=True, eq=False)
class BiteLine:
    """One connected part of the inner boundary, with two landings, or none if it is a ring."""

    curve: Curve
    landings: tuple[Landing, ...]


def mean_depth(bite: shapely.Geometry) -> float:
    """The depth of a long strip, from its area and perimeter."""
    return 0.0 if bite.is_empty else 2 * bite.area / bite.length


def bite_lines(outline: Outline, bite: shapely.Geometry, sizes: Sizes) -> list[BiteLine]:
    """The boundary between the bite and the exposed glass.

    Where it grazes an edge, it stops just short and steps across, as no element can fill a cusp.
    """
    if bite.is_empty:
        return []
    depth = mean_depth(bite)
    if depth < 0.9 * THINNEST:
        raise InputError(
            f"A bite of {depth * 1000:.2g} mm is too thin to mesh. Give 0, or {THINNEST * 1000:g} mm or more."
        )
    # An odd factor, so that round sizes in a drawing never fall just on it.
    detail = max(0.0137 * depth, _LEAST_DETAIL)
    while True:
        lines = _lines(outline, bite, sizes, detail)
        landings = np.array([landing.loop for line in lines for landing in line.landings], dtype=np.intp)
        # A line that enters a hole must leave it, or it was lost in a ligament narrower than the detail.
        if not (np.bincount(landings) % 2).any() or detail == _LEAST_DETAIL:
            return lines
        detail = max(detail / 4, _LEAST_DETAIL)


def _lines(outline: Outline, bite: shapely.Geometry, sizes: Sizes, detail: float) -> list[BiteLine]:
    """The bite lines, leaving out what is smaller than `detail`."""
    depth = mean_depth(bite)
    core = outline.polygon.buffer(-detail, quad_segs=2)
    parts = shapely.get_parts(shapely.intersection(_without_cusps(bite, detail).boundary, core))
    merged = shapely.line_merge(shapely.multilinestrings(parts[shapely.length(parts) > 0]))
    # A parabola strays from an arc by R turn^4 / 512. Keep that under a twentieth of the depth.
    turn = min(sizes.turn, (512 / 20 * depth / max(outline.width, outline.height) * 2) ** 0.25)
    joints = _offset_joints(outline.outer, merged, depth)
    lines = []
    for part in shapely.get_parts(merged):
        if part.length < (10 if part.is_closed else 2) * detail:
            continue
        points = _without_spikes(part, detail)
        landings: tuple[Landing, ...] = ()
        if not part.is_closed:
            points, last = _land(outline, points, detail)
            points, first = _land(outline, points[::-1], detail)
            points, landings = points[::-1], (first, last)
        curve = _curve(points, joints, depth, turn, detail, part.is_closed)
        lines.append(BiteLine(replace(curve, longest=sizes.framed), landings))
    return lines


def _without_cusps(bite: shapely.Geometry, detail: float) -> shapely.Geometry:
    """The bite, taking in any exposed glass that is narrower than `detail`."""
    grown = bite.buffer(detail / 2, join_style="mitre", mitre_limit=10)
    closed = grown.buffer(-detail / 2, join_style="mitre", mitre_limit=10)
    return closed if bite.length - closed.length > 4 * detail else bite


def _without_spikes(line: shapely.LineString, detail: float) -> Floats:
    """The line's points, less the tiny switchbacks left where offsets collapse or meet at a tangent."""
    points = shapely.get_coordinates(shapely.remove_repeated_points(line, SAME_POINT))
    points = points[:-1] if line.is_closed else points
    while len(points) > 3:
        loop = Loop(points, np.zeros(len(points)))
        short, sharp = loop.lengths < 1.5 * detail, np.abs(loop.turns) > np.radians(120)
        spike = sharp & short & (np.roll(short, 1) | np.roll(sharp, -1)) | (loop.lengths < SAME_POINT)
        spike[[0, -1]] &= line.is_closed
        if not spike.any():
            break
        points = np.delete(points, spike.argmax(), axis=0)
    return np.vstack([points, points[:1]]) if line.is_closed else points


def _offset_joints(outer: Loop, lines: shapely.Geometry, depth: float) -> Floats:
    """The vertices of the bite lines that face the smooth joints between the outline's pieces."""
    smooth = np.abs(outer.turns) <= MITRED
    if lines.is_empty or not smooth.any():
        return np.zeros((0, 2))
    vertices = shapely.get_coordinates(lines)
    tree = shapely.STRtree(shapely.points(vertices))
    joints = outer.points[smooth]
    reach = norm(vertices[tree.nearest(shapely.points(joints))] - joints)
    facing = joints + reach[:, None] * direction((outer.headings - outer.turns / 2)[smooth] + np.pi / 2)
    found = vertices[tree.nearest(shapely.points(facing))]
    good = (reach < 3 * depth) & (norm(found - facing) < 0.1 * reach + 2 * FLATNESS)
    return found[good]


def _land(outline: Outline, points: Floats, detail: float) -> tuple[Floats, Landing]:
    """The line with its last point carried on to the edge of the glass."""
    end, ahead = points[-1], points[-1] - points[-2]
    rings = shapely.get_rings(outline.polygon)
    number = int(shapely.distance(rings, shapely.Point(end)).argmin())
    ray = shapely.LineString([end, end + 4 * detail * ahead / norm(ahead)])
    hits = shapely.get_coordinates(shapely.intersection(ray, rings[number]))
    loop = outline.loops[number]
    station = loop.locate(end[None])[0]
    if len(hits):
        hit = loop.locate(hits[norm(hits - end).argmin()][None])
        if abs(np.sin(loop.heading_at(hit)[0] - heading(ahead))) > _GRAZING:
            points, station = points[:-1], hit[0]
    vertex = np.abs(loop.stations - station).argmin()
    if abs(loop.stations[vertex] - station) < detail / 2:
        station = loop.stations[vertex % len(loop.points)]
    return np.vstack([points, loop.at(np.array([station]))]), Landing(number, float(station))


def _curve(points: Floats, joints: Floats, depth: float, turn: float, detail: float, closed: bool) -> Curve:
    """A polyline with stops at its corners, at `joints` and where it starts to swing round a point."""
    points = points[:-1] if closed else points
    loop = Loop(points, np.zeros(len(points)))
    turns = np.abs(loop.turns)
    if not closed:
        turns[[0, -1]] = np.pi
    corner = turns > MITRED
    turns[corner] = 0.0
    tight = loop.lengths < 1.5 * depth * np.maximum(turns, np.roll(turns, -1))
    # One short segment alone is only a remnant of clipping.
    tight &= np.roll(tight, 1) | np.roll(tight, -1)
    stop = corner | (tight != np.roll(tight, 1)) | np.isin(points @ [1, 1j], joints @ [1, 1j])
    if closed and not corner[0] and (first := int(corner.argmax() or (0 if stop[0] else stop.argmax()))):
        ring = np.roll(points, -first, axis=0)
        return _curve(np.vstack([ring, ring[:1]]), joints, depth, turn, detail, closed)
    loop = _arched(loop, corner)
    end = loop.stations[-1 if closed else -2]
    # Of stops closer than the least detail only one is kept, a corner if there is one.
    kept = np.array([0.0, end])
    for candidates, gap in ((corner, detail / 3), (stop & ~corner, 3 * detail)):
        stations = loop.stations[:-1][candidates]
        after = np.searchsorted(kept, stations).clip(1, len(kept) - 1)
        stations = stations[np.minimum(stations - kept[after - 1], kept[after] - stations) > gap]
        kept = np.union1d(kept, stations[np.diff(stations, prepend=-np.inf) > gap])
    # Each small turn is spread over the shorter of the segments beside it, unless a stop takes it up.
    half = np.minimum(loop.lengths, np.roll(loop.lengths, 1)) / 2
    counts = np.where(np.isin(loop.stations[:-1], kept), 0.0, np.minimum(turns / turn, half / detail))
    knots = np.column_stack([loop.stations[:-1] - half, loop.stations[:-1] + half]).ravel()
    running = np.column_stack([np.cumsum(counts) - counts, np.cumsum(counts)]).ravel()
    return Curve(loop, kept, (np.maximum.accumulate(knots), running))


def _arched(polyline: Loop, corner: Bools) -> Loop:
    """The polyline with the sag given back to the chords that stand for arcs. A thin bite would feel it."""
    lengths = polyline.lengths
    at_start = np.where(corner, 0.0, 2 * polyline.turns / (lengths + np.roll(lengths, 1)))
    at_end = np.roll(at_start, -1)
    sweeps = np.where(np.abs(at_start) < np.abs(at_end), at_start, at_end) * lengths
    chord = (at_start * at_end > 0) & (np.abs(sweeps) * lengths / 8 < 1.5 * FLATNESS)
    return Loop(polyline.points, np.where(chord, np.tan(sweeps / 4), 0.0))
