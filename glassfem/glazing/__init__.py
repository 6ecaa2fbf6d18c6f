"""Optics and energy balance of a glazing unit, far from its edges."""

from glassfem.glazing.core import GlazingCore, load_core
from glassfem.glazing.gain import hemispherical_optics, shgc
from glassfem.glazing.history import Profile, temperature_profile, transient
from glassfem.glazing.optics import light_to_solar_ratio, solar_optics, visible_transmittance
from glassfem.glazing.steady import balance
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
    "covered",
    "hemispherical_optics",
    "interlayer",
    "light_to_solar_ratio",
    "load_core",
    "shgc",
    "solar_optics",
    "temperature_profile",
    "transient",
    "visible_transmittance",
]
