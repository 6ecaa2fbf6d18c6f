"""Optics and energy balance of a glazing unit, far from its edges.

Describe the glass as a `Unit` and the weather as `Conditions`. `solar_optics` then says where the sun goes,
`balance` how hot each pane gets, and `shgc` and `u_value` give the figures of a data sheet.

All quantities are in SI units, with temperatures in kelvin and angles in radians. Transmittance T,
reflectance R, absorptance and emissivity are fractions from 0 to 1. Layers run from outdoors to indoors,
"front" faces outdoors, and the surfaces of n panes count from 1 (outdoors) to 2n.
"""

from glassfem.glazing.core import GlazingCore, load_core
from glassfem.glazing.emissivity import corrected_emissivity
from glassfem.glazing.en673 import declared_u_value, optimum_width, u_value
from glassfem.glazing.equivalent import EquivalentGlazing, equivalent_glazing, measured_glazing
from glassfem.glazing.gain import hemispherical_optics, shgc
from glassfem.glazing.heat.steady import balance
from glassfem.glazing.history import Profile, temperature_profile, transient
from glassfem.glazing.light.stack import light_to_solar_ratio, solar_optics, visible_transmittance
from glassfem.glazing.unit import (
    Backing,
    Balance,
    Blind,
    Broadband,
    Cavity,
    Conditions,
    Covering,
    Film,
    Layer,
    Optics,
    Ply,
    SecondLeaf,
    Share,
    Spectral,
    Unit,
    covered,
    interlayer,
)

__all__ = [
    "Backing",
    "Balance",
    "Blind",
    "Broadband",
    "Cavity",
    "Conditions",
    "Covering",
    "EquivalentGlazing",
    "Film",
    "GlazingCore",
    "Layer",
    "Optics",
    "Ply",
    "Profile",
    "SecondLeaf",
    "Share",
    "Spectral",
    "Unit",
    "balance",
    "corrected_emissivity",
    "covered",
    "declared_u_value",
    "equivalent_glazing",
    "hemispherical_optics",
    "interlayer",
    "light_to_solar_ratio",
    "load_core",
    "measured_glazing",
    "optimum_width",
    "shgc",
    "solar_optics",
    "temperature_profile",
    "transient",
    "u_value",
    "visible_transmittance",
]
