"""A pane's optics at another thickness than the one they were measured at, by Beer's law.

    τ(n t) = τ(t)^n

τ(t) is the share of the light that one pass through glass of thickness t lets through.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from glassfem.arrays import Floats
from glassfem.glazing.light.angular import slab_constants
from glassfem.glazing.light.spectra import SpectralResponse
from glassfem.glazing.unit import Broadband, Spectral

BARE_FACE = 0.045
"""The most that an uncoated face of glass reflects of the sun at normal incidence."""
_Optics = TypeVar("_Optics", Broadband, Spectral)


def with_more_glass(figures: SpectralResponse, face: float, passing: Floats) -> SpectralResponse:
    """T and both R with more glass in the path, which passes this share of the light each way.

    All that is reflected beyond the `face`'s own reflectivity is taken to cross that glass twice.
    """
    through, *reflectances = figures
    front, back = (each - np.maximum(each - face, 0.0) * (1 - passing**2) for each in reflectances)
    return SpectralResponse(through * passing, front, back)


def scaled_uncoated(optics: _Optics, ratio: float) -> _Optics:
    """The solar optics of the same uncoated glass, `ratio` times as thick.

    A slab has T = (1 - ρ)² τ / (1 - ρ² τ²) and R = ρ (1 + τ T). That is exact for a spectrum. Broadband
    figures hide that some wavelengths are absorbed sooner than others, so from them a pane of half the
    thickness absorbs about a tenth too little.
    """
    through, front, back = _figures(optics)
    face, one_pass = slab_constants(through, front)
    new_pass = one_pass**ratio
    new_through = (1 - face) ** 2 * new_pass / (1 - (face * new_pass) ** 2)
    gained = face * (new_pass * new_through - one_pass * through)
    return _with_figures(optics, SpectralResponse(new_through, front + gained, back + gained))


def thickened_at_most(optics: _Optics, ratio: float) -> _Optics:
    """Solar optics that absorb no less than this coated or laminated glass, `ratio` (over 1) times as thick.

    How much the glass itself absorbs is unknown, so it is given all that the darker side absorbs.
    """
    figures = _figures(optics)
    absorbed = 1 - figures.transmittance - np.minimum(figures.front, figures.back)
    one_pass = np.clip(1 - absorbed / (1 - BARE_FACE), 0.0, 1.0)
    return _with_figures(optics, with_more_glass(figures, BARE_FACE, one_pass ** (ratio - 1)))


def _figures(optics: Broadband | Spectral) -> SpectralResponse:
    return SpectralResponse(
        *map(np.array, (optics.transmittance, optics.reflectance_front, optics.reflectance_back))
    )


def _with_figures(optics: _Optics, figures: SpectralResponse) -> _Optics:
    through = np.clip(figures.transmittance, 0.0, 1.0)
    front, back = (np.clip(each, 0.0, 1 - through).tolist() for each in (figures.front, figures.back))
    return replace(optics, transmittance=through.tolist(), reflectance_front=front, reflectance_back=back)
