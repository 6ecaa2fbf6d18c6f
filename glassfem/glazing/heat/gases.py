"""Properties of cavity gases and their mixtures after ISO 15099, at one atmosphere.

    conductivity, viscosity, specific heat = a + b T,    density = p M / (R T)

M is the molar mass and R the gas constant. A mixture follows the kinetic theory of gases. The coefficients a
and b are second-hand, from LBNL's engine.
"""

import math
from functools import lru_cache
from typing import NamedTuple

Mixture = tuple[tuple[str, float], ...]
AIR: Mixture = (("air", 1.0),)

_GAS_CONSTANT = 8314.462618  # J/kmol K
_PRESSURE = 101325.0
_STEP = 10.0  # K
# Conductivity (W/mK), viscosity (Pa s) and specific heat (J/kgK) as (a, b); molar mass (kg/kmol).
_COEFFICIENTS = {
    "air": ((2.8733e-3, 7.76e-5), (3.7233e-6, 4.94e-8), (1002.737, 1.2324e-2), 28.97),
    "argon": ((2.2848e-3, 5.1486e-5), (3.3786e-6, 6.4514e-8), (521.929, 0.0), 39.948),
    "krypton": ((9.443e-4, 2.826e-5), (2.213e-6, 7.777e-8), (248.09, 0.0), 83.8),
    "xenon": ((4.538e-4, 1.723e-5), (1.069e-6, 7.414e-8), (158.34, 0.0), 131.3),
}


class Gas(NamedTuple):
    """W/mK, Pa s, J/kgK and kg/m³."""

    conductivity: float
    viscosity: float
    specific_heat: float
    density: float


def gas_properties(gases: Mixture, temperature: float) -> Gas:
    """The mixture at `temperature` (K).

    The mixing rules are evaluated every 10 K and interpolated, which is exact for a pure gas.
    """
    step, part = divmod(temperature / _STEP, 1.0)
    low, high = _mixed(gases, step * _STEP), _mixed(gases, (step + 1.0) * _STEP)
    return Gas(
        low[0] + part * (high[0] - low[0]),
        low[1] + part * (high[1] - low[1]),
        low[2] + part * (high[2] - low[2]),
        _PRESSURE * low[3] / (_GAS_CONSTANT * temperature),
    )


@lru_cache(maxsize=1024)
def _mixed(gases: Mixture, temperature: float) -> tuple[float, float, float, float]:
    """Conductivity, viscosity, specific heat and molar mass by the kinetic theory of gases.

    Viscosity follows Wilke's rule. Conductivity is split into the part carried by translation,
    15 R μ / 4 M, and the rest, and each is mixed by its own rule.
    """
    parts = []
    for name, share in gases:
        *lines, mass = _COEFFICIENTS[name]
        if share > 0.0:
            k, mu, cp = (a + b * temperature for a, b in lines)
            parts.append((share, k, mu, cp, mass))
    conductivity = viscosity = heat = molar_mass = 0.0
    for share, k, mu, cp, mass in parts:
        wilke = translation = 0.0
        for other_share, _, other_mu, _, other in parts:
            phi = (1 + math.sqrt(mu / other_mu) * (other / mass) ** 0.25) ** 2
            phi *= other_share / math.sqrt(8 * (1 + mass / other))
            wilke += phi
            translation += phi * (1 + 2.41 * (mass - other) * (mass - 0.142 * other) / (mass + other) ** 2)
        monatomic = 3.75 * _GAS_CONSTANT / mass * mu
        conductivity += share * (monatomic / translation + (k - monatomic) / wilke)
        viscosity += share * mu / wilke
        heat += share * cp * mass
        molar_mass += share * mass
    return conductivity, viscosity, heat / molar_mass, molar_mass
