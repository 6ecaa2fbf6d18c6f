"""[analysis]: what is solved."""

from typing import Annotated

from glassfem.case.schema.findings import Default, Findings, Unused, blame, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.reading import squeezed
from glassfem.case.schema.table import Table
from glassfem.case.schema.units import ABSOLUTE_TEMPERATURE
from glassfem.case.schema.value_types import Choice, Flag, Number, Text
from glassfem.case.tables.glass import GlassTable
from glassfem.glazing.unit import WEIGHTINGS, Spectral, Weighting

_BUILT_IN = "built-in"
_KIND = Choice(
    *("steady", "sudden-sun", "year"),
    also={"steady-state": "steady", "transient": "sudden-sun", "annual": "year", "yearly": "year"},
)
_SPECTRUM = Choice(*WEIGHTINGS, also={"g173": "astm-g173", "astm": "astm-g173", "black-body": "lamp"})


class AnalysisTable(Table):
    """The kind of analysis, and the models that it uses."""

    kind: Annotated[str, Key(_KIND, "By default sudden-sun, or year with a [site].", derived=True)]
    through_thickness: Annotated[
        str, Key(Choice("resolved", "lumped"), "Whether the glass resists heat through its thickness.")
    ] = "resolved"
    absorption: Annotated[
        str, Key(Choice("uniform", "exponential"), "Where in the thickness the sun is absorbed.")
    ] = "uniform"
    core: Annotated[str, Key(Text(), "The glazing core: built-in, or a plugin's name.")] = _BUILT_IN
    spectrum: Annotated[Weighting, Key(_SPECTRUM, "The spectrum that weights spectral optics.")] = "en410"
    lamp: Annotated[
        float, Key(Number(ABSOLUTE_TEMPERATURE, 1000, 10_000), "The lamp's black-body temperature.")
    ] = 3000.0
    exhaustive: Annotated[bool, Key(Flag(), "Solve every step of a year in full.")] = False

    @rule
    def _has_a_kind(self, describes_a_year: bool) -> Findings:
        if not self.given("kind"):
            yield Default("kind", "year" if describes_a_year else "sudden-sun")

    @rule
    def _has_a_core(self) -> Findings:
        name = _BUILT_IN if squeezed(self.core) == squeezed(_BUILT_IN) else self.core.lower()
        if name != _BUILT_IN:
            from glassfem.glazing.core import load_core

            with blame("core"):
                load_core(name)
        yield Default("core", name)

    @rule
    def _unused_keys(self, glass: tuple[GlassTable, ...]) -> Findings:
        if self.kind != "year":
            yield Unused(("exhaustive",), f"in a {self.kind} analysis")
        if self.through_thickness == "lumped" and self.absorption == "exponential":
            yield Unused(("absorption",), 'while through_thickness is "lumped"')
        if self.spectrum != "lamp":
            yield Unused(("lamp",), 'unless spectrum is "lamp"')
        if not any(isinstance(each.product.optics, Spectral) for each in glass):
            yield Unused(("spectrum", "lamp"), "while no glass has spectral data")
