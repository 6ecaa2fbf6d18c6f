"""Whether a section was drawn for the unit that it is to hold. Each check raises InputError if not."""

from collections.abc import Sequence

import numpy as np
import shapely

from glassfem.errors import InputError
from glassfem.frames.sections.overlay import GRID
from glassfem.frames.sections.section import LARGEST, MAX_PARTS, MAX_POINTS, Part, UnitLayers
from glassfem.geometry.loop import place

SLACK = 5.1e-4
"""A drawing may miss a glass surface by this much (m), as with 6 mm drawn for a laminate of 6.38 mm."""
AXES = "x runs from the glass's edge towards its middle, and z from its outdoor face towards the room"


def misfit(make_up: UnitLayers, cause: str) -> InputError:
    """The error for a section that was drawn for another unit."""
    return InputError(
        f"The section does not fit the {make_up.label} unit: {cause}. Draw it for this unit, whose room face "
        f"is at z = {make_up.thickness * 1e3:g} mm, or name a built-in frame, which fits itself."
    )


def require_within_limits(parts: Sequence[Part]) -> None:
    """Refuse a section that is empty, too intricate, or so large or small that its unit must be wrong."""
    if not parts:
        raise InputError("The section has no parts. Draw at least one.")
    if len(parts) > MAX_PARTS:
        raise InputError(
            f"{len(parts):,} parts are over the limit of {MAX_PARTS:,}. Leave out small details."
        )
    shapes = [part.shape for part in parts]
    if (points := int(shapely.get_num_coordinates(shapes).sum())) > MAX_POINTS:
        raise InputError(f"{points:,} corners are over the limit of {MAX_POINTS:,}. Leave out small details.")
    width, depth = np.ptp(shapely.total_bounds(shapes).reshape(2, 2), axis=0)
    if not 0.005 <= max(width, depth) <= LARGEST:
        raise InputError(
            f"The section measures {width * 1e3:.4g} by {depth * 1e3:.4g} mm, and must measure from 5 to "
            f"{LARGEST * 1e3:g} mm. Check its unit of length, and remove what is not the frame."
        )


def require_contact(parts: Sequence[Part], glazing: shapely.Polygon) -> None:
    """Refuse a section none of whose `parts`, the spacer apart, touches the `glazing`."""
    if not parts:
        raise InputError(
            "The section misses the glass: all its parts lie between the panes, so it is a spacer alone. "
            f"Add the frame. In a section, {AXES}."
        )
    gaps = shapely.distance([part.shape for part in parts], glazing)
    if gaps.min() > GRID:
        raise InputError(
            f"The section misses the glass: its nearest part, {parts[gaps.argmin()].where}, is "
            f"{gaps.min() * 1e3:.3g} mm from it. Move the section, or add the gaskets. In a section, {AXES}."
        )


def require_clear_glass(frame: Sequence[Part], spacer: Sequence[Part], make_up: UnitLayers) -> None:
    """Refuse a part that ends inside the unit, as a gasket does that was drawn for a thinner one.

    A part may run on right through the unit. It may also reach into a cavity that has a `spacer`.
    """
    inside = make_up.panes if spacer else ((0.0, make_up.thickness),)
    # A spacer may be drawn through the middle pane of a triple unit, but not through an outer one.
    for parts, layers in ((frame, inside), (spacer, make_up.panes)):
        for part in parts:
            x, z = shapely.get_coordinates(part.shape).T
            for front, back in layers:
                if (buried := (x > SLACK) & (z > front + SLACK) & (z < back - SLACK)).any():
                    corner = place((x[buried][0], z[buried][0]))
                    raise misfit(make_up, f"{part.name} has a corner inside the unit, at {corner}")
    for part in spacer:
        _, front, _, back = part.shape.bounds
        if front < make_up.faces[1] - SLACK or back > make_up.faces[-2] + SLACK:
            raise misfit(make_up, f"{part.where} lies inside the glass")


def require_held_faces(frame: Sequence[Part], make_up: UnitLayers, far: float) -> None:
    """Refuse a lip that stands over a face of the unit with nothing between, as round a thicker unit.

    `far` is a value of x (m) beyond all the parts.
    """
    shapes = np.array([part.shape for part in frame])
    for side, face, beyond in (("outdoor", 0.0, -LARGEST), ("room", make_up.thickness, 2 * LARGEST)):
        over = shapely.intersection(shapes, shapely.box(SLACK, face, far, beyond))
        gaps = shapely.distance(over, shapely.LineString([(0, face), (far, face)]))
        gaps = np.where(shapely.area(over) > 0, gaps, np.inf)
        if SLACK < gaps.min() < np.inf:
            nearest = frame[int(gaps.argmin())]
            raise misfit(
                make_up, f"{nearest.where} stands {gaps.min() * 1e3:.3g} mm clear of its {side} face"
            )


def require_spanning(spacer: Sequence[Part], make_up: UnitLayers, number: int) -> None:
    """Refuse the parts of a spacer that do not reach both panes of cavity `number`, counted from 0."""
    front, back = make_up.cavities[number]
    bounds = shapely.bounds([part.shape for part in spacer])
    gaps = {number + 1: bounds[:, 1] - front, number + 2: back - bounds[:, 3]}
    for pane, gap in gaps.items():
        if gap.min() > SLACK:
            nearest = spacer[gap.argmin()]
            raise misfit(make_up, f"{nearest.where} stops {gap.min() * 1e3:.3g} mm short of pane {pane}")
