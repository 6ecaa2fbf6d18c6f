"""The year's worst moment, solved again to confirm its stress and to estimate the error.

Each try uses the core's exact loads, half the time step of the try before, and a finer mesh that follows
the moment's shadow. The error is the relative change in the peak edge stress from the try before, or at
first from the search. The tries end when it meets the target.
"""

from dataclasses import dataclass, replace

import numpy as np

from glassfem.analysis.accuracy import LEAST_STRESS, ORDER, TARGET, require_converged
from glassfem.analysis.converge import LARGE, REFINEMENT
from glassfem.analysis.loads import Loads
from glassfem.analysis.model import Model
from glassfem.analysis.response import Response
from glassfem.analysis.year.year_model import Moment, YearModel

_MAX_TRIES = 3


@dataclass(frozen=True)
class WorstMoment:
    """One plate at its worst moment, on the last mesh. `error` is a share of its peak edge stress."""

    loads: Loads
    model: Model
    response: Response
    error: float


def confirm_worst_moment(year: YearModel, plate: int, moment: Moment, searched_peak: float) -> WorstMoment:
    """Solve a plate again at the moment at which the search found its peak edge stress, in Pa."""
    loads = year.loads_at(*moment)
    features = year.features(loads.shadow)
    # A mesh that follows a cast shadow already differs from the search's, so its first try is not refined.
    first_refinement = 0 if year.has_moving_shadows else 1
    step, previous_peak = year.step, searched_peak
    for refinements in range(first_refinement, first_refinement + _MAX_TRIES):
        model, step = Model(year.pane, features, REFINEMENT**refinements), step / 2
        response = _response_at(year, model, plate, moment, loads, step)
        peak = float(response.edge_stress.max())
        in_tension = max(peak, previous_peak) > 0
        error = abs(peak - previous_peak) / max(peak, LEAST_STRESS) if in_tension else 0.0
        if error <= TARGET or model.unknowns * REFINEMENT**2 > LARGE:
            break
        previous_peak = peak
    require_converged(error, model.unknowns)
    return WorstMoment(loads, model, response, error)


def _response_at(
    year: YearModel, model: Model, plate: int, moment: Moment, loads: Loads, step: float
) -> Response:
    """The plate's temperature and stress at the moment, after a warm-up in steps of `step` seconds."""
    day, seconds = moment
    period = year.periods(np.array([day]), np.array([seconds]), np.ones(1, dtype=int), step)
    stepper = year.stepper(model, ORDER)
    (solved,) = year.simulate(stepper, period, exact=True, initial=year.settled(stepper, period))
    outer_plate = plate - plate % len(year.pane.case.glass)
    framed = solved.framed and replace(solved.framed, shadow=loads.frame_shadow, first_pane=outer_plate)
    stress_free = float(solved.stress_free[0, plate])
    return Response.held(model.edge_stress(ORDER), stress_free, solved.rise[:, plate], framed)
