"""How the edges hold a pane against deflection.

On a rigid support, the moments in a thin plate have no bound at an obtuse corner or where the support ends
along an edge, and a many-sided polygon is far stiffer than the curve that it stands for. A real gasket gives
a little, and has neither fault. So unless the supports are straight and end in corners of 90° or less, the
edge rests on springs of stiffness D / ℓ³, where ℓ is a fiftieth of the pane's size. They add about 0.1% to
the deflection of a round pane.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from glassfem.analysis.pane import Pane
from glassfem.analysis.supports import ends_of
from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.geometry.loop import place
from glassfem.geometry.outline import Outline

# ℓ as a share of the pane's size: of a gasket, and of a support that is rigid in effect.
_GASKET, _RIGID = 0.02, 0.001
# The edge turns by this much at a square corner, and by over this much at one that needs small cells.
_SQUARE, _KINK = np.radians(89.0), np.radians(8.0)
# A point is on a line within this distance (m).
_ON_LINE = 2e-4
_SPAN_SAMPLES = 41


def require_rounded_corners(pane: Pane) -> None:
    """Refuse a pane with a sharp inward corner, where no mesh could give the bending stress."""
    if len(sharp := pane.supports.sharp):
        raise InputError(
            f"The bending stress has no bound at the sharp inward corner at {place(sharp[0])}. Give its "
            "radius, as [x, y, radius] or in the drawing, or remove [bending]."
        )


def size_of(outline: Outline) -> float:
    """About the width (m) of the pane: the short side of a rectangle, the diameter of a disc."""
    return min(outline.width, outline.height, 4 * outline.area / outline.polygon.exterior.length)


@dataclass(frozen=True)
class EdgeSupports:
    """The supported `lines` of an outline. In a `sealed` unit, the seal ties the panes along the rest."""

    outline: Outline
    lines: shapely.Geometry
    sealed: bool

    @cached_property
    def rough_points(self) -> Floats:
        """The obtuse corners of the held edges, and the places where a support ends along an edge."""
        outer, ends = self.outline.outer, ends_of(self.lines)
        square = shapely.multipoints(outer.points[outer.turns >= _SQUARE])
        obtuse = outer.points[(np.abs(outer.turns) > _KINK) & (outer.turns < _SQUARE)]
        held = self.sealed | shapely.dwithin(self.lines, shapely.points(obtuse), _ON_LINE)
        return np.vstack([obtuse[held], ends[~shapely.dwithin(square, shapely.points(ends), _ON_LINE)]])

    @cached_property
    def is_rigid(self) -> bool:
        """Whether rigid supports leave the stress bounded."""
        outer = self.outline.outer
        held = self.sealed | shapely.dwithin(self.lines, shapely.points(outer.points), _ON_LINE)
        kinked = (np.abs(outer.turns) > 1e-6) & (outer.turns < _SQUARE)
        curved = (outer.bulges != 0) & (held | np.roll(held, -1))
        tied_holes = self.sealed and bool(self.outline.holes)
        return not (len(self.rough_points) or (kinked & held).any() or curved.any() or tied_holes)

    @property
    def give(self) -> float:
        """ℓ, in metres."""
        return size_of(self.outline) * (_RIGID if self.is_rigid else _GASKET)

    def springs(self, points: Floats) -> tuple[Floats, Floats]:
        """The stiffness over D (1/m³) at points of the edge: of the supports, and of the seal."""
        shapely.prepare(self.lines)
        supported, stiffness = shapely.dwithin(self.lines, shapely.points(points), _ON_LINE), self.give**-3
        return stiffness * supported, stiffness * (~supported & self.sealed)

    @property
    def span(self) -> float:
        """Twice the greatest distance (m) from any glass to a support.

        That is the short side of a rectangle on four edges, and the distance between two opposite supports.
        """
        glass = self.outline.polygon
        left, bottom, right, top = glass.bounds
        x, y = np.meshgrid(np.linspace(left, right, _SPAN_SAMPLES), np.linspace(bottom, top, _SPAN_SAMPLES))
        inside = shapely.intersects_xy(glass, x, y)
        points = np.vstack([np.column_stack([x[inside], y[inside]]), self.outline.outer.points])
        return 2 * float(
            shapely.distance(shapely.simplify(self.lines, _ON_LINE), shapely.points(points)).max()
        )
