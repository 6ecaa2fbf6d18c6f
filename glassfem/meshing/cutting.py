"""Refining a mesh towards lines and points, by splitting the sides of its cells.

The grid, the mesher's mesh and an imported mesh are all refined here, so none of them need know of shadows,
supports or corners. `Subdivision.split` is the one operation, and the others choose the sides for it.

A curved cell is split inside its own map. So the glass keeps its shape, no cell can turn over, and the
finite-element space only grows: a thin or blunt cell made here never gives a worse answer, in energy, than
the cell it came from. A side from a to b with the bow w is x(s) = (1 - s) a + s b + 4 s (1 - s) w.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.meshing.budget import WHOLE, Budget

# A vertex this near to a line is on it (m).
ON_LINE = 1e-5
NEXT = [1, 2, 0]
_MANY_SPOTS = 200


class Subdivision:
    """A mesh being subdivided. Side k of a cell runs from its corner k to the next.

    `bows` holds, for each side, the step from the middle of its chord to its true middle. The mesh is refused
    as soon as it would pass the limit, at `budget` a cell.
    """

    def __init__(self, mesh: BaseMesh, budget: Budget = WHOLE) -> None:
        self.budget = budget
        self.points: Floats = np.asarray(mesh.points, dtype=float)
        self.cells: Ints = np.asarray(mesh.cells, dtype=np.intp)
        self.curved = mesh.midpoints is not None
        chords = self._chord_middles()
        self.bows: Floats = np.zeros_like(chords) if mesh.midpoints is None else mesh.midpoints - chords

    def mesh(self) -> BaseMesh:
        """The mesh as it now is."""
        return BaseMesh(self.points, self.cells, self._chord_middles() + self.bows if self.curved else None)

    def _chord_middles(self) -> Floats:
        corners = self.points[self.cells]
        return (corners + corners[:, NEXT]) / 2

    def lay_rows(self, distance: Callable[[Floats], Floats], offsets: Floats) -> None:
        """Lay rows of sides at about each of the `offsets` from some lines, where cells are thicker."""
        level = distance(self.points)
        for offset in offsets[::-1]:
            # A side from one line to another, or past a line's end, hides a crossing between its ends.
            near = (level < 0.6 * offset)[self.cells]
            cell, side = self._distinct_sides(near & near[:, NEXT])
            ends = self._ends(cell, side)
            hidden = np.hypot(*(ends[:, 1] - ends[:, 0]).T) > 3 * offset
            middles = (ends[hidden, 0] + ends[hidden, 1]) / 2 + self.bows[cell[hidden], side[hidden]]
            hidden[hidden] = distance(middles) > 1.5 * offset
            if hidden.any():
                self.split(cell[hidden], side[hidden], 0.5)
                level = np.append(level, distance(self.points[len(level) :]))

            near, far = (level < 0.6 * offset)[self.cells], (level > 1.7 * offset)[self.cells]
            cell, side = self._distinct_sides(near & far[:, NEXT] | far & near[:, NEXT])
            if len(cell):
                first, last = (level[self.cells[cell, (side + k) % 3]] - offset for k in (0, 1))
                self.split(
                    cell, side, _fraction_at_offset(distance, offset, self._ends(cell, side), first, last)
                )
                level = np.append(level, distance(self.points[len(level) :]))

    def refine_at_spots(self, spots: Floats, growth: float) -> None:
        """Halve sides until none is longer than a spot's (x, y, size) size + growth × its distance."""
        if not len(spots):
            return
        # Spots of like size are searched together, so that a side looks no further than they can matter.
        groups = np.array_split(spots[np.argsort(spots[:, 2])], 1 + int(np.sqrt(len(spots) / _MANY_SPOTS)))
        trees, fresh = [shapely.STRtree(shapely.points(group[:, :2])) for group in groups], 0
        while True:
            # Only the cells that the last pass made can still be too large.
            changed = any_of_three(self.cells >= fresh)
            cell, side = self._distinct_sides(np.broadcast_to(changed[:, None], self.cells.shape))
            ends = self._ends(cell, side)
            length = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
            long = np.flatnonzero(length > groups[0][0, 2])
            lines, length, marked = shapely.linestrings(ends[long]), length[long], np.zeros(len(long), bool)
            for group, tree in zip(groups, trees, strict=True):
                asked = np.flatnonzero(~marked & (length > group[0, 2]))
                found, spot = tree.query(lines[asked], "dwithin", (length[asked] - group[0, 2]) / growth)
                found = asked[found]
                allowed = group[spot, 2] + growth * shapely.distance(lines[found], tree.geometries[spot])
                marked[found[length[found] > allowed]] = True
            if not marked.any():
                return
            fresh = len(self.points)
            self.split(cell[long[marked]], side[long[marked]], 0.5)

    def _distinct_sides(self, sides: Bools) -> tuple[Ints, Ints]:
        """The marked sides as cell and side, each from only one of its two cells."""
        cell, side = np.nonzero(sides)
        keys = self._keys(self.cells[cell, side], self.cells[cell, (side + 1) % 3])
        first = np.unique(keys, return_index=True)[1]
        return cell[first], side[first]

    def _ends(self, cell: Ints, side: Ints) -> Floats:
        return self.points.take(self.cells[cell[:, None], (side[:, None] + np.arange(2)) % 3], axis=0)

    def refine_along_lines(self, distance: Callable[[Floats], Floats], size: float, largest: float) -> None:
        """Halve sides until those on some lines are within `size`, and the rest grow with their distance."""
        while True:
            corners = self.points[self.cells]
            length = np.linalg.norm(corners - corners[:, NEXT], axis=2)
            long = length > min(size, largest)
            gap = np.minimum(distance(self._chord_middles()[long]), distance(corners[long]))
            long[long] = length[long] > np.minimum(size + 1.5 * gap, largest)
            if not long.any():
                return
            cell, side = np.nonzero(long)
            self.split(cell, side, 0.5)

    def cells_with_sides(self, cell: Ints, side: Ints) -> tuple[Ints, Ints, Ints]:
        """Where some sides of some cells lie in the mesh.

        Gives the first mention of each distinct side, the cells that hold any, and for the three sides of
        each such cell its place among the distinct ones, or -1.
        """
        start, end = self.cells[cell, side], self.cells[cell, (side + 1) % 3]
        distinct, first = np.unique(self._keys(start, end), return_index=True)
        is_end = np.zeros(len(self.points), dtype=np.uint8)
        is_end[start] = is_end[end] = 1
        ends = is_end.take(self.cells)
        near = np.flatnonzero(ends[:, 0] + ends[:, 1] + ends[:, 2] > 1)
        corners = self.cells[near]
        keys = self._keys(corners, corners[:, NEXT])
        place = np.minimum(np.searchsorted(distinct, keys), len(distinct) - 1)
        place[distinct[place] != keys] = -1
        holds = any_of_three(place >= 0)
        return first, near[holds], place[holds]

    def _keys(self, start: Ints, end: Ints) -> Ints:
        return np.minimum(start, end) * len(self.points) + np.maximum(start, end)

    def split(self, cell: Ints, side: Ints, fraction: Floats | float) -> tuple[Ints, Ints]:
        """Put a vertex at `fraction` of each `side` of a `cell`, and so in its neighbour too.

        The cells that stay whole come first, in their order, and the pieces of the others follow. Gives
        the former number of each whole cell, and that of the cell which each piece came from.
        """
        first, parents, place = self.cells_with_sides(cell, side)
        self.budget.require(len(self.cells) + int((place >= 0).sum()))
        cell, side, at = cell[first], side[first], np.broadcast_to(fraction, cell.shape)[first]
        start, end, s = self.cells[cell, side], self.cells[cell, (side + 1) % 3], at[:, None]
        added = (1 - s) * self.points[start] + s * self.points[end] + 4 * s * (1 - s) * self.bows[cell, side]
        cells = self.cells[parents]
        pieces = _Pieces(
            cells,
            self.bows[parents],
            np.where(place >= 0, len(self.points) + place, -1),
            np.where(start[place] == cells, at[place], 1 - at[place]),
            parents,
        )
        self.points = np.vstack([self.points, added])
        while (pieces.vertex >= 0).any():
            pieces = _halved(pieces, self.points)
        is_whole = np.ones(len(self.cells), dtype=bool)
        is_whole[parents] = False
        whole = np.flatnonzero(is_whole)
        self.cells = np.concatenate([self.cells.take(whole, axis=0), pieces.cells])
        if self.curved:
            self.bows = np.concatenate([self.bows.take(whole, axis=0), pieces.bows])
        else:
            self.bows = np.broadcast_to(0.0, (len(self.cells), 3, 2))
        return whole, pieces.parents


