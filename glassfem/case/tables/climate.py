"""[climate]: the defaults are a cold, still, clear morning with the sun square on the pane."""

from typing import Annotated

from glassfem.case.schema.findings import Caution, Findings, Unused, WrongValue, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import Table
from glassfem.case.schema.units import ANGLE, CONDUCTANCE, IRRADIANCE, SPEED, TEMPERATURE
from glassfem.case.schema.value_types import Number
from glassfem.case.tables.analysis import AnalysisTable
from glassfem.case.tables.glass import GlassTable
from glassfem.constants import ZERO_CELSIUS
from glassfem.glazing.unit import Film, Share

_AIR = Number(TEMPERATURE, -90, 100)
_SUN = Number(IRRADIANCE, 0, 10_000)
_FILM = Number(CONDUCTANCE, 0.01, 1000)
_SOLAR_CONSTANT = 1.4  # kW/m²: no sunlight is stronger


class ClimateTable(Table):
    """The air on each side, and the sun. A side without a coefficient takes it from correlations."""

    alternatives = ((("h_out",), ("h_conv_out",)), (("h_in",), ("h_conv_in",)))

    outdoor: Annotated[float, Key(_AIR, "The outdoor air temperature.")] = ZERO_CELSIUS - 10
    indoor: Annotated[float, Key(_AIR, "The indoor air temperature.")] = ZERO_CELSIUS + 20
    irradiance: Annotated[float, Key(_SUN, "All the sun on the pane.")] = 1000.0
    diffuse: Annotated[float, Key(_SUN, "The part of it that still reaches shade.")] = 0.0
    incidence: Annotated[float, Key(Number(ANGLE, 0, 90), "The sun's angle from the pane's normal.")] = 0.0
    wind: Annotated[float, Key(Number(SPEED, 0, 60), "The wind speed outdoors.")] = 0.0
    h_out: Annotated[float | None, Key(_FILM, "Total coefficient outdoors.", absent="correlations")] = None
    h_in: Annotated[float | None, Key(_FILM, "Total coefficient indoors.", absent="correlations")] = None
    h_conv_out: Annotated[float | None, Key(_FILM, "Convection alone, outdoors.")] = None
    h_conv_in: Annotated[float | None, Key(_FILM, "Convection alone, indoors.")] = None

    @property
    def film_out(self) -> Film:
        """The outdoor surface coefficient."""
        return Film(self.h_out, self.h_conv_out)

    @property
    def film_in(self) -> Film:
        """The indoor surface coefficient."""
        return Film(self.h_in, self.h_conv_in)

    @rule
    def _sun(self) -> Findings:
        if 0 < self.irradiance <= _SOLAR_CONSTANT:
            yield Caution("irradiance", "this is next to no sun. If it is in kW/m², use irradiance_kw_m2.")
        if self.diffuse > self.irradiance * (1 + 1e-9):
            yield WrongValue(
                "diffuse",
                f"this is more than the total irradiance of {self.irradiance:g} W/m², which includes it. "
                "Lower it, or give irradiance_w_m2 as direct plus diffuse.",
            )

    @rule
    def _unused_keys(
        self, analysis: AnalysisTable, glass: tuple[GlassTable, ...], shadow: tuple[Table, ...]
    ) -> Findings:
        if self.given("h_out", "h_conv_out"):
            yield Unused(("wind",), "when the outdoor coefficient is given")
        if analysis.kind == "year":
            yield Unused(
                ("outdoor", "irradiance", "diffuse", "incidence", "wind"), "when [site] gives the weather"
            )
        for side in ("out", "in"):
            if self.given(f"h_conv_{side}"):
                yield Unused((f"h_{side}",), "when convection is given")
        if all(isinstance(each.product.optics, Share) for each in glass):
            yield Unused(("incidence",), "on glass given by its absorptance")
            if not shadow and self.diffuse:
                yield Unused(("diffuse",), "without a shadow, on glass given by its absorptance")
        if self.diffuse >= self.irradiance:
            yield Unused(("incidence",), "without direct sun: diffuse light has no angle")
