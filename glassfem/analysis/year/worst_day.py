"""The temperature and stress of a pane through the day of its worst moment, for the animation.

The day is integrated as the year's solved hours are, on a mesh with more cells in the open glass. The
verdict does not depend on it.
"""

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
from glassfem.analysis.year.year_model import YearModel
from glassfem.arrays import Floats
from glassfem.sun.weather import DAY, HOUR

_SECONDS_BETWEEN_SNAPSHOTS = 1800
# Moving shadows cross the open glass, which gets about this many small cells to show them.
_SPOTS = 150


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


class WorstDays:
    """The worst days of a year's panes."""

    def __init__(self, result: Result) -> None:
        self.result, pane = result, Pane(result.case)
        glass = pane.outline.polygon
        self.year = YearModel(
            pane, PaneParts(result.case, glass, result.worst_shadow and result.worst_shadow.area)
        )
        features = self.year.features()
        if self.year.has_moving_shadows:
            size = np.sqrt(pane.outline.width * pane.outline.height / _SPOTS)
            grid = np.mgrid[size / 2 : pane.outline.width : size, size / 2 : pane.outline.height : size]
            spots = np.insert(grid.reshape(2, -1).T, 2, size, axis=1)
            features = replace(features, spots=np.vstack([features.spots, spots]))
        self.model = Model(pane, features)
        self.edges = self.model.edge_stress(ORDER)

    def worst(self, index: int) -> DayHistory:
        """The day of this pane's worst moment."""
        pane = self.result.panes[index]
        assert pane.year is not None
        worst = pane.year.worst
        frame = next(frame for frame in self.year.pane.frames if frame.name == pane.frame)
        year = self.year.of(self.year.pane.narrowed(frame, (pane.assumed_spacer,)))
        steps = round(DAY / year.step)
        whole_day = year.periods(np.array([worst.day]), np.zeros(1), np.array([steps]), year.step)
        seconds, peaks, snapshots = [], [], []
        for step in year.simulate(year.stepper(self.model, ORDER), whole_day):
            now, valid = float(step.seconds[0]), step.valid[0]
            response = Response.held(self.edges, float(step.stress_free[0, index]), step.rise[:, index])
            seconds.append(now)
            peaks.append(max(float(response.edge_stress.max()), 0.0) if valid else np.nan)
            if valid and round(now - worst.seconds) % _SECONDS_BETWEEN_SNAPSHOTS == 0:
                loads = year.loads_at(worst.day, now)
                daylight = loads.in_sun.direct + loads.in_sun.diffuse > 1
                if daylight or abs(now - worst.seconds) < HOUR:
                    label = year.site.weather.label(worst.day, now)
                    snapshots.append(Snapshot(label, now, response.fields(), loads.shadow))
        return DayHistory(np.array(seconds), np.array(peaks), snapshots)
