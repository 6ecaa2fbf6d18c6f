"""Solving one state of the weather: mesh, solve, estimate the error, and refine until it can be trusted."""

from dataclasses import dataclass, replace

import numpy as np

from glassfem.analysis.accuracy import ORDER, TARGET, edge_errors, probe_errors, require_converged
from glassfem.analysis.assess import checks_of, pane_result, strength_of
from glassfem.analysis.loads import Loads
from glassfem.analysis.model import Model, Pane
from glassfem.analysis.response import Response, respond
from glassfem.analysis.results import Checks, Mesh, PaneResult
from glassfem.arrays import Floats
from glassfem.fem.boundary import STEPS

REFINEMENT = 1.5
MAX_TRIES = 6
_FEW_SIDES = 40
# No mesh is refined beyond about this many unknowns.
LARGE = 400_000


@dataclass(frozen=True)
class Converged:
    """The panes on the final mesh, and the indices of the probes whose values did not settle."""

    panes: tuple[PaneResult, ...]
    mesh: Mesh
    rough_probes: tuple[int, ...]


@dataclass(frozen=True)
class _Solved:
    """One pane on one mesh, with the spacer that is worse for it."""

    response: Response
    checks: Checks
    spacer: str | None
    edge_errors: Floats
    probe_errors: Floats

    @property
    def error(self) -> float:
        return float(self.edge_errors.max())


def _solve_on(model: Model, loads: Loads) -> list[_Solved]:
    case = model.pane.case
    coarse, fine = respond(model, loads, ORDER - 1), respond(model, loads, ORDER)
    panes = []
    for index, absorbed in enumerate(loads.absorbed.tolist()):
        checks = {
            spacer: checks_of(model.pane, responses[index], strength_of(case, index), absorbed)
            for spacer, responses in fine.items()
        }
        spacer = max(checks, key=lambda name: checks[name].by(case.check.method).utilisation)
        pair = fine[spacer][index], coarse[spacer][index]
        panes.append(
            _Solved(pair[0], checks[spacer], spacer, edge_errors(*pair), probe_errors(*pair, model.probes))
        )
    return panes


def _undecided(panes: list[_Solved], method: str) -> bool:
    """Whether an error as large as the estimate could turn the verdict."""
    spans = np.array(
        [pane.checks.by(method).utilisation * (1 + pane.error * np.array([-1, 1])) for pane in panes]
    )
    return bool(spans[:, 0].max() <= 1.0 < spans[:, 1].max())


def _doubtful_sides(panes: list[_Solved]) -> Floats:
    """Spots (x, y, size) that halve the sides of the edge with most of the error, if those are few."""
    perimeter = panes[0].response.edges.perimeter
    errors = np.max([pane.edge_errors for pane in panes], axis=0).reshape(-1, len(STEPS))
    sides = np.flatnonzero(errors.max(axis=1) > max(TARGET, errors.max() / 4))
    sides = sides if len(sides) <= _FEW_SIDES else sides[:0]
    lengths = perimeter.lengths.reshape(errors.shape).sum(axis=1)
    return np.column_stack(
        [perimeter.points[sides * len(STEPS) + errors[sides].argmax(axis=1)], 0.55 * lengths[sides]]
    )


def converge(pane: Pane, loads: Loads, fineness: float = 1.0) -> Converged:
    """Solve, from a first mesh whose cells are `fineness` times smaller than usual."""
    features = pane.features(loads.strongest_exchange, loads.regions)
    for tries in range(1, MAX_TRIES + 1):
        model = Model(pane, features, fineness)
        solved = _solve_on(model, loads)
        error = max(each.error for each in solved)
        rough = np.max([each.probe_errors for each in solved], axis=0) > 1.0
        coarse = error > TARGET or (tries <= 2 and _undecided(solved, pane.case.check.method))
        if not (coarse or (tries <= 3 and rough.any())):
            break
        doubtful, large = _doubtful_sides(solved), model.unknowns * REFINEMENT**2 > LARGE
        if large and (not len(doubtful) or model.unknowns > LARGE):
            break
        sizes = np.ptp(model.domain.nodes[model.probes.places.cells], axis=1).max(axis=1) / 2.5
        at_probes = np.column_stack([pane.probes, np.minimum(sizes, 2 * features.decay / 2**tries)])[rough]
        fineness *= REFINEMENT if (coarse or tries > 1) and not large else 1.0
        spots = np.vstack([at_probes, doubtful]) * [1, 1, fineness]
        features = replace(features, spots=np.vstack([features.spots, spots]))
    require_converged(error, model.unknowns)
    panes = tuple(
        pane_result(model, each.response, index, each.checks, each.error, loads.shadow, each.spacer)
        for index, each in enumerate(solved)
    )
    return Converged(panes, mesh_of(model, tries), tuple(np.flatnonzero(rough).tolist()))


def mesh_of(model: Model, tries: int) -> Mesh:
    """The figures of a model's mesh."""
    left_out = tuple((x, y, radius) for x, y, radius in model.pane.supports.left_out.tolist())
    return Mesh(len(model.in_bite), model.unknowns, tries, left_out)
