"""Subdividing a mesh towards lines and points.

Every operation only splits sides, and a curved cell is split inside its own map. So the glass keeps its
shape, no cell can turn over, and the finite-element space only grows: a thin or blunt cell made here
never gives a worse answer, in energy, than the cell it came from.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.base_mesh import DISPLACEMENTS, BaseMesh, require_few

# A vertex this near to a line is on it (m).
ON_LINE = 1e-5
NEXT = [1, 2, 0]


class Subdivision:
    """A mesh being subdivided. Side k of a cell runs from its corner k to the next.

    `bows` holds, for each side, the step from the middle of its chord to its true middle. The mesh is refused
    as soon as it would pass the limit, at `unknowns_each` a cell.
    """

    def __init__(self, mesh: BaseMesh, unknowns_each: float = DISPLACEMENTS) -> None:
        self.unknowns_each = unknowns_each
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

    def follow(self, distance: Callable[[Floats], Floats], offsets: Floats) -> None:
        """Lay rows of sides at about each of the `offsets` from some lines, where cells are thicker."""
        level = distance(self.points)
        for offset in offsets[::-1]:
            # A side from one line to another, or past a line's end, hides a crossing between its ends.
            ends = level[self.cells]
            low, high = np.minimum(ends, ends[:, NEXT]), np.maximum(ends, ends[:, NEXT])
            corners = self.points[self.cells]
            long = np.linalg.norm(corners - corners[:, NEXT], axis=2) > 3 * offset
            hidden = long & (high < 0.6 * offset)
            hidden[hidden] = distance((self._chord_middles() + self.bows)[hidden]) > 1.5 * offset
            self.split(hidden, 0.5)
            level = np.append(level, distance(self.points[len(level) :]))

            ends = level[self.cells]
            low, high = np.minimum(ends, ends[:, NEXT]), np.maximum(ends, ends[:, NEXT])
            crossed = (low < 0.6 * offset) & (high > 1.7 * offset)
            fraction = np.zeros(crossed.shape)
            fraction[crossed] = self._reach(distance, crossed, ends, offset)
            self.split(crossed, fraction)
            level = np.append(level, distance(self.points[len(level) :]))

    def _reach(
        self, distance: Callable[[Floats], Floats], sides: Bools, ends: Floats, offset: float
    ) -> Floats:
        """The fraction of each side at which the distance is about `offset`, by two secant steps."""
        first, last = ends[sides] - offset, ends[:, NEXT][sides] - offset
        start, end = self.points[self.cells[sides]], self.points[self.cells[:, NEXT][sides]]
        guess = first / (first - last)
        there = distance(start + guess[:, None] * (end - start)) - offset
        behind = there * first < 0
        other, value = np.where(behind, 0.0, 1.0), np.where(behind, first, last)
        return guess + (other - guess) * there / (there - value)

    def refine(self, spots: Floats, growth: float) -> None:
        """Halve sides until none is longer than a spot's (x, y, size) size + growth × its distance."""
        tree, fresh = shapely.STRtree(shapely.points(spots[:, :2])), 0
        while len(spots):
            # Only the cells that the last pass made can still be too large.
            cells = np.flatnonzero(self.cells.max(axis=1) >= fresh)
            ends = np.stack(
                [self.points[self.cells[cells]], self.points[self.cells[cells][:, NEXT]]], axis=2
            ).reshape(-1, 2, 2)
            length = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
            long = np.flatnonzero(length > spots[:, 2].min())
            lines = shapely.linestrings(ends[long])
            side, spot = tree.query(lines, "dwithin", (length[long] - spots[:, 2].min()) / growth)
            allowed = spots[spot, 2] + growth * shapely.distance(lines[side], tree.geometries[spot])
            cell, corner = np.divmod(long[side[length[long[side]] > allowed]], 3)
            marked, fresh = np.zeros(self.cells.shape, dtype=bool), len(self.points)
            marked[cells[cell], corner] = True
            if not self.split(marked, 0.5):
                return

    def shrink(self, distance: Callable[[Floats], Floats], size: float, largest: float) -> None:
        """Halve sides until those on some lines are within `size`, and the rest grow with their distance."""
        while True:
            corners = self.points[self.cells]
            length = np.linalg.norm(corners - corners[:, NEXT], axis=2)
            long = length > min(size, largest)
            gap = np.minimum(distance(self._chord_middles()[long]), distance(corners[long]))
            long[long] = length[long] > np.minimum(size + 1.5 * gap, largest)
            if not self.split(long, 0.5):
                return

    def split(self, sides: Bools, fraction: Floats | float) -> bool:
        """Put a vertex at `fraction` of each marked side, in both its cells. False if none is marked."""
        if not sides.any():
            return False
        self.split_at(*np.nonzero(sides), np.broadcast_to(fraction, sides.shape)[sides])
        return True

    def holders(self, cell: Ints, side: Ints) -> tuple[Ints, Ints, Ints]:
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

    def split_at(self, cell: Ints, side: Ints, fraction: Floats) -> tuple[Ints, Ints]:
        """Put a vertex at `fraction` of each `side` of a `cell`.

        The cells that stay whole come first, in their order, and the pieces of the others follow. Gives
        the former number of each whole cell, and that of the cell which each piece came from.
        """
        first, parents, place = self.holders(cell, side)
        require_few(len(self.cells) + np.count_nonzero(place >= 0), self.unknowns_each)
        cell, side, at = cell[first], side[first], fraction[first]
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
