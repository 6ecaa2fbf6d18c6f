"""The edges of a mesh, walked in order with the glass on the left, and points along them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.space import Domain, Places

# Points on each side, and Simpson's weights for them.
STEPS = np.linspace(0.0, 1.0, 9)
SIMPSON = np.array([1, 4, 2, 4, 2, 4, 2, 4, 1]) / 24
_CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
_SIDES = np.array([[0, 1], [1, 2], [0, 2]])


@dataclass(frozen=True)
class EdgePoints:
    """Points along the boundary, `len(STEPS)` to a side.

    `lengths` are the quadrature weights in metres, and `distance` runs along one loop after another.
    """

    places: Places
    points: Floats
    tangents: Floats
    lengths: Floats
    distance: Floats


class Boundary:
    """The boundary's sides in walking order: the outline from its bottom left first, then each hole."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        topology = domain.topology
        facets = topology.boundary_facets()
        cells = topology.f2t[0, facets]
        sides = _SIDES[np.argmax(topology.t2f[:, cells] == facets, axis=0)]
        _, along, across = domain.map(Places(cells, np.full((len(cells), 2), 1 / 3)))
        anticlockwise = along[:, 0] * across[:, 1] > along[:, 1] * across[:, 0]
        forwards = anticlockwise == (sides[:, 1] - sides[:, 0] == 1)
        sides = np.where(forwards[:, None], sides, sides[:, ::-1])
        ends = topology.t[sides, cells[:, None]]
        order, self.loop = _walk(ends, topology.p.T)
        self.facets: Ints = facets[order]
        self.cells: Ints = cells[order]
        self.ends: Floats = topology.p.T[ends[order]]
        self._local = _CORNERS[sides[order]]
        first = np.flatnonzero(np.diff(self.loop, prepend=-1))
        self.following: Ints = np.arange(1, len(order) + 1)
        self.following[np.append(first[1:], len(order)) - 1] = first
        self.whole = self.points(np.zeros(len(order)), np.ones(len(order)))
        self.side_lengths: Floats = self.whole.lengths.reshape(len(order), -1).sum(axis=1)

    @property
    def middles(self) -> Floats:
        """The middle of each side."""
        return self.whole.points[len(STEPS) // 2 :: len(STEPS)]

    def places(self, sides: Ints, fractions: Floats) -> Places:
        """The place at a fraction of each of these sides."""
        start, end = np.swapaxes(self._local[sides], 0, 1)
        return Places(self.cells[sides], start + fractions[:, None] * (end - start))

    def tangents(self, sides: Ints, places: Places) -> Floats:
        """The direction of each of these sides at a place on it."""
        velocity = self._velocity(sides, self.domain.map(places))
        return velocity / np.hypot(*velocity.T)[:, None]

    def _velocity(self, sides: Ints, mapped: Floats) -> Floats:
        return np.einsum("pd,dpx->px", self._local[sides, 1] - self._local[sides, 0], mapped[1:])

    def points(self, start: Floats, stop: Floats) -> EdgePoints:
        """Points on the part of each side between two fractions of it."""
        fractions = start[:, None] + (stop - start)[:, None] * STEPS
        sides = np.repeat(np.arange(len(self.cells)), len(STEPS))
        places = self.places(sides, fractions.ravel())
        mapped = self.domain.map(places)
        velocity = self._velocity(sides, mapped)
        speed = np.hypot(*velocity.T).reshape(fractions.shape)
        side = speed @ SIMPSON
        distance = (np.cumsum(side) - side)[:, None] + fractions * side[:, None]
        lengths = speed * SIMPSON * (stop - start)[:, None]
        return EdgePoints(
            places, mapped[0], velocity / speed.reshape(-1, 1), lengths.ravel(), distance.ravel()
        )

    def outside(self, discs: Floats) -> tuple[Floats, Floats]:
        """The fractions between which each side lies outside all the discs (x, y, radius).

        The mesh is graded towards the discs' centres, so a disc holds one or both ends of a side it meets.
        """
        start, stop = np.zeros(len(self.cells)), np.ones(len(self.cells))
        chord = self.ends[:, 1] - self.ends[:, 0]
        square = (chord**2).sum(axis=1)
        for *centre, radius in discs:
            offset = self.ends[:, 0] - centre
            nearest = -(offset * chord).sum(axis=1) / square
            reach = nearest**2 - ((offset**2).sum(axis=1) - radius**2) / square
            enter, leave = nearest - np.sqrt(np.abs(reach)), nearest + np.sqrt(np.abs(reach))
            start = np.where((reach > 0) & (enter <= 0), np.maximum(start, leave), start)
            stop = np.where((reach > 0) & (leave >= 1), np.minimum(stop, enter), stop)
        start = np.minimum(start, 1.0)
        return start, np.maximum(stop, start)

    @cached_property
    def turns(self) -> Floats:
        """The angle from each side into the next: positive at an outward corner."""
        headings = (self.whole.tangents @ [1, 1j]).reshape(len(self.cells), -1)
        return np.angle(headings[self.following, 0] / headings[:, -1])

    def smooth_joints(self) -> Bools:
        """Whether each side runs into the next without a corner."""
        return np.abs(self.turns) < np.radians(3.0)


def _walk(ends: Ints, points: Floats) -> tuple[Ints, Ints]:
    """The sides in order along each loop, and the number of each one's loop."""
    leaving: dict[int, list[int]] = {}
    for side, start in enumerate(ends[:, 0].tolist()):
        leaving.setdefault(start, []).append(side)
    order, loops, loop = [], [], 0
    # The lowest point is on the outline, never on a hole.
    x, y = np.round(points[ends[:, 0]], 9).T
    for vertex in ends[np.lexsort((x, y)), 0].tolist():
        if leaving[vertex]:
            while leaving[vertex]:
                order.append(leaving[vertex].pop())
                loops.append(loop)
                vertex = int(ends[order[-1], 1])
            loop += 1
    return np.array(order), np.array(loops)
