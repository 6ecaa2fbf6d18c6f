"""What is put on or near part of a pane, and the unit and conditions that it makes there.

A covering, blind, backing or second leaf changes the unit. A heater changes the conditions: warm air replaces
the room's air, and a radiator that fills the share F of the view gives the radiant temperature

    T_radiant⁴ = F T_radiator⁴ + (1 - F) T_room⁴
"""

from dataclasses import dataclass, replace

from glassfem.glazing.unit import Backing, Blind, Conditions, Covering, Film, SecondLeaf, Unit, covered


@dataclass(frozen=True)
class Radiator:
    """A black surface at `temperature` (K) that fills the share `view` of what the inner face sees."""

    temperature: float
    view: float


@dataclass(frozen=True)
class WarmAir:
    """Air at `temperature` (K) blown along the inner face, with this `convection` (W/m²K)."""

    temperature: float
    convection: float


Heater = Radiator | WarmAir
Situation = Covering | Blind | Backing | SecondLeaf | Heater


def unit_with(unit: Unit, situations: tuple[Situation, ...]) -> Unit:
    """The unit with these things on and near it."""
    for situation in situations:
        if isinstance(situation, Covering):
            unit = covered(unit, situation)
        elif isinstance(situation, Blind):
            unit = replace(unit, blind=situation)
        elif isinstance(situation, Backing):
            unit = replace(unit, backing=situation)
        elif isinstance(situation, SecondLeaf):
            unit = replace(unit, second_leaf=situation)
    if not (unit.backing and unit.blind):
        return unit
    # A closed backing shuts the glass off from any blind. A blind hangs in front of furniture, and hides it.
    return replace(unit, backing=None) if unit.backing.ventilated else replace(unit, blind=None)


def conditions_with(conditions: Conditions, situations: tuple[Situation, ...]) -> Conditions:
    """The conditions beside these heaters."""
    for situation in situations:
        room = conditions.indoor_radiant or conditions.indoor
        if isinstance(situation, Radiator):
            mean = (situation.view * situation.temperature**4 + (1 - situation.view) * room**4) ** 0.25
            conditions = replace(conditions, indoor_radiant=mean)
        elif isinstance(situation, WarmAir):
            film = Film(convection=situation.convection)
            conditions = replace(conditions, indoor=situation.temperature, indoor_radiant=room, film_in=film)
    return conditions
