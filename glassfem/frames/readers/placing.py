"""A drawing that shows its glass, turned and moved into a section's own axes and fitted to the unit.

The axis along which the panes are stacked becomes z, and the end of the glass that the frame lies round
becomes x = 0. The drawing is then stretched in z, piecewise linearly and by about 1 mm at most, so that its
glass surfaces meet the unit's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.frames.sections.fit_checks import misfit
from glassfem.frames.sections.materials import Material
from glassfem.frames.sections.overlay import GRID, area_within
from glassfem.frames.sections.section import Section, UnitLayers, in_trade_form
from glassfem.geometry.loop import place

GLASS, IGNORED = "glass", "ignore"
Meanings = Mapping[str, Material | str]
"""For names in lower case, the material that the case gives them, or GLASS or IGNORED."""
# The drawn glazing may differ from the unit by this much (m) at any surface, as actual and nominal sizes do.
_STRETCH = 1.05e-3


def unused_meanings(meanings: Meanings, names: Sequence[str], path: Path) -> tuple[str, ...]:
    """A note on each of the `meanings` that is for none of the `names` in a file."""
    used = {name.strip().lower() for name in names}
    return tuple(
        f'frame.materials names "{name}", which has no effect on {path.name}: it has nothing of that name.'
        for name in meanings
        if name not in used
    )


def placed(
    drawn: Section, panes: Sequence[shapely.Geometry], make_up: UnitLayers, outdoors: Floats | None = None
) -> Section:
    """The section in its own axes, from a drawing in which the glass is `panes`.

    The panes must be upright or level. `outdoors` is a point on that side of the glass; without one,
    outdoors is to the left of upright glass and below level glass. If the drawing has a spacer, each of its
    glass surfaces must match the unit's, and otherwise only the thickness of the whole.
    """
    shapes = [part.shape for part in drawn.parts]
    if not shapes:
        raise InputError("The section has no parts besides its glass. Draw the frame.")
    bounds = shapely.bounds(panes).reshape(-1, 2, 2)
    sizes = bounds[:, 1] - bounds[:, 0]
    for pane, size in zip(panes, sizes, strict=True):
        if pane.area < 0.9 * size.prod():
            raise InputError(
                f"The glass at {place(pane.point_on_surface().coords[0])} is not an upright or level "
                "rectangle. Turn the drawing so that it is."
            )
    across = _axis_through_glass(bounds)
    low, high = bounds[:, 0].min(axis=0), bounds[:, 1].max(axis=0)
    # The glass's edge is the end that the frame lies round.
    middle = np.average(
        shapely.get_coordinates(shapely.centroid(shapes)), axis=0, weights=shapely.area(shapes)
    )
    reversed_x = middle[1 - across] > (low + high)[1 - across] / 2
    reversed_z = outdoors is not None and outdoors[across] > (low + high)[across] / 2
    axes, flips = [1 - across, across], np.array([reversed_x, reversed_z])
    origin = np.where(flips, high[axes], low[axes])

    def turned(points: Floats) -> Floats:
        return (points[..., axes] - origin) * np.where(flips, -1, 1)

    corners = np.sort(turned(bounds), axis=1)
    if (step := corners[:, 0, 0].max()) > _STRETCH:
        shorter = place(bounds[corners[:, 0, 0].argmax()].mean(axis=0))
        raise InputError(
            f"The pane at {shorter} ends {step * 1e3:.3g} mm short of another. A stepped unit cannot be "
            "solved: draw the panes' edges in line."
        )
    faces, wanted = _matched(corners[..., 1], shapely.transform(shapes, turned), make_up)

    def fitted(points: Floats) -> Floats:
        x, z = turned(points).T
        return np.column_stack([x, z + np.interp(z, faces, wanted - faces)])

    parts = [replace(part, shape=area_within(shapely.transform(part.shape, fitted))) for part in drawn.parts]
    return replace(drawn, parts=tuple(parts), insulated=shapely.transform(drawn.insulated, fitted))


def _axis_through_glass(bounds: Floats) -> int:
    """The axis, 0 or 1, along which the panes (panes, corners, 2) are stacked, or else are thinnest."""
    apart = np.ptp(bounds.mean(axis=1), axis=0) if len(bounds) > 1 else np.zeros(2)
    sizes = (bounds[:, 1] - bounds[:, 0]).max(axis=0)
    return int((apart / sizes).argmax() if (apart / sizes).max() > 0.5 else sizes.argmin())


def _matched(panes: Floats, shapes: np.ndarray, make_up: UnitLayers) -> tuple[Floats, Floats]:
    """The z of the drawn glass surfaces that must meet the unit's, and the z of those."""
    faces = [0.0, 0.0]
    for front, back in sorted(panes.tolist()):
        # Panes this near to each other are the plies of a laminate.
        faces += [front, back] if front > faces[-1] + 0.0025 else []
        faces[-1] = max(faces[-1], back)
    gaps = shapely.box(GRID, faces[1:-1:2], 1.0, faces[2::2])
    spacer = any((shapely.area(shapely.intersection(shapes, gap)) > 1e-6).any() for gap in gaps)
    drawn, wanted = np.array(faces), np.array(make_up.faces)
    if not spacer:
        drawn, wanted = drawn[[0, -1]], wanted[[0, -1]]
    if len(drawn) != len(wanted) or np.abs(drawn - wanted).max() > _STRETCH:
        what = "its glass and spacer are" if spacer else "its glass is"
        raise misfit(make_up, f"{what} drawn as {in_trade_form(tuple(faces))}")
    return drawn, wanted
