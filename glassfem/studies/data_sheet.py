"""All the centre-of-glass figures of a case: what `glassfem glazing` reports."""

import math
from dataclasses import dataclass, replace
from typing import Any

from glassfem.analysis.loads import conditions
from glassfem.analysis.results.centre_of_glass import Glazing, centre_of_glass
from glassfem.case import Case
from glassfem.glazing import en673
from glassfem.glazing.core import load_core
from glassfem.glazing.equivalent import EquivalentGlazing, equivalent_glazing
from glassfem.glazing.gain import REFERENCE_SUN, hemispherical_optics, shgc
from glassfem.glazing.light.stack import light_to_solar_ratio
from glassfem.glazing.unit import Optics

_ANGLES_DEG = range(0, 90, 10)


@dataclass(frozen=True)
class AtAngle:
    """The optics and the solar gain for a beam at `incidence` (radians)."""

    incidence: float
    optics: Optics
    g: float | None


@dataclass(frozen=True)
class DataSheet:
    """`glazing`, and what else the core can say of the bare unit. None where the input cannot give it."""

    glazing: Glazing
    declared_u_value: float
    optimum_width: float | None
    light_to_solar_ratio: float | None
    angles: tuple[AtAngle, ...]
    diffuse: Optics
    diffuse_g: float | None
    equivalent: EquivalentGlazing | None

    def to_dict(self) -> dict[str, Any]:
        """A result's `glazing` table, with the further figures."""
        two = self.equivalent
        return self.glazing.to_dict() | {
            "declared_u_value_w_m2k": self.declared_u_value,
            "optimum_width_mm": self.optimum_width and round(self.optimum_width * 1e3, 2),
            "light_to_solar_ratio": self.light_to_solar_ratio,
            "angles": [
                {"incidence_deg": round(math.degrees(at.incidence)), **_record(at.optics, at.g)}
                for at in self.angles
            ],
            "diffuse": _record(self.diffuse, self.diffuse_g),
            "equivalent": two
            and {"absorptance": [two.outer, two.inner], "conductance_w_m2k": two.conductance},
        }


def _record(optics: Optics, g: float | None) -> dict[str, Any]:
    return {
        "shgc": g,
        "transmittance": optics.transmittance,
        "reflectance": optics.reflectance,
        "absorptance": list(optics.absorptances),
    }


def data_sheet(
    case: Case, radiation: en673.Radiation = "linearised", nusselt: en673.Nusselt = "en673"
) -> DataSheet:
    """The figures of the case's unit. `radiation` and `nusselt` act on the U value and the optimum width."""
    unit, core = case.unit, load_core(case.analysis.core)
    glazing = replace(centre_of_glass(case), u_value=en673.u_value(unit, radiation, nusselt))
    state = replace(conditions(case, 0.0), direct=case.climate.irradiance or REFERENCE_SUN)
    angles = tuple(
        AtAngle(angle, core.optics(unit, angle), shgc(unit, replace(state, incidence=angle), core))
        for angle in map(math.radians, _ANGLES_DEG)
    )
    equivalent = None
    if unit.cavities:
        # Each link runs from the middle of one pane to the middle of the next.
        halves = [0.0 if state.lumped else layer.resistance / 2 for layer in unit.layers]
        gaps = core.balance(unit, state).conductances[1:-1]
        links = [1 / (halves[k] + 1 / gap + halves[k + 1]) for k, gap in enumerate(gaps)]
        equivalent = equivalent_glazing(glazing.absorptance, links)
    return DataSheet(
        glazing,
        en673.declared_u_value(glazing.u_value),
        en673.optimum_width(unit, radiation, nusselt),
        light_to_solar_ratio(unit),
        angles,
        hemispherical_optics(unit, core),
        shgc(unit, replace(state, direct=0.0, diffuse=state.direct), core),
        equivalent,
    )
