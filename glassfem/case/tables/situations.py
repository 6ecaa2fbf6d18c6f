"""[[patch]], [blind], [[backing]], [overlap] and [[heater]]: what is put on or near the glass."""

from functools import cached_property
from typing import Annotated

import shapely

from glassfem.case.schema.findings import Caution, Default, Findings, Unused, WrongValue, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.units import CONDUCTANCE, LENGTH, RESISTANCE, TEMPERATURE
from glassfem.case.schema.value_types import Choice, Flag, Fraction, Number, PolygonValue, Whole
from glassfem.case.tables.areas import AreaTable
from glassfem.case.tables.glass import GlassTable
from glassfem.case.tables.pane import XY
from glassfem.constants import ZERO_CELSIUS
from glassfem.glazing import situations, unit

_GAP = Number(LENGTH, 1, 2000)
_EMISSIVITY = Key(Fraction(0.001), "Its hemispherical emissivity.")
_BEYOND = 0.01  # metres: an area that stands for the whole pane reaches this far past it


class SituationTable(AreaTable):
    """A polygon on the pane, or without one the whole pane."""

    points: Annotated[
        tuple[XY, ...],
        Key(PolygonValue(), "The corners of the area.", stem="polygon", absent="the whole pane"),
    ] = ()

    def region(self, glass: shapely.Polygon) -> shapely.Polygon:
        """The area on this glass."""
        return self.polygon if self.points else self._box(glass)

    @staticmethod
    def _box(
        glass: shapely.Polygon, left: float = 0.0, right: float = 0.0, bottom: float = 0.0
    ) -> shapely.Polygon:
        """The pane's bounding box, less these shares of it."""
        _, _, width, height = glass.bounds
        low = (left * width or -_BEYOND, bottom * height or -_BEYOND)
        return shapely.box(*low, width - (right * width or -_BEYOND), height + _BEYOND)

    @property
    def situation(self) -> situations.Situation:
        """What the energy balance takes."""
        raise NotImplementedError


def _conserves_light(transmittance: float, reflectance: float) -> Findings:
    if transmittance + reflectance > 1 + 1e-9:
        yield WrongValue(
            "reflectance", f"with a transmittance of {transmittance:g} this is over 1. Lower one of them."
        )


class PatchTable(SituationTable):
    """Film, vinyl, paint or frit. The figures are the material's own; the default is black and opaque."""

    alternatives = ((("transmittance",), ("absorptance",)),)

    kind: Annotated[
        str,
        Key(
            Choice(
                "film",
                "vinyl",
                "paint",
                "frit",
                also={"enamel": "frit", "ceramic-frit": "frit", "foil": "film"},
            ),
            "Frit is fired on, and weakens an edge that it comes near.",
        ),
    ] = "vinyl"
    surface: Annotated[int, Key(Whole(1, 24), "The surface that it is on, from 1 outdoors.")]
    transmittance: Annotated[float, Key(Fraction(), "Its solar transmittance.", derived=True)]
    absorptance: Annotated[float | None, Key(Fraction(), "Its solar absorptance, in place of that.")] = None
    reflectance: Annotated[float, Key(Fraction(), "Its solar reflectance.")] = 0.0
    emissivity: Annotated[float, _EMISSIVITY] = 0.9
    coverage: Annotated[float, Key(Fraction(), "The share of the area that a perforated one covers.")] = 1.0

    @cached_property
    def situation(self) -> unit.Covering:
        return unit.Covering(
            self.surface, self.transmittance, self.reflectance, self.emissivity, self.coverage
        )

    @rule
    def _optics(self) -> Findings:
        if self.absorptance is not None and self.absorptance + self.reflectance > 1 + 1e-9:
            raise WrongValue(
                "absorptance", f"with a reflectance of {self.reflectance:g} this is over 1. Lower one."
            )
        if not self.given("transmittance"):
            passing = 0.0 if self.absorptance is None else 1 - self.absorptance - self.reflectance
            yield Default("transmittance", max(passing, 0.0))
        else:
            yield from _conserves_light(self.transmittance, self.reflectance)

    @rule
    def _is_on_a_surface(self, glass: tuple[GlassTable, ...]) -> Findings:
        if self.surface > 2 * len(glass):
            yield WrongValue(
                "surface", f"the unit has surfaces 1 (outdoors) to {2 * len(glass)}. Choose one."
            )


