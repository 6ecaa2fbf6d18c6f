"""[bending]: the loads across the panes, and the edges that bear them."""

from typing import Annotated

import shapely

from glassfem.case.schema.findings import Caution, Findings, Unused, WrongValue, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import Table
from glassfem.case.schema.units import LENGTH, PRESSURE, SHORT_DURATION, TEMPERATURE
from glassfem.case.schema.value_types import Edges, Flag, Fraction, Number
from glassfem.case.tables.cavity import CavityTable
from glassfem.case.tables.frame import FrameTable
from glassfem.case.tables.glass import GlassTable
from glassfem.case.tables.pane import PaneTable
from glassfem.case.tables.support import SupportTable
from glassfem.constants import ZERO_CELSIUS
from glassfem.geometry.outline import Outline

SEA_LEVEL = 101_325.0
"""The standard air pressure, Pa."""
USUAL_SEALING = ZERO_CELSIUS + 20
"""The default temperature of the gas when a unit is sealed, K."""
_AIR_PRESSURE = Number(PRESSURE, 40, 120)
# Supports whose convex hull covers less than this share of the pane lie all but on one line.
_LEAST_HULL = 0.05
# No façade is designed for more wind than about this (Pa).
_UNUSUAL_WIND = 10e3


class BendingTable(Table):
    """With this table the panes also bend: under wind, their weight, the gas in a cavity, and the sun."""

    supported: Annotated[
        tuple[str, ...],
        Key(Edges(), "Edges held against deflection, and free to turn and slide.", absent="the framed edges"),
    ] = ()
    wind: Annotated[
        float,
        Key(Number(PRESSURE, -50, 50), "The design wind pressure on the outdoor face; suction is negative."),
    ] = 0.0
    wind_duration: Annotated[
        float, Key(Number(SHORT_DURATION, 1 / 60, 6000), "How long that wind lasts.")
    ] = 600.0
    large_deflection: Annotated[
        bool, Key(Flag(), "Von Kármán plates, which carry the thermal stress; else linear bending.")
    ] = True
    sealed: Annotated[
        float,
        Key(Number(TEMPERATURE, -20, 60), "The gas's temperature when the unit was made."),
    ] = USUAL_SEALING
    sealed_pressure: Annotated[
        float, Key(_AIR_PRESSURE, "The gas's pressure when the unit was made.", stem="sealed")
    ] = SEA_LEVEL
    ambient: Annotated[
        float | None, Key(_AIR_PRESSURE, "The air pressure on site.", absent="by the site's altitude")
    ] = None
    shear_transfer: Annotated[float, Key(Fraction(), "A laminate's ω under sun and cavity pressure.")] = 0.0
    shear_transfer_in_wind: Annotated[float, Key(Fraction(), "A laminate's ω in wind.")] = 0.0
    deflection_limit: Annotated[
        float | None,
        Key(Number(LENGTH, 0.1, 1000), "The deflection allowed.", absent="span / 65, at most 50 mm"),
    ] = None

    def air_pressure(self, altitude: float) -> float:
        """The air pressure on site (Pa): as given, or the standard atmosphere's at this altitude (m)."""
        return self.ambient or SEA_LEVEL * (1 - 2.25577e-5 * altitude) ** 5.25588

    def lines(self, outline: Outline, frame: FrameTable) -> shapely.MultiLineString:
        """The stretches of the outline that are supported."""
        return outline.edges(self.supported) if self.given("supported") else frame.lines(outline)

    @rule
    def _names_edges(self, pane: PaneTable | None) -> Findings:
        if pane is not None and self.given("supported"):
            yield pane.edges_named("supported", self.supported)

    @rule
    def _can_stand(self, pane: PaneTable | None, frame: FrameTable, support: SupportTable) -> Findings:
        if pane is None:
            return
        lines = self.lines(pane.outline, frame)
        if support.points:
            yield WrongValue(
                "supported",
                "the pane is on point fixings, and the bending stress round a fixing depends on its detail, "
                "which is not modelled. Remove [bending], and check the wind with the fixing's maker.",
            )
        elif lines.convex_hull.area < _LEAST_HULL * pane.outline.area:
            cause = "no edge is supported" if lines.is_empty else "the supported edges lie along one line"
            yield WrongValue(
                "supported",
                f"{cause}, so nothing stops the pane from turning. A clamped edge is not modelled. "
                'List at least two edges, as in ["left", "right"], or remove [bending].',
            )

    @rule
    def _has_a_likely_wind(self) -> Findings:
        if abs(self.wind) > _UNUSUAL_WIND:
            yield Caution(
                "wind", "this is far over a usual design wind. Check that it is a pressure, in this unit."
            )

    @rule
    def _unused_keys(self, glass: tuple[GlassTable, ...], cavity: tuple[CavityTable, ...]) -> Findings:
        if not cavity:
            yield Unused(("sealed", "sealed_pressure", "ambient"), "without a cavity")
        if not any(each.plies for each in glass):
            yield Unused(("shear_transfer", "shear_transfer_in_wind"), "without a laminate")
        if not self.wind:
            yield Unused(("wind_duration", "shear_transfer_in_wind"), "without wind")
