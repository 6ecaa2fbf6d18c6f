"""The sun's position and the sky's brightness at each mid-hour, from pvlib.

The position comes from NREL's solar position algorithm (SPA). The Perez model splits the diffuse horizontal
irradiance D into three parts, with its coefficients F1 and F2 and the zenith angle z:

    dome = D (1 - F1),    horizon band = D F2,    circumsolar normal = D F1 / max(cos z, cos 85°)

None of them depends on the pane's orientation, so they are found once for a whole year.
"""

import math

import numpy as np
import pvlib
from numpy.typing import NDArray

from glassfem.arrays import Floats, Ints
from glassfem.sun.motion import refract
from glassfem.sun.orientation import angles, direction
from glassfem.sun.weather import HOUR, Daylight, Location

Dates = NDArray[np.datetime64]


def to_dates(year: Ints | int, month: Ints, day: Ints) -> Dates:
    """Calendar dates. 29 February of a common year becomes 1 March."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    return months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")


def mid_hour_sun(location: Location, dates: Dates, shift: float = 0.0) -> Floats:
    """Unrefracted directions (days, 24, 3) of the sun, `shift` seconds after the middle of each hour."""
    midnight = dates.astype("datetime64[s]").astype(float) - location.utc_offset
    unix_time = (midnight[:, None] + (np.arange(24) + 0.5) * HOUR + shift).ravel()
    latitude, longitude = math.degrees(location.latitude), math.degrees(location.longitude)
    # Pressure, temperature and refraction act only on the apparent angles, which are not used.
    _, _, _, elevation, azimuth, _ = pvlib.spa.solar_position(
        unix_time, latitude, longitude, location.altitude, 1013.25, 12.0, 67.0, 0.5667, numthreads=1
    )
    return direction(np.radians(azimuth), np.radians(elevation)).reshape(-1, 24, 3)


def extraterrestrial(dates: Dates) -> Floats:
    """Normal irradiance (days, 1) above the atmosphere, W/m²."""
    day_of_year = (dates - dates.astype("datetime64[Y]")).astype(float) + 1
    return np.asarray(pvlib.irradiance.get_extra_radiation(day_of_year))[:, None]


def zenith_degrees(sun: Floats, location: Location) -> Floats:
    """The apparent zenith angle, as pvlib takes it."""
    return 90 - np.degrees(angles(refract(sun, location))[1])


def split_daylight(direct: Floats, diffuse: Floats, total: Floats, zenith: Floats, extra: Floats) -> Daylight:
    """Add the parts of the Perez sky to direct normal, diffuse and global horizontal irradiance.

    With the sun below the horizon there is no direct light and the sky is uniform. Direct and
    circumsolar light together never exceed `extra`, the irradiance above the atmosphere.
    """
    up = zenith < 90
    direct = np.where(up, direct, 0.0)
    bright = up & (diffuse > 0)
    z, bright_diffuse = zenith[bright], diffuse[bright]
    bright_extra = np.broadcast_to(extra, zenith.shape)[bright]
    airmass = pvlib.atmosphere.get_relative_airmass(z)
    # A wall that faces the sun receives D (1 - F1) / 2 from the dome and D F2 from the band.
    wall = pvlib.irradiance.perez(
        90.0, 0.0, bright_diffuse, direct[bright], bright_extra, z, 0.0, airmass, return_components=True
    )
    parts = {name.removeprefix("poa_"): values for name, values in wall.items()}
    dome, band, circumsolar = diffuse.copy(), np.zeros_like(diffuse), np.zeros_like(diffuse)
    dome[bright], band[bright] = 2 * parts["isotropic"], parts["horizon"]
    cos_zenith = np.cos(np.radians(np.minimum(z, 85)))
    circumsolar[bright] = np.clip(
        (bright_diffuse - dome[bright]) / cos_zenith, 0, bright_extra - direct[bright]
    )
    return Daylight(direct, diffuse, total, circumsolar, dome, band)
