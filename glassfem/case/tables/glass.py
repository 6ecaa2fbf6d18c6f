"""[[glass]]: one pane of the unit."""

import math
from dataclasses import fields, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, NamedTuple

from glassfem.case.make_up.laminate_codes import (
    INCH_SIZES_MM,
    USUAL_INTERLAYER_MM,
    Laminate,
    from_code,
    from_overall,
)
from glassfem.case.make_up.trade_words import meaning
from glassfem.case.scaled_optics import ScaledOptics, scaled_optics
from glassfem.case.schema.findings import Caution, Default, Findings, Unused, WrongValue, blame, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import Table
from glassfem.case.schema.units import LENGTH
from glassfem.case.schema.value_types import Choice, File, Flag, Fraction, ListOf, Number, Text
from glassfem.case.tables.material import MaterialTable
from glassfem.case.tables.pane import PaneTable
from glassfem.checks.strength import BENDING_STRENGTHS, EDGE_FACTORS, KIND_FACTORS, Strength
from glassfem.glazing.emissivity import UNCOATED, corrected_emissivity
from glassfem.glazing.light.angular import is_coated
from glassfem.glazing.unit import Broadband, Layer, Ply, Share, Spectral, interlayer

_THICKNESS = Number(LENGTH, 0.2, 200)
_EMISSIVITY = Fraction(0.001)
# Nominal and measured thicknesses differ by up to about this share.
_SAME_THICKNESS = 0.1
_TREATMENT = Choice(
    *BENDING_STRENGTHS,
    also=dict.fromkeys(("tempered", "fully-tempered", "thermally-toughened", "ft", "esg"), "toughened")
    | dict.fromkeys(("esg-h", "vorgespannt", "trempé", "trempe"), "toughened")
    | dict.fromkeys(("semi-tempered", "hs", "tvg", "teilvorgespannt", "durci"), "heat-strengthened")
    | dict.fromkeys(("float", "an", "none", "recuit"), "annealed"),
)
_EDGE = Choice(
    *EDGE_FACTORS,
    also=dict.fromkeys(("cut", "clean-cut", "raw"), "as-cut")
    | dict.fromkeys(("arrissed", "arrised", "swiped", "ground"), "seamed"),
)
_KIND = Choice(
    *KIND_FACTORS, also=dict.fromkeys(("rolled", "textured"), "patterned") | {"wired": "patterned-wired"}
)

OPTICS_FIELDS = (
    "transmittance",
    "reflectance_front",
    "reflectance_back",
    "absorptance",
    "optics_file",
    "name",
)
EMISSIVITY_FIELDS = (
    "emissivity_front",
    "emissivity_back",
    "normal_emissivity_front",
    "normal_emissivity_back",
)


class Product(NamedTuple):
    """A pane's optics, and what its file or the library says besides. None where nothing is said."""

    optics: Broadband | Spectral | Share
    emissivities: tuple[float | None, float | None] = (UNCOATED, UNCOATED)
    thickness: float | None = None
    notes: tuple[str, ...] = ()
    is_laminate: bool = False
    interlayer: float | None = None


