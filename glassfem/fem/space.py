"""Finite-element spaces on a mesh of straight or curved triangles.

scikit-fem gives the topology, the elements, their numbering and the quadrature. Forms are integrated
for all pairs of shape functions in one matrix product, because a Python call for each of the 225 pairs
of a quartic triangle costs more than the solve.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np
import scipy.sparse as sparse
import skfem
from skfem.assembly import Dofs
from skfem.quadrature import get_quadrature
from skfem.refdom import RefTri

from glassfem.arrays import Floats, Ints
from glassfem.geometry.base_mesh import BaseMesh

ELEMENTS = {1: skfem.ElementTriP1, 2: skfem.ElementTriP2, 3: skfem.ElementTriP3, 4: skfem.ElementTriP4}
# Exact for the quartic stiffness and the cubic mass on a straight triangle.
POINTS, WEIGHTS = get_quadrature(RefTri, 6)
_LONGEST_WALK = 40
# A side whose middle is this near (m) to that of its chord is straight.
_STRAIGHT = 1e-14


def _monomials(order: int, local: Floats) -> Floats:
    """1, x, y, x², x y and so on, up to `order`: (points, terms)."""
    x, y = local.reshape(-1, 2).T
    terms = [np.ones_like(x)]
    for degree in range(1, order + 1):
        terms += [*(x * term for term in terms[-degree:]), y * terms[-1]]
    return np.array(terms).T


@cache
def _coefficients(order: int) -> Floats:
    """scikit-fem's shape functions and their two derivatives, in monomials: (3, terms, functions)."""
    element = ELEMENTS[order]()
    nodes = element.doflocs
    values = np.array([np.vstack(element.lbasis(nodes.T, k)) for k in range(len(nodes))])
    return np.linalg.solve(_monomials(order, nodes), np.moveaxis(values, 0, 2))


def shapes(order: int, local: Floats) -> Floats:
    """Shape functions and their two local derivatives at `local` (..., 2): (3, ..., functions)."""
    coefficients = _coefficients(order)
    return (_monomials(order, local) @ coefficients).reshape(3, *local.shape[:-1], coefficients.shape[2])


@cache
def quadrature_shapes(order: int) -> Floats:
    """`shapes` at the quadrature points."""
    return shapes(order, POINTS.T)


@cache
def slope_products(order: int) -> Floats:
    """The products of two shape functions' local derivatives: (2 × 2, quadrature points, test, trial)."""
    slopes = quadrature_shapes(order)[1:]
    return np.einsum("aqi,bqj->abqij", slopes, slopes).reshape(4, len(WEIGHTS), *slopes.shape[2:] * 2)


def shape_values(order: int, local: Floats) -> Floats:
    """The shape functions alone at `local` (points, 2): (points, functions)."""
    return _monomials(order, local) @ _coefficients(order)[0]


def subdivision(parts: int) -> tuple[Floats, Ints]:
    """The points and the triangles of the reference triangle, with each side divided into equal parts."""
    mesh = [(i, j) for i in range(parts + 1) for j in range(parts + 1 - i)]
    return np.array(mesh) / parts, np.array(_triangles_between(mesh, parts))


def _triangles_between(nodes: list[tuple[int, int]], parts: int) -> list[tuple[int, int, int]]:
    """The triangles between the nodes of such a division, which are given as whole steps along two sides."""
    node = {at: k for k, at in enumerate(nodes)}
    steps = [(i, j) for i in range(parts) for j in range(parts - i)]
    upright = [(node[i, j], node[i + 1, j], node[i, j + 1]) for i, j in steps]
    turned = [(node[i + 1, j], node[i + 1, j + 1], node[i, j + 1]) for i, j in steps if i + j < parts - 1]
    return upright + turned


def weighted_shapes(order: int, local: Floats, weights: Floats) -> Floats:
    """Σ weight × shape function over each row of points: (rows, functions), from `weights` (rows, points)."""
    monomials = _monomials(order, local)
    return (
        np.einsum("rp,rpt->rt", weights, monomials.reshape(*weights.shape, monomials.shape[1]))
        @ _coefficients(order)[0]
    )


@dataclass(frozen=True, eq=False)
class Places:
    """Points given by their cell and their coordinates in the reference triangle."""

    cells: Ints
    local: Floats


