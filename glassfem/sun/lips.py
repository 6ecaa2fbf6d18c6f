"""The shadow that a frame's own lip casts on the glass.

A lip that stands `depth` proud of the glass shades the strip that its sight line sweeps over when it is moved
by -depth (sx, sy) / sz, where s points to the sun. Only the stretches that face away from the sun cast one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats
from glassfem.sun.shadows import ARC_TOLERANCE, GRAZING, Areas

# A shadow is drawn from this far (m) behind the sight line, so that no sliver of sun is left along an arc.
_BEHIND = 3 * ARC_TOLERANCE
# A narrower shadow (m) is left out: the sun's own width blurs it by about as much.
_NARROWEST = 3e-4


@dataclass(frozen=True, eq=False)
class Lip:
    """A sight line through `points`, with the open glass on its right, that stands `depth` (m) proud."""

    points: Floats
    depth: float

    @property
    def normals(self) -> Floats:
        """The unit vector from each stretch of the line towards the open glass."""
        steps = np.diff(self.points, axis=0)
        return steps[:, ::-1] * [1, -1] / np.hypot(*steps.T)[:, None]


def lips_of(bite: shapely.Geometry, glass: shapely.Polygon, depth: float) -> list[Lip]:
    """The lips round the `bite` of a pane: its borders, but for those on the edge of the `glass`."""
    found = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(bite))) if depth > 0 else ():
        points = shapely.get_coordinates(ring)
        inside = ~shapely.dwithin(glass.boundary, shapely.points((points[1:] + points[:-1]) / 2), 2e-5)
        for run in _runs(inside, closed=True):
            line = shapely.LineString(points[np.append(run, run[-1] + 1)]).simplify(ARC_TOLERANCE)
            found.append(Lip(shapely.get_coordinates(line), depth))
    return found


def lip_shadows(lips: Sequence[Lip], suns: Floats, longest: float) -> Areas:
    """The shadow of all the lips for each direction (suns, 3) in the pane's axes; None if there is none.

    A shadow is cut off at the `longest` length (m) that can lie on the pane.
    """
    slopes = -suns[:, :2] / np.maximum(suns[:, 2:], GRAZING)
    strips = [np.full(len(suns), None, dtype=object)]
    for lip in lips:
        offsets, normals = lip.depth * slopes, lip.normals
        offsets *= longest / np.maximum(np.hypot(*offsets.T), longest)[:, None]
        # All the suns that the same stretches face away from are drawn at once.
        patterns, which = np.unique(offsets @ normals.T > _NARROWEST, axis=0, return_inverse=True)
        for number, casting in enumerate(patterns):
            chosen = np.flatnonzero(which.ravel() == number)
            for order, run in enumerate(_runs(casting, closed=bool((lip.points[0] == lip.points[-1]).all()))):
                swept = _swept(lip.points[np.append(run, run[-1] + 1)], normals[run], offsets[chosen])
                if order == len(strips):
                    strips.append(np.full(len(suns), None, dtype=object))
                strips[order][chosen] = united(strips[order][chosen], swept)
    while len(strips) > 1:
        strips.append(united(strips.pop(), strips.pop()))
    return strips[0]


def united(first: Areas, second: Areas) -> Areas:
    """The union of each pair of areas, either of which may be None."""
    both = ~shapely.is_missing(first) & ~shapely.is_missing(second)
    union = np.where(shapely.is_missing(first), second, first)
    union[both] = shapely.union(first[both], second[both])
    return union


def _runs(chosen: Bools, closed: bool) -> list[np.ndarray]:
    """The indices of each unbroken run of chosen stretches. On a closed line, one may run over the end."""
    order = np.arange(len(chosen))
    if closed and not chosen.all():
        order = np.roll(order, -int(chosen.argmin()))
    pieces = np.split(order, np.flatnonzero(np.diff(chosen[order])) + 1)
    return [piece for piece in pieces if chosen[piece[0]]]


def _swept(line: Floats, normals: Floats, offsets: Floats) -> Areas:
    """The area that a line sweeps over when it is moved by each of the offsets."""
    at_corners = np.vstack([normals[:1], normals]) + np.vstack([normals, normals[-1:]])
    behind = np.vstack([line[:1], line - _BEHIND * at_corners / np.hypot(*at_corners.T)[:, None], line[-1:]])
    still = np.broadcast_to(behind, (len(offsets), *behind.shape))
    polygons = shapely.polygons(np.concatenate([still, line[::-1] + offsets[:, None]], axis=1))
    broken = ~shapely.is_valid(polygons)
    polygons[broken] = shapely.make_valid(polygons[broken], method="structure", keep_collapsed=False)
    return polygons
