"""Bending of a solved case: every combination on a mesh of its own, refined until it can be trusted.

As in the flat solve, each mesh is solved at two orders, and the error is taken as a share of their
difference. It covers the deflection, the stress on the faces and along the edges, and the buckling factor.
"""

from dataclasses import replace

import numpy as np

from glassfem.analysis.accuracy import SHARE_OF_DIFFERENCE, TARGET
from glassfem.analysis.bending.assess import bending_checks, edge_duration, places_of
from glassfem.analysis.bending.combinations import Combination, combinations, weight_pressures
from glassfem.analysis.bending.edge_supports import EdgeSupports
from glassfem.analysis.bending.flat_state import FlatState
from glassfem.analysis.bending.glass import thicknesses
from glassfem.analysis.bending.moments import gas_temperatures
from glassfem.analysis.bending.plate_model import BentUnit, Buckled, PlateModel
from glassfem.analysis.pane import Pane
from glassfem.analysis.results.bending import CavityResult, CombinationResult, PaneBending, UnitBending
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.results.result import Result
from glassfem.analysis.results.warnings import about_the_bending
from glassfem.arrays import Floats
from glassfem.case import Case
from glassfem.case.tables.bending import BendingTable
from glassfem.checks.out_of_plane import usual_deflection_limit
from glassfem.errors import SolverError

# The meshes that are tried in turn. A linear plate is smoother, and starts on a coarser one.
_FINENESSES, _LINEAR_START = (1.0, 1.6, 2.5, 4.0), 0.85
# No mesh is refined once its cells times its panes are over this.
_LARGE = 6000
_WORST_ERROR = 0.05
# Errors are relative to the peak, or to this stress (Pa) or this share of the deflection limit if greater.
_LEAST_STRESS, _LEAST_DEFLECTION = 5e6, 0.2
# A higher buckling factor than this is of no consequence, and its error does not count.
_FAR_FROM_BUCKLING = 20.0
# A deflection of this many thicknesses needs more than the first mesh.
_FAR_FROM_FLAT = 3.5

_Solved = dict[Combination, tuple[BentUnit, BentUnit]]


def with_bending(pane: Pane, result: Result, states: tuple[FlatState, ...], altitude: float) -> Result:
    """The flat result with its bending added.

    Parameters
    ----------
    pane : Pane
        The pane of a case that has a `[bending]` table.
    result : Result
        Its flat result.
    states : tuple of FlatState
        The moments at which bending is checked.
    altitude : float
        The site's height above the sea, m. It gives the air pressure unless the case does.

    Raises
    ------
    SolverError
        If no stable equilibrium is found, or the finest mesh leaves an error over 5%.
    """
    case, bending = pane.case, pane.case.bending
    assert bending is not None
    supports = EdgeSupports(pane.outline, bending.lines(pane.outline, case.frame), sealed=bool(case.cavity))
    ambient, span = bending.air_pressure(altitude), supports.span
    limit = bending.deflection_limit or usual_deflection_limit(span)
    loads = list(combinations(case, bending, ambient, states))
    for fineness in _FINENESSES if bending.large_deflection else (_LINEAR_START, *_FINENESSES[1:]):
        model = PlateModel(pane, bending, supports, ambient, states, fineness)
        solved = {combination: model.bend(combination) for combination in loads}
        buckled = [model.buckled(index) for index in range(len(case.glass))]
        errors = [_error(solved, index, each, limit) for index, each in enumerate(buckled)]
        trusted = fineness > _FINENESSES[0] or not (bending.large_deflection and _bends_far(case, solved))
        if (max(errors) <= TARGET and trusted) or model.cells * len(case.glass) > _LARGE:
            break
    if not np.max(errors) <= _WORST_ERROR:
        raise SolverError(
            f"The bending did not converge: its error is still {np.max(errors):.0%} with {model.cells:,} "
            "cells, so there is no verdict. Use thicker glass, support more edges, or simplify the outline."
        )
    together = "wind" if bending.wind else "sun"
    panes = []
    for index, (flat, mode) in enumerate(zip(result.panes, buckled, strict=True)):
        own = tuple(_checked(case, model, each, solved[each][0], index, flat, limit) for each in loads)
        peaks = [
            (each.deflection, each.surface_stress, each.edge_stress) for each in own if each.term == together
        ]
        deflection, surface_stress, edge_stress = np.max(peaks, axis=0).tolist()
        bent = PaneBending(
            deflection,
            surface_stress,
            edge_stress,
            buckling_factor=mode.factor if mode else None,
            error=errors[index],
            combinations=own,
            points=model.space.points,
            triangles=model.space.triangles,
            mode=mode.mode if mode else None,
        )
        panes.append(replace(flat, bending=bent, flat=None))
    cavities = tuple(_cavity(pane, bending, ambient, solved, together, k) for k in range(len(case.cavity)))
    unit = UnitBending(cavities, ambient, span, model.cells, supports.lines, supports.is_rigid)
    result = replace(result, panes=tuple(panes), bending=unit)
    return replace(result, warnings=(*result.warnings, *about_the_bending(case, result.panes, span)))


