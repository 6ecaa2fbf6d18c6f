"""Cutting a mesh along straight segments, so that each cell lies on one side of every border.

A segment is cut in by splitting each side that it crosses, at the crossing. Each segment keeps a list of the
cells in its way, which is handed down as they are split. In one round, every segment that is the first on the
lists of all its cells is cut, so thousands of segments take a few dozen rounds.

Cutting one segment at a time would be simpler, but takes a hundred times as long for 1,000 segments.
"""

from functools import cached_property

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.loop import GOLDEN, norm, spread
from glassfem.meshing.cutting import NEXT, ON_LINE, Subdivision, any_of_three

BEND = 3e-4
"""A cut may bend this far in a curved cell (m)."""
_FEW = 16
# Lengths of segment that are looked up at a time, which bounds the memory.
_BATCH = 10_000


def cut_along(mesh: Subdivision, segments: Floats) -> None:
    """Make each of the segments (segments, 2 ends, 2) run along sides of cells."""
    if not len(segments):
        return
    if len(segments) > _FEW:
        # Neighbours cut in turn would each cross all the slivers that the last one left.
        segments = segments[np.argsort(np.arange(len(segments)) * GOLDEN % 1)]
    lines = _Segments(segments)
    pairs = _cells_in_the_way(mesh, lines)
    while pairs.size:
        line, cell, least_added = pairs
        mesh.budget.require(len(mesh.cells) + least_added.sum())
        first = np.full(len(mesh.cells), len(segments))
        np.minimum.at(first, cell, line)
        waits = np.zeros(len(segments), dtype=bool)
        waits[line[first[cell] < line]] = True
        ready = ~waits[line]
        crossings = _Crossings(mesh, lines, line[ready], cell[ready])
        # A segment is cut only once the curved cells on its way are flat enough. Until then they are halved.
        too_curved = crossings.too_curved()
        flattens = np.zeros(len(segments), dtype=bool)
        flattens[crossings.line[any_of_three(too_curved)]] = True
        halving = flattens[crossings.line][:, None]
        pair, side = np.nonzero(np.where(halving, too_curved, crossings.crossed))
        fraction = np.where(halving, 0.5, crossings.fraction)[pair, side]
        owner, at = crossings.line[pair], crossings.cell[pair]
        if len(pair):
            waits[_clashing(mesh, owner, at, side)] = True
        pairs, now = pairs.compress((waits | flattens)[line], axis=1), ~waits[owner]
        if now.any():
            count = len(mesh.cells)
            whole, parents = mesh.split(at[now], side[now], fraction[now])
            pairs = _handed_down(mesh, lines, pairs, count, whole, parents)


class _Segments:
    """The segments' starts, lengths and directions."""

    def __init__(self, segments: Floats) -> None:
        self.start = segments[:, 0]
        self.length = np.hypot(*(segments[:, 1] - self.start).T)
        self.tangent = (segments[:, 1] - self.start) / self.length[:, None]
        # Segments on one straight line may share their cuts, so only one of them is sure to add cells.
        x, y = self.tangent.T
        offset = np.abs(x * self.start[:, 1] - y * self.start[:, 0])
        straight = np.round(np.arctan2(y, x), 4) % 3.1416 + 1j * np.round(offset, 4)
        self.adds_cells = np.zeros(len(segments), dtype=bool)
        self.adds_cells[np.unique(np.round(straight, 4), return_index=True)[1]] = True


