"""Orders in which to eliminate the unknowns of a mesh: one sweep across it, or a tree of fronts.

A front is a patch of the mesh. Its `own` unknowns, which nothing outside the patch touches, are eliminated
together. That leaves equations on its `outer` unknowns for the parent front, whose patch holds this one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import splu

from glassfem.arrays import Ints
from glassfem.fem.space import Space, assembled

# What a front costs beyond its arithmetic, in multiplications: for its calls, for each entry of its matrix,
# and for each entry that it hands to its parent. The time changes little if one is halved or doubled.
_PER_FRONT, _PER_ENTRY, _PER_HANDED_ON = 2e6, 15, 80
# The unknowns of the mesh for each vertex, in multiples of those on one side and its end.
_SIDES_A_VERTEX = 2.25


def ranks(values: np.ndarray) -> Ints:
    """The place of each value in rising order."""
    rank = np.empty(len(values), dtype=np.intp)
    rank[np.argsort(values, kind="stable")] = np.arange(len(values))
    return rank


def sweep(space: Space) -> Ints:
    """The ranks of the nodes on the cells' sides: by rows or by columns, whichever is the narrower band."""
    nodes = space.dofs[:, : 3 * space.order]
    x, y = space.points[: nodes.max() + 1].round(9).T
    return min(ranks(x + 1e-7 * y), ranks(y + 1e-7 * x), key=lambda rank: half_width(rank[nodes]))


def half_width(rows: Ints) -> int:
    """The half-width of the band that holds the matrices of cells with these `rows` (cells, n)."""
    across = np.ascontiguousarray(rows.T)
    return int((across.max(axis=0) - across.min(axis=0)).max())


class VertexTree:
    """The elimination tree of a mesh's vertices, in SuperLU's minimum-degree order.

    `touched` holds, for each kind of block in the equations, the vertices (blocks, n) that each block ties
    together. A cell ties its three corners.
    """

    def __init__(self, touched: Sequence[Ints]) -> None:
        size = int(touched[0].max()) + 1
        first, *others = (_links(vertices, size) for vertices in touched)
        factor = splu(sum(others, first).T, "MMD_AT_PLUS_A", 0.0, 1, 1, {"SymmetricMode": True})
        lower = factor.L
        counts = np.diff(lower.indptr)
        below = np.where(lower.indices > np.repeat(np.arange(size), counts), lower.indices, size)
        self._parents: list[int] = np.minimum.reduceat(below, lower.indptr[:-1]).tolist()
        self._neighbours: Ints = counts - 1
        self._first = [factor.perm_c[vertices].min(axis=1) for vertices in touched]

    def fronts(self, unknowns: int) -> tuple[list[Ints], Ints]:
        """The front of each block, kind by kind, and each front's parent. A front follows all those in it.

        A vertex joins its parent's front wherever that saves time, in equations with this many
        `unknowns`. A last front is the parent of those that have none.
        """
        parents, count = self._parents, len(self._parents)
        per_side = unknowns / (_SIDES_A_VERTEX * count)
        own = (per_side * (1 + np.bincount(self._first[0], minlength=count))).tolist()
        outer = (per_side * self._neighbours).tolist()
        heads, within = [], [0] * (count + 1)
        for vertex, parent in enumerate(parents):
            if parent < count and _joining_pays(own[vertex], outer[vertex], own[parent] + outer[parent]):
                own[parent] += own[vertex]
            else:
                heads.append(vertex)
                within[vertex] += 1
            within[parent] += within[vertex]
        # From the top down, each front takes the last free number of its parent's, and keeps those before it.
        front, free, is_head = [len(heads)] * (count + 1), {len(heads): len(heads)}, set(heads)
        above = np.full(len(heads) + 1, len(heads))
        for vertex in reversed(range(count)):
            front[vertex] = parent = front[parents[vertex]]
            if vertex in is_head:
                front[vertex] = number = free[parent] - 1
                free[number], above[number] = number, parent
                free[parent] -= within[vertex]
        return [np.array(front)[first] for first in self._first], above


