"""[support]: what holds the pane in its own plane."""

from typing import Annotated

import shapely

from glassfem.case.schema.findings import Findings, Unused, WrongValue, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import Table, TableList
from glassfem.case.schema.units import LENGTH, TEMPERATURE
from glassfem.case.schema.value_types import LONGEST_MM, Choice, Edges, Number, PointValue
from glassfem.case.tables.pane import XY, PaneTable
from glassfem.constants import ZERO_CELSIUS

_SIZE = Number(LENGTH, 1, LONGEST_MM)
# The contact of all the bolts is one dense set of equations.
_MOST_BOLTS = 40


class BlockTable(Table):
    """A setting block, which only pushes across the glass's edge. 100 mm is a usual length."""

    at: Annotated[XY, Key(PointValue(), "The middle of the block, on the outline.")]
    length: Annotated[float, Key(_SIZE, "Its length along the edge.")] = 0.1

    @rule
    def _is_on_the_outline(self, pane: PaneTable | None) -> Findings:
        if pane is None:
            return
        if wrong := pane.off_outline(self.at):
            yield WrongValue("at", wrong)
        if self.length >= pane.outline.polygon.exterior.length:
            yield WrongValue("length", "this is longer than the whole outline. Give the length of one block.")


class FixingTable(Table):
    """A point fixing: a bolt in a hole, which only pushes, or a disc on the face. 50 mm is a usual disc."""

    at: Annotated[XY, Key(PointValue(), "The centre of the fixing.")]
    hold: Annotated[
        str, Key(Choice("xy", "x", "y", also={"yx": "xy", "both": "xy"}), "The directions that it holds.")
    ] = "xy"
    diameter: Annotated[float, Key(_SIZE, "The diameter that it grips on the face.")] = 0.05
    clearance: Annotated[
        float, Key(Number(LENGTH, 0.001, 100, zero=True), "The gap all round a bolt in its hole.")
    ] = 0.0

    def hole_in(self, glass: shapely.Polygon) -> shapely.Polygon | None:
        """The hole in the glass that the fixing lies in, if any."""
        centre = shapely.Point(self.at)
        return next((hole for hole in map(shapely.Polygon, glass.interiors) if hole.contains(centre)), None)

    @rule
    def _grips_the_glass(self, pane: PaneTable | None) -> Findings:
        if pane is None:
            return
        glass, centre = pane.outline.polygon, shapely.Point(self.at)
        if shapely.Polygon(glass.exterior).distance(centre) > 1e-5:
            yield WrongValue("at", "this is outside the pane. Move it inside the outline.")
        elif (hole := self.hole_in(glass)) is None:
            yield Unused(("clearance",), "on the face, where there is no hole")
        else:
            yield Unused(("diameter",), "in a hole, which the bolt fills but for clearance_mm")
            if self.clearance >= 2 * hole.area / hole.length:
                yield WrongValue(
                    "clearance", "this leaves no room for a bolt. Give the gap on each side of it."
                )


class SupportTable(Table):
    """The supports. With none the pane is free. In its plane, a pinned edge is a fixed one."""

    fixed: Annotated[tuple[str, ...], Key(Edges(), "Edges held in x and y.", absent="none")] = ()
    pinned: Annotated[tuple[str, ...], Key(Edges(), "Edges held in x and y, as fixed ones are.")] = ()
    sliding: Annotated[tuple[str, ...], Key(Edges(), "Edges held only across themselves.")] = ()
    blocks: Annotated[tuple[BlockTable, ...], Key(TableList(BlockTable, "blocks"), "Setting blocks.")] = ()
    points: Annotated[tuple[FixingTable, ...], Key(TableList(FixingTable, "fixings"), "Point fixings.")] = ()
    stress_free: Annotated[float, Key(Number(TEMPERATURE, -90, 150), "The temperature at fitting.")] = (
        ZERO_CELSIUS + 20
    )

    @property
    def holds(self) -> bool:
        """Whether there is any support."""
        return bool(self.fixed or self.pinned or self.sliding or self.blocks or self.points)

    @rule
    def _names_edges(self, pane: PaneTable | None) -> Findings:
        for name in ("fixed", "pinned", "sliding"):
            if pane is not None and self.given(name):
                yield pane.edges_named(name, getattr(self, name))

    @rule
    def _has_few_bolts(self, pane: PaneTable | None) -> Findings:
        holes = [point.hole_in(pane.outline.polygon) for point in self.points] if pane else []
        bolted = [hole for hole in holes if hole]
        if len(bolted) > _MOST_BOLTS:
            yield WrongValue(
                "points",
                f"{len(bolted)} bolts are over the limit of {_MOST_BOLTS}. Leave out the loose ones.",
            )

    @rule
    def _holds_each_edge_one_way(self) -> Findings:
        if both := set(self.sliding) & {*self.fixed, *self.pinned}:
            yield WrongValue("sliding", f'the edge "{min(both)}" is also fixed or pinned. List it once.')

    @rule
    def _unused_keys(self) -> Findings:
        if not self.holds:
            yield Unused(("stress_free",), "on a free pane")
