"""Supports, as stiff springs on conditions C u = 0, where u has x and y of each node side by side."""

from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sparse

from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.boundary import STEPS, Boundary
from glassfem.fem.space import Space

# Supports are this many times stiffer than the glass.
STIFFNESS = 1e7


@dataclass(frozen=True)
class Fixing:
    """Holds the mean displacement of some `cells`, or else of some boundary `sides`, along `axes` (0, 1)."""

    cells: Ints
    sides: Ints
    axes: tuple[int, ...]


@dataclass(frozen=True)
class Restraints:
    """Which boundary sides are held in both directions, which only across themselves, and point fixings."""

    fixed: Bools
    sliding: Bools
    fixings: tuple[Fixing, ...] = field(default=())

    @classmethod
    def none(cls, boundary: Boundary) -> "Restraints":
        """A free pane."""
        return cls(np.zeros(len(boundary.cells), dtype=bool), np.zeros(len(boundary.cells), dtype=bool))


def springs(space: Space, boundary: Boundary, restraints: Restraints) -> sparse.csr_array:
    """The supports' stiffness for a unit modulus, with pins that stop what rigid motion remains."""
    fixed = space.on_facets(boundary.facets[restraints.fixed])
    rows = [_along(space, fixed, direction) for direction in np.eye(2)]
    if restraints.sliding.any():
        rows.append(_along(space, *_normals(space, boundary, restraints.sliding)))
    rows += [_mean(space, boundary, fixing, axis) for fixing in restraints.fixings for axis in fixing.axes]
    held = sparse.vstack(rows, format="csr")
    pins = _pins(space, held)
    return (STIFFNESS * (held.T @ held) + pins.T @ pins).tocsr()


def rigid_motions(points: Floats) -> Floats:
    """Two translations and a rotation, of like size: (2 nodes, 3)."""
    x, y = ((points - points.mean(axis=0)) / np.ptp(points, axis=0).max()).T
    one, zero = np.ones_like(x), np.zeros_like(x)
    return np.array([[one, zero, -y], [zero, one, x]]).transpose(2, 0, 1).reshape(-1, 3)


def _along(space: Space, nodes: Ints, directions: Floats) -> sparse.csr_array:
    data = np.broadcast_to(directions, (len(nodes), 2)).ravel()
    columns = (2 * nodes[:, None] + np.arange(2)).ravel()
    return sparse.csr_array(
        (data, columns, 2 * np.arange(len(nodes) + 1)), shape=(len(nodes), 2 * space.size)
    )


def _normals(space: Space, boundary: Boundary, sliding: Bools) -> tuple[Ints, Floats]:
    """The nodes of the sliding sides with their normals. Two sides that meet smoothly share one."""
    sides = np.flatnonzero(sliding)
    tangents = boundary.whole.tangents.reshape(len(sliding), -1, 2).copy()
    joined = np.flatnonzero(sliding & sliding[boundary.following] & boundary.smooth_joints())
    shared = (tangents[joined, -1] + tangents[boundary.following[joined], 0]) / 2
    tangents[joined, -1] = tangents[boundary.following[joined], 0] = shared
    steps = np.linspace(0.0, 1.0, space.order + 1)
    tangents = tangents[sides][:, np.rint(steps * (len(STEPS) - 1)).astype(int)]
    topology = space.domain.topology
    first, last = topology.facets[:, boundary.facets[sides]]
    nodes = np.column_stack([first, space.numbering.facet_dofs[:, boundary.facets[sides]].T, last])
    backwards = (topology.p.T[first] != boundary.ends[sides, 0]).any(axis=1)
    nodes[backwards] = nodes[backwards, ::-1]
    return nodes.ravel(), tangents.reshape(-1, 2)[:, ::-1] * [1.0, -1.0]


def _mean(space: Space, boundary: Boundary, fixing: Fixing, axis: int) -> sparse.csr_array:
    if len(fixing.sides):
        chosen = np.repeat(np.isin(np.arange(len(boundary.cells)), fixing.sides), len(STEPS))
        weights = (boundary.whole.lengths * chosen) @ space.sampler(boundary.whole.places).value
    else:
        chosen = np.isin(np.arange(len(space.dofs)), fixing.cells)
        weights = space.scatter((space.domain.weights * chosen[:, None]) @ space.value)
    nodes = np.flatnonzero(np.abs(weights) > 1e-12 * weights.max())
    data = weights[nodes] / weights.sum()
    return sparse.csr_array((data, 2 * nodes + axis, [0, len(nodes)]), shape=(1, 2 * space.size))


def _pins(space: Space, held: sparse.csr_array) -> sparse.csr_array:
    """One row, on two far vertices, for each rigid motion that `held` leaves free.

    A thermal load does no work on a rigid motion, so these rows carry no reaction.
    """
    vertices = space.domain.topology.p.T
    motions = rigid_motions(space.points)
    stopped = held @ motions
    strengths, directions = np.linalg.eigh(stopped.T @ stopped)
    free = directions[:, strengths < 1e-10 * max(strengths[-1], 1.0)]
    first = np.argmin(vertices.sum(axis=1))
    second = np.argmax(np.hypot(*(vertices - vertices[first]).T))
    columns = np.array([2 * first, 2 * first + 1, 2 * second, 2 * second + 1])
    count = free.shape[1]
    data = (motions[columns] @ free).T.ravel()
    return sparse.csr_array(
        (data, np.tile(columns, count), 4 * np.arange(count + 1)), (count, 2 * space.size)
    )
