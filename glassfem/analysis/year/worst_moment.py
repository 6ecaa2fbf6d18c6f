"""The year's worst moment, solved again on meshes that follow its shadow, with shorter steps."""

from dataclasses import dataclass, replace

import numpy as np

from glassfem.analysis.accuracy import LEAST_STRESS, ORDER, TARGET, require_converged
from glassfem.analysis.converge import LARGE, REFINEMENT
from glassfem.analysis.loads import Loads
from glassfem.analysis.model import Model
from glassfem.analysis.response import Response
from glassfem.analysis.year.year_model import YearModel

_MAX_TRIES = 3


@dataclass(frozen=True)
class Worst:
    """One pane at its worst moment. `error` is the change in its peak from the mesh and step before."""

    day: int
    seconds: float
    loads: Loads
    model: Model
    response: Response
    error: float
    tries: int


def worst_moment(course: YearModel, channel: int, day: int, seconds: float, found: float) -> Worst:
    """Confirm the peak `found` at this moment, halving the step each time and refining the mesh."""
    loads = course.loads_at(day, seconds)
    features = course.features(loads.shadow)
    moving = bool(course.site.scene.obstructions)
    for tries in range(1, _MAX_TRIES + 1):
        model = Model(course.pane, features, REFINEMENT ** (tries - moving))
        response = _arrive(course, model, channel, day, seconds, course.step / 2**tries)
        peak = float(response.edge_stress.max())
        error = abs(peak - found) / max(peak, LEAST_STRESS) if max(peak, found) > 0 else 0.0
        if error <= TARGET or model.unknowns * REFINEMENT**2 > LARGE:
            break
        found = peak
    require_converged(error, model.unknowns)
    return Worst(day, seconds, loads, model, response, error, tries)


def _arrive(course: YearModel, model: Model, channel: int, day: int, seconds: float, step: float) -> Response:
    """March up to the moment on the core's own loads."""
    window = course.windows(np.array([day]), np.array([seconds]), np.ones(1, dtype=int), step)
    (last,) = course.steps(course.marcher(model, ORDER), window, exact=True)
    datum = float(last.stress_free[0, channel])
    first_pane = channel - channel % len(course.pane.case.glass)
    shadow = course.loads_at(day, seconds).frame_shadow if last.framed else None
    framed = last.framed and replace(last.framed, shadow=shadow, first_pane=first_pane)
    return Response.held(model.edge_stress(ORDER), datum, last.rise[:, channel], framed)
