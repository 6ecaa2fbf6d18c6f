"""Tangent-continuous circular arcs in place of a smooth curve."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from glassfem.arrays import Floats
from glassfem.geometry.loop import Loop, direction, heading, norm, wrapped

TOLERANCE = 1e-5
"""The farthest that the arcs stray from the curve, in metres."""
_CHECKS = np.linspace(0, 1, 13)
_NUDGE = 1e-5


def fit_arcs(curve: Callable[[Floats], Floats], breaks: Sequence[float]) -> Floats:
    """Rows of (x, y, bulge) along `curve`, which maps parameters to points and is smooth between `breaks`."""
    rows = [row for start, end in pairwise(breaks) for row in _fit(curve, start, end)]
    return np.array([*rows, (*curve(np.array(breaks[-1:]))[0], 0.0)])


def _fit(curve: Callable[[Floats], Floats], start: float, end: float) -> list[tuple[float, ...]]:
    """One arc or a pair of arcs with the curve's tangents at both ends; failing that, each half's."""
    samples = curve(start + (end - start) * np.append(_CHECKS, [_NUDGE, 1 - _NUDGE]))
    points, (after, before) = samples[:-2], samples[-2:]
    first, chord = points[0], points[-1] - points[0]
    if norm(points - first).max() < 2 * TOLERANCE or not np.isfinite(samples).all():
        return [(*first, 0.0)]
    # The angles from the first tangent to the chord, and from the chord to the last tangent.
    lead, trail = wrapped(np.diff(heading(np.array([after - first, chord, points[-1] - before]))))
    if max(abs(lead), abs(trail)) < 1 and norm(chord) > 0:
        if abs(lead - trail) < 1e-4:
            rows = [(*first, np.tan((lead + trail) / 4))]
        else:
            # The joint is equally far from both ends, where the tangent lies at (lead - trail) / 2.
            tilt = (lead + trail) / 4
            joint = first + norm(chord) / 2 / np.cos(tilt) * direction(heading(chord) - tilt)
            rows = [(*first, np.tan((lead - tilt) / 2)), (*joint, np.tan((trail - tilt) / 2))]
        table = np.array([*rows, (*points[-1], 0.0)])
        arcs = Loop(table[:, :2], table[:, 2])
        misses = [
            norm(arcs.at(arcs.project(points, np.full(len(points), i))) - points) for i in range(len(rows))
        ]
        if np.min(misses, axis=0).max() < 0.9 * TOLERANCE:
            return rows
    middle = (start + end) / 2
    return _fit(curve, start, middle) + _fit(curve, middle, end)