def _bends_far(case: Case, solved: _Solved) -> bool:
    """Whether a pane deflects so far that its stress gathers in the corners.

    On the first mesh both orders can miss that peak alike.
    """
    thick = np.array([each.deflection for each in thicknesses(case, 0.0)])
    deflections = np.array([[each.peaks[0] for each in unit.panes] for unit, _ in solved.values()])
    return bool((deflections > _FAR_FROM_FLAT * thick).any())


def _error(solved: _Solved, index: int, buckled: Buckled | None, limit: float) -> float:
    """The estimated relative error of one pane's figures, each among the combinations of one duration."""
    least = np.array([_LEAST_DEFLECTION * limit, _LEAST_STRESS, _LEAST_STRESS])
    differences = [0.0]
    for term in {combination.term for combination in solved}:
        peaks = [
            [unit.panes[index].peaks for unit in both] for each, both in solved.items() if each.term == term
        ]
        higher, lower = np.max(peaks, axis=0)
        # Along a supported edge the stress is a small remainder of that on the faces.
        scale = np.maximum(np.maximum(higher, least), [0.0, 0.0, higher[1] / 2])
        differences += list(np.abs(higher - lower) / scale)
    if buckled and buckled.factor < _FAR_FROM_BUCKLING:
        differences.append(abs(buckled.lower / buckled.factor - 1))
    return SHARE_OF_DIFFERENCE * float(np.max(differences))


def _net_pressures(case: Case, combination: Combination, unit: BentUnit) -> Floats:
    """The pressure (Pa) on each pane towards the room, from the wind, the gas and its weight."""
    return -np.diff([combination.wind, *unit.pressures, 0.0]) + weight_pressures(case)


def _checked(
    case: Case,
    model: PlateModel,
    combination: Combination,
    unit: BentUnit,
    index: int,
    flat: PaneResult,
    limit: float,
) -> CombinationResult:
    bent, nodes = unit.panes[index], model.space.size
    deflection, surface_stress, edge_stress = bent.peaks.tolist()
    return CombinationResult(
        name=combination.name,
        term=combination.term,
        moment=combination.state.name if combination.state else "",
        duration=combination.duration,
        edge_duration=edge_duration(case, combination, flat),
        pressure=float(_net_pressures(case, combination, unit)[index]),
        thickness=thicknesses(case, model.shear_transfer(combination.term))[index],
        deflection=deflection,
        surface_stress=surface_stress,
        face=("outdoor", "indoor")[bent.faces[:, bent.transfer.checked].max(axis=1).argmax()],
        edge_stress=edge_stress,
        checks=bending_checks(case, combination, index, flat, bent, limit),
        places=places_of(bent),
        deflections=bent.deflection[:nodes].copy(),
        faces=bent.faces[:, :nodes].copy(),
    )


def _cavity(
    pane: Pane, bending: BendingTable, ambient: float, solved: _Solved, together: str, index: int
) -> CavityResult:
    """Cavity `index`. Its pressure is that of the combinations whose shortest load is `together`."""
    width = pane.case.cavity[index].width
    states = [
        (each.state, unit) for each, (unit, _) in solved.items() if each.state and each.term == together
    ]
    state, unit = max(states, key=lambda each: abs(each[1].pressures[index]))
    pressure = float(unit.pressures[index])
    temperature = float(gas_temperatures(np.array([flat.mean_temperature for flat in state.panes]))[index])
    growth = bending.sealed_pressure / (ambient + pressure) * temperature / bending.sealed
    closing = max(float(unit.panes[index].closing.max()) for unit, _ in solved.values())
    return CavityResult(pressure, temperature, growth * width * pane.outline.area, width - max(closing, 0.0))
