"""The sides that a mesh must contain: the edges, the bite lines, and rungs across the bite.

A rung joins a node of a bite line to the place opposite on the outline. Two rungs enclose a
quadrilateral, so a thin bite gets long thin elements that bend with the edge. A rung's head is its end on
the bite line, and its foot the end on the outline. A station is a distance along a curve.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.base_mesh import cross
from glassfem.geometry.loop import Loop, direction, norm
from glassfem.meshing.bite_lines import BiteLine
from glassfem.meshing.sizes import Curve, SizeField, divide_all, side_lengths

_PARALLEL = np.sin(np.radians(10))
_SAME_STATION = 1e-8


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Sides between `points`, with their true `middles`.

    The first `edge_count` are the edge of the glass, which is on their left. Up to `required` they are
    bite lines. The rest only guide the mesh.
    """

    points: Floats
    sides: Ints
    middles: Floats
    edge_count: int
    required: int

    def lengths(self) -> Floats:
        """The chord of each side."""
        return norm(self.points[self.sides[:, 1]] - self.points[self.sides[:, 0]])

    def chords(self) -> np.ndarray:
        """Each side as a straight shapely line."""
        return np.asarray(shapely.linestrings(self.points[self.sides]))

    def clashes(self) -> Bools:
        """Which sides cross or overlap another when drawn straight."""
        chords = self.chords()
        first, second = shapely.STRtree(chords).query(chords, "intersects")
        shared = (self.sides[first][:, :, None] == self.sides[second][:, None, :]).sum(axis=(1, 2))
        clashing = np.zeros(len(chords), dtype=bool)
        clashing[first[(first != second) & (shared != 1)]] = True
        return clashing | (self.sides[:, 0] == self.sides[:, 1])

    def with_sides(self, sides: Ints) -> "Skeleton":
        """This skeleton with more straight sides, less those that would clash."""
        whole = replace(
            self,
            sides=np.vstack([self.sides, sides]),
            middles=np.vstack([self.middles, self.points[sides].mean(axis=1)]),
        )
        keep = ~whole.clashes()
        keep[: len(self.sides)] = True
        return replace(whole, sides=whole.sides[keep], middles=whole.middles[keep])


def lay_out(edges: list[Curve], lines: list[BiteLine], depth: float, field: SizeField) -> Skeleton:
    """Put nodes along the outline's loops, outer one first, and the bite lines, and join them."""
    divided = [line.curve.divide(field) for line in lines]
    traces = [line.curve.trace(stations) for line, stations in zip(lines, divided, strict=True)]
    edges = list(edges)
    for landing in (landing for line in lines for landing in line.landings):
        edges[landing.loop] = _with_stops(edges[landing.loop], np.array([landing.station]))
    feet = [
        _rung_ends(edges[0], trace, np.isin(stations, line.curve.stops), bool(line.landings), depth, field)
        for line, stations, trace in zip(lines, divided, traces, strict=True)
    ]
    every_foot = np.concatenate([np.empty(0), *(stations for _, stations in feet)])
    edges[0] = _with_stops(edges[0], every_foot)
    footed = np.zeros(len(edges[0].stops) - 1, dtype=bool)
    footed[_nearest(edges[0].stops, every_foot) % len(footed)] = True
    nodes = [edges[0].divide(field, footed & np.roll(footed, -1)), *divide_all(edges[1:], field)]
    starts = np.cumsum([0, *(len(stations) - 1 for stations in nodes)])

    def node(loop: int, stations: Floats) -> Ints:
        return starts[loop] + _nearest(nodes[loop], stations) % (len(nodes[loop]) - 1)

    edge_traces = [edge.trace(stations) for edge, stations in zip(edges, nodes, strict=True)]
    points = [trace[:, 0] for trace in edge_traces]
    chains = [node(loop, stations) for loop, stations in enumerate(nodes)]
    rungs = [np.empty((0, 2), dtype=np.intp)]
    for line, trace, (heads, stations) in zip(lines, traces, feet, strict=True):
        own = trace[1:, 0] if line.landings else trace[:, 0]
        chain = sum(map(len, points)) + np.arange(len(own))
        ends = [node(landing.loop, np.array([landing.station])) for landing in line.landings]
        chains.append(np.concatenate([ends[0], chain, ends[1]] if ends else [chain, chain[:1]]))
        points.append(own)
        rungs.append(np.column_stack([chains[-1][heads], node(0, stations)]))
    skeleton = Skeleton(
        np.vstack(points),
        np.vstack([np.column_stack([chain[:-1], chain[1:]]) for chain in chains]),
        np.vstack([trace[:, 1] for trace in edge_traces + traces]),
        int(starts[-1]),
        sum(len(chain) - 1 for chain in chains),
    )
    return skeleton.with_sides(np.unique(np.vstack(rungs), axis=0)) if lines else skeleton


def _rung_ends(
    outer: Curve, trace: Floats, at_stop: Bools, landed: bool, depth: float, field: SizeField
) -> tuple[Ints, Floats]:
    """The nodes of a bite line that get a rung, and the station of each rung's foot on the outline."""
    loop: Loop = outer.loop
    opposite = loop.locate(trace[:, 1])
    slant = cross(direction(loop.heading_at(opposite)), trace[:, 2] - trace[:, 0])
    sides = np.flatnonzero(np.abs(slant) < _PARALLEL * side_lengths(trace))
    heads = np.concatenate([sides, sides + 1])
    points = np.vstack([trace[sides, 0], trace[sides, 2]])
    stations = loop.project(points, np.tile(loop.piece_at(opposite[sides]), 2))
    reach = norm(loop.at(stations) - points)
    # At a corner of 90 degrees or blunter, the rung is the mitre.
    stops = outer.stops[_nearest(outer.stops, stations)]
    stations = np.where(
        np.abs(stops - stations) < np.where(at_stop[heads], 1.05, 0.02) * reach, stops, stations
    )
    size = np.minimum(field(points), field(loop.at(stations)))
    wanted = reach < np.minimum(1.5 * size, 3 * depth)
    if landed:
        wanted &= (heads > 0) & (heads < len(trace))
    return heads[wanted], stations[wanted]


def _with_stops(curve: Curve, stations: Floats) -> Curve:
    stations = np.sort(stations)
    new = np.abs(curve.stops[_nearest(curve.stops, stations)] - stations) > _SAME_STATION
    new &= np.diff(stations, prepend=-np.inf) > _SAME_STATION
    return replace(curve, stops=np.union1d(curve.stops, stations[new]))


def _nearest(ordered: Floats, values: Floats) -> Ints:
    return np.searchsorted((ordered[:-1] + ordered[1:]) / 2, values)
