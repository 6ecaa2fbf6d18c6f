"""Integrals along the framed sides of a mesh's boundary, by Gauss quadrature: ∫ f ds ≈ Σ f(s_i) w_i.

From each Gauss point a line runs into the glass, square to the edge. The plates' temperature is sampled
along it, which gives the ports of `profile` at that point. The frame's own unknowns are Lagrange polynomials
along the sides.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
import shapely
from numpy.polynomial import legendre, polynomial

from glassfem.arrays import Floats, Ints
from glassfem.fem.boundary import Boundary
from glassfem.fem.framing.profile import Ports
from glassfem.fem.space import Space, shape_values

# Each point's stretch of edge is looked at in this many places, to tell how much of it is in the sun.
_SUN_SAMPLES = 4
# Those places lie this far (m) inside the edge, so that a shadow drawn just up to the edge covers them.
_INSIDE = 2e-4


class EdgeLines:
    """`count` Gauss points on each of the boundary's `sides`, and the `ports` of the plates behind each.

    `points` and the inward `normals` are (points, 2), `cells` are those that the points lie in, and
    `lengths` are the points' weights in metres.
    """

    def __init__(self, boundary: Boundary, sides: Ints, ports: Ports, count: int) -> None:
        self.boundary, self.sides, self.ports = boundary, sides, ports
        nodes, weights = legendre.leggauss(count)
        self._fractions, weights = (nodes + 1) / 2, weights / 2
        self.points, self.normals, self.cells = self._at(self._fractions)
        self.lengths: Floats = np.outer(boundary.side_lengths[sides], weights).ravel()
        starts = np.cumsum(weights) - weights
        spread, inwards, _ = self._at(
            (starts[:, None] + np.outer(weights, np.arange(_SUN_SAMPLES) + 0.5) / _SUN_SAMPLES).ravel()
        )
        self._sun_samples: Floats = (spread + _INSIDE * inwards).reshape(-1, _SUN_SAMPLES, 2)
        depths = ports.rule[0] * (1 - 1e-6)
        samples = self.points[:, None] + depths[:, None] * self.normals[:, None]
        self._port_samples = boundary.domain.walk(np.repeat(self.cells, len(depths)), samples.reshape(-1, 2))

    def _at(self, fractions: Floats) -> tuple[Floats, Floats, Ints]:
        """The points at these fractions of every side, their inward normals, and their cells."""
        each = np.repeat(self.sides, len(fractions))
        places = self.boundary.places(each, np.tile(fractions, len(self.sides)))
        normals = self.boundary.tangents(each, places)[:, ::-1] * [-1, 1]
        return self.boundary.domain.map(places)[0], normals, places.cells

    def outside(self, area: shapely.Geometry | None) -> Floats:
        """The share of each point's stretch of the edge that lies outside an area, which may be None."""
        return 1 - shapely.contains_xy(area, self._sun_samples[..., 0], self._sun_samples[..., 1]).mean(
            axis=1
        )

    def outside_each(self, areas: np.ndarray) -> Floats:
        """`outside` for each of many areas, (points, areas), but judged at each point alone."""
        shapely.prepare(areas)
        x, y = (self.points + _INSIDE * self.normals).T
        return 1.0 - shapely.contains_xy(areas[:, None], x, y).T

    def nodes(self, order: int) -> Floats:
        """About where the unknowns of `along` lie."""
        unknowns, ends = self._unknowns(order), self.boundary.ends[self.sides]
        points = np.empty((unknowns.max() + 1, 2))
        points[unknowns] = ends[:, :1] + np.linspace(0, 1, order + 1)[:, None] * np.diff(ends, axis=1)
        return points

    def vertices(self, sides: Ints) -> Ints:
        """Those of the cells that these sides' lines sample: (sides, n), with some repeated to fill a row."""
        cells = self._port_samples.cells.reshape(len(self.sides), -1)[sides]
        return _distinct(self.boundary.domain.topology.t.T[cells].reshape(len(sides), -1))[0]

    def port_values(self, space: Space) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Groups of sides, the nodes (sides, n) of a plate that their ports depend on, and their weights.

        The weights are (sides, points, ports, n). A side with fewer nodes repeats one, at no weight. A few
        sides can have twice the usual number, so those are a group of their own.
        """
        count, (_, rule) = len(self.sides), self.ports.rule
        nodes, places = _distinct(space.dofs[self._port_samples.cells].reshape(count, -1))
        values = shape_values(space.order, self._port_samples.local)
        values[np.abs(values) < 1e-9] = 0.0
        samples = np.zeros((len(values), nodes.shape[1]))
        np.put_along_axis(samples, places.reshape(values.shape), values, axis=1)
        weights, widths = rule @ samples.reshape(count, -1, rule.shape[1], nodes.shape[1]), places.max(1) + 1
        usual = widths <= np.median(widths)
        for sides in (np.flatnonzero(usual), np.flatnonzero(~usual)):
            if width := widths[sides].max(initial=0):
                yield sides, nodes[sides, :width], weights[sides, ..., :width]

    def along(self, order: int) -> tuple[Ints, Floats, Floats]:
        """Polynomials of this order along the sides, continuous wherever two of the sides meet.

        Returns each side's unknowns (sides, n), their weights (points, n) in the values at its points, and
        their weights (sides, points, n) in the slopes there, in 1/m.
        """
        values, slopes = _lagrange(order, tuple(self._fractions))
        return self._unknowns(order), values, slopes / self.boundary.side_lengths[self.sides, None, None]

    def _unknowns(self, order: int) -> Ints:
        """The unknowns along each side, from its start to its end."""
        count = len(self.sides)
        position = np.full(len(self.boundary.cells), -1)
        position[self.sides] = np.arange(count)
        following = position[self.boundary.following[self.sides]]
        loose_ends = order * count + np.cumsum(following < 0) - 1
        unknowns = order * np.arange(count)[:, None] + np.arange(order + 1)
        unknowns[:, -1] = np.where(following < 0, loose_ends, order * following)
        return unknowns


@cache
def _lagrange(order: int, fractions: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The values and slopes (fractions, functions) of the shape functions of a side of unit length."""
    coefficients = np.linalg.inv(polynomial.polyvander(np.linspace(0, 1, order + 1), order))
    at = np.array(fractions)
    return polynomial.polyval(at, coefficients).T, polynomial.polyval(at, polynomial.polyder(coefficients)).T


def _distinct(rows: Ints) -> tuple[Ints, Ints]:
    """The distinct numbers of each row, filled up with its least, and the place of each number among them."""
    order = np.argsort(rows, axis=1)
    rising = np.take_along_axis(rows, order, axis=1)
    counted = np.cumsum(np.sign(np.diff(rising, axis=1, prepend=rising[:, :1])), axis=1)
    distinct, places = np.repeat(rising[:, :1], counted.max() + 1, axis=1), np.empty_like(counted)
    np.put_along_axis(distinct, counted, rising, axis=1)
    np.put_along_axis(places, order, counted, axis=1)
    return distinct, places
