"""The materials of frames, and the conductivity of an air cavity.

Conductivities are those of ISO 10077-2 (second-hand) where it gives one. The others, and all densities and
specific heats, are typical handbook values.
"""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

import shapely


@dataclass(frozen=True)
class Material:
    """Conductivity in W/mK, density in kg/m³ and specific heat in J/kgK."""

    name: str
    conductivity: float
    density: float
    specific_heat: float

    @property
    def heat_capacity(self) -> float:
        """The heat stored per volume and kelvin, J/m³K."""
        return self.density * self.specific_heat


# The conductivity of these two depends on the shape of the cavity: see `air_cavity`.
AIR = Material("air", 0.025, 1.2, 1000)
VENTILATED_AIR = Material("ventilated-air", 0.025, 1.2, 1000)

MATERIALS = {
    material.name: material
    for material in (
        Material("aluminium", 160, 2800, 880),
        Material("steel", 50, 7800, 450),
        Material("stainless-steel", 17, 7900, 460),
        Material("softwood", 0.13, 500, 1600),
        Material("hardwood", 0.18, 700, 1600),
        Material("pvc", 0.17, 1390, 900),
        Material("flexible-pvc", 0.14, 1200, 1000),
        Material("polyamide", 0.30, 1450, 1600),
        Material("fibreglass", 0.40, 1900, 1000),
        Material("epdm", 0.25, 1150, 1000),
        Material("silicone", 0.35, 1200, 1000),
        Material("polysulfide", 0.40, 1700, 1000),
        Material("polyisobutylene", 0.20, 930, 1100),
        Material("butyl", 0.24, 1200, 1400),
        Material("silica-gel", 0.13, 720, 1000),
        Material("foam", 0.05, 70, 1500),
        Material("concrete", 2.0, 2400, 1000),
        Material("brick", 0.8, 1800, 900),
        AIR,
        VENTILATED_AIR,
    )
}
OTHER_NAMES = {
    **dict.fromkeys(("aluminum", "alu"), "aluminium"),
    **dict.fromkeys(("timber", "wood", "pine"), "softwood"),
    **dict.fromkeys(("upvc", "pvc-u", "rigid-pvc", "vinyl"), "pvc"),
    **dict.fromkeys(("cavity", "void"), "air"),
    "stainless": "stainless-steel",
    "oak": "hardwood",
    "nylon": "polyamide",
    "fiberglass": "fibreglass",
    "polysulphide": "polysulfide",
    "pib": "polyisobutylene",
    "desiccant": "silica-gel",
}


def _letters(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


_BY_LETTERS = {_letters(name): MATERIALS[OTHER_NAMES.get(name, name)] for name in (*MATERIALS, *OTHER_NAMES)}


def material_named(name: str) -> Material | None:
    """The material of this name, in any letter case and spacing; None if there is none."""
    return _BY_LETTERS.get(_letters(name))


def most_like(name: str, conductivity: float) -> Material:
    """The known solid that best stands for one of which only the name and conductivity (W/mK) are known.

    That is one which a word of the name calls for, if it conducts about as well. Otherwise it is the one
    nearest in conductivity.
    """

    def mismatch(material: Material) -> float:
        return abs(math.log(material.conductivity / conductivity))

    solids = [material for material in MATERIALS.values() if material not in (AIR, VENTILATED_AIR)]
    words = re.findall(r"[^\W\d_]+", name)
    named = map(material_named, [*words, *map("".join, pairwise(words))])
    likely = [material for material in named if material in solids and material and mismatch(material) < 1.6]
    return min(likely or solids, key=mismatch)


def air_cavity(shape: shapely.Geometry, ventilated: bool = False) -> Material:
    """The solid that conducts like an air cavity of this shape, by ISO 10077-2 (second-hand) at 283 K.

    The cavity counts as the rectangle of the same area and the aspect of its bounding box, d along the heat
    flow (z) and b across it. Its conductivity is d (ha + hr), and twice that if it is slightly ventilated:

        ha = 0.025 / d, or at least 1.57 if b is 5 mm or more
        hr = 2.11 (1 + √(1 + (d/b)²) - d/b)
    """
    left, front, right, back = shape.bounds
    aspect = (back - front) / (right - left)
    along, across = math.sqrt(shape.area * aspect), math.sqrt(shape.area / aspect)
    convection = max(AIR.conductivity / along, 1.57 if across > 0.005 - 1e-9 else 0.0)
    radiation = 2.11 * (1 + math.hypot(1, aspect) - aspect)
    conductivity = along * (convection + radiation) * (2 if ventilated else 1)
    return Material("air cavity", conductivity, AIR.density, AIR.specific_heat)
