"""The report's drawings of the pane, its make-up and its mesh, in SVG."""

from dataclasses import dataclass

import numpy as np
import shapely
from markupsafe import Markup

from glassfem.analysis.pane import Pane
from glassfem.analysis.results.result import Result
from glassfem.arrays import Floats
from glassfem.case import Case
from glassfem.output.outlines import glass_of, polyline
from glassfem.output.report.svg import path, picture, tag, text
from glassfem.output.units import Units

_WIDE, _TALL, _LEFT, _TOP = 300, 320, 30, 10
_GLASS, _LOW_E = "#cfe6f2", "#c0392b"
_SITUATIONS = {
    "Covering": ("Film, vinyl, paint or frit", "#8e44ad"),
    "Blind": ("Blind", "#d4a017"),
    "Backing": ("Backing", "#7f5539"),
    "SecondLeaf": ("Overlapping leaf", "#2e8b57"),
    "Radiator": ("Radiator", "#e8590c"),
    "WarmAir": ("Warm air", "#e8590c"),
}
_MOST_CELLS = 6000


@dataclass(frozen=True)
class Drawing:
    """A picture, and the colours and names of its key."""

    svg: Markup
    key: dict[str, str]


class _Sheet:
    """The pane's bounding box on the page."""

    def __init__(self, glass: shapely.Polygon) -> None:
        self.size = np.array(glass.bounds[2:])
        self.scale = min(_WIDE / self.size[0], _TALL / self.size[1])
        self.width, self.height = self.size * self.scale

    def place(self, points: Floats) -> Floats:
        return np.array([_LEFT, _TOP + self.height]) + points * [self.scale, -self.scale]

    def area(self, shape: shapely.Geometry, colour: str, opacity: float = 1.0) -> Markup:
        rings = shapely.geometrycollections(shapely.get_rings(shapely.get_parts(shape)))
        return path(self.place(polyline(rings)), fill=colour, fill_opacity=opacity, fill_rule="evenodd")

    def line(self, lines: shapely.Geometry, colour: str, width: float) -> Markup:
        return path(self.place(polyline(lines)), stroke=colour, stroke_width=width)

    def whole(self, label: str, parts: list[Markup], units: Units) -> Markup:
        sizes = [
            text(_LEFT + self.width / 2, _TOP + self.height + 18, units.length.exact(self.size[0])),
            text(_LEFT - 10, _TOP + self.height / 2, units.length.exact(self.size[1]), upright=True),
        ]
        return picture(self.width + 2 * _LEFT, self.height + _TOP + 24, label, [*parts, *sizes])


def elevation(result: Result, units: Units) -> Drawing:
    """The pane from outdoors, with its frame, shadows, supports and all that is on or near it."""
    glass, pane, supports = glass_of(result), result.panes[result.governing], Pane(result.case).supports
    sheet, key = _Sheet(glass), {}
    parts = [sheet.area(glass, _GLASS)]
    areas = [(*_SITUATIONS[type(what).__name__], region, 0.45) for region, what in result.case.situations]
    areas += [("Shadow", "#1d2b36", pane.shadow, 0.4), ("Bite of the frame", "#555555", result.bite, 1.0)]
    for name, colour, region, opacity in areas:
        if (part := shapely.intersection(region, glass)).area:
            parts.append(sheet.area(part, colour, opacity))
            key[name] = f"{colour}{round(255 * opacity):02x}"
    parts.append(sheet.line(glass.boundary, "#1d2b36", 0.8))
    held = shapely.union_all(
        [each.shape.boundary if each.shape.area else each.shape for each in supports.all]
    )
    for name, lines, colour in (("Framed edge", result.case.framed, "#222222"), ("Support", held, "#1f6fb2")):
        if not lines.is_empty:
            parts.append(sheet.line(lines, colour, 2.0 if name == "Framed edge" else 4.0))
            key[name] = colour
    x, y = sheet.place(np.array(pane.edge_stress_at))
    parts.append(tag("circle", cx=x, cy=y, r=6, fill="none", stroke="#e00000", stroke_width=2))
    return Drawing(sheet.whole("The pane from outdoors", parts, units), key | {"Peak edge stress": "#e00000"})


def mesh_drawing(result: Result, units: Units) -> Markup | None:
    """The elements of the governing pane's final mesh; None if they are too many to tell apart."""
    fields, sheet = result.panes[result.governing].fields, _Sheet(glass_of(result))
    if len(fields.cells) > _MOST_CELLS:
        return None
    sides = np.unique(np.sort(fields.cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)
    points = np.insert(fields.points[sides], 2, np.nan, axis=1).reshape(-1, 2)
    return sheet.whole("The mesh", [path(sheet.place(points), stroke="#1d2b36", stroke_width=0.3)], units)


def section(case: Case, units: Units) -> Drawing:
    """The make-up in section, to scale across it, with each pane's number."""
    layers, gaps = case.unit.layers, [gap.width for gap in case.unit.cavities]
    scale = min(200 / (sum(layer.thickness for layer in layers) + sum(gaps)), 5000)
    x, parts, key = 40.0, [text(20, 110, "Outdoors", upright=True)], {"Glass": "#9ccbe3"}

    def band(
        start: float, width: float, name: str, colour: str, top: float = 30, height: float = 160
    ) -> None:
        parts.append(tag("rect", x=start, y=top, width=width, height=height, fill=colour))
        key[name] = colour

    for number, layer in enumerate(layers, 1):
        faces = x, x + layer.thickness * scale
        for order, ply in enumerate(layer.stack):
            band(
                x,
                ply.thickness * scale,
                *(("Interlayer", "#f0c36d") if order % 2 else ("Glass", key["Glass"])),
            )
            x += ply.thickness * scale
        parts += [
            text(sum(faces) / 2, 22, str(number)),
            text(sum(faces) / 2 + 4, 196, units.length.exact(layer.thickness), "end", True),
        ]
        for side, emissivity in enumerate((layer.emissivity_front, layer.emissivity_back)):
            if emissivity < 0.6:
                band(faces[side] - 1, 2, "Low-e coating", _LOW_E)
            if any(patch.surface == 2 * number - 1 + side for patch in case.patch):
                band(faces[side] - 3 + 3 * side, 3, *_SITUATIONS["Covering"], top=60, height=80)
        if number <= len(gaps):
            width = gaps[number - 1] * scale
            band(x, width, "Spacer", "#777777", top=168, height=22)
            gases = " + ".join(f"{share:.0%} {gas}" for gas, share in case.unit.cavities[number - 1].gases)
            if width > 14:
                parts.append(
                    text(
                        x + width / 2 + 4,
                        98,
                        "cavity" if case.cavity[number - 1].conductance else gases,
                        upright=True,
                    )
                )
                parts.append(text(x + width / 2 + 4, 196, units.length.exact(gaps[number - 1]), "end", True))
            x += width
    parts.append(text(x + 28, 110, "Indoors", upright=True))
    return Drawing(picture(x + 40, 255, "The make-up in section", parts), key)
