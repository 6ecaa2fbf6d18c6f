"""The two-pane glazing whose exposed faces warm in the sun as those of n panes do.

    1 / Λ = Σ 1 / Λ_i,    An = Λ Σ a_i r_i,    A1 = Σ a_i - An

Λ_i is the conductance of cavity i, a_i the absorptance of pane i, and r_i the resistance between that pane
and the outer one. Each pane is a node of a linear network, and a temperature is the rise that the sun causes.

After Reber, Oelhafen, Burnier and Schüler, *Angular dependent solar gain for multiple glazing from optical
and thermal data*, whose equations the numbers here refer to.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from glassfem.errors import InputError


@dataclass(frozen=True)
class EquivalentGlazing:
    """Two panes that stand for a unit of any number of panes.

    Attributes
    ----------
    outer, inner : float
        The absorptances A1 and An, as fractions of the incident sun.
    conductance : float
        Λ, between the two [W/m²K].
    panes : int
        The number of panes in the real unit.
    """

    outer: float
    inner: float
    conductance: float
    panes: int = 2

    def rises(self, irradiance: float, h_out: float, h_in: float) -> tuple[float, float]:
        """Compute how far the sun warms the two exposed panes (eq. 10, 11).

        Parameters
        ----------
        irradiance : float
            The sun on the glass [W/m²].
        h_out, h_in : float
            Total film coefficients outdoors and indoors [W/m²K].

        Returns
        -------
        tuple[float, float]
            The rise of the outer and of the inner pane above its temperature without sun [K].

        Raises
        ------
        InputError
            If a film coefficient is not finite and above 0.
        """
        _require_positive(h_out=h_out, h_in=h_in)
        shared = (self.outer + self.inner) * self.conductance
        scale = irradiance / (self.conductance * (h_out + h_in) + h_out * h_in)
        return scale * (shared + self.outer * h_in), scale * (shared + self.inner * h_out)

    def g(self, transmittance: float, h_out: float, h_in: float) -> float:
        """Compute the solar heat gain coefficient under any film coefficients.

        Parameters
        ----------
        transmittance : float
            The whole unit's solar transmittance T, 0 to 1.
        h_out, h_in : float
            Total film coefficients outdoors and indoors [W/m²K].

        Returns
        -------
        float
            g = T + h_in ΔTn / S, where ΔTn is the inner pane's rise under the irradiance S.

        Raises
        ------
        InputError
            If a film coefficient is not finite and above 0.
        """
        return transmittance + h_in * self.rises(1.0, h_out, h_in)[1]

    def case_keys(self) -> dict[str, float]:
        """Give the keys that make this glazing the load of a double-glazed case.

        Returns
        -------
        dict[str, float]
            Both absorptances and the cavity's conductance [W/m²K], for `case.changed`.

        Raises
        ------
        InputError
            If the real unit has more than two panes, since the temperatures of its middle panes are unknown.
        """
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
    """Reduce a unit of n panes to two (eq. 24, 25).

    Each pane's heat goes to the two exposed ones in inverse proportion to the resistance on the way.

    Parameters
    ----------
    absorptances : Sequence[float]
        The fraction of the incident sun that each pane absorbs, from outdoors to indoors.
    conductances : Sequence[float]
        The n - 1 total conductances between the panes [W/m²K].

    Returns
    -------
    EquivalentGlazing
        The two panes that behave outwardly as these do.

    Raises
    ------
    InputError
        If there is not one conductance above 0 between each two of at least two panes.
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
    """Recover the absorptances A1 and An from measured temperatures of the two exposed faces (eq. 2, 16).

    Parameters
    ----------
    rises : tuple[float, float]
        How far the sun warms the outdoor and the indoor face [K].
    h_out, h_in : float
        Total film coefficients during the measurement [W/m²K].
    conductance : float
        Between the outer and the inner pane [W/m²K].
    irradiance : float | None
        The sun on the glass [W/m²].
    absorptance : float | None
        The whole unit's absorptance, 0 to 1. Give it in place of the irradiance if it is known better.
    panes : int
        The number of panes in the measured unit.

    Returns
    -------
    EquivalentGlazing
        The two panes that warm as measured.

    Raises
    ------
    InputError
        Unless exactly one of irradiance and absorptance is given; if a figure is not above 0; or if the rises
        need a pane to absorb less than nothing, or both to absorb more than all the sun.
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
