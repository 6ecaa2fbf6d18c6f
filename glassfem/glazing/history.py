"""Temperature through the thickness of a unit, steady or through time (Strobel, Abadie and Mendes)."""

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
    """One moment: for each pane, `depths` (m) from its front face and the `temperatures` (K) there.

    `into_room` is the convection and long-wave radiation (W/m²) that the room gets. `shgc` is None
    without sun, or if the transmittance is unknown.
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
    """The profile at each of `times` (s), from the steady state under the first conditions.

    Solves ρ c ∂T/∂t = ∂(k ∂T/∂x)/∂x + S with 16 cells a ply and one fully implicit step between two times,
    so the error is in proportion to the step. Gas, blinds and backings hold no heat. SHGC is Strobel's
    eq. 19, against a second run without sun; stored heat makes it large as the sun goes.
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
    """The steady temperature through the thickness of each pane."""
    return transient(unit, [0.0], [conditions])[0]