class Domain:
    """A mesh with the quadratic map of each cell."""

    def __init__(self, mesh: BaseMesh) -> None:
        # Higher-order elements need each side to run the same way in both its cells.
        order = np.argsort(mesh.cells, axis=1)
        rows = np.arange(len(order))[:, None]
        self.topology = skfem.MeshTri1(mesh.points.T.copy(), mesh.cells[rows, order].T.copy(), validate=False)
        corners = mesh.points[self.topology.t.T]
        middles = (corners + np.roll(corners, -1, axis=1)) / 2
        self.curved = mesh.midpoints is not None
        if mesh.midpoints is not None:
            # Side k of the given cell lies opposite its corner k + 2.
            middles = mesh.midpoints[rows, (order[:, [2, 0, 1]] + 1) % 3]
        self.nodes: Floats = np.concatenate([corners, middles], axis=1)
        self.inverse, determinant = _inverted(quadrature_shapes(2)[1:, None] @ self.nodes)
        self.weights: Floats = np.abs(determinant) * WEIGHTS
        bows = middles - (corners + np.roll(corners, -1, axis=1)) / 2
        self.straight = (np.abs(bows) <= _STRAIGHT).reshape(-1, 6).all(axis=1)
        self._bent = np.flatnonzero(~self.straight)
        # Weak, since each space refers back: a cycle would keep the arrays until a garbage collection.
        self._spaces: WeakValueDictionary[int, Space] = WeakValueDictionary()

    def space(self, order: int) -> "Space":
        """Continuous polynomials of this order."""
        return self._spaces.get(order) or self._spaces.setdefault(order, Space(self, order))

    def integral(self, factors: Floats, terms: Floats) -> Floats:
        """∫ Σ factor × term over each cell: (cells, ...).

        The `terms` (k, quadrature points, ...) are the same in every cell, and the `factors` (k, cells,
        quadrature points) come from its map. In a straight cell those are constant, and one product does.
        """
        flat = terms.reshape(*terms.shape[:2], -1)
        total = (factors[..., 0] * (self.weights[:, 0] / WEIGHTS[0])).T @ (WEIGHTS @ flat)
        if len(self._bent):
            weighted = np.swapaxes(factors[:, self._bent] * self.weights[self._bent], 0, 1)
            total[self._bent] = weighted.reshape(len(weighted), -1) @ flat.reshape(-1, flat.shape[2])
        return total.reshape(len(total), *terms.shape[2:])

    @cached_property
    def centres(self) -> Floats:
        """A point well inside each cell."""
        return shapes(2, np.full(2, 1 / 3))[0] @ self.nodes

    def map(self, places: Places) -> Floats:
        """The position of each place, and its derivatives along the two local axes: (3, places, 2)."""
        return (shapes(2, places.local).swapaxes(0, 1) @ self.nodes.take(places.cells, axis=0)).swapaxes(0, 1)

    @cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        """The lowest and the highest (x and y, cells) that each cell can reach."""
        nodes = np.ascontiguousarray(self.nodes.T)
        low, high = nodes.min(axis=1), nodes.max(axis=1)
        margin = 0.25 * (high - low).max(axis=0)
        return low - margin, high + margin

    def locate(self, points: Floats) -> Places:
        """The place of each point; one outside the mesh is put in the nearest cell."""
        cells, local = np.zeros(len(points), dtype=np.intp), np.zeros((len(points), 2))
        for k, point in enumerate(points):
            low, high = self._boxes
            near = np.flatnonzero(((point[:, None] >= low) & (point[:, None] <= high)).all(axis=0))
            near = near if len(near) else np.arange(len(self.nodes))
            tried = self.within(near, point)
            best = np.argmin(np.hypot(*(self.map(tried)[0] - point).T))
            cells[k], local[k] = near[best], tried.local[best]
        return Places(cells, local)

    def walk(self, cells: Ints, points: Floats) -> Places:
        """The place of each point, found by walking to it from one of the `cells` near it.

        A walk that meets the edge of the mesh ends there.
        """
        topology, cells = self.topology, cells.copy()
        # The sides of a cell that lie opposite its three corners, and the cells beyond them.
        beyond = topology.f2t[:, topology.t2f[[1, 2, 0]].T]
        neighbours = np.where(beyond[0] == np.arange(len(self.nodes))[:, None], beyond[1], beyond[0])
        local, going = np.zeros((len(cells), 2)), np.arange(len(cells))
        for _ in range(_LONGEST_WALK):
            local[going] = here = self._unbounded(cells[going], points[going])
            shares = np.column_stack([1 - here.sum(axis=1), here])
            shares[neighbours[cells[going]] < 0] = 0.0
            outside = shares.min(axis=1) < -1e-9
            going = going[outside]
            cells[going] = neighbours[cells[going], shares[outside].argmin(axis=1)]
            if not len(going):
                break
        lost = self.locate(points[going])
        cells[going], local[going] = lost.cells, lost.local
        local = np.maximum(local, 0.0)
        return Places(cells, local / np.maximum(local.sum(axis=1, keepdims=True), 1.0))

    def as_if_straight(self, cells: Ints, points: Floats) -> Floats:
        """Each point's local coordinates in its cell, which it may lie outside of.

        They hold where the cell is `straight`.
        """
        x, y = (points - self.nodes[:, 0].take(cells, axis=0)).T
        by_x, by_y = self.inverse[..., 0].take(cells, axis=2)
        return (by_x * x + by_y * y).T

    def _unbounded(self, cells: Ints, points: Floats) -> Floats:
        """Each point's local coordinates in its cell, which it may lie outside of."""
        found, bent = self.as_if_straight(cells, points), np.flatnonzero(~self.straight[cells])
        local = np.full((len(bent), 2), 1 / 3)
        for _ in range(4 if len(bent) else 0):
            # A curved cell's map holds only near the cell, so from afar it is followed along its tangent.
            near = local.clip(-0.1, 1.1)
            mapped = self.map(Places(cells[bent], near))
            local = near + np.einsum("xdp,px->pd", _inverted(mapped[1:])[0], points[bent] - mapped[0])
        found[bent] = local
        return found

    def within(self, cells: Ints, points: Floats) -> Places:
        """The place in each cell that is at, or near, its point. By Newton's method."""
        local = np.full((len(cells), 2), 1 / 3)
        for _ in range(5 if self.curved else 1):
            mapped = self.map(Places(cells, local))
            local = np.maximum(
                local + np.einsum("xdp,px->pd", _inverted(mapped[1:])[0], points - mapped[0]), 0.0
            )
            local /= np.maximum(local.sum(axis=1, keepdims=True), 1.0)
        return Places(cells, local)


