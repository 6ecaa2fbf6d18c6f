"""Edge stress straight from temperature, for runs of many steps: one dense matrix, and no elastic solve.

The displacement u of a temperature rise θ solves K u = B θ, and the edge stress is σ = D u + R θ. So

    σ = (D K⁻¹ B + R) θ

Each row of that influence matrix takes one solve with K, which is symmetric.
"""

import copy

import numpy as np
import scipy.sparse as sparse

from glassfem.arrays import Floats
from glassfem.fem.boundary import SIMPSON, STEPS
from glassfem.fem.edges import EdgeStress, Perimeter
from glassfem.fem.space import Space, shapes

# Every other point of each side, with Simpson's weights for those.
_WEIGHTS = np.array([1, 0, 4, 0, 2, 0, 4, 0, 1]) / 12


class Influence:
    """The stress at each point of `perimeter` from a unit rise at each node, by one adjoint solve a point.

    Bolts and blocks add rows for the glass's movement towards them, and their forces are solved at each
    moment.
    """

    def __init__(self, edges: EdgeStress) -> None:
        every, elastic = edges.perimeter, edges.elastic
        lengths = every.lengths * np.tile(_WEIGHTS / SIMPSON, len(every.lengths) // len(STEPS))
        # Where two sides meet they share a point and its stress, which is then kept once.
        ends = np.arange(len(STEPS) - 1, len(lengths) - 1, len(STEPS))
        alike = abs(edges.of_rise[ends] - edges.of_rise[ends + 1]).sum(axis=1) <= 1e-9 * abs(
            edges.of_rise[ends]
        ).sum(axis=1)
        shared = ends[alike & (np.abs(every.points[ends] - every.points[ends + 1]).max(axis=1) < 1e-9)]
        lengths[shared + 1] += lengths[shared]
        lengths[shared] = 0.0
        rows = np.flatnonzero(lengths)
        self.perimeter = Perimeter(every.points[rows], lengths[rows], every.distance[rows], every.loop[rows])
        self._space = elastic.temperature
        self._contact, measures = elastic.contact, edges.of_displacement[rows]
        if contact := self._contact:
            hats = np.eye(contact.approach.shape[0])
            batches = np.split(hats, range(64, len(hats), 64), axis=1)
            self._of_forces = np.hstack([measures @ contact.displacement(each) for each in batches])
            self._of_forces += edges.of_forces[rows].toarray()
            measures = sparse.vstack([measures, contact.approach], format="csr")
        self._matrix = np.zeros((measures.shape[0], self._space.size), dtype=np.float32)
        self._matrix[: len(rows)] = edges.of_rise[rows].astype(np.float32).toarray()
        for start in range(0, len(self._matrix), 64):
            self._matrix[start : start + 64] += elastic.adjoint(
                measures[start : start + 64].T.toarray(order="C")
            ).T

    def __call__(self, rise: Floats) -> Floats:
        """The stress (moments, points, panes) of the fields `rise` (unknowns, panes, moments)."""
        fields = rise.astype(np.float32, copy=False).reshape(len(rise), -1)
        # The points are the last axis in memory, since most uses run along them.
        stress = (fields.T @ self._matrix.T).astype(float)
        if self._contact:
            stress, approach = np.split(stress, [len(self.perimeter.points)], axis=1)
            stress = stress + (self._of_forces @ self._contact.forces(approach.T)).T
        return stress.reshape(*rise.shape[1:], -1).transpose(1, 2, 0)

    def of_lower_order(self, lower: Space) -> "Influence":
        """The same map for temperatures of a lower order on the same mesh."""
        space = self._space
        values = shapes(lower.order, space.element.doflocs)[0]
        shared = sparse.diags_array(1 / np.bincount(space.dofs.ravel()))
        raising = shared @ space.assemble(np.broadcast_to(values, (len(space.dofs), *values.shape)), lower)
        other = copy.copy(self)
        other._space, other._matrix = lower, np.ascontiguousarray(self._matrix @ raising, dtype=np.float32)
        return other