class GlassTable(Table):
    """One pane. "Front" faces outdoors as installed. `thickness` includes a laminate's interlayers."""

    alternatives = (
        (
            ("transmittance", "reflectance_front", "reflectance_back"),
            ("absorptance",),
            ("optics_file",),
            ("name",),
        ),
        (("emissivity_front",), ("normal_emissivity_front",)),
        (("emissivity_back",), ("normal_emissivity_back",)),
    )

    thickness: Annotated[float, Key(_THICKNESS, "The whole thickness of the pane.", derived=True)]
    plies: Annotated[
        tuple[float, ...], Key(ListOf(_THICKNESS, "plies", 2, 12), "A laminate's plies, outdoors first.")
    ] = ()
    interlayer: Annotated[float, Key(Number(LENGTH, 0.05, 20), "Each interlayer's thickness.", derived=True)]
    transmittance: Annotated[float | None, Key(Fraction(), "Solar transmittance of this pane alone.")] = None
    reflectance_front: Annotated[float | None, Key(Fraction(), "Solar reflectance from outdoors.")] = None
    reflectance_back: Annotated[float | None, Key(Fraction(), "Solar reflectance from indoors.")] = None
    absorptance: Annotated[float | None, Key(Fraction(), "Its share of the sun in the assembled unit.")] = (
        None
    )
    optics_file: Annotated[Path | None, Key(File(), "A file of measured spectra.")] = None
    name: Annotated[str | None, Key(Text(), "A glass of the built-in library.")] = None
    optics_thickness: Annotated[
        float | None,
        Key(_THICKNESS, "The thickness of glass that the optics are for, if not this pane's."),
    ] = None
    flipped: Annotated[bool, Key(Flag(), "Turn the file's or the library's glass round.")] = False
    emissivity_front: Annotated[float, Key(_EMISSIVITY, "Hemispherical emissivity, front.", derived=True)]
    emissivity_back: Annotated[float, Key(_EMISSIVITY, "Hemispherical emissivity, back.", derived=True)]
    normal_emissivity_front: Annotated[float | None, Key(_EMISSIVITY, "Normal emissivity, front.")] = None
    normal_emissivity_back: Annotated[float | None, Key(_EMISSIVITY, "Normal emissivity, back.")] = None
    treatment: Annotated[str, Key(_TREATMENT, "The heat treatment.")] = "annealed"
    edge: Annotated[str, Key(_EDGE, "The finish of the edge.")] = "as-cut"
    kind: Annotated[str, Key(_KIND, "How the glass was made.")] = "float"

    @property
    def glass_thickness(self) -> float:
        """The thickness without interlayers."""
        return sum(self.plies) or self.thickness

    def layer(self, material: MaterialTable) -> Layer:
        """The pane as the energy balance takes it."""
        thermal = (material.conductivity, material.density, material.specific_heat)
        stack = [part for ply in self.plies for part in (Ply(ply, *thermal), interlayer(self.interlayer))]
        emissivities = (self.emissivity_front, self.emissivity_back)
        return Layer(self.thickness, self._scaled.optics, *emissivities, *thermal, tuple(stack[:-1]))

    @cached_property
    def _scaled(self) -> ScaledOptics:
        """The product's optics at this pane's thickness."""
        product, given_for, thickness = self.product, self.optics_thickness, self.glass_thickness
        if given_for is None and product.thickness:
            thickness = self.thickness if product.is_laminate else thickness
            if abs(thickness / product.thickness - 1) > _SAME_THICKNESS:
                given_for = product.thickness
        if given_for is None or self.name is not None or math.isclose(given_for, thickness, rel_tol=1e-6):
            return ScaledOptics(product.optics)
        coated = is_coated(Layer(thickness, product.optics, self.emissivity_front, self.emissivity_back))
        # Typed figures of a laminate may owe their tint to the interlayer, which thinner plies keep.
        laminated = product.is_laminate or bool(self.plies and not self.optics_file and thickness < given_for)
        return scaled_optics(product.optics, given_for, thickness, is_plain=not (coated or laminated))

    @cached_property
    def product(self) -> Product:
        """The optics as installed, from whichever source the file names, before any scaling."""
        if self.optics_file is None and self.name is None:
            return Product(self._own_optics())
        found = self._measured(self.optics_file) if self.optics_file else self._listed(str(self.name))
        if not self.flipped:
            return found
        return found._replace(optics=_turned(found.optics), emissivities=found.emissivities[::-1])

    def _measured(self, path: Path) -> Product:
        from glassfem.glazing.optics_files import read_optics

        with blame("optics_file"):
            file = read_optics(path)
        emissivities = (file.emissivity_front, file.emissivity_back)
        return Product(
            file.spectral, emissivities, file.thickness, file.notes, file.is_laminate, file.interlayer
        )

    def _listed(self, name: str) -> Product:
        from glassfem.glazing.library import glass

        topic, word = meaning(name) or ("", "")
        with blame("name"):
            layer = glass(word if topic in ("tint", "coating") else name, self.glass_thickness)
        return Product(layer.optics, (layer.emissivity_front, layer.emissivity_back))

    def _own_optics(self) -> Broadband | Share:
        if self.absorptance is not None:
            return Share(self.absorptance)
        names = ("transmittance", "reflectance_front", "reflectance_back")
        figures = [getattr(self, name) for name in names]
        if None in figures:
            raise WrongValue(
                names[figures.index(None)],
                "this is missing. Give transmittance with reflectance_front and reflectance_back, "
                "or one of name, optics_file and absorptance.",
            )
        return Broadband(*figures)

    @rule
    def _reflects_no_more_than_is_left(self) -> Findings:
        for name in ("reflectance_front", "reflectance_back"):
            total = (self.transmittance or 0.0) + (getattr(self, name) or 0.0)
            if total > 1 + 1e-9:
                yield WrongValue(
                    name,
                    f"with transmittance = {self.transmittance:g} this adds up to {total:.4g}, over 1. "
                    "Give the solar figures of this pane alone.",
                )

    @rule
    def _laminate(self) -> Findings:
        if not self.plies:
            yield Unused(("interlayer",), "without plies_mm")
            yield Default("interlayer", 0.0)
            return
        between = self.interlayer if self.given("interlayer") else USUAL_INTERLAYER_MM / 1e3
        total = sum(self.plies) + between * (len(self.plies) - 1)
        yield Default("interlayer", between)
        if self.given("thickness") and abs(self.thickness - total) > 0.05e-3:
            yield WrongValue(
                "thickness",
                f"the plies with {between * 1e3:g} mm interlayers come to {total * 1e3:g} mm. "
                "Leave the thickness out, or correct plies_mm and interlayer_mm.",
            )
        else:
            yield Default("thickness", total)

    @rule
    def _thickness_is_not_a_laminate_code(self) -> Findings:
        key, written = self.as_written("thickness")
        if key != "thickness_mm" or self.given("plies"):
            return
        if self.thickness and (laminate := from_code(str(written))):
            yield WrongValue(
                "thickness",
                f"this is the trade's code for a laminate of {laminate}. For that, give "
                f'{laminate.as_keys()} in its place, or make_up = "{written}". For solid glass this thick, '
                f"give thickness_cm = {written / 10:g}.",
            )

    @rule
    def _has_a_thickness(self) -> Findings:
        if self.given("thickness", "plies"):
            return
        if measured := self.optics_file and self.product.thickness:
            yield Default("thickness", measured)
        else:
            yield WrongValue("thickness", "this is missing. Add it, or plies_mm for a laminate.")

    @rule
    def _has_optics(self) -> Findings:
        if not self.given("optics_file", "name"):
            yield Unused(() if self.given("flipped") else ("flipped",), "with figures of its own")
            if self.flipped:
                yield WrongValue(
                    "flipped",
                    "only a glass from name or optics_file can be turned round. Remove this, and give the "
                    "figures as installed: front faces outdoors.",
                )
        yield from (Caution("optics_file", note) for note in self.product.notes)

    @rule
    def _a_laminate_has_its_plies(self, pane: PaneTable | None) -> Findings:
        if self.given("plies"):
            return
        if self.product.is_laminate:
            request = f"Add plies_mm and interlayer_mm from its data sheet.{_plies_hint(self.product)}"
            if pane is None:
                yield Caution("optics_file", f"this is a laminate, taken as solid glass. {request}")
            else:
                cause = "this is a laminate, whose stress would be too low if it were solved as solid glass."
                yield WrongValue("optics_file", f"{cause} {request}")
            return
        key, written = self.as_written("thickness")
        if key == "thickness_mm" and written not in INCH_SIZES_MM and pane is not None:
            laminate = from_overall(self.thickness * 1e3)
            if laminate and round(written, 1) != written:
                yield Caution(
                    "thickness",
                    f"this is the thickness of a laminate of {laminate}, but it is solved as solid glass, "
                    f"whose stress is a little lower. For the laminate give {laminate.as_keys()}.",
                )

    @rule
    def _has_emissivities(self) -> Findings:
        for side, name in enumerate(("emissivity_front", "emissivity_back")):
            normal = getattr(self, f"normal_{name}")
            if self.given(name):
                continue
            value = self.product.emissivities[side] if normal is None else corrected_emissivity(normal)
            if value is None:
                yield WrongValue(name, f"the optics file does not give it. Add it: {UNCOATED} if uncoated.")
            else:
                yield Default(name, value)

    @rule
    def _optics_suit_the_thickness(self) -> Findings:
        if self.name is not None:
            yield Unused(("optics_thickness",), "with a glass of the library, which has every thickness")
        elif warning := self._scaled.warning:
            yield Caution(next(name for name in OPTICS_FIELDS if self.given(name)), warning)

    @rule
    def _can_be_made(self) -> Findings:
        with blame("treatment"):
            Strength(self.treatment, self.edge, self.kind)
        yield from ()


def _plies_hint(product: Product) -> str:
    """The laminate of two equal plies that has the file's thickness and conductivity."""
    if not (product.thickness and product.interlayer):
        return ""
    ply = round((product.thickness - product.interlayer) * 1e3 / 2, 2)
    laminate = Laminate((ply, ply), round(product.thickness * 1e3 - 2 * ply, 2))
    return f" If its two plies are equal, the file's conductivity suggests {laminate.as_keys()}."


def _turned(optics: Broadband | Spectral | Share) -> Broadband | Spectral | Share:
    """The same optics with every front figure and its back one exchanged."""
    fronts = [field.name for field in fields(optics) if field.name.endswith("_front")]
    pairs = [(front, front.replace("_front", "_back")) for front in fronts]
    return replace(optics, **{a: getattr(optics, b) for pair in pairs for a, b in (pair, pair[::-1])})