def _inverted(jacobian: Floats) -> tuple[Floats, Floats]:
    """From d(x, y)/d(local) as (local, ..., x): d(local)/d(x, y) as (x, local, ...), and the determinant."""
    (a, c), (b, d) = jacobian[..., 0], jacobian[..., 1]
    determinant = a * d - b * c
    return np.array([[d, -b], [-c, a]]) / determinant, determinant


@dataclass(frozen=True)
class Sampler:
    """The shape functions and their gradients (places, functions) at some places, and their `dofs`."""

    dofs: Ints
    value: Floats
    dx: Floats
    dy: Floats

    def __call__(self, field: Floats) -> Floats:
        """The value and the two derivatives of `field` (unknowns, ...) at the places: (3, places, ...)."""
        return np.einsum("dpn,pn...->dp...", np.array([self.value, self.dx, self.dy]), field[self.dofs])


def sampling(weights: Floats, columns: np.ndarray, size: int) -> sparse.csr_array:
    """The matrix whose row k has `weights[k]` in `columns[k]`."""
    starts = np.arange(len(weights) + 1, dtype=np.int32) * weights.shape[1]
    return sparse.csr_array(
        (weights.ravel(), columns.ravel().astype(np.int32, copy=False), starts), shape=(len(weights), size)
    )


