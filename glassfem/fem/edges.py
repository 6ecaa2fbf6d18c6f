"""Recovery of the stress along the edges, where glass breaks."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.boundary import STEPS, Boundary
from glassfem.fem.elastic import PlaneStress

# A side this much shorter than a neighbour is the end of a sliver, whose own strain is unreliable.
SLIVER = 0.04


@dataclass(frozen=True)
class Perimeter:
    """The points at which edges are checked, in walking order.

    `lengths` (m) are their weights in an integral along the edges, `distance` (m) runs along one loop
    after another, and `loop` is 0 on the outline and counts the holes from 1.
    """

    points: Floats
    lengths: Floats
    distance: Floats
    loop: Ints


class EdgeStress:
    """The stress along the edges, as linear maps of displacement and temperature.

    A free edge carries no stress across itself, so there σ = E (ε - α θ) with the strain along the edge
    alone, which is more accurate than the whole tensor. `held` sides take the whole tensor. Points inside
    the `left_out` discs (x, y, radius) are dropped.
    """

    def __init__(self, elastic: PlaneStress, boundary: Boundary, held: Bools, left_out: Floats) -> None:
        self.elastic = elastic
        start, stop = boundary.outside(left_out)
        along = boundary.points(start, stop)
        kept = np.repeat(stop > start, len(STEPS))
        loop = np.repeat(boundary.loop, len(STEPS))
        self.perimeter = Perimeter(along.points[kept], along.lengths[kept], along.distance[kept], loop[kept])

        nu, modulus = elastic.solid.poisson, elastic.solid.modulus
        restrained = np.repeat(held, len(STEPS))
        own = modulus * np.where(restrained, 1 / (1 - nu**2), 1.0)
        across = own * nu * restrained
        x, y = along.tangents.T
        at = elastic.space.sampler(along.places)
        dx, dy = (part.data.reshape(len(x), -1) for part in (at.dx, at.dy))
        xx, yy, xy = own * x * x + across * y * y, own * y * y + across * x * x, (own - across) * x * y
        data = np.stack([xx[:, None] * dx + xy[:, None] * dy, xy[:, None] * dx + yy[:, None] * dy], axis=2)
        columns = (2 * at.dx.indices[:, None] + np.arange(2)).ravel()
        strain = sparse.csr_array((data.ravel(), columns, 2 * at.dx.indptr), (len(x), 2 * elastic.space.size))
        warming = elastic.temperature.sampler(along.places).value
        blend = _blend(boundary, (stop == 1.0) & (start[boundary.following] == 0.0), held)[kept]
        self.of_displacement: sparse.csr_array = blend @ strain
        self.of_rise: sparse.csr_array = blend @ (
            warming * (-elastic.solid.expansion * (own + across))[:, None]
        )
        self.temperature: sparse.csr_array = warming[kept]

    def __call__(self, displacement: Floats, rise: Floats) -> Floats:
        """The stress at each point of the perimeter, in pascals, tension positive: (points, k)."""
        return self.of_displacement @ displacement + self.of_rise @ rise


def _blend(boundary: Boundary, touching: Bools, held: Bools) -> sparse.csr_array:
    """Average the two values where sides meet, and let slivers take their neighbour's."""
    count, steps = len(held), len(STEPS)
    before = np.flatnonzero(touching & boundary.smooth_joints() & (held == held[boundary.following]))
    after = boundary.following[before]
    own = np.arange(count * steps).reshape(count, steps)
    lengths = boundary.side_lengths
    for short, long, end in ((before, after, 0), (after, before, steps - 1)):
        sliver = lengths[short] < SLIVER * lengths[long]
        own[short[sliver]] = (long[sliver] * steps + end)[:, None]
    other = own.copy()
    other[before, -1], other[after, 0] = own[after, 0], own[before, -1]
    columns = np.column_stack([own.ravel(), other.ravel()]).ravel()
    size = count * steps
    return sparse.csr_array((np.full(2 * size, 0.5), columns, 2 * np.arange(size + 1)), shape=(size, size))
