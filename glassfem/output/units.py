"""The units in which figures are shown to people. Data files are always in the units that their keys name."""

import re
from dataclasses import dataclass
from typing import TypeVar

from glassfem.arrays import Floats
from glassfem.case.schema import units
from glassfem.case.schema.units import Quantity, Suffix

_Value = TypeVar("_Value", float, Floats)
_NUMBER = r"-?\d+(?:\.\d+)?"


@dataclass(frozen=True)
class DisplayUnit:
    """One quantity's unit, with its symbol and the decimals that it is written to."""

    suffix: Suffix
    symbol: str
    decimals: int

    def value(self, si: _Value) -> _Value:
        """The number or array in this unit."""
        return (si - self.suffix.offset) / self.suffix.scale

    def number(self, si: float, more: int = 0) -> str:
        """The number as text, with `more` decimals than usual."""
        decimals = self.decimals + more
        return f"{round(self.value(si), decimals) + 0.0:.{decimals}f}"

    def __call__(self, si: float, more: int = 0) -> str:
        return f"{self.number(si, more)} {self.symbol}"

    def exact(self, si: float) -> str:
        """An input, to four figures and without trailing zeros."""
        return f"{float(f'{self.value(si):.4g}'):g} {self.symbol}"


@dataclass(frozen=True)
class Units:
    """A system of units."""

    length: DisplayUnit
    stress: DisplayUnit
    temperature: DisplayUnit
    difference: DisplayUnit
    irradiance: DisplayUnit
    conductance: DisplayUnit
    factor: DisplayUnit
    speed: DisplayUnit
    linear_conductance: DisplayUnit
    force: DisplayUnit
    pressure: DisplayUnit

    def point(self, at: tuple[float, float]) -> str:
        """'(0, 1265) mm'."""
        return f"({self.length.number(at[0])}, {self.length.number(at[1])}) {self.length.symbol}"

    def message(self, text: str) -> str:
        """A warning, with its millimetres and megapascals in these units."""
        if self is SI:
            return text
        text = re.sub(
            rf"\(({_NUMBER}), ({_NUMBER})\) mm",
            lambda m: self.point((float(m[1]) / 1e3, float(m[2]) / 1e3)),
            text,
        )
        text = re.sub(rf"({_NUMBER}) mm\b", lambda m: self.length.exact(float(m[1]) / 1e3), text)
        return re.sub(rf"({_NUMBER}) MPa\b", lambda m: self.stress(float(m[1]) * 1e6), text)


def _shown(quantity: Quantity, name: str, symbol: str, decimals: int) -> DisplayUnit:
    return DisplayUnit(next(suffix for suffix in quantity if suffix.name == name), symbol, decimals)


SI = Units(
    _shown(units.LENGTH, "mm", "mm", 0),
    _shown(units.MODULUS, "mpa", "MPa", 1),
    _shown(units.TEMPERATURE, "c", "°C", 1),
    _shown(units.TEMPERATURE_DIFFERENCE, "k", "K", 1),
    _shown(units.IRRADIANCE, "w_m2", "W/m²", 0),
    _shown(units.CONDUCTANCE, "w_m2k", "W/m²K", 2),
    _shown(units.STRESS_FACTOR, "kpa_per_w_m2", "kPa per W/m²", 1),
    _shown(units.SPEED, "m_s", "m/s", 1),
    _shown(units.CONDUCTIVITY, "w_mk", "W/mK", 3),
    DisplayUnit(Suffix("n", 1.0), "N", 0),
    _shown(units.PRESSURE, "kpa", "kPa", 2),
)
US = Units(
    _shown(units.LENGTH, "in", "in", 1),
    _shown(units.MODULUS, "psi", "psi", 0),
    _shown(units.TEMPERATURE, "f", "°F", 1),
    _shown(units.TEMPERATURE_DIFFERENCE, "f", "°F", 1),
    _shown(units.IRRADIANCE, "btu_h_ft2", "Btu/h·ft²", 0),
    _shown(units.CONDUCTANCE, "btu_h_ft2_f", "Btu/h·ft²·°F", 3),
    _shown(units.STRESS_FACTOR, "psi_per_btu_h_ft2", "psi per Btu/h·ft²", 1),
    _shown(units.SPEED, "mph", "mph", 1),
    _shown(units.CONDUCTIVITY, "btu_h_ft_f", "Btu/h·ft·°F", 3),
    DisplayUnit(Suffix("lbf", 4.4482216), "lbf", 0),
    _shown(units.PRESSURE, "psf", "psf", 1),
)
SYSTEMS = {"si": SI, "us": US}
