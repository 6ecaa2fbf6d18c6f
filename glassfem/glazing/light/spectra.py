"""Spectral weights, and a layer's normal-incidence properties at their wavelengths.

    X = Σ w_i X(λ_i),    w_i = S(λ_i) Δλ_i / Σ S(λ_j) Δλ_j

This weighting turns a property X against the wavelength λ into one figure. S is the spectrum of the sun, of a
lamp, or of daylight as the eye sees it.
"""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.glazing.unit import Broadband, Spectral, Unit

_SECOND_RADIATION_CONSTANT = 1.438776877e-2  # m K
_FIRST, _LAST = 300, 2500  # nm
# The share of a spectrum that may lie outside a layer's data, where the end values are carried on.
_MOST_OUTSIDE = 0.02


class Spectrum(NamedTuple):
    """Wavelengths (m) and weights that hold their intervals and add up to 1."""

    wavelengths: Floats
    weights: Floats


class SpectralResponse(NamedTuple):
    """Transmittance and the two reflectances of one sheet."""

    transmittance: Floats
    front: Floats
    back: Floats


def _spectrum(nanometres: Floats, weights: Floats) -> Spectrum:
    spectrum = Spectrum(nanometres * 1e-9, weights / weights.sum())
    for column in spectrum:
        column.flags.writeable = False
    return spectrum


def intervals(wavelengths: Floats) -> Floats:
    """The trapezoidal rule's weight for each wavelength."""
    return np.convolve(np.diff(wavelengths), [0.5, 0.5])


def planck(wavelengths: Floats, temperature: float) -> Floats:
    """The shape of a black body's spectrum at `temperature` (K), against `wavelengths` (m)."""
    return wavelengths**-5 / np.expm1(_SECOND_RADIATION_CONSTANT / (wavelengths * temperature))


@lru_cache
def _table(name: str) -> Spectrum:
    rows = (Path(__file__).parents[1] / "data" / name).read_text(encoding="ascii").split()[1:]
    return _spectrum(*np.array([row.split(",") for row in rows], dtype=float).T)


def light_spectrum() -> Spectrum:
    """Daylight D65 as the eye sees it, from the table of prEN 410:1998."""
    return _table("en410-light-weights.csv")


@lru_cache
def solar_spectrum(weighting: str = "en410", lamp_temperature: float = 3000.0) -> Spectrum:
    """The weights from 300 to 2500 nm.

    "en410" is the table of prEN 410:1998, "astm-g173" the global spectrum on a 37° slope from pvlib,
    and "lamp" Planck's law at `lamp_temperature` (K).
    """
    if weighting == "en410":
        return _table("en410-solar-weights.csv")
    if weighting == "astm-g173":
        from pvlib.spectrum import get_reference_spectra

        sun = get_reference_spectra()["global"].loc[_FIRST:_LAST]
        nanometres = sun.index.to_numpy(dtype=float)
        return _spectrum(nanometres, sun.to_numpy(dtype=float) * intervals(nanometres))
    if weighting != "lamp":
        raise InputError(f"The weighting {weighting!r} is unknown: choose en410, astm-g173 or lamp.")
    if not 1000.0 <= lamp_temperature <= 10000.0:
        raise InputError(f"The lamp's temperature is {lamp_temperature:g} K: give 1,000 to 10,000 K.")
    nanometres = np.arange(_FIRST, _LAST + 1, 10.0)
    return _spectrum(nanometres, planck(nanometres * 1e-9, lamp_temperature) * intervals(nanometres))


def spectrum_of(unit: Unit) -> Spectrum:
    """The unit's solar spectrum; a single band if no layer is spectral."""
    if any(isinstance(layer.optics, Spectral) for layer in unit.layers):
        return solar_spectrum(unit.weighting, unit.lamp_temperature)
    return _spectrum(np.array([1000.0]), np.ones(1))


def sampled(optics: Broadband | Spectral, spectrum: Spectrum) -> SpectralResponse:
    """The layer at each wavelength, interpolated linearly. A broadband layer is grey.

    Where measurement noise makes T + R pass 1, the reflectance gives way.
    """
    columns = (optics.transmittance, optics.reflectance_front, optics.reflectance_back)
    at = spectrum.wavelengths
    if isinstance(optics, Spectral):
        first, last = optics.wavelengths[0], optics.wavelengths[-1]
        outside = spectrum.weights[(at < first * 0.9999) | (at > last * 1.0001)].sum()
        if outside > _MOST_OUTSIDE:
            raise InputError(
                f"A layer's spectrum runs from {first * 1e9:g} to {last * 1e9:g} nm and misses "
                f"{outside:.0%} of the light: give data from {_FIRST} to {_LAST} nm, or broadband figures."
            )
        through, front, back = (np.interp(at, optics.wavelengths, np.array(column)) for column in columns)
    else:
        through, front, back = (np.full(at.shape, column) for column in columns)
    return SpectralResponse(through, np.minimum(front, 1 - through), np.minimum(back, 1 - through))
