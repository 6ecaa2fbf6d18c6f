"""Heat conduction in a frame's cross-section, per metre of frame, by quadratic triangles.

    ρ c ∂T/∂t = ∂(kx ∂T/∂x)/∂x + ∂(kz ∂T/∂z)/∂z

The heat flux h (T - T_air) leaves through each open face. The mesh follows the outline of every region, and
is finest at the edge of the glass.
"""

from collections.abc import Callable, Sequence

import numpy as np
import scipy.sparse as sparse
import shapely
from scipy.sparse.linalg import splu

from glassfem.arrays import Floats, Ints
from glassfem.errors import SolverError
from glassfem.fem.space import Domain
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.meshing.borders import segments_of
from glassfem.meshing.budget import WHOLE
from glassfem.meshing.delaunay import triangulate

# The length of a side (m) at the glass's edge, its growth with the distance from there, and the longest.
_FINEST, _GROWTH, _COARSEST = 0.003, 0.35, 0.03
_GRADING = 0.5
# ∫ u v along a side of unit length, for its two ends and then its middle.
_SIDE_MASS = np.array([[4, -1, 2], [-1, 4, 2], [2, 2, 16]]) / 30


def _triangles(shapes: Sequence[shapely.Polygon], focus: shapely.Geometry, fineness: float) -> BaseMesh:
    """A mesh that follows the outlines of shapes which share their corners, finest near the `focus`."""
    pieces = segments_of(shapely.geometrycollections(shapely.boundary(shapes))) @ [1, 1j]
    pending = np.unique(np.sort(pieces, axis=1), axis=0)
    sides = []
    while len(pending):
        middles, lengths = pending.mean(axis=1), np.abs(pending[:, 1] - pending[:, 0])
        distances = shapely.distance(shapely.points(middles.real, middles.imag), focus)
        long = lengths > 1.4 * np.minimum(_FINEST + _GROWTH * distances, _COARSEST) / fineness
        sides.append(pending[~long])
        pending = np.column_stack([pending[long].T.ravel(), np.tile(middles[long], 2)])
    corners, ends = np.unique(np.concatenate(sides), return_inverse=True)
    points, ends = np.column_stack([corners.real, corners.imag]), ends.reshape(-1, 2)
    whole = shapely.union_all(shapes)
    points, cells = triangulate(
        points, ends, points[ends].mean(axis=1), whole, 2 * _COARSEST / fineness, _GRADING / fineness, WHOLE
    )
    used, cells = np.unique(cells, return_inverse=True)
    return BaseMesh(points[used], cells.reshape(-1, 3))


class SectionMesh:
    """The mesh of some shapes that do not overlap, and the terms of the heat equation on it.

    `region` is the shape that each cell lies in. A side is a side of a cell; `outer` are those on the
    outside, each with its `middles`, outward `normals` and the `outer_region` behind it.
    """

    def __init__(
        self, shapes: Sequence[shapely.Polygon], focus: shapely.Geometry, fineness: float = 1.0
    ) -> None:
        self.domain = Domain(_triangles(shapes, focus, fineness))
        self.space = space = self.domain.space(2)
        centres, topology = self.domain.centres, self.domain.topology
        self.region: Ints = shapely.STRtree(shapes).query_nearest(shapely.points(centres), all_matches=False)[
            1
        ]
        areas = np.bincount(self.region, self.domain.weights.sum(axis=1), len(shapes))
        if np.abs(areas - shapely.area(shapes)).sum() > 1e-4 * areas.sum():
            raise SolverError("The frame's section could not be meshed. Simplify its finest details.")
        self.side_nodes: Ints = np.vstack([topology.facets, space.numbering.facet_dofs]).T
        ends = topology.p.T[topology.facets.T]
        self.side_ends: Floats = ends
        self.side_lengths: Floats = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
        self.outer: Ints = topology.boundary_facets()
        self.middles: Floats = ends[self.outer].mean(axis=1)
        cells = topology.f2t[0, self.outer]
        self.outer_region: Ints = self.region[cells]
        normals = (ends[:, 1] - ends[:, 0])[self.outer, ::-1] * [1, -1] / self.side_lengths[self.outer, None]
        self.normals: Floats = (
            normals * np.sign(((self.middles - centres[cells]) * normals).sum(axis=1))[:, None]
        )
        self._along_x, self._along_z = (
            space.integrate(space.dx, space.dx),
            space.integrate(space.dy, space.dy),
        )
        self._storage = space.integrate(space.value, space.value)

    def conduction(self, along_x: Floats, along_z: Floats) -> sparse.csr_array:
        """∫ kx ∂u/∂x ∂v/∂x + kz ∂u/∂z ∂v/∂z, for each region's conductivities in W/mK."""
        x, z = (each[self.region, None, None] for each in (along_x, along_z))
        return self.space.assemble(x * self._along_x + z * self._along_z)

    def storage(self, density: Floats) -> sparse.csr_array:
        """∫ c u v, for each region's value of c."""
        return self.space.assemble(density[self.region, None, None] * self._storage)

    def film(self, coefficients: Floats) -> sparse.csr_array:
        """∫ h u v over the outside, for each outer side's h in W/m²K."""
        nodes = self.side_nodes[self.outer]
        values = (coefficients * self.side_lengths[self.outer])[:, None, None] * _SIDE_MASS
        rows, columns = np.repeat(nodes, 3, axis=1), np.tile(nodes, 3)
        return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), (self.space.size,) * 2)

    def line_load(self, sides: Ints, density: Floats | float = 1.0) -> Floats:
        """∫ q v along these sides, for each one's value of q."""
        values = (density * self.side_lengths[sides])[:, None] * _SIDE_MASS.sum(axis=1)
        return np.bincount(self.side_nodes[sides].ravel(), values.ravel(), self.space.size).astype(float)

    def steady(self, conduction: sparse.csr_array, films: Floats, airs: Floats) -> tuple[Floats, Floats]:
        """The temperature at the nodes, and the heat (W/m) that enters through each outer side.

        `films` are the sides' coefficients in W/m²K, and `airs` the temperatures beyond them.
        """
        temperature = solver(conduction + self.film(films))(self.line_load(self.outer, films * airs))
        surface = temperature[self.side_nodes[self.outer]] @ _SIDE_MASS.sum(axis=1)
        return temperature, films * (airs - surface) * self.side_lengths[self.outer]


def solver(matrix: sparse.csr_array) -> Callable[[Floats], Floats]:
    """The function that solves these symmetric, positive definite equations for any loads."""
    try:
        return splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve
    except RuntimeError:
        raise SolverError(
            "The frame's section has no single solution. Check that its parts touch, and that some of its "
            "faces are open to the air."
        ) from None
