"""[site]: the weather, and the way the pane faces."""

import math
from pathlib import Path
from typing import Annotated, Any

from glassfem.case.schema.findings import Findings, Unused, WrongValue, rule
from glassfem.case.schema.keys import Key, keys_of
from glassfem.case.schema.table import Table
from glassfem.case.schema.units import ANGLE, DISTANCE, DURATION, PLAIN, TEMPERATURE, TEMPERATURE_DIFFERENCE
from glassfem.case.schema.value_types import Choice, File, Fraction, KeyLocation, Number
from glassfem.case.tables.analysis import AnalysisTable

_NEEDED = ("latitude", "longitude", "winter", "summer")
_DESIGN = (*_NEEDED, "swing", "altitude", "utc_offset")
_AIR = Number(TEMPERATURE, -90, 60)


class WeatherFile(File):
    """A path, or "pvlib:NAME" for a file that comes with pvlib."""

    def read(self, raw: Any, location: KeyLocation) -> Path:
        if not (isinstance(raw, str) and raw.strip().lower().startswith("pvlib:")):
            return super().read(raw, location)
        from glassfem.sun.weather_files.reading import weather_path

        return weather_path(raw.strip().lower())


class SiteTable(Table):
    """The place of the pane. Outside a year's analysis only the tilt and the altitude can count."""

    alternatives = ((("weather_file", "sun_shift"), _DESIGN),)

    weather_file: Annotated[
        Path | None, Key(WeatherFile(), "A year of weather: EPW, TMY3, PVGIS or NSRDB, also in a zip.")
    ] = None
    sun_shift: Annotated[
        float, Key(Number(DURATION, -24, 24), "Corrects a file that keeps another clock.")
    ] = 0.0
    latitude: Annotated[float | None, Key(Number(ANGLE, -90, 90), "For design days; north is positive.")] = (
        None
    )
    longitude: Annotated[
        float | None, Key(Number(ANGLE, -180, 180), "For design days; east is positive.")
    ] = None
    winter: Annotated[float | None, Key(_AIR, "The dawn temperature of the coldest month.")] = None
    summer: Annotated[float | None, Key(_AIR, "The afternoon temperature of the warmest month.")] = None
    swing: Annotated[float, Key(Number(TEMPERATURE_DIFFERENCE, 0, 40), "The rise through a design day.")] = (
        15.0
    )
    altitude: Annotated[float, Key(Number(DISTANCE, -400, 6000), "The height above the sea.")] = 0.0
    utc_offset: Annotated[
        float | None,
        Key(Number(DURATION, -12, 14), "The clock's offset.", absent="the nearest 15° meridian's"),
    ] = None
    azimuth: Annotated[float | None, Key(Number(ANGLE, 0, 360), "The way it faces: 0° north, 90° east.")] = (
        None
    )
    tilt: Annotated[float, Key(Number(ANGLE, 0, 180), "0° for a roof light, 90° for a wall.")] = math.pi / 2
    albedo: Annotated[float, Key(Fraction(), "The ground's solar reflectance.")] = 0.2
    snow_albedo: Annotated[float, Key(Fraction(), "That of snow. With albedo alone, snow is ignored.")] = 0.7
    sky: Annotated[str, Key(Choice("perez", "isotropic"), "The model of diffuse sky light.")] = "perez"
    wind_factor: Annotated[
        float, Key(Number(PLAIN, 0, 3), "The share of the station's wind that reaches the glass.")
    ] = 0.25

    @property
    def only_places(self) -> bool:
        """Whether the file gives the tilt or the altitude, and nothing of a year."""
        return self.given("tilt", "altitude") and not self.given(*_year_keys())

    @property
    def snow(self) -> float | None:
        """The albedo while snow lies; None if the given albedo holds all year."""
        return None if self.given("albedo") and not self.given("snow_albedo") else self.snow_albedo

    @property
    def design_climate(self) -> tuple[Any, ...]:
        """The arguments of `design_days`."""
        return tuple(getattr(self, name) for name in _DESIGN)

    @rule
    def _has_what_a_year_needs(self, analysis: AnalysisTable) -> Findings:
        if analysis.kind != "year":
            yield Unused(_year_keys(), f"in a {analysis.kind} analysis")
            return
        yield Unused(_DESIGN if self.given("weather_file") else ("sun_shift",), "with this source of weather")
        yield Unused(() if self.snow is not None else ("snow_albedo",), "with albedo")
        if self.azimuth is None and 0 < self.tilt < math.pi:
            yield WrongValue("azimuth", "this is missing. Add the way that the pane faces: 0 north, 90 east.")
        if self.given("weather_file"):
            return
        if not self.given(*_DESIGN):
            raise WrongValue(
                "weather_file",
                "this is missing. Add it, or for clear-sky design days latitude_deg, longitude_deg, winter_c "
                "and summer_c.",
            )
        for name in _NEEDED:
            if getattr(self, name) is None:
                yield WrongValue(name, "this is missing. Design days need it: add it, or give weather_file.")
        if self.winter and self.summer and self.summer < self.winter:
            yield WrongValue(
                "summer", "this is colder than the winter. Give the warmest month's, in either hemisphere."
            )


def _year_keys() -> tuple[str, ...]:
    return tuple(name for name in keys_of(SiteTable) if name not in ("tilt", "altitude"))
