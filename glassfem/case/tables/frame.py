"""[frame]: what covers the edge of the glass."""

from pathlib import Path
from typing import Annotated, Any, Protocol

import shapely
from pydantic import PrivateAttr

from glassfem.case.schema.findings import Caution, Default, Findings, Unused, WrongValue, blame, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import Table, TableList
from glassfem.case.schema.units import CONDUCTANCE, DURATION, LENGTH, TEMPERATURE
from glassfem.case.schema.value_types import (
    LONGEST_MM,
    Choice,
    Edges,
    Fraction,
    KeyLocation,
    ListOf,
    Number,
    PointValue,
)
from glassfem.case.tables.analysis import AnalysisTable
from glassfem.case.tables.cavity import CavityTable
from glassfem.case.tables.frame_sections import BUILT_IN_NAME, DRAWING, THERM, SectionName, layout_in_file
from glassfem.case.tables.pane import FILE_UNITS, XY, PaneTable
from glassfem.case.tables.section import LayerMaterial
from glassfem.errors import InputError
from glassfem.frames.sections.fit_checks import SLACK
from glassfem.frames.sections.fitting import SectionLayout, lay_out
from glassfem.frames.sections.library import LEAST_BITE, MOST_BITE, built_in_section
from glassfem.frames.sections.section import UnitLayers
from glassfem.geometry.bite import bite_region
from glassfem.geometry.outline import SIDES, Outline
from glassfem.glazing.unit import Unit


class _Type(Choice):
    """A simple frame type. The name of a built-in section is sent to its own key."""

    def read(self, raw: Any, location: KeyLocation) -> str:
        try:
            return super().read(raw, location)
        except InputError as error:
            try:
                section = BUILT_IN_NAME.read(raw, location)
            except InputError:
                raise error from None
            raise InputError(
                f'this is a section, not a type. Write section = "{section}" in its place.'
            ) from None


_WORST, _SOLVED = "worst", "section"
_TYPE = _Type(
    *("heat-sink", "conventional", "insulated", "none", _WORST),
    also=dict.fromkeys(("concrete", "masonry", "high-heat-sink"), "heat-sink")
    | dict.fromkeys(("standard", "normal"), "conventional")
    | dict.fromkeys(("insulating", "adiabatic"), "insulated")
    | dict.fromkeys(("frameless", "unframed", "no-frame"), "none"),
)
_STRETCHES = ListOf(ListOf(PointValue(), "ends", 2, 2), "stretches")
_SECTION_KEYS = ("section", "head", "sill", "jambs")


class GlazedCase(Protocol):
    """What a frame's section needs of the case, to be laid out round its glazing."""

    @property
    def unit(self) -> Unit: ...
    @property
    def cavity(self) -> tuple[CavityTable, ...]: ...
    @property
    def analysis(self) -> AnalysisTable: ...