class Space:
    """Lagrange elements of one order, with their shape functions at the quadrature points."""

    def __init__(self, domain: Domain, order: int) -> None:
        self.domain, self.order = domain, order
        self.element = ELEMENTS[order]()
        self.numbering = Dofs(domain.topology, self.element)
        self.dofs: Ints = np.ascontiguousarray(self.numbering.element_dofs.T)
        self.size = int(self.numbering.N)
        self._summing = summing(self.dofs, self.size)
        self.value: Floats = quadrature_shapes(order)[0]
        self._samplers: WeakKeyDictionary[Places, Sampler] = WeakKeyDictionary()

    @cached_property
    def dx(self) -> Floats:
        """The shape functions' derivatives along x: (cells, quadrature points, functions)."""
        return self._derivative(0)

    @cached_property
    def dy(self) -> Floats:
        """The same along y."""
        return self._derivative(1)

    def _derivative(self, axis: int) -> Floats:
        _, along, across = quadrature_shapes(self.order)
        inverse = self.domain.inverse[axis, ..., None]
        return inverse[0] * along + inverse[1] * across

    @cached_property
    def points(self) -> Floats:
        """Where each unknown sits."""
        points = np.empty((self.size, 2))
        points[self.dofs] = shapes(2, self.element.doflocs)[0] @ self.domain.nodes
        return points

    def integrate(self, test: Floats, trial: Floats) -> Floats:
        """∫ test · trial over each cell, for every pair of shape functions: (cells, test, trial)."""
        return np.swapaxes(test * self.domain.weights[..., None], -1, -2) @ trial

    def assemble(self, local: Floats, trial: "Space | None" = None) -> sparse.csr_array:
        """The global matrix of the cells' matrices."""
        return assembled(local, self.dofs, (trial or self).dofs)

    def scatter(self, local: Floats) -> Floats:
        """The global vectors (unknowns, ...) of the cells' vectors (cells, functions, ...)."""
        return (self._summing @ local.reshape(self.dofs.size, -1)).reshape(self.size, *local.shape[2:])

    def apply(self, local: Floats, field: Floats) -> Floats:
        """The cells' matrices times a field, which may have several values side by side at each node."""
        own = field.reshape(self.size, -1).take(self.dofs, axis=0)
        return self.scatter((local @ own.reshape(*local.shape[:2], -1)).reshape(own.shape)).reshape(
            field.shape
        )

    def owners(self, nodes: Ints) -> tuple[Ints, Ints]:
        """For each node, one cell that has it, and its place in that cell."""
        where = np.empty(self.size, dtype=np.intp)
        where[self.dofs.ravel()] = np.arange(self.dofs.size)
        return np.divmod(where[nodes], self.dofs.shape[1])

    def on_facets(self, facets: Ints) -> Ints:
        """The unknowns on these sides."""
        ends = self.domain.topology.facets[:, facets].ravel()
        between = self.numbering.facet_dofs[:, facets].ravel() if self.order > 1 else ends
        return np.union1d(ends, between)

    def sampler(self, places: Places) -> Sampler:
        """Value and gradient at the given places."""
        if places not in self._samplers:
            value, along, across = shapes(self.order, places.local)
            inverse = _inverted(self.domain.map(places)[1:])[0][..., None]
            dx, dy = inverse[:, 0] * along + inverse[:, 1] * across
            self._samplers[places] = Sampler(self.dofs[places.cells], value, dx, dy)
        return self._samplers[places]

    def nodal_gradient(self, field: Floats) -> Floats:
        """The gradient of `field` (unknowns, k) at the nodes, cells weighted by area: (2, unknowns, k)."""
        nodes = self.element.doflocs
        inverse, determinant = _inverted(shapes(2, nodes)[1:, None] @ self.domain.nodes)
        along, across = shapes(self.order, nodes)[1:, None] @ field.take(self.dofs, axis=0)
        area = np.abs(determinant)[..., None]
        weighted = (inverse[:, 0, ..., None] * along + inverse[:, 1, ..., None] * across) * area
        return np.array([self.scatter(part) for part in weighted]) / self.scatter(area)

    def at_nodes_of(self, other: "Space", field: Floats) -> Floats:
        """The values of `field` at the nodes of another space on the same domain."""
        values = np.empty(other.size)
        values[other.dofs] = field[self.dofs] @ shapes(self.order, other.element.doflocs)[0].T
        return values

    @cached_property
    def triangles(self) -> Ints:
        """Each cell divided into straight, anticlockwise triangles between its nodes, for drawing."""
        nodes = [(i, j) for i, j in np.rint(self.element.doflocs * self.order).astype(int).tolist()]
        triangles = self.dofs[:, _triangles_between(nodes, self.order)].reshape(-1, 3)
        (ax, bx), (ay, by) = (axis[triangles.T[1:]] - axis[triangles[:, 0]] for axis in self.points.T)
        return np.where((ax * by > ay * bx)[:, None], triangles, triangles[:, ::-1])


def space_with_nodes(points: Floats, cells: Ints, order: int) -> Space:
    """The space whose `points` these are, and whose `dofs` start with these `cells`.

    A result keeps only those arrays. This gives its fields their polynomials back.
    """
    corners = points[: cells.max() + 1]
    straight = Domain(BaseMesh(corners, cells)).space(order)
    middles = shape_values(order, np.array([[0.5, 0.0], [0.5, 0.5], [0.0, 0.5]])) @ points[straight.dofs]
    if np.abs(middles - straight.domain.nodes[:, 3:]).max() < 1e-9:
        return straight
    return Domain(BaseMesh(corners, cells, middles)).space(order)


def summing(rows: Ints, size: int) -> sparse.csc_array:
    """The matrix that adds each entry of a vector into its row of a vector of this size."""
    starts = np.arange(rows.size + 1, dtype=np.int32)
    return sparse.csc_array(
        (np.ones(rows.size), rows.ravel().astype(np.int32), starts), shape=(size, rows.size)
    )


def assembled(
    local: Floats, rows: Ints, columns: Ints, shape: tuple[int, int] | None = None
) -> sparse.csr_array:
    """The sum of the cells' matrices, which stand at `rows` (cells, m) and `columns` (cells, n).

    Without a `shape`, it is just large enough for them.
    """
    height, width = shape or (int(rows.max()) + 1, int(columns.max()) + 1)
    each_row = np.repeat(columns.astype(np.int32), rows.shape[1], axis=0)
    return summing(rows, height).tocsr() @ sampling(local.reshape(rows.size, -1), each_row, width)
