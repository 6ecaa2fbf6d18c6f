"""One layer's transmittance T and reflectances R against the angle of incidence θ.

    uncoated    T = (1 - ρ)² τ / (1 - ρ² τ²),    R = ρ (1 + τ T)
    coated      T = T0 f(θ),    R = R0 + (1 - R0) g(θ)

ρ is the reflectivity of one face by Fresnel's equations, and τ what one pass along the refracted path lets
through. T0 and R0 are the values at normal incidence, and f and g LBNL WINDOW's polynomials in cos θ.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval

from glassfem.arrays import Floats
from glassfem.glazing.light.spectra import SpectralResponse
from glassfem.glazing.unit import Layer, Share

# LBNL WINDOW's fits in cos θ for bronze glass (second-hand): the shape of T, and of T + R.
_BRONZE = ((-0.002, 2.813, -2.341, -0.05725, 0.599), (0.997, -1.868, 6.513, -7.862, 3.225))
TINY = 1e-12


def slab_constants(transmittance: Floats, reflectance: Floats) -> tuple[Floats, Floats]:
    """The reflectivity ρ of a face and the transmissivity τ of one pass that give a slab its T and R.

    Inverts T = (1 - ρ)² τ / (1 - ρ² τ²) and R = ρ (1 + τ T).
    """
    beta = transmittance**2 - reflectance**2 + 2 * reflectance + 1
    face = 2 * reflectance / (beta + np.sqrt(np.maximum(beta**2 - 4 * (2 - reflectance) * reflectance, 0.0)))
    face = np.minimum(face, 1 - TINY)
    entering = (1 - face) ** 2
    one_pass = 2 * transmittance / (entering + np.sqrt(entering**2 + 4 * (face * transmittance) ** 2))
    return face, np.minimum(one_pass, 1.0)


def is_coated(layer: Layer) -> bool:
    """Whether the layer needs the coated model.

    Unless its optics say, it is uncoated when both reflectances agree within 0.01, both emissivities
    pass 0.8, and a face reflects 3 to 6%, as glass does.
    """
    optics = layer.optics
    if isinstance(optics, Share):
        return False
    if optics.coated is not None:
        return optics.coated
    front, back = np.array(optics.reflectance_front), np.array(optics.reflectance_back)
    face, _ = slab_constants(np.array(optics.transmittance), front)
    low_e = min(layer.emissivity_front, layer.emissivity_back) <= 0.8
    return bool(low_e or abs(front - back) > 0.01 or not 0.03 <= face <= 0.06)


def _fresnel(transmittance: Floats, reflectance: Floats, cosine: Floats) -> tuple[Floats, Floats]:
    face, one_pass = slab_constants(transmittance, reflectance)
    index = (1 + np.sqrt(face)) / (1 - np.sqrt(face))
    inside = np.sqrt(1 - (1 - cosine**2) / index**2)
    slanted = one_pass ** (1 / inside)
    through, reflected = np.zeros_like(slanted), np.zeros_like(slanted)
    for a, b in ((cosine, index * inside), (index * cosine, inside)):
        rho = ((a - b) / (a + b)) ** 2
        passing = (1 - rho) ** 2 * slanted / np.maximum(1 - (rho * slanted) ** 2, TINY)
        through += passing / 2
        reflected += rho * (1 + slanted * passing) / 2
    return through, reflected


def uncoated_response(normal: SpectralResponse, cosine: Floats) -> SpectralResponse:
    """Fresnel's equations and Beer's law along the refracted path, for each polarisation, then averaged.

    The refractive index and the extinction are those that give the values at normal incidence.
    """
    through, front = _fresnel(normal.transmittance, normal.front, cosine)
    _, back = _fresnel(normal.transmittance, normal.back, cosine)
    return SpectralResponse(through, front, np.minimum(back, 1 - through))


def coated_response(normal: SpectralResponse, cosine: Floats) -> SpectralResponse:
    """LBNL WINDOW's model: T = T0 τ(θ) and R = R0 + (1 - R0) ρ(θ).

    τ and ρ are those of bronze glass. The model as published takes clear glass above T0 = 0.645; bronze
    absorbs more of a slanting beam, and pywincalc 3.3.1 also takes it throughout. The fits are rescaled,
    by 1.4% at most, to be exact at normal and at grazing incidence.
    """
    passing, unabsorbed = np.array(_BRONZE)

    def rising(fit: Floats) -> Floats:
        return (polyval(cosine, fit) - fit[0]) / fit[1:].sum()

    through = normal.transmittance * np.clip(rising(passing), 0.0, 1.0)
    mirror = 1 - rising(unabsorbed - passing)
    front, back = (np.clip(r + (1 - r) * mirror, 0.0, 1 - through) for r in (normal.front, normal.back))
    return SpectralResponse(through, front, back)