def _links(vertices: Ints, size: int) -> sparse.csr_array:
    """A positive definite matrix with an entry for each pair of vertices that a block ties together."""
    count, width = vertices.shape
    each = np.broadcast_to((width + 0.01) * np.eye(width) - 1, (count, width, width))
    return assembled(each, vertices, vertices, (size, size))


def _joining_pays(own: float, outer: float, parent: float) -> bool:
    """Whether a front with these unknowns is quicker as a part of its parent, which has `parent` in all."""
    arithmetic = own * ((own / 2 + parent) ** 2 - (own / 2 + outer) ** 2)
    entries = (own + parent) ** 2 - parent**2 - (own + outer) ** 2
    return arithmetic + _PER_ENTRY * entries < _PER_FRONT + _PER_HANDED_ON * outer**2


@dataclass(frozen=True)
class Front:
    """The ranks of a front's `own` and `outer` unknowns. Its matrix has them in that order.

    `blocks` holds, for each kind, the blocks that are added here and the places (blocks, n) of their
    unknowns in the matrix. `children` holds the places of each child's outer unknowns, the last child first.
    """

    own: slice
    outer: Ints
    blocks: list[tuple[int, Ints, Ints]]
    children: list[Ints]


class Fronts:
    """The fronts of equations that are a sum of blocks, and the `rank` of each unknown.

    `unknowns` holds those (blocks, n) of each kind of block, as the `tree` has their vertices. The first kind
    is the cells.
    """

    def __init__(self, tree: VertexTree, unknowns: Sequence[Ints]) -> None:
        size = max(int(own.max()) for own in unknowns) + 1
        added_at, parents = tree.fronts(size)
        eliminated_at = _common_fronts(size, unknowns, added_at, parents)
        self.rank = ranks(eliminated_at)
        self.order = np.argsort(eliminated_at, kind="stable")
        blocks: list[list[tuple[int, Ints, Ints]]] = [[] for _ in parents]
        for kind, (own, front) in enumerate(zip(unknowns, added_at, strict=True)):
            chosen = np.argsort(front, kind="stable")
            rows = self.rank[own[chosen]]
            for gathered, part in zip(blocks, _parts(front, len(parents)), strict=True):
                if part.stop > part.start:
                    gathered.append((kind, chosen[part], rows[part]))
        self.fronts: list[Front] = []
        handed: list[list[Ints]] = [[] for _ in parents]
        place = np.empty(size, dtype=np.intp)
        for number, own_ranks in enumerate(_parts(eliminated_at, len(parents))[:-1]):
            gathered, children = blocks[number], handed[number][::-1]
            every = np.concatenate([*(rows.ravel() for *_, rows in gathered), *children])
            every.sort()
            every = np.concatenate([every[:1], every[1:][every[1:] > every[:-1]]])
            place[every] = np.arange(len(every))
            outer = every[own_ranks.stop - own_ranks.start :]
            placed = [(kind, chosen, place[rows]) for kind, chosen, rows in gathered]
            self.fronts.append(Front(own_ranks, outer, placed, [place[each] for each in children]))
            handed[parents[number]].append(outer)


def _parts(fronts: Ints, count: int) -> list[slice]:
    """Where each front's things lie, once they are sorted by these `fronts`."""
    stops = np.cumsum(np.bincount(fronts, minlength=count)).tolist()
    return list(map(slice, [0, *stops], stops))


def _common_fronts(size: int, unknowns: Sequence[Ints], added_at: Sequence[Ints], parents: Ints) -> Ints:
    """For each unknown, the first front that holds all its blocks."""
    first, last = np.full(size, len(parents) - 1), np.zeros(size, dtype=np.intp)
    for own, front in zip(unknowns, added_at, strict=True):
        np.minimum.at(first, own.ravel(), np.repeat(front, own.shape[1]))
        np.maximum.at(last, own.ravel(), np.repeat(front, own.shape[1]))
    climbing = np.flatnonzero(first < last)
    while len(climbing):
        first[climbing] = parents[first[climbing]]
        climbing = climbing[first[climbing] < last[climbing]]
    return first
