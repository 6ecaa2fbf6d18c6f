"""The centre-of-glass figures of a case, which need no mesh."""

from dataclasses import dataclass, replace
from typing import Any

from glassfem.analysis.loads import conditions
from glassfem.case import Case
from glassfem.constants import ZERO_CELSIUS
from glassfem.glazing.core import load_core
from glassfem.glazing.en673 import u_value
from glassfem.glazing.gain import shgc
from glassfem.glazing.light.stack import visible_transmittance


@dataclass(frozen=True)
class Glazing:
    """The bare unit in full sun. `u_value` is EN 673's; the rest are in the case's climate.

    The optics and the SHGC are those of a beam at its angle.

    A figure that the input cannot give is None.
    """

    u_value: float
    shgc: float | None
    transmittance: float | None
    reflectance: float | None
    visible_transmittance: float | None
    absorptance: tuple[float, ...]
    surface_temperatures: tuple[float, ...]

    def to_dict(self) -> dict[str, Any]:
        """The `glazing` table of a result."""
        return {
            "u_value_w_m2k": self.u_value,
            "shgc": self.shgc,
            "transmittance": self.transmittance,
            "reflectance": self.reflectance,
            "visible_transmittance": self.visible_transmittance,
            "absorptance": list(self.absorptance),
            "surface_temperatures_c": [kelvin - ZERO_CELSIUS for kelvin in self.surface_temperatures],
        }


def centre_of_glass(case: Case) -> Glazing:
    """The figures of the case's unit."""
    core, state = load_core(case.analysis.core), conditions(case, case.climate.irradiance)
    optics = core.optics(case.unit, state.incidence)
    return Glazing(
        u_value(case.unit),
        shgc(case.unit, replace(state, direct=case.climate.irradiance, diffuse=0.0), core),
        optics.transmittance,
        optics.reflectance,
        visible_transmittance(case.unit),
        optics.absorptances,
        core.balance(case.unit, state).surface_temperatures,
    )
