"""The lines and places of a pane that drawings show."""

from collections.abc import Sequence

import numpy as np
import shapely

from glassfem.analysis.pane import Pane
from glassfem.analysis.results.pane import Edge
from glassfem.analysis.results.result import Result
from glassfem.arrays import Floats

_MOST_DETAILS = 3
_NEAR = 1e-4


def glass_of(result: Result) -> shapely.Polygon:
    """The pane's outline with its holes."""
    return Pane(result.case).outline.polygon


def inner_lines(areas: Sequence[shapely.Geometry], glass: shapely.Polygon) -> shapely.Geometry:
    """The borders of the areas, where they run across the glass."""
    borders = shapely.union_all([area.boundary for area in areas if area.area])
    return shapely.intersection(borders, glass.buffer(-_NEAR))


def polyline(lines: shapely.Geometry) -> Floats:
    """The points of any lines (points, 2), with NaN between one line and the next."""
    points, owner = shapely.get_coordinates(shapely.get_parts(shapely.get_parts(lines)), return_index=True)
    return np.insert(points, np.flatnonzero(np.diff(owner)) + 1, np.nan, axis=0)


def details(glass: shapely.Polygon, edge: Edge) -> list[tuple[str, shapely.Geometry]]:
    """The most highly stressed holes and notches, by name."""
    solid = shapely.Polygon(glass.exterior)
    bays = [bay for bay in shapely.get_parts(solid.convex_hull - solid) if bay.area > 1e-3 * bay.length**2]
    parts = [(f"Hole {number}", shapely.Polygon(ring)) for number, ring in enumerate(glass.interiors, 1)]
    parts += [("Notch", bay) for bay in bays]
    tree = shapely.STRtree(shapely.points(edge.points))
    peaks = [edge.stress[tree.query(shape, "dwithin", 1e-3)].max(initial=-np.inf) for _, shape in parts]
    return [parts[k] for k in np.argsort(peaks)[::-1][:_MOST_DETAILS] if np.isfinite(peaks[k])]
