"""From one pane's response to its checks and its result."""

from dataclasses import replace

import numpy as np
import shapely

from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.response import Response
from glassfem.analysis.results.pane import Checks, Edge, Moment, PaneResult, Point, Probe, Reaction
from glassfem.analysis.results.reason import place_name
from glassfem.analysis.supports import SHARP_CORNER
from glassfem.analysis.temperatures import Change
from glassfem.arrays import Bools, Floats
from glassfem.case import Case
from glassfem.checks.breakage import Breakage, breakage, stress_integral
from glassfem.checks.en16612 import en16612
from glassfem.checks.fracture import fracture
from glassfem.checks.strength import Strength
from glassfem.checks.temperature_difference import temperature_difference
from glassfem.checks.tsf import tsf
from glassfem.errors import SolverError
from glassfem.fem.edges import Perimeter
from glassfem.fem.elastic import principal


def strength_of(case: Case, index: int) -> Strength:
    """The kind of glass of one pane."""
    glass = case.glass[index]
    return Strength(
        glass.treatment, glass.edge, glass.kind, index in case.enamelled, max(len(glass.plies), 1)
    )


def peak_of(response: Response) -> float:
    """The highest edge tension at any time; 0 if the edges are all in compression."""
    return max(float(response.edge_stress.max()), 0.0)


def checks_of(pane: Pane, response: Response, strength: Strength, absorbed: float) -> Checks:
    """Every check, each at the time that is worst for it. `absorbed` is the pane's sun in W/m²."""
    if not (np.isfinite(response.edge_stress).all() and np.isfinite(response.rise).all()):
        raise SolverError(
            "The solution is not finite, so there is no verdict. Check the case for extreme values."
        )
    rise = response.rise @ response.weights
    difference = float((rise.max(axis=0) - (response.edges.temperature @ rise).min(axis=0)).max())
    stress, perimeter = response.edge_stress, response.edges.perimeter
    return _checks(pane, stress, response.worst, perimeter, strength, absorbed, difference)


def checked_again(pane: Pane, solved: PaneResult, index: int) -> PaneResult:
    """A pane's result, with its checks for the strength that the pane at this index has in another case."""
    stress, strength = solved.edge.history, strength_of(pane.case, index)
    absorbed, difference = solved.checks.tsf.absorbed, solved.checks.temperature_difference.demand
    checks = _checks(
        pane, stress, int(stress.max(axis=0).argmax()), solved.edge, strength, absorbed, difference
    )
    return replace(solved, strength=strength, checks=checks)


def _checks(
    pane: Pane,
    stress: Floats,
    worst: int,
    perimeter: Perimeter | Edge,
    strength: Strength,
    absorbed: float,
    difference: float,
) -> Checks:
    """The checks of the edge `stress` (points, times), which peaks at the time `worst`."""
    wanted, peak = pane.case.check, max(float(stress.max()), 0.0)
    chance = _breakage(pane, stress, worst, perimeter, strength)
    return Checks(
        chance,
        tsf(peak, absorbed, chance.allowable, wanted.tsf),
        fracture(peak, wanted.flaw, wanted.toughness, strength),
        en16612(peak, wanted.load_duration, strength),
        temperature_difference(difference, strength, wanted.temperature_difference),
    )


def _breakage(
    pane: Pane, stress: Floats, worst: int, perimeter: Perimeter | Edge, strength: Strength
) -> Breakage:
    lengths = perimeter.lengths * strength.plies
    integrals = stress_integral(stress, lengths, strength)
    riskiest = int(integrals.argmax()) if integrals.any() else worst
    times = {riskiest, worst}
    found = [breakage(stress[:, time], lengths, strength, pane.case.check.probability) for time in times]
    utilisation = max(check.utilisation for check in found)
    # Flaw statistics would excuse any stress on so short a length, so a sharp corner gets no such credit.
    near = _within(perimeter.points, pane.supports.sharp, 3 * SHARP_CORNER)
    utilisation = max(utilisation, float(stress[near].max(initial=0.0)) / found[0].allowable)
    check, peak = max(found, key=lambda check: check.probability), max(float(stress.max()), 0.0)
    return replace(check, demand=peak, resistance=peak / utilisation if utilisation > 0 else check.allowable)


