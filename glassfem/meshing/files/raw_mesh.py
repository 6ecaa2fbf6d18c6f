"""From the nodes and cells of a mesh file to a checked mesh and its outline.

The nodes are laid in a plane, and quadrilaterals are halved into triangles. Nodes that coincide are merged.
The sides that belong to only one cell are then chained into loops, with a curved side as the circular arc
through its three nodes. The one anticlockwise loop is the outline, and the others are holes.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from glassfem.arrays import Floats, Ints
from glassfem.errors import InputError
from glassfem.geometry.base_mesh import BaseMesh, cross
from glassfem.geometry.loop import Loop, heading, norm, place, wrapped
from glassfem.geometry.outline import Outline
from glassfem.meshing.budget import DISPLACEMENTS, MAX_UNKNOWNS

MAX_CELLS = MAX_UNKNOWNS // DISPLACEMENTS
_ROUNDING = 1e-6  # of the mesh's size: files often hold seven digits
_QUAD_HALVES = np.array([[[0, 1, 2, 4, 5, 8], [2, 3, 0, 6, 7, 8]], [[1, 2, 3, 5, 6, 8], [3, 0, 1, 7, 4, 8]]])


@dataclass(frozen=True, eq=False)
class RawMesh:
    """A mesh as its file gives it.

    A block of `cells` has 3 or 6 nodes a row for triangles and 4, 8 or 9 for quadrilaterals: corners,
    then mid-sides, then the centre. A name stands for pairs of nodes, or for a set of nodes.
    `doubts` are warnings on what may not have been read as it was meant.
    """

    points: Floats
    cells: list[Ints]
    named: dict[str, Ints]
    doubts: tuple[str, ...] = ()


def too_many_cells(what: str) -> InputError:
    """The refusal of a mesh file that is too fine."""
    return InputError(
        f"{what} are over the limit of {MAX_UNKNOWNS:,} unknowns. Give a coarser mesh: it is refined where "
        "that is needed."
    )


def to_outline(raw: RawMesh, scale: float) -> Outline:
    """The pane that a mesh covers, in metres and at the origin. Messages give the file's own places."""
    if not raw.cells:
        raise InputError(
            "There are no triangles or quadrilaterals. Mesh the surface, and save its cells too."
        )
    used = np.unique(np.concatenate([block.ravel() for block in raw.cells]))
    if used[0] < 0 or used[-1] >= len(raw.points):
        raise InputError("A cell names a node that is not in the file. Export the mesh again.")
    if (count := sum(len(block) * (1 if block.shape[1] in (3, 6) else 2) for block in raw.cells)) > MAX_CELLS:
        raise too_many_cells(f"{count:,} triangles")
    xy = _in_plane(raw.points, used) * scale
    tolerance = _ROUNDING * np.ptp(xy[used], axis=0).max()
    nodes = np.vstack([_triangles(xy, block, tolerance) for block in raw.cells])
    mesh, numbers = _joined(xy, nodes[:, :3, 2].astype(np.intp), nodes[:, 3:, :2], tolerance)
    ends, middles = mesh.boundary()
    loops = _loops(mesh.points, ends, middles, tolerance)
    outer = [loop for loop in loops if loop.area > 0]
    if len(outer) != 1:
        places = " and ".join(place(loop.points[0]) for loop in outer[:2])
        raise InputError(
            f"The mesh is in {len(outer)} separate pieces, as at {places}. Export one pane, with cells that "
            "share their nodes."
        )
    boundaries = []
    for name, members in raw.named.items():
        members = numbers[members]
        if members.ndim == 1:
            chosen = np.isin(ends, members).all(axis=1)
        else:
            key = [len(mesh.points) + 1, 1]
            chosen = np.isin(np.sort(ends) @ key, np.sort(members) @ key)
        if chosen.any():
            boundaries.append((name, _lines(mesh.points[ends[chosen]], middles[chosen])))
    holes = tuple(loop for loop in loops if loop.area <= 0)
    return Outline(outer[0], holes, mesh, tuple(boundaries)).at_origin()


def _in_plane(points: Floats, used: Ints) -> Floats:
    """Two coordinates for each node. A mesh in the x-z or y-z plane gets z as its height."""
    if not np.isfinite(points[used]).all():
        raise InputError("A node has a coordinate that is not a finite number. Export the mesh again.")
    if points.shape[1] == 2:
        return points
    extent = np.ptp(points[used], axis=0)
    if extent.min() > 10 * _ROUNDING * extent.max():
        raise InputError("The mesh is curved or tilted in 3D. Give a flat mesh in the x-y, x-z or y-z plane.")
    return np.delete(points, 2 - extent[::-1].argmin(), axis=1)


def _triangles(xy: Floats, block: Ints, tolerance: float) -> Floats:
    """Anticlockwise six-node triangles, shape (cells, 6, 3): each node's x, y and, at a corner, number."""
    corners = 3 if block.shape[1] in (3, 6) else 4
    nodes = np.concatenate([xy[block], block[..., None]], axis=2)
    straight = (nodes[:, :corners] + np.roll(nodes[:, :corners], -1, axis=1)) / 2
    middles = nodes[:, corners : 2 * corners] if block.shape[1] > 4 else straight
    middles = np.where((norm(middles - straight) < tolerance)[..., None], straight, middles)
    nodes = np.concatenate([nodes[:, :corners], middles], axis=1)
    if corners == 4:
        nodes = _split_quads(nodes)
    clockwise = _cells(nodes).areas() < 0
    nodes[clockwise] = nodes[clockwise][:, [0, 2, 1, 5, 4, 3]]
    return nodes


