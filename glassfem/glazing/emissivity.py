"""The hemispherical emissivity ε of a face, from its normal emissivity εn or from its infrared spectrum.

    ε = 1.1887 εn - 0.4967 εn² + 0.2452 εn³,    εn = 1 - ∫ (R + T) B dλ / ∫ B dλ

The first is from EN 12898, second-hand. B is the spectrum of a black body at 283 K.
"""

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.glazing.light.spectra import planck

UNCOATED = 0.837
"""The hemispherical emissivity of uncoated soda-lime glass."""
_ROOM = 283.0  # K
# Infrared data must start by the first wavelength and reach the second (m). The weighting runs to the third.
_STARTS, _REACHES, _ENDS = 5.5e-6, 20e-6, 50e-6


def corrected_emissivity(normal: float) -> float:
    """Convert the normal emissivity of a data sheet to the hemispherical one that a `Layer` takes.

    Parameters
    ----------
    normal : float
        The emissivity at normal incidence, 0 to 1.

    Returns
    -------
    float
        1.1887 εn - 0.4967 εn² + 0.2452 εn³ (EN 12898, second-hand).

    Raises
    ------
    InputError
        If the figure is outside 0 to 1.
    """
    if not 0.0 <= normal <= 1.0:
        raise InputError(f"The normal emissivity is {normal}: give a number from 0 to 1.")
    return normal * (1.1887 - 0.4967 * normal + 0.2452 * normal**2)


def infrared_emissivity(wavelengths: Floats, unabsorbed: Floats) -> float | None:
    """The hemispherical emissivity of a face that reflects or passes `unabsorbed` at rising `wavelengths`.

    The absorbed share is weighted by a black body at 283 K from 5 to 50 µm, with the last value carried on.
    None unless the data cover 5.5 to 20 µm.
    """
    infrared = wavelengths >= 4.5e-6
    wavelengths, unabsorbed = wavelengths[infrared], unabsorbed[infrared]
    if len(wavelengths) < 8 or wavelengths[0] > _STARTS * 1.001 or wavelengths[-1] < _REACHES * 0.999:
        return None
    at = np.linspace(5e-6, _ENDS, 901)
    normal = 1 - np.average(np.interp(at, wavelengths, unabsorbed), weights=planck(at, _ROOM))
    return corrected_emissivity(float(np.clip(normal, 0.001, 1.0)))