def _within(points: Floats, centres: Floats, radius: Floats | float) -> Bools:
    inside = np.zeros(len(points), dtype=bool)
    for centre, reach in zip(centres, np.broadcast_to(radius, len(centres)), strict=True):
        inside |= np.hypot(*(points - centre).T) < reach
    return inside


def _moment(response: Response) -> tuple[Change, Moment, float | None]:
    """The change that brings the worst moment, its kind and its time.

    Equilibrium counts as reached within 0.1% of its stress.
    """
    timeline = response.timeline
    (number, worst), times = timeline.split(response.worst), timeline.times
    change, peaks = timeline.changes[number], response.edge_stress.max(axis=0).reshape(-1, len(times))[number]
    if len(times) == 1:
        return change, "equilibrium", None
    if worst == 0:
        return change, "before-sun", 0.0
    if worst < len(times) - 1:
        return change, "cooling" if change.endswith("off") else "warming", float(times[worst])
    unsettled = np.flatnonzero(np.abs(peaks - peaks[-1]) > 1e-3 * abs(peaks[-1]) + 1.0)
    return change, "equilibrium", float(times[min(unsettled.max(initial=-1) + 1, len(times) - 2)])


def _reactions(model: Model, response: Response, index: int) -> tuple[Reaction, ...]:
    glass = model.pane.case.glass[index]
    forces = (sum(glass.plies) or glass.thickness) * response.reactions()
    return tuple(
        Reaction(support.name, support.shape.centroid.coords[0], (x, y))
        for support, (x, y) in zip(model.pane.supports.all, forces.tolist(), strict=True)
    )


def _expansion(model: Model, response: Response) -> Point:
    """The growth of the pane's width and height at the last time, with its rotation taken out."""
    space = response.edges.elastic.space
    nodes = space.on_facets(model.boundary.facets)
    moved = (response.displacement @ response.weights[:, -1]).reshape(-1, 2)[nodes]
    points = space.points[nodes] - space.points[nodes].mean(axis=0)
    gradient = np.linalg.lstsq(points, moved - moved.mean(axis=0), rcond=None)[0]
    growth = np.ptp(moved - points @ (gradient - gradient.T) / 2, axis=0) * np.sign(np.diag(gradient))
    return float(growth[0]), float(growth[1])


def pane_result(
    model: Model,
    response: Response,
    index: int,
    checks: Checks,
    error: float,
    shadow: shapely.Geometry,
    spacer: str | None,
) -> PaneResult:
    """The pane at its worst moment."""
    perimeter, time = response.edges.perimeter, response.worst
    stress = response.edge_stress[:, time]
    rise = response.edges.temperature @ (response.rise @ response.weights[:, time])
    x, y = perimeter.points[stress.argmax()].tolist()
    fields, left_out = response.fields(), model.pane.supports.left_out
    tension = principal(fields.stress)[0][~_within(fields.points, left_out[:, :2], left_out[:, 2])]
    temperatures, stresses = response.at(model.probes, time)
    rows = zip(model.pane.case.output.probes, temperatures.tolist(), stresses.T.tolist(), strict=True)
    change, moment, seconds = _moment(response)
    section = None
    if response.framed is not None:
        number, step = response.timeline.split(time)
        sunny = response.timeline.sunny[number, min(step, 1)]
        section = response.framed.section_near(np.array([x, y]), response.weights[:, time], sunny)
    return PaneResult(
        edge_stress=peak_of(response),
        edge_stress_at=(x, y),
        place=place_name(model.pane.outline, (x, y)),
        error=error,
        moment=moment,
        time=seconds,
        temperature_max=float(fields.temperature.max()),
        temperature_min=float(fields.temperature.min()),
        surface_stress=float(tension.max(initial=0.0)),
        expansion=_expansion(model, response),
        assumed_spacer=spacer,
        strength=strength_of(model.pane.case, index),
        checks=checks,
        probes=tuple(Probe(at, temperature, *parts) for at, temperature, parts in rows),
        edge=Edge(
            perimeter.points,
            perimeter.distance,
            perimeter.lengths,
            perimeter.loop,
            stress,
            response.stress_free + rise,
            response.edge_stress,
        ),
        fields=fields,
        shadow=shadow,
        frame=model.pane.frame.name,
        section=section,
        change=change,
        reactions=_reactions(model, response, index),
    )
