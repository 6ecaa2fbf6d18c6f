"""The tables of a case, what follows from several of them together, and the rules between them."""

from functools import cached_property
from typing import Annotated

import shapely

from glassfem.case.schema.findings import Findings, WrongValue, blame, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import OneTable, Table, TableList
from glassfem.case.schema.value_types import Text, Whole
from glassfem.case.tables.analysis import AnalysisTable
from glassfem.case.tables.areas import ShadowTable
from glassfem.case.tables.bending import BendingTable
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
from glassfem.glazing.situations import Situation
from glassfem.glazing.unit import Unit
from glassfem.sun.obstructions import Obstruction

FORMAT = 1
MAX_LAYERS = 12
# The tension of an edge reaches about this far (m) beyond the bite.
_FRIT_REACH = 0.05


class CaseTables(Table):
    """One field for each key and table at the top of a case file. Their rules run in this order."""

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
    bending: Annotated[
        BendingTable | None, Key(OneTable(BendingTable), "Cavity pressure, wind, weight and buckling.")
    ] = None
    check: Annotated[CheckTable, Key(OneTable(CheckTable), "The checks, and which gives the verdict.")]
    output: Annotated[OutputTable, Key(OneTable(OutputTable), "Extra results.")]

    @property
    def describes_a_year(self) -> bool:
        """Whether the file has a [site] that gives more than the tilt and the altitude."""
        return self.given("site") and not self.site.only_places

    @property
    def altitude_gives_air_pressure(self) -> bool:
        """Whether the site's altitude stands for `bending.ambient_kpa`."""
        return bool(self.bending and self.cavity and not self.bending.given("ambient"))

    @cached_property
    def unit(self) -> Unit:
        """The glazing, as the functions of `glassfem.glazing` take it.

        Returns
        -------
        Unit
            The layers and cavities from outdoors to indoors, in SI units. Its height [m] is the pane's, or
            1 m if the case has no [pane]. Its tilt [rad] is the site's.
        """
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

    @rule
    def _cavities_part_the_panes(self) -> Findings:
        panes, cavities = len(self.glass), len(self.cavity)
        if cavities != panes - 1:
            yield WrongValue(
                "cavity",
                f"{panes} [[glass]] need {panes - 1} [[cavity]], and there are {cavities}. Give one between "
                "each two panes; a laminate is one [[glass]] with plies_mm.",
            )

    @rule
    def _shares_add_up(self) -> Findings:
        shares = [glass.absorptance for glass in self.glass if glass.absorptance is not None]
        if self.make_up and 0 < len(shares) < len(self.glass):
            raise WrongValue(
                "glass",
                "the case gives its glass by absorptance, which holds only in its own unit and not in this "
                'make-up. Name the glass of each pane in make_up, as in "6 grey / 16 / 4 clear".',
            )
        if sum(shares) > 1 + 1e-9:
            yield WrongValue(
                "glass",
                f"the values of absorptance add up to more than 1 ({' + '.join(f'{a:g}' for a in shares)}). "
                "Give each as that pane's share of the incident sun in the assembled unit.",
            )

    @rule
    def _glazing_can_be_built(self) -> Findings:
        with blame("glass"):
            _ = self.unit
        yield from ()
