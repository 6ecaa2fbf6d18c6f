"""Supports that only push: rigid, frictionless bolts in their holes, and setting blocks.

The pressure along a support is continuous and piecewise linear. With λ the force of each of its hat
functions, and B u the glass's movement towards the support, averaged with the same hats:

    gap = clearance - B u ≥ 0,    λ ≥ 0,    gap · λ = 0,    u = u0 - K⁻¹ Bᵀ λ + a free rigid motion

u0 is the displacement without these supports. The forces must do no work on any motion that nothing else
stops, which a very soft spring on each such motion ensures. Forces are for a unit modulus and thickness.
"""

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import cholesky, solve_triangular

from glassfem.arrays import Bools, Floats
from glassfem.fem.boundary import STEPS, Boundary
from glassfem.fem.restraints import STIFFNESS, Bearing, Supported
from glassfem.fem.space import Space, sampling

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
# The set of touching points is updated this often before a slower method, which cannot cycle, takes over.
_MOST_UPDATES = 25
# Of the forces at many moments, patterns weaker than this share of the strongest are left out.
_NEGLIGIBLE = 1e-6


class Contact:
    """The `bearings` of a pane whose elastic equations, with all its other supports, are `held`.

    `approach` is B, and `pressure` maps λ to the pressure at the boundary's points.
    """

    def __init__(
        self, space: Space, boundary: Boundary, bearings: tuple[Bearing, ...], held: Supported
    ) -> None:
        rows, pressures = zip(*(_hats(space, boundary, bearing) for bearing in bearings), strict=True)
        self.pressure: sparse.csr_array = sparse.hstack(pressures, format="csr")
        self.approach: sparse.csr_array = sparse.vstack(rows, format="csr")
        self._held, self.sides = held, np.concatenate([bearing.sides for bearing in bearings])
        self._owner = np.repeat(np.arange(len(rows)), [each.shape[0] for each in rows])
        self._clearance = np.array([bearing.clearance for bearing in bearings])[self._owner]
        self._normals = self.approach @ np.tile(np.eye(2), (space.size, 1))
        slots = [
            self._normals[:, [axis]] * (self._owner == index)[:, None]
            for index, bearing in enumerate(bearings)
            for axis in bearing.slides
        ]
        self._on_free = self.approach @ held.free_motions
        loose = np.hstack([self._on_free, *slots])
        blocks = [
            self.approach @ held.solve(self.approach[start : start + 64].toarray().T)
            for start in range(0, len(self._owner), 64)
        ]
        self._flexibility = np.hstack(blocks) + STIFFNESS * loose @ loose.T + np.eye(len(loose)) / STIFFNESS
        self._touching = np.zeros(len(self._owner), dtype=bool)

    def forces(self, approach: Floats) -> Floats:
        """λ (hats, moments), from the movement B u0 (hats, moments) that the glass would make if free to."""
        forces = np.zeros(approach.shape)
        for moment, overlap in enumerate(approach.T - self._clearance):
            if overlap.max() > 0:
                forces[:, moment] = _pushing_only(self._flexibility, overlap, self._touching)
                self._touching = forces[:, moment] > 0
        return forces

    def displacement(self, forces: Floats) -> Floats:
        """What these forces (hats, k) add to the displacement, with the pane's shift on its supports."""
        shift = STIFFNESS * self._held.free_motions @ (self._on_free.T @ forces)
        return -self._held.solve(self.approach.T @ forces) - shift

    def patterns(self, forces: Floats) -> tuple[Floats, Floats]:
        """The displacement of forces (hats, moments), as a few columns and their weights (k, moments)."""
        left, strengths, right = np.linalg.svd(forces, full_matrices=False)
        kept = max(int((strengths > _NEGLIGIBLE * strengths[0]).sum()), 1)
        return self.displacement(left[:, :kept] * strengths[:kept]), right[:kept]

    def reactions(self, forces: Floats) -> Floats:
        """The force (bearings, 2, moments) of each support on the glass."""
        total = np.zeros((self._owner[-1] + 1, 2, forces.shape[1]))
        np.subtract.at(total, self._owner, self._normals[..., None] * forces[:, None])
        return total


def _hats(space: Space, boundary: Boundary, bearing: Bearing) -> tuple[sparse.csr_array, sparse.csr_array]:
    """B of one support, and the pressure of each hat's unit force at the boundary's points.

    There are half as many hats as nodes, since with more the pressure oscillates.
    """
    sides, pieces = bearing.sides, space.order // 2
    position = np.full(len(boundary.cells), -1)
    position[sides] = np.arange(len(sides))
    following = position[boundary.following[sides]]
    hats = pieces * np.arange(len(sides))[:, None] + np.arange(pieces + 1)
    hats[:, -1] = np.where(
        following < 0, pieces * len(sides) + np.cumsum(following < 0) - 1, pieces * following
    )
    side, piece, node = (each.ravel() for each in np.indices((len(sides), pieces, len(_NODES))))
    along = (_NODES[node] + 1) / 2
    places = boundary.places(sides[side], (piece + along) / pieces)
    outwards = boundary.tangents(sides[side], places)[:, ::-1] * [1, -1]
    at = space.sampler(places)
    normal = sampling(
        (at.value[..., None] * outwards[:, None]).reshape(len(side), -1),
        (2 * at.dofs[..., None] + np.arange(2)).reshape(len(side), -1),
        2 * space.size,
    )
    lengths = boundary.side_lengths[sides[side]] * _WEIGHTS[node] / (2 * pieces)
    ends = np.column_stack([hats[side, piece], hats[side, piece + 1]])
    weights = sampling(np.column_stack([1 - along, along]) * lengths[:, None], ends, int(hats.max()) + 1).T
    per_length = sparse.diags_array(1 / weights.sum(axis=1))
    on_side = np.maximum(1 - np.abs(STEPS[:, None] * pieces - np.arange(pieces + 1)), 0)
    points = sides[:, None] * len(STEPS) + np.arange(len(STEPS))
    values, *where = (each.ravel() for each in np.broadcast_arrays(on_side, points[..., None], hats[:, None]))
    at_points = sparse.csr_array((values, where), shape=(len(boundary.whole.points), weights.shape[0]))
    return (per_length @ weights @ normal).tocsr(), at_points @ per_length


def _pushing_only(flexibility: Floats, overlap: Floats, touching: Bools) -> Floats:
    """The forces λ ≥ 0 that leave every gap F λ - overlap ≥ 0, from a guess at the points `touching`."""
    for _ in range(_MOST_UPDATES):
        forces = np.zeros(len(overlap))
        forces[touching] = np.linalg.solve(flexibility[np.ix_(touching, touching)], overlap[touching])
        updated = np.where(touching, forces > 0, flexibility @ forces < overlap)
        if (updated == touching).all():
            return forces
        touching = updated
    from scipy.optimize import nnls

    upper = cholesky(flexibility)
    return nnls(upper, solve_triangular(upper, overlap, trans="T"), maxiter=50 * len(overlap))[0]
