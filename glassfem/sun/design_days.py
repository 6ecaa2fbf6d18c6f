"""Clear-sky design days, for a site without a weather file.

The 21st of each month stands for that month. The irradiance is pvlib's Ineichen clear-sky model. The air's
temperature at dawn follows a cosine through the year, and through each day it is

    T = T_dawn + swing × (1 - cos φ) / 2

where φ runs evenly from 0 at 06:00 to π at 15:00 solar time, and on to 2π at the next 06:00.
"""

import math

import numpy as np
import pvlib

from glassfem.arrays import Floats
from glassfem.constants import ZERO_CELSIUS
from glassfem.sun import solar
from glassfem.sun.ranges import require, require_angle
from glassfem.sun.weather import HOUR, Air, Location, Weather
from glassfem.sun.weather_files import estimates

# Cautious choices: the swing of a cloudless day inland, and the Linke turbidity of very clean, dry air.
SWING = 15.0
TURBIDITY = 1.8
# Clean air gives the most direct light but the least diffuse, so that is taken from an ordinary clear sky.
DIFFUSE_TURBIDITY = 3.0
COLDEST_HOUR, WARMEST_HOUR = 6.0, 15.0  # solar time
MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def design_days(
    latitude: float,
    longitude: float,
    winter: float,
    summer: float,
    swing: float = SWING,
    altitude: float = 0.0,
    utc_offset: float | None = None,
    turbidity: float = TURBIDITY,
) -> Weather:
    """The 21st of each month, cloudless and still, each standing for every day of its month.

    Angles are in radians and temperatures in kelvin. `winter` is the dawn temperature of the coldest
    month (January in the north, July in the south) and `summer` the afternoon temperature of the warmest;
    a cosine joins them. Each day rises by `swing`, or by `summer - winter` if that is less. Irradiance is
    pvlib's Ineichen model. `utc_offset`, in seconds, is by default that of the nearest 15° meridian.
    """
    require_angle("The longitude", longitude, -180, 180)
    require("The winter temperature", winter - ZERO_CELSIUS, -90, 60, "°C")
    require("The summer temperature", summer - ZERO_CELSIUS, winter - ZERO_CELSIUS, 60, "°C")
    require("The daily swing", swing, 0, 40, "K")
    require("The turbidity", turbidity, 1, 8)
    solar_offset = math.degrees(longitude) / 15
    if utc_offset is None:
        utc_offset = round(solar_offset) * HOUR
    location = Location(latitude, longitude, utc_offset, altitude, "clear-sky design days")
    month, day = np.arange(1, 13), np.full(12, 21)
    dates = solar.to_dates(2001, month, day)
    sun, extra = solar.mid_hour_sun(location, dates), solar.extraterrestrial(dates)
    zenith = solar.zenith_degrees(sun, location)
    daylight = solar.split_daylight(*_clear_sky(zenith, extra, altitude, turbidity), zenith, extra)

    swing = min(swing, summer - winter)
    season = (1 - np.cos(math.tau * (month - (1 if latitude >= 0 else 7)) / 12)) / 2
    dawn = winter + (summer - swing - winter) * season
    hours = (np.arange(24) + 0.5 + solar_offset - utc_offset / HOUR - COLDEST_HOUR) % 24
    phase = np.interp(hours, [0, WARMEST_HOUR - COLDEST_HOUR, 24], [0, math.pi, math.tau])
    temperature = dawn[:, None] + swing * (1 - np.cos(phase)) / 2
    air = Air(
        temperature,
        estimates.clear_sky_temperature(temperature),
        np.full_like(temperature, estimates.CALM),
        estimates.likely_snow(temperature, consecutive=False),
    )
    weight = np.array(MONTH_LENGTHS, dtype=float)
    return Weather(location, month, day, weight, False, sun, daylight, air, np.ones((12, 24), dtype=bool))


def _clear_sky(
    zenith: Floats, extra: Floats, altitude: float, turbidity: float
) -> tuple[Floats, Floats, Floats]:
    """Direct normal, diffuse and global horizontal irradiance."""
    day_zenith = np.minimum(zenith, 89.99)
    relative = pvlib.atmosphere.get_relative_airmass(day_zenith)
    airmass = pvlib.atmosphere.get_absolute_airmass(relative, pvlib.atmosphere.alt2pres(altitude))
    clean, hazy = (
        pvlib.clearsky.ineichen(day_zenith, airmass, linke, altitude, extra)
        for linke in (turbidity, max(turbidity, DIFFUSE_TURBIDITY))
    )
    # The model's altitude terms outgrow the sun itself on high mountains.
    direct = np.minimum(clean["dni"], 0.95 * extra) * (zenith < 90)
    diffuse = hazy["dhi"] * (zenith < 90)
    return direct, diffuse, diffuse + direct * np.cos(np.radians(day_zenith))
