"""Triangles for the faces that a skeleton encloses.

A face with four corners is halved on its better diagonal. A thin face is triangulated between its own
corners. The other faces need inner points, and go to `delaunay`.
"""

import numpy as np
import shapely

from glassfem.arrays import Floats, Ints
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.loop import norm
from glassfem.meshing.budget import Budget
from glassfem.meshing.delaunay import between_corners, triangulate
from glassfem.meshing.skeleton import Skeleton

_HALVES = np.array([[0, 1, 2], [2, 3, 0]])


def fill(skeleton: Skeleton, largest: float, grading: float, budget: Budget) -> BaseMesh:
    """Triangulate every face of glass without dividing any side. The sides must not clash."""
    faces = shapely.orient_polygons(shapely.get_parts(shapely.polygonize(skeleton.chords())))
    numbers = {point: index for index, point in enumerate(map(tuple, skeleton.points.tolist()))}
    outward = set(map(tuple, skeleton.sides[: skeleton.edge_count, ::-1].tolist()))
    rings: list[list[list[int]]] = [[] for _ in faces]
    for ring, owner in zip(*shapely.get_rings(faces, return_index=True), strict=True):
        rings[owner].append([numbers[x, y] for x, y in shapely.get_coordinates(ring)[:-1].tolist()])
    points, quads, without_inner_points, with_inner_points = skeleton.points, [], [], {}
    for index, (face, face_rings) in enumerate(zip(faces, rings, strict=True)):
        nodes = [node for ring in face_rings for node in ring]
        if (nodes[0], nodes[1]) in outward:
            continue
        if len(nodes) == 4:
            quads.append(nodes)
            continue
        sides = np.column_stack([nodes, [node for ring in face_rings for node in (*ring[1:], ring[0])]])
        thin = 2 * face.area / face.length < 0.15 * np.median(norm(points[sides[:, 1]] - points[sides[:, 0]]))
        if len(nodes) > 3 and not thin and len(set(nodes)) == len(nodes):
            with_inner_points[index] = sides
        else:
            without_inner_points.append(index)
    plain = between_corners(faces[without_inner_points], points)
    if with_inner_points:
        sides = np.vstack(list(with_inner_points.values()))
        region = shapely.multipolygons(faces[list(with_inner_points)])
        middles = _middles(skeleton, points, sides)[:, 0]
        points, made = triangulate(points, sides, middles, region, largest, grading, budget)
        plain = np.vstack([made, plain])
    halves, curved = _split_quads(skeleton, np.array(quads, dtype=np.intp).reshape(-1, 4))
    middles = np.vstack([_middles(skeleton, points, plain), curved])
    used, renumbered = np.unique(np.vstack([plain, halves]).ravel(), return_inverse=True)
    return BaseMesh(points[used], renumbered.reshape(-1, 3), middles)


def _middles(skeleton: Skeleton, points: Floats, cells: Ints) -> Floats:
    """The middle of each side of each cell: the skeleton's, or else that of the straight line."""
    following = np.roll(cells, -1, axis=1)
    keys = np.minimum(cells, following) * len(points) + np.maximum(cells, following)
    known = skeleton.sides.min(axis=1) * len(points) + skeleton.sides.max(axis=1)
    order = np.argsort(known)
    found = order[np.searchsorted(known[order], keys).clip(max=len(known) - 1)]
    straight = (points[cells] + points[following]) / 2
    return np.where((known[found] == keys)[..., None], skeleton.middles[found], straight)


def _split_quads(skeleton: Skeleton, quads: Ints) -> tuple[Ints, Floats]:
    """Two cells for each quadrilateral, on the better diagonal, which bends as its sides do."""
    points = skeleton.points
    bend = (_middles(skeleton, points, quads).sum(axis=1) - points[quads].sum(axis=1)) / 2
    options, scores = [], []
    for turned in (quads, np.roll(quads, 1, axis=1)):
        cells = turned[:, _HALVES].reshape(-1, 3)
        middles = _middles(skeleton, points, cells)
        middles[:, 2] += np.repeat(bend, 2, axis=0)
        mesh = BaseMesh(points, cells, middles)
        worth = (np.abs(mesh.areas()) * mesh.jacobian_ratios()).reshape(-1, 2).min(axis=1)
        scores.append(worth / norm(points[turned[:, 2]] - points[turned[:, 0]]))
        options.append((cells, middles))
    first = np.repeat(scores[0] >= scores[1], 2)
    (cells, middles), (other_cells, other_middles) = options
    return np.where(first[:, None], cells, other_cells), np.where(
        first[:, None, None], middles, other_middles
    )
