"""A coarse mesh of curved triangles for any outline and its bite.

1. The element sizes are set from the curvature, the short sides and the narrow ligaments (`sizes`).
2. Nodes are placed along the edges and the inner boundary of the bite, and joined into a `skeleton`.
3. The faces of the skeleton are filled with triangles (`filling`).
4. Wherever sides cross or a curved cell is distorted, the size is halved, and steps 2 to 4 are repeated.
"""

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats
from glassfem.errors import GlassfemError
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.loop import among, norm, place
from glassfem.geometry.outline import Outline
from glassfem.meshing.bite_lines import bite_lines, mean_depth
from glassfem.meshing.budget import WHOLE, Budget
from glassfem.meshing.filling import fill
from glassfem.meshing.sizes import GRADING, Curve, SizeField, Sizes, divide_all, side_lengths
from glassfem.meshing.skeleton import Skeleton, lay_out

__all__ = ["Sizes", "mesh_outline"]

LEAST_JACOBIAN_RATIO = 0.3
"""In every cell, the least Jacobian is at least this share of the greatest."""
_ROUNDS = 16
_LIGAMENT = 1.5  # an element may be this many times as long as the glass beside it is wide
_STRAIGHT = 1e-12


def mesh_outline(
    outline: Outline, bite: shapely.Geometry, sizes: Sizes | None = None, budget: Budget = WHOLE
) -> BaseMesh:
    """Triangles that follow the outline, its holes and the inner boundary of `bite` (see bite_region)."""
    sizes = sizes or Sizes()
    budget.require(outline.area / sizes.largest**2)
    edges = [Curve.round_loop(loop, sizes.turn) for loop in outline.loops]
    lines = bite_lines(outline, bite, sizes)
    points, own_sizes = zip(
        *(curve.own_sizes() for curve in edges + [line.curve for line in lines]), strict=True
    )
    field = SizeField(np.empty((0, 3)), sizes.largest, GRADING).plus(
        np.vstack(points), np.concatenate(own_sizes)
    )
    field = _fit_ligaments(outline, edges, field, budget)
    for _ in range(_ROUNDS):
        skeleton = lay_out(edges, lines, mean_depth(bite), field)
        budget.require(len(skeleton.points))
        if (clashing := skeleton.clashes()).any():
            places, lengths = skeleton.middles[clashing], skeleton.lengths()[clashing]
        else:
            mesh = fill(skeleton, sizes.largest, GRADING, budget)
            places, lengths = _faults(mesh, skeleton)
            if not len(places):
                return mesh if _curved(mesh).any() else BaseMesh(mesh.points, mesh.cells)
        field = field.plus(places, np.minimum(lengths, field(places)) / 2)
    raise GlassfemError(
        f"The pane could not be meshed near {place(places[0])}. Simplify the outline or change the bite "
        "there, or give pane.file a ready-made mesh."
    )


def _curved(mesh: BaseMesh) -> Bools:
    return norm(mesh.side_middles() - BaseMesh(mesh.points, mesh.cells).side_middles()) > _STRAIGHT


def _faults(mesh: BaseMesh, skeleton: Skeleton) -> tuple[Floats, Floats]:
    """The middles and lengths of the sides that distort a cell, border a gap or are missing."""
    middles = mesh.side_middles()
    corners = mesh.points[mesh.cells]
    lengths = norm(np.roll(corners, -1, axis=1) - corners)
    curved = _curved(mesh)
    poor = (mesh.jacobian_ratios() < LEAST_JACOBIAN_RATIO) | (mesh.areas() < 1e-9 * lengths.max(axis=1) ** 2)
    faulty = poor[:, None] & (curved | ~curved.any(axis=1, keepdims=True))
    numbers = mesh.side_numbers()
    # As complex numbers, points can be looked up whole.
    made, wanted = middles @ [1, 1j], skeleton.middles @ [1, 1j]
    on_edge = among(made, wanted[: skeleton.edge_count])
    faulty |= np.bincount(numbers.ravel())[numbers] != np.where(on_edge, 1, 2)
    missing = ~among(wanted, made.ravel())
    missing[skeleton.required :] = False
    places = np.vstack([middles[faulty], skeleton.middles[missing]])
    return places, np.append(lengths[faulty], skeleton.lengths()[missing])


def _fit_ligaments(outline: Outline, edges: list[Curve], field: SizeField, budget: Budget) -> SizeField:
    """Shrink the sizes until no side is much longer than the glass between it and another edge is wide."""
    perimeters = np.array([edge.stops[-1] for edge in edges])
    for _ in range(_ROUNDS):
        nodes = [edges[0].divide(field), *divide_all(edges[1:], field)]
        sides = np.vstack([edge.trace(stations) for edge, stations in zip(edges, nodes, strict=True)])
        budget.require(len(sides))
        loops = np.repeat(np.arange(len(edges)), [len(stations) - 1 for stations in nodes])
        middles = [(stations[:-1] + stations[1:]) / 2 for stations in nodes]
        pieces = np.concatenate([edge.loop.piece_at(at) for edge, at in zip(edges, middles, strict=True)])
        counts = np.array([len(edge.loop.points) for edge in edges])[loops]
        lines, probes = shapely.linestrings(sides), shapely.points(sides[:, :2].reshape(-1, 2))
        side, probe = shapely.STRtree(probes).query(lines, "dwithin", side_lengths(sides) / _LIGAMENT)
        other = probe // 2
        # Pieces that meet at a corner come as close as one likes, yet have no ligament between them.
        apart = np.minimum(*((sign * (pieces[side] - pieces[other])) % counts[side] for sign in (1, -1))) > 1
        facing = (loops[side] != loops[other]) | apart
        side, probe, other = side[facing], probe[facing], other[facing]
        spans = shapely.get_coordinates(shapely.shortest_line(lines[side], probes[probe])).reshape(-1, 2, 2)
        widths = norm(spans[:, 1] - spans[:, 0])
        around = np.abs(np.concatenate(middles)[side] - np.concatenate(middles)[other])
        around = np.minimum(around, perimeters[loops[side]] - around)
        narrow = (loops[side] != loops[other]) | (around > 3 * widths)
        narrow &= shapely.contains_xy(outline.polygon, spans.mean(axis=1))
        narrow &= field(spans[:, 0]) > 1.1 * widths
        if not narrow.any():
            break
        field = field.plus(spans[narrow].reshape(-1, 2), np.repeat(widths[narrow], 2))
    return field
