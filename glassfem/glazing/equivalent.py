"""The two-pane glazing that behaves outwardly as n panes do.

After Reber, Oelhafen, Burnier and Schüler, *Angular dependent solar gain for multiple glazing from optical
and thermal data*. Each pane is a node of a linear network, and temperatures are rises above no sun.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from glassfem.errors import InputError


@dataclass(frozen=True)
class EquivalentGlazing:
    """The absorptances A1 and An of the `outer` and `inner` pane, and the `conductance` Λ between (W/m²K).

    `panes` counts the panes of the real unit.
    """

    outer: float
    inner: float
    conductance: float
    panes: int = 2

    def rises(self, irradiance: float, h_out: float, h_in: float) -> tuple[float, float]:
        """How far (K) the sun warms the two exposed panes, under total film coefficients (eq. 10, 11)."""
        _require_positive(h_out=h_out, h_in=h_in)
        shared = (self.outer + self.inner) * self.conductance
        scale = irradiance / (self.conductance * (h_out + h_in) + h_out * h_in)
        return scale * (shared + self.outer * h_in), scale * (shared + self.inner * h_out)

    def g(self, transmittance: float, h_out: float, h_in: float) -> float:
        """The solar gain factor T + h_in ΔTn / S under any film coefficients."""
        return transmittance + h_in * self.rises(1.0, h_out, h_in)[1]

    def case_keys(self) -> dict[str, float]:
        """The keys that make this the load of a double-glazed case: `case.changed(glazing.case_keys())`."""
        if self.panes != 2:
            raise InputError(
                f"The inner panes of a unit of {self.panes} cannot be checked from its equivalent two-pane "
                "glazing, which hides their temperatures. Give each pane's own optics."
            )
        return {
            "glass.1.absorptance": self.outer,
            "glass.2.absorptance": self.inner,
            "cavity.1.conductance_w_m2k": self.conductance,
        }


def _require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} is {value}: give a finite number above 0.")


def equivalent_glazing(absorptances: Sequence[float], conductances: Sequence[float]) -> EquivalentGlazing:
    """Reduce n panes, with n - 1 `conductances` between them (eq. 24, 25).

    Each pane's heat goes to the two exposed ones in inverse proportion to the resistance on the way.
    """
    if not conductances or len(absorptances) != len(conductances) + 1:
        raise InputError("Give two or more absorptances, and one conductance between each two.")
    _require_positive(**{f"conductance {number}": value for number, value in enumerate(conductances, 1)})
    depth = np.cumsum([0.0, *(1 / value for value in conductances)])
    inner = float(np.dot(absorptances, depth) / depth[-1])
    return EquivalentGlazing(sum(absorptances) - inner, inner, float(1 / depth[-1]), len(absorptances))


def measured_glazing(
    rises: tuple[float, float],
    h_out: float,
    h_in: float,
    conductance: float,
    *,
    irradiance: float | None = None,
    absorptance: float | None = None,
    panes: int = 2,
) -> EquivalentGlazing:
    """Recover A1 and An from the measured `rises` (K) of the outer and the inner face (eq. 2, 16).

    Give either the `irradiance` (W/m²) or, if it is known better, the whole unit's `absorptance`.
    """
    if (irradiance is None) == (absorptance is None):
        raise InputError("Give one of irradiance and absorptance: each fixes the other.")
    _require_positive(
        h_out=h_out, h_in=h_in, conductance=conductance, outer_rise=rises[0], inner_rise=rises[1]
    )
    across = conductance * (rises[0] - rises[1])
    heats = h_out * rises[0] + across, h_in * rises[1] - across
    sun = irradiance or (sum(heats) / absorptance if absorptance else 0.0)
    if min(heats) < -1e-9 * sum(heats) or not sum(heats) <= sun * (1 + 1e-9):
        raise InputError(
            f"These temperatures need the panes to absorb {heats[0]:.4g} and {heats[1]:.4g} W/m² of "
            f"{sun:.4g} W/m², which cannot be. Check the rises, the film coefficients and the conductance."
        )
    return EquivalentGlazing(max(heats[0], 0.0) / sun, max(heats[1], 0.0) / sun, conductance, panes)
