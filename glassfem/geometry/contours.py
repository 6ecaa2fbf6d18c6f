"""Closed contours and parts from the loose strokes of a drawing."""

from collections import defaultdict
from itertools import pairwise, product

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.geometry.loop import Loop, norm, place

GAP = 1e-5
"""Ends nearer to each other than this, in metres, are joined."""


def closed_loops(strokes: list[Floats], what: str = "the pane's edge") -> list[Loop]:
    """The contours that strokes, as rows of (x, y, bulge), form. What is drawn twice counts once.

    Messages say `what` the contours should be.
    """
    points, pieces = _distinct_pieces(strokes)
    leaving: defaultdict[int, list[tuple[int, int, float]]] = defaultdict(list)
    for number, (start, end, bulge) in enumerate(pieces):
        leaving[start].append((number, end, bulge))
        leaving[end].append((number, start, -bulge))
    _check_joints(points, {node: len(ways) for node, ways in leaving.items()}, what)
    loops, used = [], set()
    for node, _, _ in pieces:
        rows = []
        while ways := [way for way in leaving[node] if way[0] not in used]:
            taken, following, bulge = ways[0]
            rows.append((*points[node], bulge))
            node = following
            used.add(taken)
        if rows:
            table = np.array(rows)
            loops.append(Loop.from_points(table[:, :2], bulges=table[:, 2]))
    return loops


def group_parts(loops: list[Loop]) -> list[list[Loop]]:
    """Each part as its outer loop and its holes, largest first. A contour inside a hole is a part again."""
    loops = sorted(loops, key=lambda loop: (-round(abs(loop.area), 9), *loop.flat.min(axis=0)))
    shapes = shapely.make_valid(np.array([shapely.Polygon(loop.flat) for loop in loops]))
    # Overlap is enough, so that a hole across an edge is refused as such, not taken for a part.
    parents = [-1] * len(loops)
    for inner, outer in shapely.STRtree(shapes).query(shapes, "intersects").T:
        if parents[inner] < outer < inner and (parents[inner] < 0 or shapes[outer].contains(shapes[inner])):
            parents[inner] = outer
    parts: dict[int, list[Loop]] = {}
    for index, parent in enumerate(parents):
        if parent in parts:
            parts[parent].append(loops[index])
        elif parent >= 0 and not shapes[parent].contains_properly(shapes[index]):
            parents[index] = parents[parent]
            parts[parents[index]].append(loops[index])
        else:
            parts[index] = [loops[index]]
    return list(parts.values())


def _distinct_pieces(strokes: list[Floats]) -> tuple[Floats, list[tuple[int, int, float]]]:
    """The joints, and each line or arc once as (start, end, bulge)."""
    points: list[tuple[float, float]] = []
    grid: dict[tuple[int, int], int] = {}

    def joint(x: float, y: float) -> int:
        column, row = round(x / GAP * 1.5), round(y / GAP * 1.5)
        for near in product(range(column - 2, column + 3), range(row - 2, row + 3)):
            if near in grid and np.hypot(x - points[grid[near]][0], y - points[grid[near]][1]) <= GAP:
                return grid[near]
        grid[column, row] = len(points)
        points.append((x, y))
        return len(points) - 1

    bulges: defaultdict[tuple[int, int], list[float]] = defaultdict(list)
    for stroke in strokes:
        nodes = [joint(x, y) for x, y in stroke[:, :2].tolist()]
        for start, end, bulge, chord in zip(
            nodes, nodes[1:], stroke[:, 2], norm(np.diff(stroke[:, :2], axis=0)), strict=False
        ):
            key, signed = ((start, end), bulge) if start < end else ((end, start), -bulge)
            if start != end and all(abs(signed - other) * chord / 2 > GAP for other in bulges[key]):
                bulges[key].append(signed)
    xy = np.array(points)
    return xy, _without_overlaps(xy, [(*key, bulge) for key, found in bulges.items() for bulge in found])


def _without_overlaps(points: Floats, pieces: list[tuple[int, int, float]]) -> list[tuple[int, int, float]]:
    """Divide straight pieces at loose ends that lie on them, so that partly doubled lines count once."""
    counts = np.bincount([node for start, end, _ in pieces for node in (start, end)], minlength=len(points))
    odd = np.flatnonzero(counts != 2)
    straight = [(start, end) for start, end, bulge in pieces if bulge == 0]
    if not len(odd) or not straight:
        return pieces
    chains = [list(ends) for ends in straight]
    tree = shapely.STRtree(shapely.linestrings(points[np.array(straight)]))
    for node, line in tree.query(shapely.points(points[odd]), "dwithin", GAP).T:
        chains[line].append(int(odd[node]))
    divided: set[tuple[int, int, float]] = set()
    for chain in chains:
        nodes = np.unique(chain)
        nodes = nodes[np.argsort(norm(points[nodes] - points[chain[0]]))].tolist()
        divided.update((min(pair), max(pair), 0.0) for pair in pairwise(nodes))
    return sorted(divided) + [piece for piece in pieces if piece[2] != 0]


def _check_joints(points: Floats, counts: dict[int, int], what: str) -> None:
    remedy = f"Join the ends, or move what is not {what} to a layer that is not read."
    loose = points[[node for node, count in counts.items() if count == 1]]
    if len(loose) > 1:
        ends = shapely.points(loose)
        pairs, gaps = shapely.STRtree(ends).query_nearest(ends, exclusive=True, return_distance=True)
        first, second = loose[pairs[:, gaps.argmin()]]
        raise InputError(
            f"A contour is open: there is a gap of {gaps.min() * 1000:.4g} mm between {place(first)} and "
            f"{place(second)}. {remedy}"
        )
    if len(loose):
        raise InputError(f"A line ends in the open at {place(loose[0])}. {remedy}")
    for node, count in counts.items():
        if count > 2:
            raise InputError(
                f"{count} lines meet at {place(points[node])}, so the edge is unclear. Keep the two that "
                f"are {what}, or move the others to a layer that is not read."
            )
