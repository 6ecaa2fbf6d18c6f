"""The search for the worst shadow, among bands, pairs of bands, corners, diagonals and V shapes.

Each of these families draws a shadow from a few settings between 0 and 1. The method is a compass search:

1. Every family is estimated at its starting settings, by `estimates`.
2. The best few shadows have each setting moved either way, in rounds of ever smaller steps.
3. Those that still lead are solved in full.
4. The peak at the tip of a V is sharp, and its estimate a few per cent out. So if a V leads, it is moved and
   opened in full solves too.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from glassfem.analysis.converge import Converged, converge
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.results.unit import WorstShadow
from glassfem.analysis.worst_shadow.estimates import ORDER, ShadowEstimates
from glassfem.arrays import Floats
from glassfem.fem.influence import Influence
from glassfem.geometry.shadow_families import Family, families
from glassfem.geometry.shadow_patterns import pattern_shadow

# In each round: how many shadows are moved, and by how much each of their settings.
_ROUNDS = ((6, 0.08), (5, 0.05), (4, 0.04), (3, 0.025), (3, 0.015))
# A shadow is solved in full if its estimate is within this share of the highest.
_CLOSE = 0.06
# With no frame named, the search is made in up to this many, of those within this share of the worst.
_FRAMES, _CLOSE_FRAME = 3, 0.15


@dataclass(frozen=True)
class _Trial:
    """A shadow of a family, with its estimated utilisation."""

    estimate: float
    family: Family
    settings: Floats


def worst_shadow(pane: Pane, loads: Loads) -> tuple[WorstShadow, Converged]:
    """The shadow that, added to the case's own, is the worst for the pane; and the pane solved under it."""
    case, outline = pane.case, pane.outline

    def solve(which: Pane, shadow: shapely.Geometry) -> Converged:
        layout = PaneParts(case, outline.polygon, shadow)
        return converge(
            which, replace(loads, layout=layout, shadow=layout.fixed_shadow, frame_shadow=layout.fixed_shadow)
        )

    def utilisation(solved: Converged) -> float:
        return max(each.checks.deciding(case.check.methods).utilisation for each in solved.panes)

    usual = pattern_shadow("horizontal", 0.25, outline.width, outline.height)
    first = solve(pane, usual)
    weakest = max(first.panes, key=lambda each: each.checks.deciding(case.check.methods).utilisation)
    shapes = families(outline.polygon, weakest.edge_stress_at)
    model = Model(pane, pane.for_moving_shadows(pane.features(loads.strongest_exchange, loads.regions)))
    influence, trials = Influence(model.edge_stress(ORDER)), []
    for own in _likely_frames(pane, first):
        estimates = ShadowEstimates(model.of(own), influence, loads, first.panes)
        trials += [(trial, own) for trial in _compass_search(shapes, estimates)]
    trials.sort(key=lambda each: -each[0].estimate)
    found = [("band", usual, first)]

    def solve_and_keep(family: Family, own: Pane, settings: Floats) -> float:
        shadow = _rounded_to_millimetres(family.draw(settings))
        found.append((family.name, shadow, solve(own, shadow)))
        return utilisation(found[-1][2])

    # The best V and the best other shape, in each frame.
    leaders = {(trial.family.has_tip, own.frame): (trial, own) for trial, own in reversed(trials)}
    finalists = [
        each for each in leaders.values() if each[0].estimate >= (1 - _CLOSE) * trials[0][0].estimate
    ]
    values = [solve_and_keep(trial.family, own, trial.settings) for trial, own in finalists]
    best, own = finalists[int(np.argmax(values))]
    if best.family.has_tip:
        _refine_v(partial(solve_and_keep, best.family, own), best.settings, max(values))
    name, shadow, solved = max(found, key=lambda each: utilisation(each[2]))
    if len(pane.frames) > 1 and solved is not first:
        solved = solve(pane, shadow)
    return WorstShadow(
        name, shadow, shapely.intersection(shadow, outline.polygon).area / outline.area
    ), solved


def _refine_v(solve: Callable[[Floats], float], settings: Floats, value: float) -> None:
    """Try a V with its tip's depth, and then its opening, moved either way; each from the best so far."""
    depth_step, opening_step = np.array([0, 0.03, 0, 0]), np.array([0, 0, 0, 0.05])
    for step in (depth_step, opening_step):
        for moved in (settings + step, settings - step):
            if (higher := solve(np.clip(moved, 0, 1))) > value:
                settings, value = moved, higher
                break


def _likely_frames(pane: Pane, solved: Converged) -> list[Pane]:
    """The pane in each frame that may be the worst under some shadow."""
    tried = solved.frames_tried
    names = [
        each.name for each in tried[:_FRAMES] if each.utilisation >= (1 - _CLOSE_FRAME) * tried[0].utilisation
    ]
    return [pane.narrowed(frame) for frame in pane.frames if frame.name in names or not tried]


def _rounded_to_millimetres(shadow: shapely.Geometry) -> shapely.Geometry:
    """The shadow with its corners on whole millimetres, as it is reported."""
    return shapely.set_precision(shapely.set_precision(shadow, 1e-3), 0.0)


def _compass_search(shapes: list[Family], estimates: Callable[[np.ndarray], Floats]) -> list[_Trial]:
    """The best shadow of each of the leading families, from the highest estimate down."""

    def best_of_each(candidates: list[tuple[Family, Floats]]) -> list[_Trial]:
        shadows = np.array([family.draw(each) for family, settings in candidates for each in settings])
        values = np.split(estimates(shadows), np.cumsum([len(settings) for _, settings in candidates])[:-1])
        pairs = zip(candidates, values, strict=True)
        trials = [
            _Trial(float(own.max()), family, settings[own.argmax()]) for (family, settings), own in pairs
        ]
        return sorted(trials, key=lambda trial: -trial.estimate)

    leaders = best_of_each([(family, family.starts) for family in shapes])
    for count, step in _ROUNDS:
        leaders = best_of_each(
            [(each.family, _neighbours(each.settings, step)) for each in _distinct(leaders)[:count]]
        )
    return _distinct(leaders)


def _neighbours(settings: Floats, step: float) -> Floats:
    """The settings, and those with any one of them moved by a step either way."""
    moves = step * np.vstack([np.zeros(len(settings)), np.eye(len(settings)), -np.eye(len(settings))])
    return np.unique(np.clip(settings + moves, 0, 1), axis=0)


def _distinct(trials: list[_Trial]) -> list[_Trial]:
    """The trials without those whose estimate is that of the one before, as a mirror image's is."""
    gaps = -np.diff([trial.estimate for trial in trials], prepend=np.inf)
    return [trial for trial, gap in zip(trials, gaps, strict=True) if gap > 1e-3 * trial.estimate]
