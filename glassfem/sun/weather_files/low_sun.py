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
# A file has the fault if global exceeds diffuse irradiance by this much (W/m²) in this many such hours.
_EXCESS, _HOURS = 10.0, 50


def missing_beams(direct: Floats, level_direct: Floats, zenith: Floats, adds_up: Bools) -> Bools:
    """The hours with a low sun whose direct irradiance is 0, though global less diffuse shows a beam.

    A few such hours come of rounding, and give none, unless in one of them the parts are far from adding up
    to the global irradiance. `level_direct` is global less diffuse, and `zenith` is in degrees.
    """
    missing = (direct <= 0) & (zenith > 90 - LOW_SUN) & (level_direct > _EXCESS)
    is_a_habit = np.count_nonzero(missing & (zenith < 90)) >= _HOURS or (missing & ~adds_up).any()
    return missing & is_a_habit


def beam_from_global(
    diffuse: Floats, total: Floats, zenith: Floats, extra: Floats, altitude: float
) -> Floats:
    """Direct normal irradiance (W/m²) as (global - diffuse) / cos zenith, up to that of a very clean sky.

    `zenith` is in degrees, `extra` is the irradiance above the atmosphere and `altitude` is in metres.
    """
    zenith = np.minimum(zenith, 89.99)
    airmass = pvlib.atmosphere.get_relative_airmass(zenith) * pvlib.atmosphere.alt2pres(altitude) / 101325
    clean = pvlib.clearsky.ineichen(zenith, airmass, TURBIDITY, altitude, extra)["dni"]
    return np.clip((total - diffuse) / np.cos(np.radians(zenith)), 0, np.minimum(clean, 0.95 * extra))
