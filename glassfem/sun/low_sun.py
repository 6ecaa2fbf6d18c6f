"""The direct light that some weather files leave out while the sun is low.

Files made from reanalysis, such as TMYx, may give no beam near the horizon although their global irradiance
holds one. A low sun strikes a wall squarely, so these hours are kept and their beam is put back.
"""

import numpy as np
import pvlib

from glassfem.arrays import Bools, Floats
from glassfem.sun.design_days import TURBIDITY

LOW_SUN = 15.0
"""The apparent elevation at mid-hour, in degrees, below which a missing beam is put back."""


def lacks_its_beam(direct: Floats, zenith: Floats) -> Bools:
    """The hours with a low sun and no direct irradiance. `zenith` is in degrees."""
    return (direct <= 0) & (zenith > 90 - LOW_SUN)


def beam_from_global(
    diffuse: Floats, total: Floats, zenith: Floats, extra: Floats, altitude: float
) -> Floats:
    """Direct normal irradiance (W/m²) as (global - diffuse) / cos zenith, and at most that of a very clean sky.

    `zenith` is in degrees, `extra` is the irradiance above the atmosphere and `altitude` is in metres.
    """
    zenith = np.minimum(zenith, 89.99)
    airmass = pvlib.atmosphere.get_relative_airmass(zenith) * pvlib.atmosphere.alt2pres(altitude) / 101325
    clean = pvlib.clearsky.ineichen(zenith, airmass, TURBIDITY, altitude, extra)["dni"]
    return np.clip((total - diffuse) / np.cos(np.radians(zenith)), 0, np.minimum(clean, 0.95 * extra))
