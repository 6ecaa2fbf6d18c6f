"""Supports. A displacement has x and y of each node side by side."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy.sparse as sparse

from glassfem.arrays import Bools, Floats, Ints
from glassfem.errors import SolverError
from glassfem.fem.boundary import STEPS, Boundary
from glassfem.fem.linear import Factor
from glassfem.fem.space import Space, sampling

# Supports are this many times stiffer than the glass.
STIFFNESS = 1e7


@dataclass(frozen=True)
class Fixing:
    """Holds the mean displacement of some `cells` along `axes` (0, 1)."""

    cells: Ints
    axes: tuple[int, ...]


@dataclass(frozen=True)
class Bearing:
    """Only pushes on some boundary `sides`, across a `clearance` (m). It `slides` freely along those axes."""

    sides: Ints
    clearance: float = 0.0
    slides: tuple[int, ...] = ()


@dataclass(frozen=True)
class Restraints:
    """Which boundary sides are held in both directions, which only across themselves, and other supports.

    `edges` are groups of the held sides, each of which gets a reaction of its own.
    """

    fixed: Bools
    sliding: Bools
    fixings: tuple[Fixing, ...] = ()
    bearings: tuple[Bearing, ...] = ()
    edges: tuple[Bools, ...] = ()

    @classmethod
    def none(cls, boundary: Boundary) -> "Restraints":
        """A free pane."""
        return cls(np.zeros(len(boundary.cells), dtype=bool), np.zeros(len(boundary.cells), dtype=bool))


class Supported:
    """The elastic equations with their supports, factorised.

    Held edges are stiff springs on their nodes. What rigid motion they leave is stopped by up to three pins,
    which carry no reaction, since a thermal load does no work on a rigid motion. A fixing ties distant nodes
    together, so its reaction is solved for apart; that also undoes each pin that the fixings make needless.
    `free_motions` (2 unknowns, k) are the rigid motions that only the pins stop. Bearings are left to
    `Contact`.
    """

    def __init__(self, space: Space, stiffness: Floats, boundary: Boundary, restraints: Restraints) -> None:
        nodes, directions = _held_nodes(space, boundary, restraints)
        motions = rigid_motions(space.points)
        stopped = np.einsum("na,nam->nm", directions, motions.reshape(-1, 2, 3)[nodes])
        pins = _pins(motions, stopped, _far_apart(space))
        cell, place = space.owners(np.append(nodes, pins // 2))
        springs = np.vstack([np.sqrt(STIFFNESS) * directions, np.eye(2)[pins % 2]])
        np.add.at(np.swapaxes(stiffness, 2, 3), (cell, place, place), springs[:, :, None] * springs[:, None])
        self._factor = Factor(space, stiffness.reshape(len(stiffness), 2 * stiffness.shape[1], -1))
        self._rows, self._restraints, self._springs = None, restraints, (nodes, directions)
        self._space, self._boundary = space, boundary
        if restraints.fixings:
            means = sparse.vstack(
                [_mean(space, each, axis) for each in restraints.fixings for axis in each.axes]
            )
            stopped = np.vstack([stopped, means @ motions])
            undone = np.setdiff1d(pins, _pins(motions, stopped, pins))
            self._rows = rows = sparse.vstack(
                [means, sampling(np.ones((len(undone), 1)), undone, len(motions))], format="csr"
            )
            blocks = [
                rows @ self._factor.solve(rows[k : k + 32].toarray().T) for k in range(0, rows.shape[0], 32)
            ]
            give = np.append(np.full(means.shape[0], 1 / STIFFNESS), -np.ones(len(undone)))
            self._flexibility = np.hstack(blocks) + np.diag(give)
        self.free_motions = _free(motions, stopped)

    def reactions(self, displacement: Floats) -> Floats:
        """The force (edges and then fixings, 2) of each on the glass, for a unit modulus and thickness.

        A corner between two held edges counts with the first.
        """
        nodes, directions = self._springs
        springs = (
            -STIFFNESS * directions * (directions * displacement.reshape(-1, 2)[nodes]).sum(axis=1)[:, None]
        )
        forces, left = [], np.ones(len(nodes), dtype=bool)
        for sides in self._restraints.edges:
            own = left & np.isin(nodes, self._space.on_facets(self._boundary.facets[sides]))
            forces.append(springs[own].sum(axis=0))
            left &= ~own
        for fixing in self._restraints.fixings:
            moved = [
                (_mean(self._space, fixing, axis) @ displacement)[0] * (axis in fixing.axes)
                for axis in (0, 1)
            ]
            forces.append(-STIFFNESS * np.array(moved))
        return np.reshape(forces, (-1, 2))

    def solve(self, load: Floats) -> Floats:
        """The displacements under the loads (2 unknowns, k), for a unit modulus."""
        moved = self._factor.solve(load)
        if self._rows is None:
            return moved
        return moved - self._factor.solve(
            self._rows.T @ np.linalg.solve(self._flexibility, self._rows @ moved)
        )


def rigid_motions(points: Floats) -> Floats:
    """Two translations and a rotation, of like size: (2 nodes, 3)."""
    x, y = points.T
    size, motions = max(np.ptp(x), np.ptp(y)), np.zeros((len(points), 2, 3))
    motions[:, 0, 0] = motions[:, 1, 1] = 1.0
    motions[:, 0, 2], motions[:, 1, 2] = (y.mean() - y) / size, (x - x.mean()) / size
    return motions.reshape(-1, 3)


def _held_nodes(space: Space, boundary: Boundary, restraints: Restraints) -> tuple[Ints, Floats]:
    """Each node of a held edge, once for each direction in which it is held."""
    fixed = space.on_facets(boundary.facets[restraints.fixed])
    nodes, directions = np.repeat(fixed, 2), np.tile(np.eye(2), (len(fixed), 1))
    if not restraints.sliding.any():
        return nodes, directions
    sliding, normals = _normals(space, boundary, restraints.sliding)
    return np.append(nodes, sliding), np.vstack([directions, normals])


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


def _mean(space: Space, fixing: Fixing, axis: int) -> sparse.csr_array:
    chosen = np.isin(np.arange(len(space.dofs)), fixing.cells)
    weights = space.scatter((space.domain.weights * chosen[:, None]) @ space.value)
    if not weights.any():
        raise SolverError("A point fixing grips no glass. Move it, or give it a larger diameter.")
    nodes = np.flatnonzero(np.abs(weights) > 1e-12 * weights.max())
    data = weights[nodes] / weights.sum()
    return sparse.csr_array((data, 2 * nodes + axis, [0, len(nodes)]), shape=(1, 2 * space.size))


def _far_apart(space: Space) -> Ints:
    """The unknowns of two distant vertices."""
    vertices = space.domain.topology.p.T
    first = np.argmin(vertices.sum(axis=1))
    second = np.argmax(np.hypot(*(vertices - vertices[first]).T))
    return np.array([2 * first, 2 * first + 1, 2 * second, 2 * second + 1])


def _free(motions: Floats, stopped: Floats) -> Floats:
    """The combinations of the three rigid motions that the conditions `stopped` (n, 3) leave free."""
    strengths, directions = np.linalg.eigh(stopped.T @ stopped)
    return motions @ directions[:, strengths < 1e-10 * max(strengths[-1], 1.0)]


def _pins(motions: Floats, stopped: Floats, candidates: Ints) -> Ints:
    """One of the candidate unknowns for each rigid motion that the conditions `stopped` (n, 3) leave free."""
    free = _free(motions[candidates], stopped)
    choices = [list(choice) for choice in combinations(range(len(candidates)), free.shape[1])]
    return candidates[max(choices, key=lambda choice: abs(np.linalg.det(free[choice])))]
