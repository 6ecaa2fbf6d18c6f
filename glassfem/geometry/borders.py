"""The borders of areas on the pane, as straight pieces."""

from collections.abc import Sequence

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats
from glassfem.geometry.cutting import ON_LINE

# The borders of zones are simplified by this much (m).
TOLERANCE = 2e-5


def borders_of(areas: Sequence[shapely.Geometry], within: shapely.Geometry) -> Floats:
    """The straight pieces of the areas' borders, where they run through `within` and not along its rim."""
    if not any(area.area for area in areas):
        return np.zeros((0, 2, 2))
    pieces = segments_of(shapely.geometrycollections(shapely.intersection(shapely.boundary(areas), within)))
    probes = pieces[:, :1] + np.linspace(0.0, 1.0, 4)[:, None] * (pieces[:, 1:] - pieces[:, :1])
    rim = within.boundary
    shapely.prepare(rim)
    pieces = pieces[~shapely.dwithin(rim, shapely.points(probes), ON_LINE).all(axis=1)]
    return segments_of(shapely.simplify(joined_up(pieces), TOLERANCE))


def joined_up(segments: Floats) -> shapely.Geometry:
    """The segments as the fewest lines."""
    if not len(segments):
        return shapely.MultiLineString()
    return shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments)))


def segments_of(lines: shapely.Geometry) -> Floats:
    """The straight pieces of any lines, as (pieces, 2 ends, 2)."""
    points, owner = shapely.get_coordinates(shapely.get_parts(shapely.get_parts(lines)), return_index=True)
    pieces = np.stack([points[:-1], points[1:]], axis=1)[owner[:-1] == owner[1:]]
    return pieces[np.hypot(*(pieces[:, 1] - pieces[:, 0]).T) > 1e-9]


def is_oblique(segments: Floats) -> Bools:
    """Whether each segment is slanted, or too short to be worth a grid line across the pane."""
    extent = np.abs(segments[:, 1] - segments[:, 0])
    return (extent.min(axis=1) > ON_LINE) | (extent.max(axis=1) < 0.04)
