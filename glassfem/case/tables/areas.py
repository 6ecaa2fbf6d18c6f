"""Tables that mark out an area of the pane."""

from functools import cached_property
from typing import Annotated

import shapely

from glassfem.case.schema.findings import Caution, Findings, Unused, WrongValue, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import Table
from glassfem.case.schema.value_types import Choice, Fraction, PolygonValue
from glassfem.case.tables.analysis import AnalysisTable
from glassfem.case.tables.climate import ClimateTable
from glassfem.case.tables.pane import XY, PaneTable
from glassfem.geometry.loop import crossing_point, place
from glassfem.geometry.shadow_patterns import PATTERNS, pattern_shadow

WORST = "worst"
_PATTERN = Choice(*PATTERNS, WORST, also={"l": "corner", "l-shaped": "corner", "v-shaped": "v"})


class AreaTable(Table):
    """A polygon on the pane. It may reach beyond the glass."""

    points: Annotated[
        tuple[XY, ...], Key(PolygonValue(), "The corners, in order round the area.", stem="polygon")
    ]

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """The area, not clipped to the glass."""
        return shapely.Polygon(self.points)

    @rule
    def _is_simple(self) -> Findings:
        if not self.points:
            return
        if self.polygon.convex_hull.area <= 1e-12 * self.polygon.length**2:
            yield WrongValue(
                "points", "it encloses no area. Give at least three points that are not in line."
            )
        elif not self.polygon.is_valid:
            found = crossing_point(self.polygon)
            where = place(self.points[0] if found is None else found)
            yield WrongValue(
                "points", f"it crosses or touches itself at {where}. Give the points in order round it."
            )

    @rule
    def _is_on_the_glass(self, pane: PaneTable | None) -> Findings:
        if self.points and pane is not None:
            glass = pane.outline.polygon
            if not glass.intersects(self.polygon) or glass.touches(self.polygon):
                yield Caution(
                    "points",
                    "it lies wholly off the glass and has no effect. Check its unit, and that it is measured "
                    "from the pane's bottom left corner.",
                )


class ShadowTable(AreaTable):
    """An area that gets only diffuse light: a polygon, or a pattern that scales with the pane."""

    alternatives = ((("points",), ("pattern", "share")),)

    points: Annotated[
        tuple[XY, ...], Key(PolygonValue(), "The corners, in order round the area.", stem="polygon")
    ] = ()
    pattern: Annotated[str | None, Key(_PATTERN, "A shape that scales with the pane, or the worst one.")] = (
        None
    )
    share: Annotated[
        float, Key(Fraction(0.001, 0.999), "The share of the pane's bounding box that it covers.")
    ] = 0.25

    def region(self, glass: shapely.Polygon) -> shapely.Geometry | None:
        """The area on this glass; None for the worst shadow, which has to be searched for."""
        if self.pattern is None:
            return self.polygon
        return None if self.pattern == WORST else pattern_shadow(self.pattern, self.share, *glass.bounds[2:])

    @rule
    def _has_a_shape(self) -> Findings:
        if not self.given("points", "pattern"):
            raise WrongValue(
                "points", f"this is missing. Add it, or a pattern: {', '.join((*PATTERNS, WORST))}."
            )
        if self.pattern in (None, WORST):
            yield Unused(("share",), "on the worst shadow, whose size is searched for")

    @rule
    def _has_a_beam_to_stop(self, analysis: AnalysisTable, climate: ClimateTable) -> Findings:
        if analysis.kind != "year" and climate.diffuse >= climate.irradiance:
            yield Unused(("points", "pattern", "share"), "without direct sun")
