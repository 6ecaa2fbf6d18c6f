"""The whole case: its tables, the rules between them, and the ways to get one."""

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import shapely
from pydantic import PrivateAttr

from glassfem.case.changes import plain, steps_to
from glassfem.case.idle_keys import idle_keys
from glassfem.case.layer_changes import changed_content
from glassfem.case.make_up.echo import doubts_about, reading_of
from glassfem.case.make_up.layer_tables import expanded
from glassfem.case.schema import syntax
from glassfem.case.schema.findings import Caution, Error, Findings, blame, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.reading import Reading
from glassfem.case.schema.table import OneTable, Table, TableList
from glassfem.case.schema.units import PLAIN
from glassfem.case.schema.value_types import Spot, Text, Whole
from glassfem.case.tables.analysis import AnalysisTable
from glassfem.case.tables.areas import ShadowTable
from glassfem.case.tables.cavity import CavityTable
from glassfem.case.tables.check import CheckTable, OutputTable
from glassfem.case.tables.climate import ClimateTable
from glassfem.case.tables.frame import FrameTable
from glassfem.case.tables.glass import GlassTable
from glassfem.case.tables.material import MaterialTable
from glassfem.case.tables.obstructions import (
    BuildingTable,
    FinTable,
    HorizonTable,
    OverhangTable,
    RevealTable,
)
from glassfem.case.tables.pane import PaneTable
from glassfem.case.tables.site import SiteTable
from glassfem.case.tables.situations import BackingTable, BlindTable, HeaterTable, OverlapTable, PatchTable
from glassfem.case.tables.support import SupportTable
from glassfem.errors import InputError
from glassfem.glazing.situations import Situation
from glassfem.glazing.unit import Unit
from glassfem.sun.obstructions import Obstruction

FORMAT = 1
MAX_LAYERS = 12
# The tension of an edge reaches about this far (m) beyond the bite.
_FRIT_REACH = 0.05


