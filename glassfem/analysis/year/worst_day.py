"""A whole day of a pane's fields, for showing. The verdict does not depend on it."""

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
from glassfem.sun.weather import DAY

_FRAME = 1800
# Moving shadows cross the open glass, which gets about this many small cells to show them.
_SPOTS = 150


@dataclass(frozen=True)
class Snapshot:
    """One moment, `seconds` into the day."""

    label: str
    seconds: float
    fields: Fields
    shadow: shapely.Geometry


@dataclass(frozen=True)
class Day:
    """The peak `edge_stress` at each of `seconds`, and half-hourly frames of daylight and the worst."""

    seconds: Floats
    edge_stress: Floats
    frames: list[Snapshot]


class Days:
    """The worst days of a year's panes."""

    def __init__(self, result: Result) -> None:
        self.result, pane = result, Pane(result.case)
        glass = pane.outline.polygon
        self.course = YearModel(
            pane, PaneParts(result.case, glass, result.worst_shadow and result.worst_shadow.area)
        )
        features = self.course.features()
        if self.course.site.scene.obstructions:
            size = np.sqrt(pane.outline.width * pane.outline.height / _SPOTS)
            grid = np.mgrid[size / 2 : pane.outline.width : size, size / 2 : pane.outline.height : size]
            spots = np.insert(grid.reshape(2, -1).T, 2, size, axis=1)
            features = replace(features, spots=np.vstack([features.spots, spots]))
        self.model = Model(pane, features)
        self.edges = self.model.edge_stress(ORDER)

    def worst(self, index: int) -> Day:
        """The day of this pane's worst moment."""
        pane = self.result.panes[index]
        assert pane.year is not None
        worst = pane.year.worst
        frame = next(frame for frame in self.course.pane.frames if frame.name == pane.frame)
        course = self.course.of(self.course.pane.narrowed(frame, (pane.assumed_spacer,)))
        window = course.windows(
            np.array([worst.day]), np.zeros(1), np.array([round(DAY / course.step)]), course.step
        )
        seconds, peaks, frames = [], [], []
        for step in course.steps(course.marcher(self.model, ORDER), window):
            now, rise = float(step.seconds[0]), step.rise[:, index]
            state = Response.held(self.edges, float(step.stress_free[0, index]), rise)
            seconds.append(now)
            peaks.append(max(float(state.edge_stress.max()), 0.0) if step.valid[0] else np.nan)
            if round(now - worst.seconds) % _FRAME or not step.valid[0]:
                continue
            loads = course.loads_at(worst.day, now)
            if loads.in_sun.direct + loads.in_sun.diffuse > 1 or abs(now - worst.seconds) < 3600:
                frames.append(
                    Snapshot(course.site.weather.label(worst.day, now), now, state.fields(), loads.shadow)
                )
        return Day(np.array(seconds), np.array(peaks), frames)
