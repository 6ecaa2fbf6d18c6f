"""Cast shadows as shapely areas in the pane's coordinates.

A point (x, y, z) in front of the pane shades (x, y) - z (sx, sy) / sz, where s points to the sun.
The sun is a point, so shadows are sharp.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from glassfem.arrays import Bools, Floats
from glassfem.errors import InputError
from glassfem.sun.faces import Facet, facets, inward_walls
from glassfem.sun.obstructions import Horizon, Obstruction, Reveal
from glassfem.sun.orientation import Orientation, angles

Areas = NDArray[np.object_]

# Sun closer to the plane of the pane than this cosine counts as behind it. It would bring 0.001 W/m².
GRAZING = 1e-6
# Arcs are followed this closely, in metres: far less than the blur of a real shadow's edge.
ARC_TOLERANCE = 2e-4
# Arcs are followed to this share of the pane's smaller side when only the sunlit fraction is wanted.
FRACTION_TOLERANCE = 1e-3
SLIVER = 1e-12  # m²
NOTHING = shapely.Polygon()


@dataclass(frozen=True)
class Scene:
    """A pane, as its outline in metres, and what stands round it.

    Every method takes directions towards the sun in east, north, up. A sun behind the pane, or below the
    horizon, puts the whole pane in shadow.
    """

    pane: shapely.Polygon
    orientation: Orientation
    obstructions: Sequence[Obstruction] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "obstructions", tuple(self.obstructions))

    def shadow(self, sun: ArrayLike, margin: float | None = None) -> shapely.Polygon | shapely.MultiPolygon:
        """The union of all shadows for one direction; empty in full sun. See `shadows` for `margin`."""
        return self.shadows(np.reshape(sun, (1, 3)), margin)[0]

    def shadows(self, suns: ArrayLike, margin: float | None = None) -> Areas:
        """One valid polygon or multipolygon for each of the directions (..., 3).

        They are cut to the pane or, given `margin`, to its bounding box grown by that much, so that
        cutting a mesh along a shadow does not also cut it along the outline.
        """
        box = shapely.box(*(np.array(self.pane.bounds) + (margin or 0.0) * np.array([-1, -1, 1, 1])))
        region = self.pane if margin is None else box
        shape, seen, slope = self._slopes(suns)
        shade, apertures = self._cast(slope, region, ARC_TOLERANCE)
        # The outline comes in once, at the end: overlays of two copies of a curved edge are slow.
        for aperture in apertures:
            shade = _union(np.column_stack([shade, _polygonal(shapely.difference(box, aperture))]))
        shade = _polygonal(shapely.intersection(shade, region))
        result = np.full(len(seen), region, dtype=object)
        result[seen] = shade
        return result.reshape(shape)

    def sunlit_fraction(self, suns: ArrayLike) -> Floats:
        """The share of the pane's area in direct sun, for each of the directions (..., 3)."""
        left, bottom, right, top = self.pane.bounds
        tolerance = FRACTION_TOLERANCE * min(right - left, top - bottom)
        region = self.pane.simplify(tolerance)
        shape, seen, slope = self._slopes(suns)
        shade, apertures = self._cast(slope, region, tolerance)
        lit = np.full(len(slope), region, dtype=object)
        for aperture in apertures:
            lit = _polygonal(shapely.intersection(lit, aperture))
        shaded = ~shapely.is_empty(shade)
        lit[shaded] = _polygonal(shapely.difference(lit[shaded], shade[shaded]))
        fraction = np.zeros(len(seen))
        fraction[seen] = np.minimum(shapely.area(lit) / region.area, 1)
        return fraction.reshape(shape)

    def _slopes(self, suns: ArrayLike) -> tuple[tuple[int, ...], Bools, Floats]:
        """The shape of the set, which of its suns can reach the pane, and (sx, sy, sz) / sz for those."""
        given = np.asarray(suns, dtype=float)
        if given.shape[-1:] != (3,) or not (np.isfinite(given).all() and given.any(axis=-1).all()):
            raise InputError("Give each direction of the sun as three finite numbers: east, north and up.")
        site = given.reshape(-1, 3)
        local = self.orientation.to_pane(site / np.linalg.norm(site, axis=1, keepdims=True))
        azimuth, elevation = angles(site)
        seen = (local[:, 2] > GRAZING) & (elevation >= 0)
        for item in self.obstructions:
            if isinstance(item, Horizon):
                seen &= elevation >= item.elevation(azimuth)
        return given.shape[:-1], seen, local[seen] / local[seen, 2:]

    def _cast(self, slope: Floats, region: shapely.Polygon, tolerance: float) -> tuple[Areas, list[Areas]]:
        """The union of the faces' shadows, and for each reveal the area outside which it shades all."""
        faces, apertures = [], []
        for item in self.obstructions:
            if isinstance(item, Reveal):
                if item.depth > 0 or item.gap < 0:
                    opening = _opening(self.pane, item.gap, tolerance)
                    mouth = shapely.get_coordinates(opening.convex_hull)
                    apertures.append(shapely.polygons(mouth - item.depth * slope[:, None, :2]))
                    faces += inward_walls(opening, item.depth)
                    if item.gap < 0:
                        apertures.append(np.full(len(slope), opening, dtype=object))
            elif not isinstance(item, Horizon):
                faces += facets(item, self.pane, self.orientation)
        pieces = np.full((len(slope), max(len(faces), 1)), None, dtype=object)
        for index, face in enumerate(faces):
            pieces[:, index] = _project(face, slope, region.bounds)
        return _union(pieces), apertures


def _opening(pane: shapely.Polygon, gap: float, tolerance: float) -> shapely.Polygon:
    opening = shapely.Polygon(pane.exterior).simplify(tolerance).buffer(gap, join_style="mitre")
    if opening.is_empty or opening.geom_type != "Polygon":
        raise InputError(f"A reveal with a gap of {gap:g} m closes or divides the opening. Check the gap.")
    return opening


def _project(face: Facet, slope: Floats, bounds: tuple[float, ...]) -> Areas:
    """The face's shadow for each sun, or None where it has no area or misses the bounds."""
    rings = face.corners[:, :2] - face.corners[:, 2:] * slope[:, None, :2]
    near = ((rings.max(axis=1) > bounds[:2]) & (rings.min(axis=1) < bounds[2:])).all(axis=1)
    if face.normal is not None:
        near &= slope @ face.normal > 0
    polygons = shapely.polygons(rings[near])
    broken = ~shapely.is_valid(polygons)  # seen edge-on, or cut into parts by the plane of the pane
    polygons[broken] = shapely.make_valid(polygons[broken], method="structure", keep_collapsed=False)
    result = np.full(len(slope), None, dtype=object)
    result[near] = np.where(shapely.area(polygons) > SLIVER, polygons, None)
    return result


def _union(pieces: Areas) -> Areas:
    """The union of each row, with no overlay where a row has one piece or none."""
    real = shapely.area(pieces) > 0
    count = real.sum(axis=1)
    result = np.where(count == 1, pieces[np.arange(len(pieces)), real.argmax(axis=1)], NOTHING)
    if (count > 1).any():
        result[count > 1] = shapely.union_all(pieces[count > 1], axis=1)
    return result


def _polygonal(shapes: Areas) -> Areas:
    """Drop the lines and points that an overlay leaves where two boundaries touch."""
    shapes[~(shapely.area(shapes) > SLIVER)] = NOTHING
    for index in np.flatnonzero(shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION):
        shapes[index] = shapely.union_all([part for part in shapes[index].geoms if part.area > 0])
    return shapes
