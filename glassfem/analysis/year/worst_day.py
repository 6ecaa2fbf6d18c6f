"""The temperature and stress of a pane through the day of its worst moment, for the animation.

The day is integrated as the year's solved hours are, on a mesh with more cells in the open glass. The
verdict does not depend on it.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from glassfem.analysis.accuracy import ORDER
from glassfem.analysis.loads import PaneParts
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.response import Response
from glassfem.analysis.results.pane import Fields
from glassfem.analysis.results.result import Result
from glassfem.analysis.temperatures import Timeline
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.analysis.year.year_model import Moment, SolvedStep, YearModel
from glassfem.arrays import Floats
from glassfem.fem.edges import EdgeStress
from glassfem.meshing.grading import Features
from glassfem.sun.weather import DAY, HOUR

_SECONDS_BETWEEN_SNAPSHOTS = 1800
# Moving shadows cross the open glass, which gets about this many small cells to show them.
_SPOTS = 150
_STEPS_AT_ONCE = 16


@dataclass(frozen=True)
class Snapshot:
    """The fields and the shadow at one moment, `seconds` into the day."""

    label: str
    seconds: float
    fields: Fields
    shadow: shapely.Geometry


@dataclass(frozen=True)
class DayHistory:
    """The peak `edge_stress` (Pa) at each of `seconds`, and half-hourly `snapshots`.

    The snapshots cover the daylight, and the hour before and after the worst moment.
    """

    seconds: Floats
    edge_stress: Floats
    snapshots: list[Snapshot]


def worst_days(result: Result, shared: SharedWork | None = None) -> Iterator[tuple[int, DayHistory]]:
    """The index of each pane of a year's result, with the day of its worst moment.

    Panes with the same day, frame and spacer are integrated together. `shared` is the work of the result's
    own solve, which saves reading the weather and fitting the loads again.
    """
    pane = Pane(result.case)
    shadow = result.worst_shadow and result.worst_shadow.area
    year = YearModel(pane, PaneParts(result.case, pane.outline.polygon, shadow), shared)
    model = Model(pane, _features(year))
    edges = model.edge_stress(ORDER)
    groups: dict[tuple[int, str, str | None], dict[int, float]] = defaultdict(dict)
    for index, each in enumerate(result.panes):
        assert each.year is not None
        groups[each.year.worst.day, each.frame, each.assumed_spacer][index] = each.year.worst.seconds
    for (day, frame_name, spacer), worst_seconds in groups.items():
        frame = next(frame for frame in pane.frames if frame.name == frame_name)
        narrowed = year.of(pane.narrowed(frame, (spacer,)))
        count = round(DAY / narrowed.step)
        whole_day = narrowed.periods(np.array([day]), np.zeros(1), np.array([count]), narrowed.step)
        steps = list(narrowed.simulate(narrowed.stepper(model, ORDER, np.float32), whole_day))
        for index, seconds in worst_seconds.items():
            yield index, _history(narrowed, edges, steps, index, (day, seconds))


def _features(year: YearModel) -> Features:
    """What the year's own mesh resolves, and the open glass too if shadows cross it."""
    features, outline = year.features(), year.pane.outline
    if not year.has_moving_shadows:
        return features
    size = np.sqrt(outline.width * outline.height / _SPOTS)
    grid = np.mgrid[size / 2 : outline.width : size, size / 2 : outline.height : size]
    spots = np.insert(grid.reshape(2, -1).T, 2, size, axis=1)
    return replace(features, spots=np.vstack([features.spots, spots]))


def _history(
    year: YearModel, edges: EdgeStress, steps: list[SolvedStep], index: int, worst: Moment
) -> DayHistory:
    """One pane's stress in the `steps` of the day of its `worst` moment."""
    (day, worst_seconds), seconds, peaks, snapshots = worst, [], [], []
    for step, response in zip(steps, _responses(edges, steps, index), strict=True):
        now, valid = float(step.seconds[0]), step.valid[0]
        seconds.append(now)
        peaks.append(max(float(response.edge_stress.max()), 0.0) if valid else np.nan)
        if valid and round(now - worst_seconds) % _SECONDS_BETWEEN_SNAPSHOTS == 0:
            loads = year.loads_at(day, now)
            daylight = loads.in_sun.direct + loads.in_sun.diffuse > 1
            if daylight or abs(now - worst_seconds) < HOUR:
                label = year.site.weather.label(day, now)
                snapshots.append(Snapshot(label, now, response.fields(), loads.shadow))
    return DayHistory(np.array(seconds), np.array(peaks), snapshots)


def _responses(edges: EdgeStress, steps: list[SolvedStep], index: int) -> Iterator[Response]:
    """One pane's response at each step. Several displacements are solved at once, which is quicker."""
    for start in range(0, len(steps), _STEPS_AT_ONCE):
        batch = steps[start : start + _STEPS_AT_ONCE]
        rise = np.hstack([step.rise[:, index] for step in batch], dtype=float)
        moved, held, once = edges.elastic.displacement(rise), Timeline.equilibrium(), np.ones((1, 1))
        for column, step in enumerate(batch):
            stress_free = float(step.stress_free[0, index])
            yield Response(edges, stress_free, held, once, rise[:, [column]], moved[:, [column]]).in_contact()