class _Crossings:
    """How each `line` passes its `cell`. Arrays are (pairs, 3), by corner or by side."""

    def __init__(self, mesh: Subdivision, lines: _Segments, line: Ints, cell: Ints) -> None:
        self.line, self.cell, self._lines, self._length = line, cell, lines, lines.length[line][:, None]
        corners = mesh.points.take(mesh.cells.take(cell, axis=0), axis=0)
        (x0, y0), (tx, ty) = (each.take(line, axis=0).T[:, :, None] for each in (lines.start, lines.tangent))
        x, y = corners[..., 0] - x0, corners[..., 1] - y0
        self._across, self._along = tx * y - ty * x, tx * x + ty * y
        self._bows = mesh.bows.take(cell, axis=0) if mesh.curved else None

        across = np.where(np.abs(self._across) < ON_LINE, 0.0, self._across)
        following = across[:, NEXT]
        crossed = across * following < 0
        drop = np.where(crossed, across - following, 1.0)
        self.fraction = fraction = crossed * across / drop
        if self._bows is not None:
            self._bend = tx * self._bows[..., 1] - ty * self._bows[..., 0]
            bent = (across + 4 * fraction * (1 - fraction) * self._bend) / drop
            self.fraction = np.where(crossed & (np.abs(bent - 0.5) < 0.5), bent, fraction)
        meets = self._along + self.fraction * (self._along[:, NEXT] - self._along)
        touched = crossed | (across == 0)
        after_start = any_of_three(touched & (meets > ON_LINE))
        before_end = any_of_three(touched & (meets < self._length - ON_LINE))
        self.crossed: Bools = crossed & (after_start & before_end)[:, None]

    @cached_property
    def _bulges_near(self) -> Bools:
        """Whether the cell is curved, and may reach the segment with its bulge."""
        near = np.zeros(len(self.line), dtype=bool)
        if self._bows is not None:
            sizes = np.abs(self._bows[..., 0]) + np.abs(self._bows[..., 1])
            rows = np.flatnonzero(any_of_three(sizes > ON_LINE / 10))
            reach = 1.5 * sizes[rows].max(axis=1, keepdims=True)
            beside = _overlap(self._across[rows], -reach, reach)
            near[rows] = beside & _overlap(self._along[rows], -reach, self._length[rows] + reach)
        return near

    def too_curved(self) -> Bools:
        """The sides that would bend the cut by more than BEND."""
        if self._bows is None:
            return np.zeros_like(self.crossed)
        return self._bulges_near[:, None] & (np.abs(self._bend) > BEND)

    def pairs(self) -> Ints:
        """The pairs in which the segment may have to split the cell, or a piece of it.

        The rows are the segment, the cell, and the least number of cells that this adds: one a side crossed.
        """
        sides = self.crossed.view(np.uint8)
        added = sides[:, 0] + sides[:, 1] + sides[:, 2]
        pairs = np.stack([self.line, self.cell, added * self._lines.adds_cells[self.line]])
        return pairs.compress((added > 0) | self._bulges_near, axis=1)


def _overlap(values: Floats, low: Floats, high: Floats) -> Bools:
    return any_of_three(values > low) & any_of_three(values < high)


def _cells_in_the_way(mesh: Subdivision, lines: _Segments) -> Ints:
    """The `_Crossings.pairs` of all the segments and cells, unless they take the mesh over the limit."""
    corners, reach = mesh.points[mesh.cells], 3 * np.abs(mesh.bows).max(axis=(1, 2))[:, None] + ON_LINE
    low, high = corners.min(axis=1) - reach, corners.max(axis=1) + reach
    tree = shapely.STRtree(shapely.linestrings(np.stack([low, high], axis=1)))
    # The box round a whole slanting segment would hold most of the mesh, so it is looked up in lengths.
    counts = np.ceil(lines.length / (4 * norm(high - low).mean())).astype(np.intp)
    batches = np.cumsum(counts) // _BATCH
    cells, found = len(mesh.cells), []
    for batch in np.unique(batches):
        chosen = np.flatnonzero(batches == batch)
        owner, step = spread(counts[chosen])
        owner = chosen[owner]
        stations = (step[:, None] + [0, 1]) * (lines.length / counts)[owner, None]
        ends = lines.start[owner, None] + stations[..., None] * lines.tangent[owner, None]
        length, cell = tree.query(shapely.linestrings(ends))
        keys = np.sort(owner[length] * cells + cell)
        line, cell = np.divmod(keys[np.diff(keys, prepend=-1) > 0], cells)
        found.append(_Crossings(mesh, lines, line, cell).pairs())
        mesh.budget.require(cells + sum(pairs[2].sum() for pairs in found))
    return np.hstack(found)


def _clashing(mesh: Subdivision, owner: Ints, cell: Ints, side: Ints) -> Ints:
    """The segments that would split a cell which an earlier one splits too, from a neighbouring cell."""
    if owner.min() == owner.max():
        return owner[:0]
    order = np.argsort(owner, kind="stable")
    first, holders, place = mesh.cells_with_sides(cell[order], side[order])
    splitters = np.where(place >= 0, owner[order[first]][place], -1)
    earliest = np.where(place >= 0, splitters, owner.max()).min(axis=1)
    outrun = owner > earliest[np.searchsorted(holders, cell)]
    return np.append(splitters[splitters > earliest[:, None]], owner[outrun])


def _handed_down(
    mesh: Subdivision, lines: _Segments, pairs: Ints, count: int, whole: Ints, parents: Ints
) -> Ints:
    """The pairs of segment and cell, after `count` cells have become the `whole` ones and some pieces."""
    renumbered = np.full(count, -1)
    renumbered[whole] = np.arange(len(whole))
    stays = renumbered[pairs[1]] >= 0
    kept, (line, broken, _) = pairs.compress(stays, axis=1), pairs.compress(~stays, axis=1)
    kept[1] = renumbered[kept[1]]
    by_parent = np.argsort(parents, kind="stable")
    pieces = np.bincount(parents, minlength=count)
    pair, step = spread(pieces[broken])
    piece = len(whole) + by_parent[(np.cumsum(pieces) - pieces)[broken][pair] + step]
    return np.hstack([kept, _Crossings(mesh, lines, line[pair], piece).pairs()])
