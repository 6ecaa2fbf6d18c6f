"""The unit suffixes that a key may carry, by quantity. The first of each is the usual one."""

import math
from typing import NamedTuple

from glassfem.constants import ZERO_CELSIUS
from glassfem.geometry.file_units import METRES

HOUR = 3600.0
YEAR = 365.25 * 24 * HOUR
_INCH, _FOOT, _POUND, _RANKINE = METRES["in"], METRES["ft"], 0.45359237, 5 / 9
_PSI = _POUND * 9.80665 / _INCH**2
_BTU = 1055.05585262  # International Table
_BTU_H_FT2 = _BTU / HOUR / _FOOT**2


class Suffix(NamedTuple):
    """A unit as a key ends in it: SI = scale × value + offset."""

    name: str
    scale: float = 1.0
    offset: float = 0.0

    def to_si(self, value: float) -> float:
        return value * self.scale + self.offset

    def from_si(self, value: float) -> float:
        """The value in this unit, without the noise of the conversion."""
        return float(f"{(value - self.offset) / self.scale:.12g}")


Quantity = tuple[Suffix, ...]


def quantity(**scales: float) -> Quantity:
    """A quantity whose units differ only by a factor."""
    return tuple(Suffix(name, scale) for name, scale in scales.items())


PLAIN: Quantity = (Suffix(""),)
LENGTH = quantity(**METRES)
DISTANCE = quantity(**({"m": 1.0} | METRES))
TEMPERATURE = (Suffix("c", 1, ZERO_CELSIUS), Suffix("f", _RANKINE, ZERO_CELSIUS - 32 * _RANKINE), Suffix("k"))
ABSOLUTE_TEMPERATURE = TEMPERATURE[::-1]
TEMPERATURE_DIFFERENCE = quantity(k=1, c=1, f=_RANKINE)
MODULUS = quantity(gpa=1e9, mpa=1e6, pa=1, psi=_PSI, ksi=1e3 * _PSI)
PRESSURE = quantity(kpa=1e3, pa=1, hpa=100, psf=_PSI / 144, psi=_PSI)
EXPANSION = quantity(per_k=1, per_c=1, per_f=1 / _RANKINE)
IRRADIANCE = quantity(w_m2=1, kw_m2=1e3, btu_h_ft2=_BTU_H_FT2)
CONDUCTANCE = quantity(w_m2k=1, btu_h_ft2_f=_BTU_H_FT2 / _RANKINE)
RESISTANCE = quantity(m2k_w=1, h_ft2_f_btu=_RANKINE / _BTU_H_FT2)
CONDUCTIVITY = quantity(
    w_mk=1, btu_h_ft_f=_BTU_H_FT2 * _FOOT / _RANKINE, btu_in_h_ft2_f=_BTU_H_FT2 * _INCH / _RANKINE
)
DENSITY = quantity(kg_m3=1, lb_ft3=_POUND / _FOOT**3)
SPECIFIC_HEAT = quantity(j_kgk=1, kj_kgk=1e3, btu_lb_f=_BTU / _POUND / _RANKINE)
ANGLE = quantity(deg=math.pi / 180, rad=1)
DURATION = quantity(h=HOUR, min=60, s=1, days=24 * HOUR)
SHORT_DURATION = quantity(min=60, s=1, h=HOUR)
LIFE = quantity(years=YEAR, days=24 * HOUR, h=HOUR)
SPEED = quantity(m_s=1, km_h=1e3 / HOUR, mph=5280 * _FOOT / HOUR, ft_s=_FOOT, knots=1852 / HOUR)
TOUGHNESS = quantity(mpa_m05=1e6, psi_in05=_PSI * _INCH**0.5, ksi_in05=1e3 * _PSI * _INCH**0.5)
STRESS_FACTOR = quantity(kpa_per_w_m2=1e3, psi_per_btu_h_ft2=_PSI / _BTU_H_FT2)

MISTAKEN_FOR = {
    "mm": ("m", "metres"),
    "m": ("mm", "millimetres"),
    "c": ("k", "kelvin"),
    "k": ("c", "degrees Celsius"),
    "gpa": ("mpa", "MPa"),
    "mpa": ("gpa", "GPa"),
    "kpa": ("pa", "pascals"),
    "j_kgk": ("kj_kgk", "kJ/kgK"),
    "rad": ("deg", "degrees"),
}
"""For a suffix, the unit that a value far out of its range is most often in."""
