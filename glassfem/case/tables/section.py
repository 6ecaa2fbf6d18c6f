"""The tables of a frame section's own TOML file, and [[frame.materials]] for a DXF or THERM file."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import shapely

from glassfem.case.schema import syntax
from glassfem.case.schema.findings import Findings, WrongValue, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.reading import Reading, choose_from
from glassfem.case.schema.table import Table, TableList
from glassfem.case.schema.units import CONDUCTIVITY, DENSITY, SPECIFIC_HEAT
from glassfem.case.schema.value_types import Choice, KeyLocation, ListOf, Number, PointValue, Text, Whole
from glassfem.errors import InputError
from glassfem.files import read_text
from glassfem.frames.readers.placing import GLASS, IGNORED
from glassfem.frames.sections.materials import (
    AIR,
    MATERIALS,
    OTHER_NAMES,
    VENTILATED_AIR,
    Material,
    material_named,
)
from glassfem.frames.sections.overlay import area_within, crossing_of
from glassfem.frames.sections.section import MAX_PARTS, MAX_POINTS, Part, Section
from glassfem.geometry.loop import place

_FIGURES = ("conductivity", "density", "specific_heat")


class _Made(Table):
    """Something made of a material that is named, or given by its figures, or named with some changed."""

    name: Annotated[str, Key(Text(), "What it is called.")] = ""
    material: Annotated[str | None, Key(Text(), "A material by name.")] = None
    conductivity: Annotated[float | None, Key(Number(CONDUCTIVITY, 0.001, 500), "Its conductivity.")] = None
    density: Annotated[float | None, Key(Number(DENSITY, 0.1, 25_000), "Its density.")] = None
    specific_heat: Annotated[float | None, Key(Number(SPECIFIC_HEAT, 50, 20_000), "Its specific heat.")] = (
        None
    )

    @property
    def _called(self) -> str:
        return f'"{self.name}"' if self.name else "this"

    @property
    def made_of(self) -> Material:
        """The material. Without `material` or all three figures, the `name` may be a material's."""
        figures = {name: value for name in _FIGURES if (value := getattr(self, name)) is not None}
        if len(figures) == len(_FIGURES):
            return Material(self.material or self.name or "unnamed", **figures)
        known = material_named(self.material or self.name)
        if known is None:
            raise WrongValue(
                next(name for name in _FIGURES if name not in figures) if figures else "material",
                f"this is missing, so the material of {self._called} is unknown. Give conductivity_w_mk, "
                f"density_kg_m3 and specific_heat_j_kgk, or a material: {', '.join(MATERIALS)}.",
            )
        if known in (AIR, VENTILATED_AIR) and "conductivity" not in figures:
            return known
        return replace(known, **figures)


class PartTable(_Made):
    """[[part]]: one piece of a section."""

    points: Annotated[
        tuple[tuple[float, float], ...],
        Key(
            ListOf(PointValue(), "points", 3, MAX_POINTS),
            "Its corners [x, z], in order round it.",
            stem="polygon",
        ),
    ]

    @property
    def _called(self) -> str:
        return f"the part{f' {super()._called}' if self.name else ''} from {place(self.points[0])}"

    @rule
    def _has_a_material(self) -> Findings:
        if self.material is not None and material_named(self.material) is None:
            remedy = choose_from(self.material, MATERIALS)
            raise WrongValue(
                "material", f"the material of {self._called} is unknown. {remedy} Or give its figures."
            )
        _ = self.made_of
        yield from ()

    @rule
    def _has_an_area(self) -> Findings:
        if fault := crossing_of(shapely.Polygon(self.points)):
            tiny = shapely.LineString(self.points).length < 1e-3
            remedy = "Check its unit of length." if tiny else "Give its corners in order round it."
            yield WrongValue("points", f"{self._called} {fault}. {remedy}")


class SectionFile(Table):
    """A section's TOML file."""

    format: Annotated[int, Key(Whole(1, 1), "The version of the file's format.")] = 1
    title: Annotated[str, Key(Text(), "A name for reports.")] = ""
    part: Annotated[
        tuple[PartTable, ...],
        Key(
            TableList(PartTable, "parts", least=1, most=MAX_PARTS),
            "One [[part]] for each piece of the frame.",
        ),
    ]


class LayerMaterial(_Made):
    """The material of a DXF layer, or of what a THERM file calls by this name."""

    name: Annotated[str, Key(Text(), "The layer's name, or the material's in a THERM file.")]
    material: Annotated[
        str | None,
        Key(Choice(*MATERIALS, GLASS, IGNORED, also=OTHER_NAMES), 'A material by name, "glass" or "ignore".'),
    ] = None

    @property
    def meaning(self) -> Material | str:
        """The material, or else GLASS or IGNORED."""
        return self.material if self.material in (GLASS, IGNORED) else self.made_of

    @rule
    def _has_a_material(self) -> Findings:
        _ = self.meaning
        yield from ()


def read_toml_section(path: Path) -> Section:
    """The section in a TOML file. Everything wrong with it is reported in one InputError."""
    reading = Reading(SectionFile, path.parent, path)
    content = syntax.parse(read_text(path), reading)
    if "glass" in content and "part" not in content:
        raise InputError(f"{path}: this is a case file. A section's file holds [[part]] tables.")
    file = SectionFile.read(content, KeyLocation(reading)).after_rules(reading)
    reading.finish()
    parts = [
        Part(
            f'part {number} ("{part.name or part.made_of.name}")',
            area_within(shapely.Polygon(part.points)),
            part.made_of,
        )
        for number, part in enumerate(file.part, 1)
    ]
    return Section(file.title or path.name, tuple(parts))
