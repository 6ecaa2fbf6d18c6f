"""The stress along the edges, laid out for a chart: the outline in one panel, the holes in another."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from glassfem.analysis.pane import Pane
from glassfem.analysis.results.pane import Edge
from glassfem.analysis.results.result import Result
from glassfem.arrays import Floats
from glassfem.fem.edges import Perimeter
from glassfem.geometry.outline import Outline, side_of
from glassfem.output import phrases
from glassfem.output.units import Units

COLOURS = ("#c0392b", "#1f6fb2", "#2e8b57", "#8e44ad", "#b9770e", "#555555")


@dataclass(frozen=True)
class StressCurve:
    """The stress of one `pane` (from 0) against distance in the units shown, with NaN at each gap."""

    pane: int
    label: str
    colour: str
    dashed: bool
    distance: Floats
    stress: Floats


@dataclass(frozen=True)
class Panel:
    """Curves over a `length`, and the stretches (start, end, name) that are long enough to name."""

    label: str
    length: float
    curves: list[StressCurve]
    stretches: list[tuple[float, float, str]]


def _sources(result: Result) -> list[tuple[str, int, bool, Edge | Perimeter, Floats]]:
    found: list[tuple[str, int, bool, Edge | Perimeter, Floats]] = []
    for index, pane in enumerate(result.panes):
        name = phrases.name(result, index)
        if pane.year is not None:
            found.append(
                (f"{name}, envelope of the year", index, False, pane.year.perimeter, pane.year.envelope)
            )
        found.append(
            (f"{name}, {phrases.moment(pane)}", index, pane.year is not None, pane.edge, pane.edge.stress)
        )
    return found


def _stretches(
    outline: Outline, edge: Edge, chosen: np.ndarray, distance: Floats
) -> list[tuple[float, float, str]]:
    steps, loops = np.diff(edge.points[chosen], axis=0), edge.loop[chosen][1:]
    firsts = np.unique(edge.loop, return_index=True)
    holes = {loop: outline.edge_at(edge.points[first]) for loop, first in zip(*firsts, strict=True)}
    names = [holes[loop] if loop else side for loop, side in zip(loops, side_of(steps), strict=True)]
    real = np.flatnonzero(np.hypot(*steps.T) > 1e-9)
    runs = [(str(name), list(run)) for name, run in groupby(real, key=names.__getitem__)]
    found = [(float(distance[run[0]]), float(distance[run[-1] + 1]), name) for name, run in runs]
    return [stretch for stretch in found if stretch[1] - stretch[0] > 0.05 * distance[-1]]


def panels(result: Result, units: Units) -> list[Panel]:
    """The panels of the edge-stress chart."""
    found, first = [], result.panes[0].edge
    for holes, label in (
        (False, "Along the outline, anticlockwise from the bottom left"),
        (True, "Round the holes"),
    ):
        if not ((first.loop > 0) == holes).any():
            continue
        start, curves = first.distance[first.loop > 0].min() if holes else 0.0, []
        for name, index, dashed, edge, stress in _sources(result):
            chosen = (edge.loop > 0) == holes
            distance, weights = edge.distance[chosen] - start, edge.lengths[chosen]
            gaps = (np.diff(distance) > 2 * (weights[:-1] + weights[1:])) | (np.diff(edge.loop[chosen]) != 0)
            x, y = (np.insert(each, np.flatnonzero(gaps) + 1, np.nan) for each in (distance, stress[chosen]))
            colour = COLOURS[index % len(COLOURS)]
            curves.append(
                StressCurve(index, name, colour, dashed, units.length.value(x), units.stress.value(y))
            )
        chosen = (first.loop > 0) == holes
        along = units.length.value(first.distance[chosen] - start)
        found.append(
            Panel(
                f"{label} ({units.length.symbol})",
                float(along[-1]),
                curves,
                _stretches(Pane(result.case).outline, first, chosen, along),
            )
        )
    return found
