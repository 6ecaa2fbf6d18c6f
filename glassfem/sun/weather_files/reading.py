"""A year of weather from a file: EPW, TMY3, or CSV from PVGIS or the NSRDB."""

from pathlib import Path

import numpy as np
import pvlib

from glassfem.arrays import Bools, Floats, Ints
from glassfem.constants import STEFAN_BOLTZMANN
from glassfem.errors import InputError
from glassfem.sun import solar
from glassfem.sun.ranges import require
from glassfem.sun.weather import HOUR, Air, Estimates, Weather
from glassfem.sun.weather_files import estimates, formats, low_sun, quality
from glassfem.sun.weather_files.archives import weather_text
from glassfem.sun.weather_files.records import Records

BUNDLED_PREFIX = "pvlib:"
BUNDLED = {"723170TYA.CSV": "Greensboro, North Carolina", "703165TY.csv": "Sand Point, Alaska"}
MAX_CLOCK_ERROR = 1.5 * HOUR
_CHECK_THE_HEADER = "Check the longitude (east is positive), latitude and time zone in the header."


def weather_path(source: str | Path, folder: Path = Path()) -> Path:
    """The file that `source` names: a path from `folder`, or "pvlib:NAME" for one that pvlib ships."""
    if not str(source).startswith(BUNDLED_PREFIX):
        return folder / source
    for name in BUNDLED:
        if str(source).lower() == (BUNDLED_PREFIX + name).lower():
            return Path(pvlib.__file__).parent / "data" / name
    choices = " or ".join(f'"{BUNDLED_PREFIX}{name}" ({place})' for name, place in BUNDLED.items())
    raise InputError(f"{source}: pvlib ships no such weather file. Use {choices}.")


def read_weather(source: str | Path, folder: Path = Path(), sun_shift: float = 0.0) -> Weather:
    """Read one year, leaving out the hours with missing or impossible values.

    Hour n covers n - 1 to n o'clock in local standard time. The sun stands where it is `sun_shift`
    seconds after the middle of that hour, or after the moment that a CSV file gives; the shift is for files
    that keep another clock. The file may be in a zip archive.
    """
    require("The shift of the sun", sun_shift / HOUR, -24, 24, "hours")
    path = weather_path(source, folder)
    text = weather_text(path)
    try:
        return _year(formats.parse(text), sun_shift)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _year(records: Records, sun_shift: float) -> Weather:
    location = records.location
    year, month, day, cell = _calendar(records.stamps)
    present = np.zeros((len(day), 24), dtype=bool)
    present[cell] = True
    columns = {key: np.full(present.shape, np.nan) for key in records.columns}
    for key, values in records.columns.items():
        columns[key][cell] = values

    dates = solar.to_dates(year, month, day)
    sun = solar.mid_hour_sun(location, dates, records.sun_offset + sun_shift)
    extra, zenith = solar.extraterrestrial(dates), solar.zenith_degrees(sun, location)
    direct, diffuse, total = columns["dni"], columns["dhi"], columns["ghi"]
    possible, adds_up = quality.possible_irradiance(direct, diffuse, total, sun, extra, location)
    no_beam = low_sun.missing_beams(np.where(possible, direct, np.nan), total - diffuse, zenith, adds_up)
    light_ok = possible & (adds_up | no_beam)
    air_ok = quality.within(columns["temp_air"], *quality.AIR_RANGE)
    valid = light_ok & air_ok

    sunny = quality.within(direct, 100, extra) & quality.within(total - diffuse, 0, extra)
    error = quality.clock_error(direct[sunny], (total - diffuse)[sunny], sun[sunny], location)
    warnings = _clock_warning(error, sun_shift)
    # A wrong site or clock makes irradiance impossible. It does not explain rows that are not there.
    doubts_the_site = 2 * np.count_nonzero(~light_ok & np.isfinite(direct + diffuse + total)) > (~valid).sum()
    faults = {
        "no whole row": ~present,
        "irradiance": present & ~light_ok,
        "air temperature": present & ~air_ok,
    }
    causes = ", ".join(f"{cause}: {hours.sum()}" for cause, hours in faults.items() if hours.any())
    quality.require_enough(valid, month, causes, _remedy_for_lost_hours(doubts_the_site, error, sun_shift))
    if causes:
        warnings.append(
            f"{np.count_nonzero(~valid)} of {valid.size} hours of weather are left out for missing or "
            f"impossible values ({causes})."
        )
    if records.steps > 1:
        warnings.append(
            f"The weather file has {records.steps} rows an hour, which are averaged to hours. Bursts of sun "
            "shorter than an hour are smoothed out."
        )
    if no_beam.any():
        direct = np.where(
            no_beam, low_sun.beam_from_global(diffuse, total, zenith, extra, location.altitude), direct
        )
        warnings.append(
            f"{np.count_nonzero(no_beam)} hours of weather have no direct irradiance at low sun, though "
            "their global irradiance holds some. It is estimated from global less diffuse."
        )

    direct = np.where(zenith < 90, direct, 0.0)
    direct, diffuse, total = (np.maximum(estimates.bridge(v, valid), 0) for v in (direct, diffuse, total))
    daylight = solar.split_daylight(direct, diffuse, total, zenith, extra)
    air, counts = _air(columns, valid)
    for hours, what in (
        (counts.sky_temperature, "sky infrared; a clear sky is assumed"),
        (counts.wind, "wind speed; still air is assumed"),
        (counts.snow, "record of snow; snow is assumed in cold spells"),
    ):
        if hours:
            warnings.append(f"{hours} hours of weather have no usable {what}.")
    weight = np.ones(len(day))
    return Weather(location, month, day, weight, True, sun, daylight, air, valid, counts, tuple(warnings))