class BlindTable(SituationTable):
    """An indoor blind or curtain. By default it is fully drawn, across a closed gap."""

    alternatives = ((("points",), ("drawn",)),)

    drawn: Annotated[float, Key(Fraction(0.001), "The share of the height that it covers, from the top.")] = (
        1.0
    )
    reflectance: Annotated[float, Key(Fraction(), "Its solar reflectance.")]
    transmittance: Annotated[float, Key(Fraction(), "Its solar transmittance.")] = 0.0
    emissivity: Annotated[float, _EMISSIVITY] = 0.9
    gap: Annotated[float, Key(_GAP, "Its distance from the glass.")] = 0.05
    ventilated: Annotated[bool, Key(Flag(), "Whether the gap is open to the room at top and bottom.")] = False

    def region(self, glass: shapely.Polygon) -> shapely.Polygon:
        return self.polygon if self.points else self._box(glass, bottom=1 - self.drawn)

    @cached_property
    def situation(self) -> unit.Blind:
        return unit.Blind(self.reflectance, self.transmittance, self.emissivity, self.gap, self.ventilated)

    @rule
    def _optics(self) -> Findings:
        yield Unused(
            ("drawn",) if self.points else () if self.drawn == 1 else ("points",),
            "beside the other way to give its area",
        )
        yield from _conserves_light(self.transmittance, self.reflectance)


class BackingTable(SituationTable):
    """A spandrel or shadow box, by default dark and with about 100 mm of mineral wool.

    If it is ventilated it is furniture, which by default loses heat to the room from both sides.
    """

    reflectance: Annotated[float, Key(Fraction(), "The panel's solar reflectance.")] = 0.1
    emissivity: Annotated[float, _EMISSIVITY] = 0.9
    gap: Annotated[float, Key(Number(LENGTH, 1, 2000, zero=True), "The air gap; 0 if it touches.")] = 0.05
    resistance: Annotated[
        float, Key(Number(RESISTANCE, 0, 20), "The panel's thermal resistance.", derived=True)
    ]
    ventilated: Annotated[bool, Key(Flag(), "Whether the gap is open to the room, as behind furniture.")] = (
        False
    )

    @cached_property
    def situation(self) -> unit.Backing:
        return unit.Backing(self.reflectance, self.emissivity, self.gap, self.resistance, self.ventilated)

    @rule
    def _has_a_resistance(self) -> Findings:
        if not self.given("resistance"):
            yield Default("resistance", 0.0 if self.ventilated and self.gap else unit.Backing.resistance)

    @rule
    def _is_meant_to_be_sealed(self) -> Findings:
        if self.gap == 0:
            yield Unused(("ventilated", "emissivity"), "on a backing that touches the glass")
        elif not self.given("ventilated", "resistance"):
            yield Caution(
                "ventilated",
                "a backing is taken as a sealed, insulated box, which gets very hot. For furniture or "
                "anything that is open to the room, write ventilated = true. For a spandrel, write false.",
            )


class OverlapTable(SituationTable):
    """The other leaf of a sliding door, glazed as this one is."""

    alternatives = ((("points",), ("share", "start")),)

    share: Annotated[float, Key(Fraction(0.001), "The share of the width that the leaves overlap.")] = 1.0
    start: Annotated[
        str, Key(Choice("left", "right"), "The side that it starts from, seen from outdoors.", stem="from")
    ] = "left"
    side: Annotated[
        str,
        Key(
            Choice("indoors", "outdoors", also={"inside": "indoors", "outside": "outdoors"}),
            "Where the other leaf is.",
        ),
    ] = "indoors"
    gap: Annotated[float, Key(_GAP, "The distance between the two leaves' glass.")] = 0.03

    def region(self, glass: shapely.Polygon) -> shapely.Polygon:
        clear = {"right" if self.start == "left" else "left": 1 - self.share}
        return self.polygon if self.points else self._box(glass, **clear)

    @cached_property
    def situation(self) -> unit.SecondLeaf:
        return unit.SecondLeaf("indoors" if self.side == "indoors" else "outdoors", self.gap)

    @rule
    def _unused_keys(self) -> Findings:
        yield Unused(
            ("share", "start") if self.points else () if self.share == 1 else ("points",),
            "beside the other way to give its area",
        )


class HeaterTable(SituationTable):
    """A radiator or warm-air outlet, and the area of glass that it faces."""

    kind: Annotated[
        str,
        Key(
            Choice("radiator", "warm-air", also={"air": "warm-air", "convector": "warm-air"}), "How it heats."
        ),
    ] = "radiator"
    temperature: Annotated[
        float, Key(Number(TEMPERATURE, -20, 400), "Of the radiator's face, or of the air at the glass.")
    ] = ZERO_CELSIUS + 70
    view: Annotated[float, Key(Fraction(), "The share of the glass's view that a radiator fills.")] = 1.0
    convection: Annotated[
        float, Key(Number(CONDUCTANCE, 0.5, 200), "The warm air's convective coefficient.", stem="h_conv")
    ] = 15.0

    @cached_property
    def situation(self) -> situations.Heater:
        if self.kind == "radiator":
            return situations.Radiator(self.temperature, self.view)
        return situations.WarmAir(self.temperature, self.convection)

    @rule
    def _unused_keys(self) -> Findings:
        yield Unused(
            ("convection",) if self.kind == "radiator" else ("view",), f'while the kind is "{self.kind}"'
        )
