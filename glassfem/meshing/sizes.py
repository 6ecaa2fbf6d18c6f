"""How long the mesher's elements are at each place, and the nodes that this puts along a curve.

Small details, such as short sides, tight arcs and narrow ligaments, are sources with a size of their own:

    size(x) = min(largest, min over the sources of (the source's size + GRADING × its distance from x))

A stretch of curve gets ∫ ds / size elements, or more if its curvature asks for them. The nodes divide that
integral evenly.
"""

from dataclasses import dataclass
from functools import cached_property
from math import inf, radians

import numpy as np

from glassfem.arrays import Bools, Floats
from glassfem.geometry.loop import Loop, norm, spread
from glassfem.meshing.budget import too_large

SMALLEST = 2e-6
"""No element is asked to be shorter than this, in metres."""
GRADING = 0.7
"""The growth in size, in metres for each metre away from a small element."""
# Curves that need more samples than this would give a mesh far over the limit of unknowns.
_MOST_SAMPLES = 1_000_000
_DENSE_PAIRS = 400_000  # up to here, comparing all pairs is quicker than importing and building trees


@dataclass(frozen=True)
class Sizes:
    """Lengths of element sides in metres. The defaults are coarse, for cubic and quartic elements.

    largest: anywhere.
    framed: along the inner boundary of the bite. Across the bite its depth sets the size.
    turn: the largest angle of arc on one side, in radians.
    """

    largest: float = 0.3
    framed: float = inf
    turn: float = radians(20)


@dataclass(frozen=True, eq=False)
class SizeField:
    """The size (m) at any points, by the equation above. `sources` are rows (x, y, size)."""

    sources: Floats
    largest: float
    grading: float

    def plus(self, points: Floats, sizes: Floats) -> "SizeField":
        """This field with more sources."""
        added = np.column_stack([points, np.maximum(sizes, SMALLEST)])[sizes < self.largest]
        return SizeField(np.vstack([self.sources, added]), self.largest, self.grading)

    def __call__(self, points: Floats) -> Floats:
        if len(points) * len(self.sources) <= _DENSE_PAIRS and len(self.sources) < 1000:
            x, y, size = self.sources.T
            distances = np.sqrt((points[:, :1] - x) ** 2 + (points[:, 1:] - y) ** 2)
            return (size + self.grading * distances).min(axis=1, initial=self.largest)
        sizes = np.full(len(points), self.largest)
        for tree, size in self._trees:
            larger = np.flatnonzero(sizes > size.min())
            if not len(larger):
                break
            distances, nearest = tree.query(points[larger])
            sizes[larger] = np.minimum(sizes[larger], size[nearest] + self.grading * distances)
        return sizes

    @cached_property
    def _trees(self) -> list:
        """A search tree for each octave of the sources' size, smallest first. In each, the nearest rules."""
        from scipy.spatial import KDTree

        # Of the sources at one place, a tree might find any: keep the smallest alone.
        sources = self.sources[np.argsort(self.sources[:, 2], kind="stable")]
        sources = sources[np.unique(np.round(sources[:, :2], 9) @ [1, 1j], return_index=True)[1]]
        octaves = np.floor(np.log2(sources[:, 2]))
        groups = [sources[octaves == octave] for octave in np.unique(octaves)]
        return [(KDTree(group[:, :2]), group[:, 2]) for group in groups]


@dataclass(frozen=True, eq=False)
class Curve:
    """A line that the mesh follows: `loop` from the first of its `stops` to the last.

    Every stop is a station that gets a node. `bending` gives, against station, the running count of
    elements that the curvature alone asks for. No element on it is longer than `longest`.
    """

    loop: Loop
    stops: Floats
    bending: tuple[Floats, Floats]
    longest: float = inf

    @classmethod
    def round_loop(cls, loop: Loop, turn: float) -> "Curve":
        """The whole of a loop, with a stop at each of its points."""
        return cls(
            loop, loop.stations, (loop.stations, np.append(0.0, np.cumsum(np.abs(loop.sweeps))) / turn)
        )

    def own_sizes(self) -> tuple[Floats, Floats]:
        """Points along the curve, and the sizes that its curvature and short pieces ask for there."""
        lengths = np.diff(self.stops)
        counts = np.maximum(np.diff(np.interp(self.stops, *self.bending)), lengths / self.longest)
        counts = np.maximum(np.ceil(counts - 0.01), 1).astype(np.intp)
        owners, steps = spread(counts)
        sizes = (lengths / counts)[owners]
        # A little over their spacing, so that these sources do not split the elements they stand for.
        return self.loop.at(self.stops[owners] + (steps + 0.5) * sizes), 1.1 * sizes

    def divide(self, field: SizeField, lenient: Bools | None = None) -> Floats:
        """The stations of the nodes, ends included.

        A `lenient` stretch between stops stays whole at up to 1.6 times the size that the field asks for.
        """
        return self._nodes(*_sampled([self], field)[0], lenient)

    def _nodes(self, samples: Floats, shares: Floats, lenient: Bools | None) -> Floats:
        bent = np.interp(samples, *self.bending)
        running = np.append(0.0, np.cumsum(np.maximum(shares, np.diff(bent))))
        at_stops = np.searchsorted(samples, self.stops)
        wanted = np.diff(running[at_stops])
        slack = 0.01 if lenient is None else np.where(lenient, 0.6, 0.01)
        counts = np.ceil(np.maximum(wanted - slack, np.diff(bent[at_stops]) - 0.05)).astype(np.intp).clip(1)
        owners, steps = spread(counts)
        stations = np.interp(
            running[at_stops][owners] + wanted[owners] * steps / counts[owners], running, samples
        )
        return np.append(np.where(steps == 0, self.stops[owners], stations), self.stops[-1])

    def trace(self, stations: Floats) -> Floats:
        """The start, middle and end of each side between the stations, shape (sides, 3, 2)."""
        ends = self.loop.at(stations)
        return np.stack([ends[:-1], self.loop.at((stations[:-1] + stations[1:]) / 2), ends[1:]], axis=1)


def divide_all(curves: list[Curve], field: SizeField) -> list[Floats]:
    """`Curve.divide` for each curve. Asking the field for all at once is quicker over hundreds of holes."""
    return [curve._nodes(*each, None) for curve, each in zip(curves, _sampled(curves, field), strict=True)]


def _sampled(curves: list[Curve], field: SizeField) -> list[tuple[Floats, Floats]]:
    """Stations along each curve, and the share of an element, at most 0.6, that lies between each two."""
    found, pending = {}, {index: curve.stops for index, curve in enumerate(curves)}
    while pending:
        if sum(map(len, pending.values())) > _MOST_SAMPLES:
            raise too_large()
        middles = [curves[index].loop.at(at[:-1] + np.diff(at) / 2) for index, at in pending.items()]
        sizes = np.split(field(np.vstack(middles)), np.cumsum([len(each) for each in middles])[:-1])
        for (index, samples), size in zip(list(pending.items()), sizes, strict=True):
            lengths = np.diff(samples)
            shares = lengths / np.minimum(size, curves[index].longest)
            if shares.max() <= 0.6:
                found[index] = pending.pop(index), shares
                continue
            counts = np.clip(np.ceil(shares / 0.5), 1, 16).astype(np.intp)
            owners, steps = spread(counts)
            pending[index] = np.append(
                samples[owners] + lengths[owners] * steps / counts[owners], samples[-1]
            )
    return [found[index] for index in range(len(curves))]


def side_lengths(sides: Floats) -> Floats:
    """The chord of each side that `Curve.trace` gives."""
    return norm(sides[:, 2] - sides[:, 0])
