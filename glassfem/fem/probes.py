"""Temperature and stress at given points."""

import numpy as np

from glassfem.arrays import Bools, Floats
from glassfem.fem.boundary import STEPS, Boundary
from glassfem.fem.elastic import PlaneStress
from glassfem.fem.space import Places

# A point this near to a side, as a share of the depth of the side's cell, is beside that edge.
_BESIDE = 0.05


class Probes:
    """The `places` of some `points` (points, 2), and which are `beside` a free edge.

    The elements leave a small traction on a free edge, which should have none. Beside such an edge it is
    taken out, as it is in the edge stress, with the strain along the edge kept.
    """

    def __init__(self, boundary: Boundary, held: Bools, points: Floats) -> None:
        domain, edge = boundary.domain, boundary.whole
        self.points, self.places = points, domain.locate(points)
        sides = np.repeat(np.arange(len(held)), len(STEPS))
        lengths, steps = boundary.side_lengths[sides], np.tile(STEPS, len(held))
        side, fraction = np.zeros(len(points), dtype=np.intp), np.zeros(len(points))
        for k, point in enumerate(points):
            along = ((point - edge.points) * edge.tangents).sum(axis=1) / lengths
            moved = np.clip(steps + along.clip(-STEPS[1], STEPS[1]), 0.0, 1.0)
            feet = edge.points + edge.tangents * ((moved - steps) * lengths)[:, None]
            nearest = np.argmin(
                np.hypot(*(feet - point).T) * (1 + np.abs(moved - steps)) + 1e-3 * np.abs(along) * lengths
            )
            side[k], fraction[k] = sides[nearest], moved[nearest]
        feet = boundary.places(side, fraction)
        depth = 2 * domain.weights[feet.cells].sum(axis=1) / boundary.side_lengths[side]
        gap = np.hypot(*(domain.map(feet)[0] - points).T)
        self.beside = np.flatnonzero(~held[side] & (gap < _BESIDE * depth))
        self._feet = Places(feet.cells[self.beside], feet.local[self.beside])
        self._tangents = boundary.tangents(side[self.beside], self._feet)
        if len(self.beside):
            own = domain.within(self._feet.cells, points[self.beside])
            self.places.cells[self.beside], self.places.local[self.beside] = own.cells, own.local

    def stress(self, elastic: PlaneStress, displacement: Floats, rise: Floats) -> Floats:
        """σxx, σyy and σxy (3, points) of one displacement and temperature, each a column."""
        stress = elastic.stress(self.places, displacement, rise)[..., 0]
        if len(self.beside):
            xx, yy, xy = foot = elastic.stress(self._feet, displacement, rise)[..., 0]
            x, y = self._tangents.T
            along = xx * x * x + yy * y * y + 2 * xy * x * y
            recovered = along - elastic.solid.poisson * (xx + yy - along)
            stress[:, self.beside] += recovered * np.array([x * x, y * y, x * y]) - foot
        return stress
