"""Recovery of the stress along the edges, where glass breaks."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.boundary import STEPS, Boundary
from glassfem.fem.elastic import PlaneStress
from glassfem.fem.space import sampling

# A side this much shorter than a neighbour is the end of a sliver, whose own strain is unreliable.
SLIVER = 0.04
# An edge that turns by less than this is all but straight, and its stress falls to 0 only at the very point.
CORNER = np.radians(20.0)
# The running mean round a bolt's hole reaches this share of the rim each way.
_AVERAGED = 1 / 40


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
    the `left_out` discs (x, y, radius) are dropped. `on_bolts` are the points on the rim of a bolt's hole.

    There the stress is rough where the contact ends, but its sum with the pressure, E (ε_along - ε_across) /
    (1 + ν), is smooth. So the maps give a running mean of that sum, and `of_forces` takes off the pressure.
    """

    def __init__(self, elastic: PlaneStress, boundary: Boundary, held: Bools, left_out: Floats) -> None:
        self.elastic = elastic
        start, stop = boundary.outside(left_out)
        along = boundary.points(start, stop) if len(left_out) else boundary.whole
        kept = np.repeat(stop > start, len(STEPS))
        loop = np.repeat(boundary.loop, len(STEPS))
        self.perimeter = Perimeter(along.points[kept], along.lengths[kept], along.distance[kept], loop[kept])
        bearing = np.isin(np.arange(len(held)), elastic.contact.sides if elastic.contact else [])
        on_bolts = np.repeat(bearing & (boundary.loop > 0), len(STEPS))
        self.on_bolts: Bools = on_bolts[kept]

        nu, modulus = elastic.solid.poisson, elastic.solid.modulus
        restrained = np.repeat(held, len(STEPS))
        own = modulus * np.where(restrained, 1 / (1 - nu**2), 1.0)
        own[_free_corners(boundary, start, stop, held)] = 0.0
        across = own * nu * restrained
        own[on_bolts], across[on_bolts] = modulus / (1 + nu), -modulus / (1 + nu)
        x, y = along.tangents.T
        at, warm = elastic.space.sampler(along.places), elastic.temperature.sampler(along.places)
        xx, yy, xy = np.array(
            [own * x * x + across * y * y, own * y * y + across * x * x, (own - across) * x * y]
        )[..., None]
        strain = np.stack([xx * at.dx + xy * at.dy, xy * at.dx + yy * at.dy], axis=2)
        thermal = warm.value * (-elastic.solid.expansion * (own + across))[:, None]
        pairs = _blend(boundary, (stop == 1.0) & (start[boundary.following] == 0.0), held)[kept]

        terms = (
            (strain, 2 * at.dofs[..., None] + np.arange(2), 2 * elastic.space.size),
            (thermal, warm.dofs, elastic.temperature.size),
        )
        self.of_displacement, self.of_rise = (_combined(pairs, (0.5, 0.5), *term) for term in terms)
        self._joints = np.flatnonzero((pairs[:, 0] != pairs[:, 1]) & ~self.on_bolts)
        self._jumps = [_combined(pairs[self._joints], (1.0, -1.0), *term) for term in terms]
        self.temperature = sampling(warm.value[kept], warm.dofs[kept], elastic.temperature.size)
        if elastic.contact:
            self.of_displacement = _averaging(self.perimeter, self.on_bolts) @ self.of_displacement
            self.of_forces = (
                -modulus * sparse.diags_array(1.0 * self.on_bolts) @ elastic.contact.pressure[kept]
            )

    def __call__(self, displacement: Floats, rise: Floats) -> Floats:
        """The stress at each point of the perimeter, in pascals, tension positive: (points, k)."""
        return self.of_displacement @ displacement + self.of_rise @ rise

    def jumps(self, displacement: Floats, rise: Floats) -> Floats:
        """Where two sides meet, one's stress less the other's; 0 elsewhere. The true stress has no jump."""
        jumps = np.zeros((len(self.perimeter.points), rise.shape[1]))
        jumps[self._joints] = self._jumps[0] @ displacement + self._jumps[1] @ rise
        return jumps


def _averaging(perimeter: Perimeter, chosen: Bools) -> sparse.csr_array:
    """The matrix that takes a running mean round each loop at the chosen points, and leaves the others."""
    matrix = sparse.diags_array(1.0 - chosen).tocsr()
    for loop in np.unique(perimeter.loop[chosen]):
        own = np.flatnonzero(chosen & (perimeter.loop == loop))
        turns = perimeter.distance[own] / perimeter.lengths[own].sum()
        apart = np.abs((turns[:, None] - turns + 0.5) % 1 - 0.5)
        weights = np.maximum(1 - apart / _AVERAGED, 0) * perimeter.lengths[own]
        block = sparse.coo_array(weights / weights.sum(axis=1, keepdims=True))
        matrix += sparse.csr_array((block.data, (own[block.row], own[block.col])), shape=matrix.shape)
    return matrix


def _combined(
    pairs: Ints, factors: tuple[float, float], weights: Floats, columns: Ints, size: int
) -> sparse.csr_array:
    """The matrix whose rows each add the rows of a pair of points, times these factors."""
    rows = weights.reshape(len(weights), -1)[pairs] * np.array(factors)[:, None]
    return sampling(rows.reshape(len(pairs), 2 * weights[0].size), columns[pairs], size)


def _free_corners(boundary: Boundary, start: Floats, stop: Floats, held: Bools) -> Ints:
    """The points at outward corners between free sides. The stress there is 0, and its strain unreliable."""
    after = boundary.following
    free = ~held & ~held[after] & (stop == 1.0) & (start[after] == 0.0)
    before = np.flatnonzero(free & (boundary.turns > CORNER))
    return np.append((before + 1) * len(STEPS) - 1, after[before] * len(STEPS))


def _blend(boundary: Boundary, touching: Bools, held: Bools) -> Ints:
    """The two points whose mean each point takes: both values where sides meet, a neighbour's on a sliver."""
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
    return np.column_stack([own.ravel(), other.ravel()])