class FrameTable(Table):
    """The frame: a section, or a simple type. With neither, each pane gets its worst frame."""

    alternatives = ((("type",), _SECTION_KEYS),)

    type: Annotated[
        str, Key(_TYPE, "A simple frame, or the worst of the heat sink and the built-in ones.")
    ] = _WORST
    section: Annotated[str | Path | None, Key(SectionName(), "A built-in frame, or a section's file.")] = None
    head: Annotated[str | Path | None, Key(SectionName(), "Another section for the top edge.")] = None
    sill: Annotated[str | Path | None, Key(SectionName(), "Another section for the bottom edge.")] = None
    jambs: Annotated[str | Path | None, Key(SectionName(), "Another section for the two sides.")] = None
    absorptance: Annotated[
        float, Key(Fraction(), "The share of the sun that a section absorbs: 0.3 white, 0.9 black.")
    ] = 0.3
    materials: Annotated[
        tuple[LayerMaterial, ...],
        Key(TableList(LayerMaterial, "materials"), "The materials of a DXF or THERM section, by name."),
    ] = ()
    file_units: Annotated[str | None, Key(FILE_UNITS, "A DXF section's unit of length.")] = None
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

    _in_files: dict[str, SectionLayout] = PrivateAttr({})

    @property
    def is_named(self) -> bool:
        """Whether the case says which frame it has."""
        return self.type != _WORST

    @property
    def sections(self) -> dict[str, str | Path]:
        """The built-in name or the path under each of the keys section, head, sill and jambs that has one."""
        return {key: source for key in _SECTION_KEYS if (source := getattr(self, key))}

    def layouts(self, case: GlazedCase) -> dict[str, SectionLayout]:
        """Each of those `sections`, laid out round the case's unit."""
        return {
            key: self._in_files[key] if isinstance(source, Path) else self.built_in_layout(source, case)
            for key, source in self.sections.items()
        }

    def built_in_layout(self, name: str, case: GlazedCase) -> SectionLayout:
        """The built-in frame of this name, drawn for the case's unit and bite."""
        make_up = _make_up(case)
        return lay_out(built_in_section(name, make_up.thickness, self.bite), make_up)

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
    def _has_a_section_for_every_edge(self) -> Findings:
        if not self.given(*_SECTION_KEYS):
            return
        yield from (Unused(("type",), "with a section"), Default("type", _SOLVED))
        if not (self.given("section") or all(map(self.given, _SECTION_KEYS[1:]))):
            yield WrongValue(
                "section",
                "this is missing. Add the section of the other edges, or give head, sill and jambs.",
            )

    @rule
    def _files_fit_the_unit(self, case: GlazedCase) -> Findings:
        paths = {key: source for key, source in self.sections.items() if isinstance(source, Path)}
        meanings = {each.name.lower(): each.meaning for each in self.materials}
        for key, path in paths.items():
            with blame(key):
                layout = layout_in_file(path, _make_up(case), self.file_units, meanings)
            self._in_files = {**self._in_files, key: layout}
            yield from (Caution(key, note) for note in layout.section.notes)
            for part in layout.through_cavities():
                yield Caution(
                    key,
                    f"{part.name} runs on between the panes, where it conducts as part of the spacer. If the "
                    "real frame does not, draw that part round the unit.",
                )
            for number, (own, cavity) in enumerate(zip(layout.spacers, case.cavity, strict=False), 1):
                if own and cavity.given("spacer", "spacer_conductance"):
                    yield Caution(
                        key, f"it has its own spacer, so cavity.{number}.spacer has no effect there."
                    )
        suffixes = {path.suffix.lower() for path in paths.values()}
        if suffixes.isdisjoint(DRAWING):
            yield Unused(("file_units",), "without a DXF section")
        if suffixes.isdisjoint((*DRAWING, *THERM)):
            yield Unused(("materials",), "without a DXF or THERM section")

    @rule
    def _bites_as_its_sections_do(self) -> Findings:
        built_in = any(isinstance(source, str) for source in self.sections.values())
        if self._in_files:
            cover = max(layout.cover for layout in self._in_files.values())
            touched = max(cover, *(layout.contact for layout in self._in_files.values()))
            drawn = f"the section covers {cover * 1e3:.4g} mm of the glass"
            if self.given("bite") and self.bite < cover - SLACK:
                yield Caution("bite", f"this has no effect, since {drawn}. Remove it.")
            if self.given("bite") and self.bite > touched + SLACK and not built_in:
                yield Caution("bite", f"{drawn}, but all of this bite is taken to get no sun. Remove it.")
            if self.bite < cover or not (self.given("bite") or (built_in and cover < LEAST_BITE)):
                yield Default("bite", cover)
        if built_in and not LEAST_BITE <= self.bite <= MOST_BITE:
            yield WrongValue(
                "bite",
                f"a built-in frame fits a bite from {LEAST_BITE * 1e3:g} to {MOST_BITE * 1e3:g} mm. "
                "Give one, or draw the section.",
            )

    @rule
    def _unused_keys(self, analysis: AnalysisTable) -> Findings:
        when = f'while the frame\'s type is "{self.type}"'
        if self.type == _SOLVED:
            yield Unused(("conductance", "temperature", "lag"), "with a section, which is solved")
        elif self.is_named:
            yield Unused(("absorptance",), when)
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
        if analysis.kind != "year":
            yield Unused(("lag",), f"in a {analysis.kind} analysis")

    @rule
    def _lies_on_the_outline(self, pane: PaneTable | None) -> Findings:
        if pane is None:
            return
        yield pane.edges_named("edges", self.edges)
        for item, ends in enumerate(self.stretches):
            if wrong := pane.off_outline(ends[0]) or pane.off_outline(ends[1]):
                yield WrongValue("stretches", wrong, item)

    @rule
    def _leaves_glass_exposed(self, pane: PaneTable | None) -> Findings:
        if pane is None or self.type == "none":
            return
        outline, framed = pane.outline, self.lines(pane.outline)
        if framed.is_empty:
            yield Caution("edges", 'no edge is framed. Name the framed edges, or write type = "none".')
        elif framed.distance(outline.polygon.point_on_surface()) <= self.bite * (1 + 1e-6):
            exposed = outline.polygon.area - bite_region(outline, framed, self.bite).area
            if exposed <= 1e-6 * outline.area:
                yield WrongValue(
                    "bite",
                    f"a bite of {self.bite * 1e3:g} mm leaves none of the {outline.width * 1e3:g} by "
                    f"{outline.height * 1e3:g} mm pane exposed. Give a smaller one, or check the pane's "
                    "size.",
                )


def _make_up(case: GlazedCase) -> UnitLayers:
    return UnitLayers.of(case.unit, lumped=case.analysis.through_thickness == "lumped")