def _calendar(stamps: Ints) -> tuple[Ints, Ints, Ints, tuple[Ints, Ints]]:
    """Year, month and day of each of 365 or 366 days, and the (day, hour) cell of each row."""
    years, months, days, hours = stamps.T
    leap = np.count_nonzero((months == 2) & (days == 29)) > 1  # one such row is a midnight stamp
    lengths = np.array([31, 28 + leap, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    month = np.repeat(np.arange(1, 13), lengths)
    starts = np.cumsum(lengths) - lengths
    day = np.arange(len(month)) - starts[month - 1] + 1
    index = starts[months - 1] + np.minimum(days, lengths[months - 1]) - 1
    # Days without a row, or with a mere placeholder for the year, take an ordinary one.
    year = np.full(len(month), 2000 if leap else 2001)
    real = (years >= 1800) & (years <= 2200)
    year[index[real]] = years[real]
    return year, month, day, (index, hours - 1)


def _clock_warning(error: float, sun_shift: float) -> list[str]:
    finding = (
        f"irradiance fits a sun that is {abs(error) / 60:.0f} minutes {'later' if error > 0 else 'earlier'} "
        "than the time of its rows"
    )
    if abs(error) > MAX_CLOCK_ERROR:
        raise InputError(
            f"the {finding}. {_CHECK_THE_HEADER} If they are right, the rows keep another clock: "
            f"{_clock_remedy(error, sun_shift)}."
        )
    if abs(error) <= quality.CLOCK_TOLERANCE:
        return []
    return [
        f"The weather file's {finding}, which misplaces the sun on east and west panes. To shift the sun by "
        f"{(error + sun_shift) / 60:+.0f} minutes, {_clock_remedy(error, sun_shift)}."
    ]


def _clock_remedy(error: float, sun_shift: float) -> str:
    return f"set site.sun_shift_h = {round((error + sun_shift) / HOUR, 2) + 0.0:g}"


def _remedy_for_lost_hours(doubts_the_site: bool, error: float, sun_shift: float) -> str:
    if not doubts_the_site:
        return "Use a complete year of weather, or design days."
    clock = f"{_clock_remedy(error, sun_shift)}, or " if abs(error) > quality.CLOCK_TOLERANCE else ""
    return f"{_CHECK_THE_HEADER} If they are right, {clock}use another weather file."


def _air(columns: dict[str, Floats], valid: Bools) -> tuple[Air, Estimates]:
    temperature = estimates.bridge(columns["temp_air"], valid)
    sky = (np.maximum(columns["ghi_infrared"], 0) / STEFAN_BOLTZMANN) ** 0.25
    sky_ok = quality.within(sky - temperature, *quality.SKY_RANGE)
    wind_ok = quality.within(columns["wind_speed"], 0, quality.MAX_WIND)
    snow_ok = quality.within(columns["snow_depth"], 0, quality.MAX_SNOW_DEPTH)
    lying, likely = snow_ok & (columns["snow_depth"] > 0), estimates.likely_snow(temperature)
    if not lying.any():
        # Many files from snowy places hold zero all year, for want of a record.
        snow_ok &= likely == 0
    air = Air(
        temperature,
        estimates.bridge(np.where(sky_ok, sky, estimates.clear_sky_temperature(temperature)), valid),
        estimates.bridge(np.where(wind_ok, columns["wind_speed"], estimates.CALM), valid),
        np.where(snow_ok, lying, likely),
    )
    return air, Estimates(*(int(np.count_nonzero(valid & ~ok)) for ok in (sky_ok, wind_ok, snow_ok)))
