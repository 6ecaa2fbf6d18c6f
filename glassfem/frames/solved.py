"""A frame whose cross-section is solved, and the air and sun that it meets.

Each face of the frame has one film coefficient h = h_c + h_r, for convection and long-wave radiation. Between
a surface at T₁ and surroundings at T₂, h_r = ε σ (T₁² + T₂²) (T₁ + T₂). Outdoors, the face exchanges heat
with the mean of the air and the radiant temperature, weighted by h_c and h_r.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from glassfem.constants import STEFAN_BOLTZMANN
from glassfem.fem.framing.equations import Airs
from glassfem.frames.interface import Frame, FramedEdge
from glassfem.glazing.unit import Conditions

# The emissivity of paint, plastic, wood and anodised aluminium.
_EMISSIVITY = 0.9
# Natural convection indoors (W/m²K), as on an upright face some 8 K from the air.
_INDOOR_CONVECTION = 2.6


@dataclass(frozen=True)
class SolvedFrame(Frame):
    """Sections along the framed edges. `sections` may differ between the head, the sill and the jambs."""

    sections: tuple[FramedEdge, ...]

    steadies_edge = True

    @property
    def name(self) -> str:
        if len(self.sections) == 1:
            return self.sections[0].layout.section.name
        return ", ".join(f"{edge.layout.section.name} ({edge.name})" for edge in self.sections)

    @property
    def edges(self) -> tuple[FramedEdge, ...]:
        return self.sections

    def cautions(self, panes: int, steady_sun: bool) -> Iterator[str]:
        if steady_sun:
            yield (
                "A frame warms more slowly than its glass, so the stress often peaks before the equilibrium, "
                'and a steady run misses that. Set analysis.kind = "sudden-sun".'
            )


def airs_round_frame(
    room: Conditions,
    outdoor: ArrayLike,
    radiant: ArrayLike,
    wind: ArrayLike,
    in_sun: ArrayLike,
    in_shade: ArrayLike,
) -> Airs:
    """What a frame meets at one moment or at many.

    `room` gives the indoor air and any film coefficients of the case. Outdoors the air is at `outdoor` and
    the surroundings at `radiant` (K), in a `wind` (m/s). The frame absorbs `in_sun` and `in_shade` (W/m²).

    A side without a total coefficient has convection, 4 + 4 v outdoors, plus long-wave exchange. That is
    linearised at the temperature which the sun would give an insulated face. Blinds, backings and heaters act
    on the glass alone: they would warm the frame, and with it the edge.
    """
    air, sky, speed, sun, shade = np.broadcast_arrays(
        *map(np.atleast_1d, (outdoor, radiant, wind, in_sun, in_shade))
    )

    def long_wave(first: np.ndarray | float, second: np.ndarray | float) -> np.ndarray:
        return np.asarray(_EMISSIVITY * STEFAN_BOLTZMANN * (first**2 + second**2) * (first + second))

    h_out, ambient = np.full(len(air), room.film_out.total or 0.0), air
    if not room.film_out.total:
        convection = room.film_out.convection or 4 + 4 * speed
        radiation = long_wave(air + sun / (convection + long_wave(air, sky)), sky)
        h_out = convection + radiation
        ambient = air + (sky - air) * radiation / h_out
    convection = room.film_in.convection or _INDOOR_CONVECTION
    h_in = room.film_in.total or convection + long_wave(room.indoor, room.indoor)
    return Airs(h_out, np.full(len(air), h_in), ambient, np.full(len(air), room.indoor), sun, shade)
