"""[pane]: the shape of the glass, and the places on it that other tables name."""

import math
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.case.schema.findings import Caution, Default, Findings, Unused, WrongValue, blame, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.reading import choose_from, squeezed
from glassfem.case.schema.table import Table, TableList
from glassfem.case.schema.units import LENGTH, PLAIN, Suffix
from glassfem.case.schema.value_types import (
    LONGEST_MM,
    Choice,
    File,
    KeyLocation,
    ListOf,
    Number,
    PointValue,
    PolygonValue,
    Schema,
    Text,
    Whole,
)
from glassfem.geometry.base_mesh import cross
from glassfem.geometry.loop import SAME_POINT, place
from glassfem.geometry.outline import MAX_HOLES, MAX_POINTS, SIDES, Loop, Outline, round_hole

if TYPE_CHECKING:
    from glassfem.geometry.imported import ImportedPane


# Above any length that was meant in metres, so that such a slip is always caught.
_SIDE = Number(LENGTH, 30, LONGEST_MM)
_AT_ORIGIN = 1e-5
NEAR_OUTLINE = 0.01
"""A point that stands for a place on the outline may miss it by this much (m)."""
_EDGE_NAMES = {"all": SIDES, "head": ("top",), "sill": ("bottom",), "base": ("bottom",)}
FILE_UNITS = Choice(
    *("mm", "cm", "m", "in", "ft"),
    also={
        f"{prefix}{metre}{plural}": f"{prefix[:1]}m"
        for prefix in ("milli", "centi", "")
        for metre in ("metre", "meter")
        for plural in ("", "s")
    }
    | {"inch": "in", "inches": "in", "foot": "ft", "feet": "ft"},
)

XY = tuple[float, float]
Corners = tuple[tuple[float, float, float], ...]
_OF_A_DRAWING = ("part", "layers", "file_scale")


class Layers(ListOf):
    """Names of a drawing's layers, or one name alone. A name such as 0 may be written as a number."""

    def __init__(self) -> None:
        super().__init__(Text(), "layers", least=1)

    def read(self, raw: Any, location: KeyLocation) -> tuple[str, ...]:
        names = raw if isinstance(raw, list | tuple) else [raw]
        return super().read([str(name) if type(name) is int else name for name in names], location)

    def schema(self, unit: Suffix) -> Schema:
        return {"anyOf": [super().schema(unit), self.item.schema(unit)]}


class HoleTable(Table):
    """A round hole, or one of any outline."""

    alternatives = ((("centre", "diameter"), ("points",)),)

    centre: Annotated[XY | None, Key(PointValue(), "The centre of a round hole.")] = None
    diameter: Annotated[float | None, Key(Number(LENGTH, 1, LONGEST_MM), "Its diameter.")] = None
    points: Annotated[
        Corners, Key(PolygonValue(rounded=True), "The corners of a cut-out.", stem="outline")
    ] = ()

    @cached_property
    def loop(self) -> Loop:
        """The edge of the hole."""
        if self.points:
            corners = np.array(self.points)
            with blame("points"):
                return Loop.from_points(corners[:, :2], corners[:, 2])
        if self.centre is None or self.diameter is None:
            missing = "centre" if self.centre is None else "diameter"
            raise WrongValue(
                missing, "this is missing. Give a hole centre_mm and diameter_mm, or outline_mm."
            )
        return round_hole(self.centre, self.diameter)

    @rule
    def _has_a_shape(self) -> Findings:
        _ = self.loop
        yield from ()


class ArcTable(Table):
    """A side of the outline, bent into a circular arc."""

    from_point: Annotated[int, Key(Whole(1, MAX_POINTS), "The point where the side starts, from 1.")]
    rise: Annotated[
        float, Key(Number(LENGTH, -LONGEST_MM, LONGEST_MM), "How far it bulges outwards; negative inwards.")
    ]