def _cells(nodes: Floats) -> BaseMesh:
    """Six-node triangles as a mesh of unconnected cells."""
    return BaseMesh(
        nodes[:, :3, :2].reshape(-1, 2), np.arange(3 * len(nodes)).reshape(-1, 3), nodes[:, 3:, :2]
    )


def _split_quads(nodes: Floats) -> Floats:
    """Halve eight-node quadrilaterals on the diagonal that leaves the smaller half larger."""
    bend = (nodes[:, 4:].sum(axis=1) - nodes[:, :4].sum(axis=1)) / 2
    sense = np.sign(cross(nodes[:, 2] - nodes[:, 0], nodes[:, 3] - nodes[:, 1]))
    options, scores = [], []
    for first, halves in enumerate(_QUAD_HALVES):
        centres = (nodes[:, first] + nodes[:, first + 2]) / 2 + bend
        options.append(np.concatenate([nodes, centres[:, None]], axis=1)[:, halves])
        areas = _cells(options[-1].reshape(-1, 6, 3)).areas().reshape(-1, 2)
        scores.append((areas * sense[:, None]).min(axis=1))
    return np.where((scores[0] >= scores[1])[:, None, None, None], *options).reshape(-1, 6, 3)


def _joined(xy: Floats, cells: Ints, middles: Floats, tolerance: float) -> tuple[BaseMesh, Ints]:
    """The mesh with coincident nodes and cells merged, and each old node's new number, or -1."""
    used = np.unique(cells)
    places = shapely.points(xy[used])
    first, second = shapely.STRtree(places).query(places, "dwithin", tolerance)
    same = np.arange(len(xy))
    np.minimum.at(same, used[first], used[second])
    cells = same[cells]
    # A quadrilateral with a repeated node is a triangle, and leaves one half with no area.
    whole = np.flatnonzero((cells != np.roll(cells, 1, axis=1)).all(axis=1))
    keep = whole[np.sort(np.unique(np.sort(cells[whole]), axis=0, return_index=True)[1])]
    if not len(keep):
        raise InputError("The mesh has no area. Export it again.")
    kept, renumbered = np.unique(cells[keep].ravel(), return_inverse=True)
    numbers = np.full(len(xy), -1)
    numbers[kept] = np.arange(len(kept))
    plain = BaseMesh(xy[kept], renumbered.reshape(-1, 3))
    # Cells that share a side must agree on its middle, even if only one of them is of second order.
    sides, offsets = plain.side_numbers(), middles[keep] - plain.side_middles()
    curved = norm(offsets) > tolerance
    shared = np.zeros((sides.max() + 1, 2))
    shared[sides[curved]] = offsets[curved]
    mesh = (
        BaseMesh(plain.points, plain.cells, plain.side_middles() + shared[sides]) if curved.any() else plain
    )
    _check_cells(mesh, tolerance)
    return mesh, numbers[same]


def _check_cells(mesh: BaseMesh, tolerance: float) -> None:
    corners = mesh.points[mesh.cells]
    flat = mesh.areas() < tolerance * norm(corners - np.roll(corners, 1, axis=1)).max(axis=1) / 2
    if (bad := flat | (mesh.jacobian_ratios() <= 0)).any():
        raise InputError(
            f"The cell at {place(corners[bad.argmax()].mean(axis=0))} is flat or turned inside out. "
            "Mesh that place again, with smaller cells."
        )
    sides, counts = np.unique(mesh.sides() @ [len(mesh.points), 1], return_counts=True)
    if counts.max() > 1:
        where = mesh.points[list(divmod(sides[counts.argmax()], len(mesh.points)))].mean(axis=0)
        raise InputError(f"Cells overlap at {place(where)}. Export one layer of cells.")


def _bulges(ends: Floats, middles: Floats) -> Floats:
    """The bulge of the arc through the ends and the middle of each side."""
    return np.tan(wrapped(heading(ends[:, 1] - middles) - heading(middles - ends[:, 0])) / 2)


def _loops(points: Floats, ends: Ints, middles: Floats, tolerance: float) -> list[Loop]:
    if (counts := np.bincount(ends[:, 0])).max() > 1:
        raise InputError(
            f"The edge of the mesh touches itself at {place(points[counts.argmax()])}. Export one pane, "
            "with cells that meet along whole sides."
        )
    bulges = _bulges(points[ends], middles)
    leaving = {start: side for side, start in enumerate(ends[:, 0].tolist())}
    loops = []
    while leaving:
        sides = [leaving.pop(next(iter(leaving)))]
        while (end := int(ends[sides[-1], 1])) in leaving:
            sides.append(leaving.pop(end))
        loop = Loop(points[ends[sides, 0]], bulges[sides])
        if abs(loop.area) < tolerance * loop.stations[-1]:
            raise InputError(
                f"The mesh has a slit at {place(loop.points[0])}. Make its cells meet along whole sides."
            )
        loops.append(Loop.from_points(loop.points, bulges=loop.bulges))
    return loops


def _lines(ends: Floats, middles: Floats) -> shapely.MultiLineString:
    """Sides of the mesh's edge as joined lines, flattened as the outline is."""
    lines = []
    for pair, bulge in zip(ends, _bulges(ends, middles), strict=True):
        if abs(bulge) < 1e-7:
            lines.append(pair)
        else:
            arc = Loop(pair, np.array([bulge, 0.0]))
            lines.append(np.vstack([arc.path(0.0, arc.lengths[0])[:-1], pair[1]]))
    return shapely.multilinestrings(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines))))
