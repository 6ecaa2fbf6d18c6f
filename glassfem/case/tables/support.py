"""[support]: what holds the pane in its own plane."""

from typing import TYPE_CHECKING, Annotated

import shapely

from glassfem.case.findings import Error, Findings, Unused, rule
from glassfem.case.keys import Key
from glassfem.case.kinds import LONGEST_MM, Choice, Edges, Number, Point
from glassfem.case.table import Sections, Table
from glassfem.case.tables.pane import XY
from glassfem.case.units import LENGTH, TEMPERATURE

if TYPE_CHECKING:
    from glassfem.case.model import Case


_SIZE = Number(LENGTH, 1, LONGEST_MM)


class Block(Table):
    """A setting block, which holds the glass only across its edge. 100 mm is a usual length."""

    at: Annotated[XY, Key(Point(), "The middle of the block, on the outline.")]
    length: Annotated[float, Key(_SIZE, "Its length along the edge.")] = 0.1

    @rule
    def _is_on_the_outline(self, case: "Case") -> Findings:
        if case.pane is None:
            return
        if wrong := case.pane.off_outline(self.at):
            yield Error("at", wrong)
        if self.length >= case.pane.outline.polygon.exterior.length:
            yield Error("length", "this is longer than the whole outline. Give the length of one block.")


class Fixing(Table):
    """A point fixing, in a hole or on the face. 50 mm is a usual disc."""

    at: Annotated[XY, Key(Point(), "The centre of the fixing.")]
    hold: Annotated[
        str, Key(Choice("xy", "x", "y", also={"yx": "xy", "both": "xy"}), "The directions that it holds.")
    ] = "xy"
    diameter: Annotated[float, Key(_SIZE, "The diameter that it grips.")] = 0.05

    @rule
    def _grips_the_glass(self, case: "Case") -> Findings:
        if case.pane is None:
            return
        glass, centre = case.pane.outline.polygon, shapely.Point(self.at)
        if shapely.Polygon(glass.exterior).distance(centre) > 1e-5:
            yield Error("at", "this is outside the pane. Move it inside the outline.")
        elif (gap := glass.distance(centre)) > self.diameter / 2 + 1e-5:
            yield Error(
                "diameter", f"the fixing misses the rim of its hole. Give at least {2e3 * gap:.4g} mm."
            )


class Support(Table):
    """The supports. With none the pane is free. In its plane, a pinned edge is a fixed one."""

    fixed: Annotated[tuple[str, ...], Key(Edges(), "Edges held in x and y.", absent="none")] = ()
    pinned: Annotated[tuple[str, ...], Key(Edges(), "Edges held in x and y, as fixed ones are.")] = ()
    sliding: Annotated[tuple[str, ...], Key(Edges(), "Edges held only across themselves.")] = ()
    blocks: Annotated[tuple[Block, ...], Key(Sections(Block, "blocks"), "Setting blocks.")] = ()
    points: Annotated[tuple[Fixing, ...], Key(Sections(Fixing, "fixings"), "Point fixings.")] = ()
    stress_free: Annotated[
        float | None,
        Key(Number(TEMPERATURE, -90, 150), "The temperature at fitting.", absent="the no-sun temperature"),
    ] = None

    @rule
    def _names_edges(self, case: "Case") -> Findings:
        for name in ("fixed", "pinned", "sliding"):
            if case.pane is not None and self.given(name):
                yield case.pane.edges_named(name, getattr(self, name))

    @rule
    def _holds_each_edge_one_way(self, case: "Case") -> Findings:
        if both := set(self.sliding) & {*self.fixed, *self.pinned}:
            yield Error("sliding", f'the edge "{min(both)}" is also fixed or pinned. List it once.')

    @rule
    def _unused_keys(self, case: "Case") -> Findings:
        if not (self.fixed or self.pinned or self.sliding or self.blocks or self.points):
            yield Unused(("stress_free",), "on a free pane")