class PaneTable(Table):
    """The shape as the file gives it. `outline` is that shape, whichever way it was given."""

    alternatives = (
        (("width", "height"), ("diameter",), ("points", "arcs"), ("file", "file_units", *_OF_A_DRAWING)),
    )

    width: Annotated[float | None, Key(_SIDE, "The width of a rectangle.")] = None
    height: Annotated[float | None, Key(_SIDE, "The height of a rectangle.")] = None
    diameter: Annotated[float | None, Key(_SIDE, "The diameter of a round pane.")] = None
    points: Annotated[
        Corners,
        Key(PolygonValue(rounded=True, least=2), "Corners, each [x, y] or [x, y, radius].", stem="outline"),
    ] = ()
    arcs: Annotated[
        tuple[ArcTable, ...], Key(TableList(ArcTable, "arcs", most=MAX_POINTS), "Curved sides.")
    ] = ()
    file: Annotated[Path | None, Key(File(), "A DXF drawing or a 2D mesh.")] = None
    file_units: Annotated[str | None, Key(FILE_UNITS, "The file's unit of length.")] = None
    part: Annotated[int | None, Key(Whole(1, 100_000), "Which part of a drawing, largest first.")] = None
    layers: Annotated[tuple[str, ...], Key(Layers(), "The layers of a drawing that hold the pane.")] = ()
    file_scale: Annotated[
        float | None, Key(Number(PLAIN, 0.001, 10_000), "Multiplies a drawing's lengths: 10 for 1:10.")
    ] = None
    holes: Annotated[tuple[HoleTable, ...], Key(TableList(HoleTable, "holes", most=MAX_HOLES), "Holes.")] = ()

    @cached_property
    def outline(self) -> Outline:
        """The glass, with the origin at the bottom left of its bounding box."""
        solid = self._solid()
        with blame("holes"):
            return solid.with_holes(hole.loop for hole in self.holes)

    @cached_property
    def imported(self) -> "ImportedPane | None":
        """What `file` holds and how it was read; None for a pane that is not imported."""
        if self.file is None:
            return None
        from glassfem.meshing.files.pane_files import import_pane

        with blame("file"):
            return import_pane(self.file, self.file_units, self.part, self.layers, self.file_scale)

    @property
    def reading(self) -> str:
        """The size, holes, unit and layers of an imported pane, in two sentences; otherwise empty."""
        return self.imported.reading if self.imported else ""

    def edges_named(self, name: str, edges: tuple[str, ...]) -> Default | WrongValue:
        """The finding on another table's field `name`, which lists edges: their proper names, or an error."""
        known = {squeezed(edge): (edge,) for edge in self.outline.edge_names}
        meanings = _EDGE_NAMES | known
        for edge in edges:
            if squeezed(edge) not in meanings:
                remedy = choose_from(edge, self.outline.edge_names)
                return WrongValue(name, f'the pane has no edge "{edge}". {remedy}')
        return Default(
            name, tuple(dict.fromkeys(side for edge in edges for side in meanings[squeezed(edge)]))
        )

    def off_outline(self, point: XY) -> str | None:
        """What is wrong with a point that should be on the outline, if anything."""
        line = shapely.shortest_line(self.outline.polygon.exterior, shapely.Point(point))
        if line.length <= NEAR_OUTLINE:
            return None
        return f"{place(point)} is not on the outline. Move it there; the nearest is {place(line.coords[0])}."

    def _solid(self) -> Outline:
        if self.imported:
            return self.imported.outline
        if self.points:
            with blame("points"):
                return self._drawn()
        if self.diameter is not None:
            return Outline.circle(self.diameter)
        if self.width is not None and self.height is not None:
            return Outline.rectangle(self.width, self.height)
        missing = "width" if self.width is None else "height"
        missing = "file" if self.given("file_units", *_OF_A_DRAWING) else missing
        missing = "points" if self.given("arcs") else missing
        raise WrongValue(
            missing, "this is missing. Give width_mm and height_mm, diameter_mm, outline_mm or file."
        )

    def _drawn(self) -> Outline:
        corners = np.array(self.points)
        outline = Outline.from_points(corners[:, :2], corners[:, 2], self._bulges(corners[:, :2]))
        start = np.array(outline.bounds[:2])
        if np.abs(start).max() > _AT_ORIGIN:
            raise WrongValue(
                "points",
                f"its bounding box starts at {place(start)}, and must start at (0, 0). Shift its points by "
                f"{place(-start)}, and with them any holes, shadows and probes.",
            )
        return outline

    def _bulges(self, points: Floats) -> Floats:
        following = np.roll(points, -1, axis=0)
        anticlockwise = cross(points, following).sum() >= 0
        bulges = np.zeros(len(points))
        for item, arc in enumerate(self.arcs):
            side = arc.from_point - 1
            if side >= len(points):
                raise WrongValue(
                    "arcs", f"the outline has {len(points)} points. Count from 1 up to that.", item
                )
            chord = math.dist(points[side], following[side])
            if bulges[side] or chord < SAME_POINT:
                cause = "is already an arc" if bulges[side] else "has no length"
                raise WrongValue("arcs", f"the side from that point {cause}. Check from_point.", item)
            bulges[side] = 2 * arc.rise / chord * (1 if anticlockwise else -1)
        return bulges

    @rule
    def _has_a_shape(self) -> Findings:
        _ = self.outline
        for warning in self.imported.warnings if self.imported else ():
            yield Caution("file", warning)
        if self.imported and self.imported.outline.mesh is not None:
            yield Unused(_OF_A_DRAWING, "with a mesh file")
            if self.holes:
                yield Caution("holes", "with added holes only the mesh's outline is kept, and meshed afresh.")
        for item, arc in enumerate(self.arcs, 1):
            if 0 < abs(arc.rise) * 1000 <= max(self.outline.width, self.outline.height):
                yield Caution("arcs", f"arc {item} is nearly straight. If its rise is in metres, use rise_m.")
