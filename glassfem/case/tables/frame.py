"""[frame]: what covers the edge of the glass."""

from typing import TYPE_CHECKING, Annotated

import shapely

from glassfem.case.findings import Caution, Default, Error, Findings, Unused, blame, rule
from glassfem.case.keys import Key
from glassfem.case.kinds import (
    LONGEST_MM,
    Choice,
    Edges,
    ListOf,
    Number,
    Point,
)
from glassfem.case.table import Table
from glassfem.case.tables.pane import XY
from glassfem.case.units import (
    CONDUCTANCE,
    DURATION,
    LENGTH,
    TEMPERATURE,
)
from glassfem.geometry.bite import bite_region
from glassfem.geometry.outline import SIDES, Outline

if TYPE_CHECKING:
    from glassfem.case.model import Case


_TYPE = Choice(
    *("heat-sink", "conventional", "insulated", "none"),
    also=dict.fromkeys(("concrete", "masonry", "high-heat-sink"), "heat-sink")
    | dict.fromkeys(("standard", "normal"), "conventional")
    | dict.fromkeys(("insulating", "adiabatic"), "insulated")
    | dict.fromkeys(("frameless", "unframed", "no-frame"), "none"),
)
_STRETCHES = ListOf(ListOf(Point(), "ends", 2, 2), "stretches")


class Frame(Table):
    """The frame. The defaults, a heat sink that bites deep all round, give the highest edge stress."""

    type: Annotated[str, Key(_TYPE, "How the frame exchanges heat with the glass.")] = "heat-sink"
    bite: Annotated[
        float, Key(Number(LENGTH, 0.1, LONGEST_MM, zero=True), "How far the frame covers the glass.")
    ] = 0.02
    edges: Annotated[tuple[str, ...], Key(Edges(), "The framed edges.")] = SIDES
    stretches: Annotated[
        tuple[tuple[XY, XY], ...], Key(_STRETCHES, "Framed stretches, each anticlockwise between two points.")
    ] = ()
    conductance: Annotated[
        float | None,
        Key(
            Number(CONDUCTANCE, 0, 1e6), "Glass to frame, both faces together.", absent="that of two gaskets"
        ),
    ] = None
    temperature: Annotated[
        float | None,
        Key(Number(TEMPERATURE, -90, 150), "The frame's temperature.", absent="the no-sun temperature"),
    ] = None
    lag: Annotated[
        float | None,
        Key(Number(DURATION, 0, 1000), "The frame's time constant through a day.", absent="by frame type"),
    ] = None
    clearance: Annotated[
        float | None, Key(Number(LENGTH, 0.1, 500, zero=True), "The gap between glass edge and frame.")
    ] = None

    def lines(self, outline: Outline) -> shapely.MultiLineString:
        """The framed parts of an outline, joined where they meet."""
        edges = outline.edges(self.edges)
        if not self.stretches:
            return edges
        parts = [edges]
        for item, ends in enumerate(self.stretches):
            with blame("stretches", item):
                parts.append(outline.stretch(*ends))
        return shapely.multilinestrings(shapely.get_parts(shapely.line_merge(shapely.union_all(parts))))

    @rule
    def _unused_keys(self, case: "Case") -> Findings:
        when = f'while the frame\'s type is "{self.type}"'
        if self.type == "none":
            idle = (
                ("edges", "stretches", "bite")
                if self.bite or not self.given("bite")
                else ("edges", "stretches")
            )
            yield Unused(idle, when)
            yield from (Default("bite", 0.0), Default("edges", ()), Default("stretches", ()))
        elif self.given("stretches") and not self.given("edges"):
            yield Default("edges", ())
        if self.type != "conventional":
            yield Unused(("conductance",), when)
        elif self.bite == 0:
            yield Unused(("conductance", "temperature", "lag"), "without a bite")
        if self.type in ("none", "insulated"):
            yield Unused(("temperature", "lag"), when)
        if self.given("temperature"):
            yield Unused(("lag",), "when the frame's temperature is given")
        if case.analysis.kind != "year":
            yield Unused(("lag",), f"in a {case.analysis.kind} analysis")

    @rule
    def _lies_on_the_outline(self, case: "Case") -> Findings:
        if case.pane is None:
            return
        yield case.pane.edges_named("edges", self.edges)
        for item, ends in enumerate(self.stretches):
            if wrong := case.pane.off_outline(ends[0]) or case.pane.off_outline(ends[1]):
                yield Error("stretches", wrong, item)

    @rule
    def _leaves_glass_exposed(self, case: "Case") -> Findings:
        if case.pane is None or self.type == "none":
            return
        outline, framed = case.pane.outline, case.framed
        if framed.is_empty:
            yield Caution("edges", 'no edge is framed. Name the framed edges, or write type = "none".')
        elif framed.distance(outline.polygon.point_on_surface()) <= self.bite * (1 + 1e-6):
            exposed = outline.polygon.area - bite_region(outline, framed, self.bite).area
            if exposed <= 1e-6 * outline.area:
                yield Error(
                    "bite",
                    f"a bite of {self.bite * 1e3:g} mm leaves none of the {outline.width * 1e3:g} by "
                    f"{outline.height * 1e3:g} mm pane exposed. Give a smaller one, or check the pane's "
                    "size.",
                )
