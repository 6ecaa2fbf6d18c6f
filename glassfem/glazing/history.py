"""Temperature through the thickness of a unit, steady or through time, after Strobel, Abadie and Mendes.

    ρ c ∂T/∂t = ∂(k ∂T/∂x)/∂x + S

x is the depth in a pane, ρ c its heat capacity, k its conductivity and S the sun absorbed per volume. Each
ply has 16 cells, and each time step is fully implicit. Gas, blinds and backings hold no heat.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.glazing.assembly import assemble, shares_of
from glassfem.glazing.heat.network import NetworkState, solve_network
from glassfem.glazing.light.stack import irradiated, sunlight
from glassfem.glazing.light.through_thickness import borders, cells_of
from glassfem.glazing.unit import Conditions, Unit


@dataclass(frozen=True)
class Profile:
    """The temperatures through every pane at one moment.

    Attributes
    ----------
    time : float
        The moment [s].
    depths : tuple[tuple[float, ...], ...]
        For each pane, the distances of its nodes from its front face [m].
    temperatures : tuple[tuple[float, ...], ...]
        For each pane, the temperatures at those depths [K].
    into_room : float
        The heat that the room gets by convection and long-wave radiation [W/m²].
    shgc : float | None
        The solar heat gain coefficient at this moment. None without sun, or if the transmittance is unknown.
    """

    time: float
    depths: tuple[tuple[float, ...], ...]
    temperatures: tuple[tuple[float, ...], ...]
    into_room: float
    shgc: float | None


def _at_nodes(in_cells: Floats) -> Floats:
    return np.convolve(in_cells, [0.5, 0.5])


def _march(unit: Unit, times: Sequence[float], climate: Sequence[Conditions]) -> list[NetworkState]:
    assembly = assemble(unit)
    cells = [cells_of(sheet.layer) if sheet.layer else None for sheet in assembly.sheets]
    capacity = np.concatenate([_at_nodes(own.capacity) if own else np.zeros(2) for own in cells])
    states: list[NetworkState] = []
    for step, conditions in enumerate(climate):
        slices = [
            (own.resistance * (not conditions.lumped)).tolist() if own else [sheet.resistance]
            for own, sheet in zip(cells, assembly.sheets, strict=True)
        ]
        sources: list[float] = []
        for deposit in sunlight(unit, conditions.exponential).deposits:
            heat = irradiated(deposit, conditions.direct, conditions.incidence, conditions.diffuse)
            nodes = _at_nodes(heat[1:-1]) if len(heat) > 2 else np.zeros(2)
            nodes[[0, -1]] += heat[[0, -1]]
            sources += nodes.tolist()
        inertia = (capacity / (times[step] - times[step - 1])).tolist() if step else None
        before = states[-1].temperatures if step else None
        states.append(solve_network(assembly, conditions, slices, sources, inertia, before))
    return states


def transient(unit: Unit, times: Sequence[float], climate: Sequence[Conditions]) -> tuple[Profile, ...]:
    """Follow the temperature through each pane as the weather changes.

    One implicit step is made between two times, so the error is in proportion to the step. SHGC is Strobel's
    eq. 19, against a second run without sun. Stored heat makes it large as the sun goes.

    Parameters
    ----------
    unit : Unit
        The glazing, with what is on or near it.
    times : Sequence[float]
        In rising order [s].
    climate : Sequence[Conditions]
        The conditions at each time. The unit starts in the steady state of the first.

    Returns
    -------
    tuple[Profile, ...]
        One profile for each time.

    Raises
    ------
    InputError
        If the times are not finite and rising, or there is not one `Conditions` for each.
    SolverError
        If the energy balance of a step does not converge.
    """
    if not len(times) == len(climate) > 0 or not (np.isfinite(times).all() and (np.diff(times) > 0).all()):
        raise InputError("The times and conditions do not match: give one Conditions for each rising time.")
    lit = _march(unit, times, climate)
    dark = _march(unit, times, [replace(moment, direct=0.0, diffuse=0.0) for moment in climate])
    assembly = assemble(unit)
    depths = tuple(tuple(borders(cells_of(layer).thickness).tolist()) for layer in unit.layers)
    # A leaf in front has as many nodes as the unit.
    counts = [len(pane) for pane in depths]
    starts = np.cumsum([sum(counts) if assembly.own.start else 0, *counts]).tolist()
    profiles = []
    for time, moment, state, unlit in zip(times, climate, lit, dark, strict=True):
        sun, gain = moment.direct + moment.diffuse, None
        if sun and not shares_of(unit):
            table = sunlight(unit, moment.exponential).transmittance
            light = float(irradiated(table, moment.direct, moment.incidence, moment.diffuse))
            gain = (light + state.into_room - unlit.into_room) / sun
        panes = tuple(tuple(state.temperatures[a:b]) for a, b in pairwise(starts))
        profiles.append(Profile(float(time), depths, panes, state.into_room, gain))
    return tuple(profiles)


def temperature_profile(unit: Unit, conditions: Conditions) -> Profile:
    """Compute the steady temperature through the thickness of each pane.

    Parameters
    ----------
    unit : Unit
        The glazing, with what is on or near it.
    conditions : Conditions
        The weather and the room.

    Returns
    -------
    Profile
        Depths [m] and temperatures [K], at the time 0.

    Raises
    ------
    SolverError
        If the energy balance does not converge.
    """
    return transient(unit, [0.0], [conditions])[0]
