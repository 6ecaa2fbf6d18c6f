"""The steady energy balance of a unit, after ISO 15099, with a node on each face of each sheet.

    h_front (T_front - T_before) + (T_front - T_back) / R = S_front,    and likewise at the back face

R is the sheet's thermal resistance, and h_front the conductance to what lies before it, at T_before. The sun
absorbed within a pane is split into S_front and S_back by its place in the pane's resistance. That gives the
exact surface temperatures of steady conduction, for any profile of absorption.
"""

from functools import lru_cache

import numpy as np

from glassfem.arrays import Floats
from glassfem.glazing.assembly import Assembly, assemble
from glassfem.glazing.heat.network import seen_conductance, solve_network
from glassfem.glazing.light.stack import irradiated, sunlight
from glassfem.glazing.light.through_thickness import back_weight, moments
from glassfem.glazing.unit import Balance, Conditions, Unit


@lru_cache(maxsize=256)
def _prepared(unit: Unit, exponential: bool) -> tuple[Assembly, Floats, tuple[float, ...]]:
    """The assembly, the moments of the sun against angle and sheet, and each own pane's back weight."""
    assembly = assemble(unit)
    tables = [
        deposit @ (moments(sheet.layer) if sheet.layer else np.eye(2, 3))
        for sheet, deposit in zip(assembly.sheets, sunlight(unit, exponential).deposits, strict=True)
    ]
    return assembly, np.stack(tables, axis=1), tuple(map(back_weight, unit.layers))


def balance(unit: Unit, conditions: Conditions) -> Balance:
    """Solve the steady temperatures of a unit, far from any edge.

    Parameters
    ----------
    unit : Unit
        The glazing, with what is on or near it.
    conditions : Conditions
        The weather and the room.

    Returns
    -------
    Balance
        Absorbed sun [W/m²], temperatures [K] and conductances [W/m²K] of the unit's own panes.

    Raises
    ------
    InputError
        If a layer's spectrum covers too little of the sun's.
    SolverError
        If the temperatures do not settle to 1e-6 K.
    """
    assembly, table, weights = _prepared(unit, conditions.exponential)
    sun = irradiated(table, conditions.direct, conditions.incidence, conditions.diffuse).tolist()
    slices = [(0.0 if conditions.lumped and sheet.layer else sheet.resistance,) for sheet in assembly.sheets]
    nodes, resistances, leaks, _ = solve_network(
        assembly, conditions, slices, [heat for sheet in sun for heat in sheet[:2]]
    )
    first, last = 2 * assembly.own[0], 2 * assembly.own[-1] + 1
    means = [
        nodes[2 * i] + weight * (nodes[2 * i + 1] - nodes[2 * i]) + (0.0 if conditions.lumped else sun[i][2])
        for i, weight in zip(assembly.own, weights, strict=True)
    ]
    return Balance(
        absorbed=tuple(sun[i][0] + sun[i][1] for i in assembly.own),
        surface_temperatures=tuple(nodes[first : last + 1]),
        mean_temperatures=tuple(means),
        conductances=(
            seen_conductance(leaks[: first + 1], resistances[:first]),
            *(1 / resistance for resistance in resistances[first + 1 : last : 2]),
            seen_conductance(leaks[last:][::-1], resistances[last:][::-1]),
        ),
    )