def _fraction_at_offset(
    distance: Callable[[Floats], Floats], offset: float, ends: Floats, first: Floats, last: Floats
) -> Floats:
    """The fraction of each side at which the distance is about `offset`, by two secant steps.

    At the side's two `ends`, the distance is over it by `first` and `last`.
    """
    guess = first / (first - last)
    there = distance(ends[:, 0] + guess[:, None] * (ends[:, 1] - ends[:, 0])) - offset
    behind = there * first < 0
    other, value = np.where(behind, 0.0, 1.0), np.where(behind, first, last)
    return guess + (other - guess) * there / (there - value)


class _Pieces(NamedTuple):
    """Cells being split: each side's new `vertex` (or -1) lies at its share in `fractions`."""

    cells: Ints
    bows: Floats
    vertex: Ints
    fractions: Floats
    parents: Ints


def _halved(pieces: _Pieces, points: Floats) -> _Pieces:
    """Join one new vertex of each cell that has any to the opposite corner: the nearest such pair."""
    active = any_of_three(pieces.vertex >= 0)
    idle, rows = np.flatnonzero(~active), np.flatnonzero(active)
    vertex = pieces.vertex[rows]
    spokes = points.take(vertex, axis=0) - points.take(pieces.cells[rows][:, [2, 0, 1]], axis=0)
    side = np.argmin(np.where(vertex >= 0, spokes[..., 0] ** 2 + spokes[..., 1] ** 2, np.inf), axis=1)
    turned = 3 * rows + (side + np.arange(3)[:, None]) % 3
    a, b, c = pieces.cells.take(turned)
    new, on_bc, on_ca = pieces.vertex.take(turned)
    at, at_bc, at_ca = pieces.fractions.take(turned)
    ab, bc, ca = pieces.bows.reshape(-1, 2).take(turned, axis=0)
    s = at[:, None]
    spoke = s * bc + (1 - s) * ca - s * (1 - s) * ab
    none = np.full_like(new, -1)

    def joined(old: np.ndarray, *children: tuple[np.ndarray, ...]) -> np.ndarray:
        return np.concatenate([old.take(idle, axis=0), *(np.stack(child, axis=1) for child in children)])

    return _Pieces(
        joined(pieces.cells, (a, new, c), (new, b, c)),
        joined(pieces.bows, (s**2 * ab, spoke, ca), ((1 - s) ** 2 * ab, bc, spoke)),
        joined(pieces.vertex, (none, none, on_ca), (none, on_bc, none)),
        joined(pieces.fractions, (at, at, at_ca), (at, at_bc, at)),
        pieces.parents[np.concatenate([idle, rows, rows])],
    )


def any_of_three(flags: Bools) -> Bools:
    """`flags.any(axis=1)` for three columns, many times quicker."""
    return flags[:, 0] | flags[:, 1] | flags[:, 2]