class Case(Table):
    """A validated case. Attributes are the file's keys without their unit, in SI.

    Get one from `load_case` or `parse_case`, and a variant of it from `changed`.
    """

    format: Annotated[int, Key(Whole(1, FORMAT), "The version of the case file's format.")] = FORMAT
    title: Annotated[str, Key(Text(), "A name for reports.")] = ""
    make_up: Annotated[
        str, Key(Text(), 'The layers as the trade writes them, outdoors first: "6 grey / 16 argon / 44.2".')
    ] = ""
    pane: Annotated[PaneTable | None, Key(OneTable(PaneTable), "The shape of the glass.")] = None
    material: Annotated[
        MaterialTable, Key(OneTable(MaterialTable), "The glass as a material; soda-lime by default.")
    ]
    glass: Annotated[
        tuple[GlassTable, ...],
        Key(
            TableList(GlassTable, "layers", least=1, most=MAX_LAYERS),
            "One [[glass]] a pane, outdoors first; or give make_up.",
        ),
    ]
    cavity: Annotated[
        tuple[CavityTable, ...],
        Key(TableList(CavityTable, "cavities", most=MAX_LAYERS - 1), "One between each two panes."),
    ] = ()
    analysis: Annotated[AnalysisTable, Key(OneTable(AnalysisTable), "What is solved.")]
    site: Annotated[SiteTable, Key(OneTable(SiteTable), "The weather and the way the pane faces.")]
    climate: Annotated[ClimateTable, Key(OneTable(ClimateTable), "Air, sun and surface coefficients.")]
    frame: Annotated[FrameTable, Key(OneTable(FrameTable), "What covers the edge of the glass.")]
    shadow: Annotated[
        tuple[ShadowTable, ...], Key(TableList(ShadowTable, "shadows"), "Areas without direct sun.")
    ] = ()
    patch: Annotated[
        tuple[PatchTable, ...], Key(TableList(PatchTable, "patches"), "Film, vinyl, paint or frit.")
    ] = ()
    blind: Annotated[BlindTable | None, Key(OneTable(BlindTable), "An indoor blind or curtain.")] = None
    backing: Annotated[
        tuple[BackingTable, ...], Key(TableList(BackingTable, "backings"), "Spandrels and shadow boxes.")
    ] = ()
    overlap: Annotated[
        OverlapTable | None, Key(OneTable(OverlapTable), "The other leaf of a sliding door.")
    ] = None
    heater: Annotated[
        tuple[HeaterTable, ...], Key(TableList(HeaterTable, "heaters"), "Radiators and warm air.")
    ] = ()
    reveal: Annotated[RevealTable | None, Key(OneTable(RevealTable), "The depth of the opening.")] = None
    overhang: Annotated[
        tuple[OverhangTable, ...], Key(TableList(OverhangTable, "overhangs"), "Plates above the pane.")
    ] = ()
    fin: Annotated[tuple[FinTable, ...], Key(TableList(FinTable, "fins"), "Plates beside the pane.")] = ()
    building: Annotated[
        tuple[BuildingTable, ...], Key(TableList(BuildingTable, "buildings"), "Neighbours.")
    ] = ()
    horizon: Annotated[HorizonTable | None, Key(OneTable(HorizonTable), "The skyline.")] = None
    support: Annotated[
        SupportTable, Key(OneTable(SupportTable), "What holds the pane in its plane; free by default.")
    ]
    check: Annotated[CheckTable, Key(OneTable(CheckTable), "The checks, and which gives the verdict.")]
    output: Annotated[OutputTable, Key(OneTable(OutputTable), "Extra results.")]

    _content: dict[str, Any] = PrivateAttr({})
    _folder: Path = PrivateAttr(Path())
    _confined: bool = PrivateAttr(False)
    _path: Path | None = PrivateAttr(None)
    _text: str | None = PrivateAttr(None)
    _changes: dict[str, Any] = PrivateAttr({})
    _warnings: tuple[str, ...] = PrivateAttr(())

    @property
    def path(self) -> Path | None:
        """The file that the case came from, if any."""
        return self._path

    @property
    def text(self) -> str | None:
        """That file's text, without `changes`."""
        return self._text

    @property
    def changes(self) -> dict[str, Any]:
        """The overrides made with `changed` since the case was read."""
        return plain(self._changes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is allowed but may not be meant."""
        return self._warnings

    @property
    def make_up_reading(self) -> str:
        """A sentence that says how `make_up` was understood, and what was assumed. Empty without one."""
        return reading_of(self) if self.make_up else ""

    @cached_property
    def unit(self) -> Unit:
        """The glazing, as tall as the pane, or 1 m without one."""
        return Unit(
            tuple(glass.layer(self.material) for glass in self.glass),
            tuple(cavity.gap for cavity in self.cavity),
            height=1.0 if self.pane is None else self.pane.outline.height,
            tilt=self.site.tilt,
            weighting=self.analysis.spectrum,
            lamp_temperature=self.analysis.lamp,
        )

    @cached_property
    def framed(self) -> shapely.MultiLineString:
        """The stretches of the outline that the frame covers."""
        return shapely.MultiLineString() if self.pane is None else self.frame.lines(self.pane.outline)

    @cached_property
    def situations(self) -> tuple[tuple[shapely.Polygon, Situation], ...]:
        """All that is on or near the glass, each with its area."""
        if self.pane is None:
            return ()
        parts = (*self.patch, self.blind, *self.backing, self.overlap, *self.heater)
        return tuple((part.region(self.pane.outline.polygon), part.situation) for part in parts if part)

    @property
    def enamelled(self) -> frozenset[int]:
        """The panes, from 0, that carry frit near an edge. Frit further in leaves the edges strong."""
        if self.pane is None:
            return frozenset()
        glass, reach = self.pane.outline.polygon, self.frame.bite + _FRIT_REACH
        return frozenset(
            (patch.surface - 1) // 2
            for patch in self.patch
            if patch.kind == "frit" and patch.region(glass).distance(glass.boundary) <= reach
        )

    @property
    def obstructions(self) -> tuple[Obstruction, ...]:
        """All that casts a shadow."""
        shades = (self.reveal, *self.overhang, *self.fin, *self.building, self.horizon)
        return tuple(shade.obstruction for shade in shades if shade)

    def changed(self, changes: Mapping[str, Any]) -> "Case":
        """This case with some keys overridden, validated afresh.

        Keys are dotted and count from 1: `frame.bite_mm`, `glass.1.thickness_in`. One without a table is
        the pane's. An override replaces the same key in other units, and keys that say the same thing
        another way (`diameter_mm` replaces the width and height). None removes a key or a table.

        `make_up` replaces the layers and cavities, before any other change is made to them. A new
        thickness scales a pane's typed optics, unless new ones come with it; `warnings` says how.
        """
        reading = Reading(Case, self._folder, self._path, self._confined)
        case = _build(changed_content(self._content, changes, reading), reading, self._text)
        case._changes = {**self._changes, **plain(changes)}
        return case

    @rule
    def _cavities_part_the_panes(self, case: "Case") -> Findings:
        panes, cavities = len(self.glass), len(self.cavity)
        if cavities != panes - 1:
            yield Error(
                "cavity",
                f"{panes} [[glass]] need {panes - 1} [[cavity]], and there are {cavities}. Give one between "
                "each two panes; a laminate is one [[glass]] with plies_mm.",
            )

    @rule
    def _make_up_names_each_glass(self, case: "Case") -> Findings:
        if self.make_up:
            yield from (Caution("make_up", doubt) for doubt in doubts_about(self))

    @rule
    def _shares_add_up(self, case: "Case") -> Findings:
        shares = [glass.absorptance for glass in self.glass if glass.absorptance is not None]
        if self.make_up and 0 < len(shares) < len(self.glass):
            raise Error(
                "glass",
                "the case gives its glass by absorptance, which holds only in its own unit and not in this "
                'make-up. Name the glass of each pane in make_up, as in "6 grey / 16 / 4 clear".',
            )
        if sum(shares) > 1 + 1e-9:
            yield Error(
                "glass",
                f"the values of absorptance add up to more than 1 ({' + '.join(f'{a:g}' for a in shares)}). "
                "Give each as that pane's share of the incident sun in the assembled unit.",
            )

    @rule
    def _glazing_can_be_built(self, case: "Case") -> Findings:
        with blame("glass"):
            _ = self.unit
        yield from ()


def load_case(path: str | os.PathLike[str], changes: Mapping[str, Any] | None = None) -> Case:
    """The case in a TOML file. Everything wrong with it is reported in one InputError.

    `changes` are as for `Case.changed`. They are made before the case is checked and before any file that
    it names is read, so they can mend it.
    """
    path = Path(path)
    text = syntax.case_text(path)
    reading = Reading(Case, path.absolute().parent, path)
    content = syntax.parse(text, reading)
    case = _build(changed_content(content, changes, reading) if changes else content, reading, text)
    case._changes = plain(changes or {})
    return case


def parse_case(
    mapping: Mapping[str, Any], folder: str | os.PathLike[str] = ".", *, confined: bool = False
) -> Case:
    """The case in a mapping laid out like the file. Its paths are relative to `folder`, and if
    `confined` they must stay inside it."""
    if not isinstance(mapping, Mapping):
        raise InputError("parse_case takes a mapping laid out like a case file. For a file, use load_case.")
    return _build(plain(mapping), Reading(Case, Path(folder).absolute(), confined=confined), None)


def is_key(key: str) -> bool:
    """Whether `Case.changed` knows this dotted key, such as `width_in` or `glass.2.treatment`."""
    try:
        steps_to(Case, key)
    except InputError:
        return False
    return True


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a case file, for editors. It holds each key's type and range, not the rules."""
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "glassfem case"}
    schema = OneTable(Case).schema(PLAIN[0])
    schema["properties"]["make_up"]["type"] = ["string", "number"]
    return head | schema | {"allOf": [{"anyOf": [{"required": ["glass"]}, {"required": ["make_up"]}]}]}


def _build(content: dict[str, Any], reading: Reading, text: str | None) -> Case:
    version = content.get("format")
    if isinstance(version, int) and version > FORMAT:
        message = f"this file is for a newer glassfem; this one reads format {FORMAT}. Upgrade glassfem."
        reading.errors.clear()
        reading.refuse("format", version, message)
        reading.finish()
    case = Case.read(expanded(content, reading), Spot(reading))
    case.apply_rules(case, reading)
    reading.finish()
    for table, unused in idle_keys(case):
        table.record(unused, reading)
    case._content, case._folder, case._path, case._text = content, reading.folder, reading.path, text
    case._confined, case._warnings = reading.confined, tuple(reading.warnings)
    return case
