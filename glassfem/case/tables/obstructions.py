"""[reveal], [[overhang]], [[fin]], [[building]] and [horizon]: what casts shadows through a year."""

from functools import cached_property
from typing import Annotated, Any

from glassfem.case.schema.findings import Findings, WrongValue, blame, rule
from glassfem.case.schema.keys import Key, keys_of
from glassfem.case.schema.table import Table
from glassfem.case.schema.units import ANGLE, DISTANCE, LENGTH
from glassfem.case.schema.value_types import Choice, ListOf, Number
from glassfem.case.tables.analysis import AnalysisTable
from glassfem.sun import obstructions

_DEPTH = Key(Number(LENGTH, 10, 100_000, zero=True), "How far it stands out from the outer glass.")
_GAP = Key(Number(LENGTH, -1000, 100_000), "Its distance from the pane's edge.")
_EXTEND = Key(Number(LENGTH, 0, 1_000_000), "How far it runs on past the pane on that side.")
_FAR = Number(DISTANCE, -100_000, 100_000)


def _points(kind: Number, parts: int, least: int) -> ListOf:
    return ListOf(ListOf(kind, "coordinates", parts, parts), "points", least, obstructions.MAX_POINTS)


class ShadeTable(Table):
    """Something that casts a shadow."""

    @cached_property
    def obstruction(self) -> obstructions.Obstruction:
        """What the shadows are cast from. By default the record of the same name and fields."""
        fields: dict[str, Any] = {name: getattr(self, name) for name in keys_of(type(self))}
        return getattr(obstructions, type(self).__name__.removesuffix("Table"))(**fields)

    @rule
    def _can_be_built(self, analysis: AnalysisTable) -> Findings:
        first = next(name for name in keys_of(type(self)) if self.given(name)) if self._written else ""
        if first and analysis.kind != "year":
            yield WrongValue(
                first,
                "this casts a shadow only in a year's analysis. Add [site] with the weather and "
                "azimuth_deg, or draw the shadow as [[shadow]].",
            )
        else:
            with blame(first or next(iter(keys_of(type(self))))):
                _ = self.obstruction


class RevealTable(ShadeTable):
    """The sides of the opening, which follow the outline."""

    depth: Annotated[float, _DEPTH]
    gap: Annotated[float, _GAP] = 0.0


class OverhangTable(ShadeTable):
    """A plate above the pane."""

    depth: Annotated[float, _DEPTH]
    gap: Annotated[float, _GAP] = 0.0
    extend_left: Annotated[float, _EXTEND] = 0.0
    extend_right: Annotated[float, _EXTEND] = 0.0


class FinTable(ShadeTable):
    """A plate beside the pane."""

    side: Annotated[str, Key(Choice("left", "right"), "Its side, seen from outdoors.")]
    depth: Annotated[float, _DEPTH]
    gap: Annotated[float, _GAP] = 0.0
    extend_top: Annotated[float, _EXTEND] = 0.0
    extend_bottom: Annotated[float, _EXTEND] = 0.0


class BuildingTable(ShadeTable):
    """A neighbour: a block on a footprint, or one flat polygon. Places are from the pane's origin."""

    alternatives = ((("footprint", "height", "base"), ("points", "axes")),)

    footprint: Annotated[
        tuple[tuple[float, ...], ...], Key(_points(_FAR, 2, 3), "A block's [east, north] corners.")
    ] = ()
    height: Annotated[float | None, Key(Number(DISTANCE, 0.001, 10_000), "The block's height.")] = None
    base: Annotated[
        float, Key(Number(DISTANCE, -10_000, 10_000), "The level of its foot; negative below the pane.")
    ] = 0.0
    points: Annotated[
        tuple[tuple[float, ...], ...],
        Key(_points(_FAR, 3, 3), "A flat polygon's corners in 3D.", stem="polygon"),
    ] = ()
    axes: Annotated[
        str, Key(Choice("site", "pane"), "The polygon's axes: east, north, up; or the pane's x, y, outwards.")
    ] = "site"

    @cached_property
    def obstruction(self) -> obstructions.Obstruction:
        if self.points:
            return obstructions.Face(tuple((x, y, z) for x, y, z in self.points), self.axes)
        if not self.footprint or self.height is None:
            missing = "height" if self.footprint else "footprint"
            raise WrongValue(missing, "this is missing. Give footprint_m and height_m, or polygon_m.")
        return obstructions.Building(tuple((x, y) for x, y in self.footprint), self.height, self.base)


class HorizonTable(ShadeTable):
    """The skyline."""

    points: Annotated[
        tuple[tuple[float, ...], ...],
        Key(_points(Number(ANGLE, -360, 360), 2, 1), "[azimuth, elevation] pairs."),
    ]
