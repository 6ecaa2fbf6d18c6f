"""The temperature, stress and checks of the flat panes in one state of the weather.

It meshes the pane, solves it at two orders, estimates the error from their difference, and refines the mesh
until that is under 1%.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from glassfem.analysis.accuracy import ORDER, TARGET, edge_errors, probe_errors, require_converged
from glassfem.analysis.assess import checks_of, pane_result, strength_of
from glassfem.analysis.bending.flat_state import FlatState
from glassfem.analysis.bending.moments import flat_states
from glassfem.analysis.frame_ranking import Ranking, contenders, frames_tried, rank_frames
from glassfem.analysis.loads import Loads
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.response import Response, respond
from glassfem.analysis.results.pane import Checks, PaneResult
from glassfem.analysis.results.unit import FrameTried, Mesh
from glassfem.arrays import Floats
from glassfem.fem.boundary import STEPS
from glassfem.meshing.grading import Features

REFINEMENT = 1.5
MAX_TRIES = 6
_FEW_SIDES = 40
# No mesh is refined beyond about this many unknowns.
LARGE = 400_000


@dataclass(frozen=True)
class Converged:
    """The panes on the final mesh, and the indices of the probes whose values did not settle.

    `states` are the moments at which bending is checked, and are empty if the case does not ask for it.
    """

    panes: tuple[PaneResult, ...]
    mesh: Mesh
    rough_probes: tuple[int, ...]
    frames_tried: tuple[FrameTried, ...]
    states: tuple[FlatState, ...]


@dataclass(frozen=True)
class _Solved:
    """One pane on one mesh, at both orders, in the frame and with the spacer that are the worst for it."""

    model: Model
    response: Response
    coarse: Response
    checks: Checks
    spacer: str | None

    @cached_property
    def edge_errors(self) -> Floats:
        return edge_errors(self.response, self.coarse)

    @property
    def probe_errors(self) -> Floats:
        return probe_errors(self.response, self.coarse, self.model.probes)

    @property
    def error(self) -> float:
        return float(self.edge_errors.max())


def _solve_on(model: Model, loads: Loads, variants: list[Pane]) -> list[_Solved]:
    """Each pane in the worst of these variants of the model's pane, with the worse of that one's spacers."""
    case = model.pane.case
    lower, higher = model.edge_stress(ORDER - 1), model.edge_stress(ORDER)
    worst: dict[int, _Solved] = {}
    for own in map(model.of, variants):
        coarse, fine = respond(own, loads, lower, rough=True), respond(own, loads, higher)
        for spacer, index in product(fine, range(len(case.glass))):
            pair = fine[spacer][index], coarse[spacer][index]
            checks = checks_of(own.pane, pair[0], strength_of(case, index), float(loads.absorbed[index]))
            utilisation = checks.deciding(case.check.methods).utilisation
            if (
                index not in worst
                or utilisation > worst[index].checks.deciding(case.check.methods).utilisation
            ):
                worst[index] = _Solved(own, *pair, checks, spacer)
    return list(worst.values())


def _undecided(panes: list[_Solved], methods: tuple[str, ...]) -> bool:
    """Whether an error as large as the estimate could turn the verdict."""
    spans = np.array(
        [pane.checks.deciding(methods).utilisation * (1 + pane.error * np.array([-1, 1])) for pane in panes]
    )
    return bool(spans[:, 0].max() <= 1.0 < spans[:, 1].max())


def _doubtful_sides(panes: list[_Solved]) -> Floats:
    """Spots (x, y, size) that split the sides of the edge with most of the error, if those are few."""
    perimeter = panes[0].response.edges.perimeter
    errors = np.max([pane.edge_errors for pane in panes], axis=0).reshape(-1, len(STEPS))
    sides = np.flatnonzero(errors.max(axis=1) > max(TARGET, errors.max() / 4))
    sides = sides if len(sides) <= _FEW_SIDES else sides[:0]
    lengths = perimeter.lengths.reshape(errors.shape).sum(axis=1)
    points = sides * len(STEPS) + errors[sides].argmax(axis=1)
    shares = np.where(panes[0].response.edges.on_bolts[points], 0.2, 0.55)
    return np.column_stack([perimeter.points[points], shares * lengths[sides]])


def _only_at_bolts(panes: list[_Solved]) -> bool:
    """Whether all the error is on the rims of bolt holes, where a finer mesh elsewhere would not help."""
    errors, rims = np.max([pane.edge_errors for pane in panes], axis=0), panes[0].response.edges.on_bolts
    return bool(rims[errors.argmax()] and errors[~rims].max() <= TARGET)


def first_features(pane: Pane, loads: Loads) -> Features:
    """What the first mesh must resolve, so that the lower order too comes close on it."""
    features = pane.features(loads.strongest_exchange, loads.regions)
    if not any(frame.edges for frame in pane.frames):
        return features
    if pane.outline.is_rectangle and loads.regions:
        # In a section the peak is the shadow's own, and lies some 100 mm along the edge from its border.
        return replace(features, across_borders=1.3)
    # A section holds the bite less firmly than a simple frame does. So the rows beside the bite are thinner,
    # and there are two rows across it unless the mesh is a grid.
    across = np.inf if pane.outline.is_rectangle else max(pane.case.frame.bite, 0.004)
    return replace(features, bite_decay=min(features.decay, across) / 4)


def converge(pane: Pane, loads: Loads, fineness: float = 1.0) -> Converged:
    """Solve, from a first mesh whose cells are `fineness` times smaller than usual."""
    features = first_features(pane, loads)
    ranking: Ranking = {}
    for tries in range(1, MAX_TRIES + 1):
        model = Model(pane, features, fineness)
        if len(pane.frames) > 1 and not ranking:
            ranking = rank_frames(model, loads)
        solved = _solve_on(model, loads, contenders(pane, ranking) if ranking else [pane])
        error = max(each.error for each in solved)
        rough = np.max([each.probe_errors for each in solved], axis=0) > 1.0
        coarse = error > TARGET or (tries <= 2 and _undecided(solved, pane.case.check.methods))
        if not (coarse or (tries <= 3 and rough.any())):
            break
        doubtful, large = _doubtful_sides(solved), model.unknowns * REFINEMENT**2 > LARGE
        if error <= TARGET and not rough.any() and _only_at_bolts(solved):
            break
        if large and (not len(doubtful) or model.unknowns > LARGE):
            break
        sizes = np.ptp(model.domain.nodes[model.probes.places.cells], axis=1).max(axis=1) / 2.5
        at_probes = np.column_stack([pane.probes, np.minimum(sizes, 2 * features.decay / 2**tries)])[rough]
        local = large or (len(doubtful) and _only_at_bolts(solved))
        fineness *= REFINEMENT if (coarse or tries > 1) and not local else 1.0
        spots = np.vstack([at_probes, doubtful]) * [1, 1, fineness]
        features = replace(features, spots=np.vstack([features.spots, spots]))
    require_converged(error, model.unknowns)
    panes = tuple(
        pane_result(each.model, each.response, index, each.checks, each.error, loads.shadow, each.spacer)
        for index, each in enumerate(solved)
    )
    tried = frames_tried(ranking, panes, pane.case.check.methods) if ranking else ()
    states = flat_states([each.response for each in solved], loads) if pane.case.bending else ()
    return Converged(panes, mesh_of(model, tries), tuple(np.flatnonzero(rough).tolist()), tried, states)


def mesh_of(model: Model, tries: int) -> Mesh:
    """The figures of a model's mesh."""
    left_out = tuple((x, y, radius) for x, y, radius in model.pane.supports.left_out.tolist())
    return Mesh(len(model.in_bite), model.unknowns, tries, left_out)
