"""Subdividing a mesh along lines and towards points.

Every operation only splits sides, and a curved cell is split inside its own map. So the glass keeps its
shape, no cell can turn over, and the finite-element space only grows: a thin or blunt cell made here
never gives a worse answer, in energy, than the cell it came from.
"""

from collections.abc import Callable

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.base_mesh import BaseMesh, require_few

# A vertex this near to a line is on it, and a cut may bend this far in a curved cell (m).
ON_LINE = 1e-5
BEND = 3e-4
_NEXT = [1, 2, 0]


class Subdivision:
    """A mesh being subdivided. Side k of a cell runs from its corner k to the next.

    `bows` holds, for each side, the step from the middle of its chord to its true middle.
    """

    def __init__(self, mesh: BaseMesh) -> None:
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
        return (corners + corners[:, _NEXT]) / 2

    def cut(self, start: Floats, end: Floats) -> None:
        """Make the segment from `start` to `end` run along sides of cells."""
        length = float(np.hypot(*(end - start)))
        tangent = (end - start) / length
        normal = np.array([-tangent[1], tangent[0]])
        while self.curved:
            bend = np.abs(self.bows @ normal)
            across, along = (((self.points - start) @ axis)[self.cells] for axis in (normal, tangent))
            reach = 1.5 * np.abs(self.bows).sum(axis=2).max(axis=1)
            near = _overlap(across, -reach, reach) & _overlap(along, -reach, length + reach)
            if not self.split(near[:, None] & (bend > BEND), 0.5):
                break
        across, along = (((self.points - start) @ axis)[self.cells] for axis in (normal, tangent))
        across[np.abs(across) < ON_LINE] = 0.0
        crossed = across * across[:, _NEXT] < 0
        drop = np.where(crossed, across - across[:, _NEXT], 1.0)
        fraction = np.where(crossed, across / drop, 0.0)
        if self.curved:
            bent = (across + 4 * fraction * (1 - fraction) * (self.bows @ normal)) / drop
            fraction = np.where(crossed & (np.abs(bent - 0.5) < 0.5), bent, fraction)
        meets = along + fraction * (along[:, _NEXT] - along)
        touched = crossed | (across == 0)
        within = (touched & (meets > ON_LINE)).any(axis=1) & (touched & (meets < length - ON_LINE)).any(
            axis=1
        )
        self.split(crossed & within[:, None], fraction)

    def follow(self, distance: Callable[[Floats], Floats], offsets: Floats) -> None:
        """Lay rows of sides at about each of the `offsets` from some lines, where cells are thicker."""
        level = distance(self.points)
        for offset in offsets[::-1]:
            # A side from one line to another, or past a line's end, hides a crossing between its ends.
            ends = level[self.cells]
            low, high = np.minimum(ends, ends[:, _NEXT]), np.maximum(ends, ends[:, _NEXT])
            corners = self.points[self.cells]
            long = np.linalg.norm(corners - corners[:, _NEXT], axis=2) > 3 * offset
            hidden = long & (high < 0.6 * offset)
            hidden[hidden] = distance((self._chord_middles() + self.bows)[hidden]) > 1.5 * offset
            self.split(hidden, 0.5)
            level = np.append(level, distance(self.points[len(level) :]))

            ends = level[self.cells]
            low, high = np.minimum(ends, ends[:, _NEXT]), np.maximum(ends, ends[:, _NEXT])
            crossed = (low < 0.6 * offset) & (high > 1.7 * offset)
            fraction = np.zeros(crossed.shape)
            fraction[crossed] = self._reach(distance, crossed, ends, offset)
            self.split(crossed, fraction)
            level = np.append(level, distance(self.points[len(level) :]))

    def _reach(
        self, distance: Callable[[Floats], Floats], sides: Bools, ends: Floats, offset: float
    ) -> Floats:
        """The fraction of each side at which the distance is about `offset`, by two secant steps."""
        first, last = ends[sides] - offset, ends[:, _NEXT][sides] - offset
        start, end = self.points[self.cells[sides]], self.points[self.cells[:, _NEXT][sides]]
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
                [self.points[self.cells[cells]], self.points[self.cells[cells][:, _NEXT]]], axis=2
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
            length = np.linalg.norm(corners - corners[:, _NEXT], axis=2)
            long = length > min(size, largest)
            gap = np.minimum(distance(self._chord_middles()[long]), distance(corners[long]))
            long[long] = length[long] > np.minimum(size + 1.5 * gap, largest)
            if not self.split(long, 0.5):
                return

    def split(self, sides: Bools, fraction: Floats | float) -> bool:
        """Put a vertex at `fraction` of each marked side, in both its cells. False if none is marked."""
        if not sides.any():
            return False
        first, second = self.cells, self.cells[:, _NEXT]
        keys = np.minimum(first, second) * len(self.points) + np.maximum(first, second)
        marked, pick = np.unique(keys[sides], return_index=True)
        start, end = first[sides][pick], second[sides][pick]
        at = np.broadcast_to(fraction, sides.shape)[sides][pick]
        s = at[:, None]
        added = (1 - s) * self.points[start] + s * self.points[end] + 4 * s * (1 - s) * self.bows[sides][pick]
        found = np.minimum(np.searchsorted(marked, keys), len(marked) - 1)
        vertex = np.where(marked[found] == keys, len(self.points) + found, -1)
        fractions = np.where(start[found] == first, at[found], 1 - at[found])
        self.points = np.vstack([self.points, added])
        while (vertex >= 0).any():
            vertex, fractions = self._halve_cells(vertex, fractions)
        require_few(len(self.cells))
        return True

    def _halve_cells(self, vertex: Ints, fractions: Floats) -> tuple[Ints, Floats]:
        """Join one new vertex of each cell that has any to the opposite corner: the nearest such pair."""
        active = (vertex >= 0).any(axis=1)
        rows = np.flatnonzero(active)[:, None]
        spokes = self.points[vertex[active]] - self.points[self.cells[active][:, [2, 0, 1]]]
        side = np.argmin(np.where(vertex[active] >= 0, (spokes**2).sum(axis=2), np.inf), axis=1)
        turned = (side[:, None] + np.arange(3)) % 3
        a, b, c = self.cells[rows, turned].T
        new, on_bc, on_ca = vertex[rows, turned].T
        at, at_bc, at_ca = fractions[rows, turned].T
        ab, bc, ca = np.swapaxes(self.bows[rows, turned], 0, 1)
        s = at[:, None]
        spoke = s * bc + (1 - s) * ca - s * (1 - s) * ab
        none = np.full_like(new, -1)

        def joined(old: np.ndarray, *children: tuple[np.ndarray, ...]) -> np.ndarray:
            return np.concatenate([old[~active], *(np.stack(child, axis=1) for child in children)])

        self.cells = joined(self.cells, (a, new, c), (new, b, c))
        self.bows = joined(self.bows, (s**2 * ab, spoke, ca), ((1 - s) ** 2 * ab, bc, spoke))
        return (
            joined(vertex, (none, none, on_ca), (none, on_bc, none)),
            joined(fractions, (at, at, at_ca), (at, at_bc, at)),
        )


def _overlap(values: Floats, low: Floats, high: Floats) -> Bools:
    return (values.max(axis=1) > low) & (values.min(axis=1) < high)
