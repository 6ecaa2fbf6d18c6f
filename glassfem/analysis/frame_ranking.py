"""Where a case names no frame: which of the frames that are tried can be the worst for some pane."""

from collections.abc import Mapping

import numpy as np

from glassfem.analysis.accuracy import ORDER
from glassfem.analysis.assess import checks_of, strength_of
from glassfem.analysis.loads import Loads
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.response import respond
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.results.unit import FrameTried
from glassfem.arrays import Floats
from glassfem.frames.interface import Frame

Variant = tuple[Frame, str | None]
"""A frame, and the spacer that is assumed in it."""
Ranking = Mapping[Variant, Floats]
"""The estimated utilisation of each pane in each variant."""

# A variant is solved in full if its estimate for some pane is at least this share of that pane's highest.
_CLOSE = 0.93
# Below this utilisation, a pane takes only its highest variant.
_IDLE = 0.02


def rank_frames(model: Model, loads: Loads) -> Ranking:
    """Solve each of the pane's frames and spacers at the lower order, which is within a few per cent."""
    pane, case = model.pane, model.pane.case
    edges, ranking = model.edge_stress(ORDER - 1), {}
    for frame in pane.frames:
        for spacer, responses in respond(model.of(pane.narrowed(frame)), loads, edges, rough=True).items():
            checks = [
                checks_of(pane, response, strength_of(case, index), float(loads.absorbed[index]))
                for index, response in enumerate(responses)
            ]
            ranking[frame, spacer] = np.array(
                [each.deciding(case.check.methods).utilisation for each in checks]
            )
    return ranking


def contenders(pane: Pane, ranking: Ranking) -> list[Pane]:
    """The pane narrowed to each frame that may be the worst for some pane, with the spacers that may."""
    table = np.array(list(ranking.values()))
    close = ((table >= _CLOSE * table.max(axis=0)) & (table > _IDLE)).any(axis=1)
    close[table.argmax(axis=0)] = True
    spacers: dict[Frame, list[str | None]] = {}
    for (frame, spacer), chosen in zip(ranking, close, strict=True):
        if chosen:
            spacers.setdefault(frame, []).append(spacer)
    return [pane.narrowed(frame, tuple(own)) for frame, own in spacers.items()]


def frames_tried(
    ranking: Ranking, panes: tuple[PaneResult, ...], methods: tuple[str, ...]
) -> tuple[FrameTried, ...]:
    """Each frame's highest utilisation over the panes and spacers, from the worst frame to the best.

    Each pane's estimates are scaled so that the highest is that pane's own result.
    """
    solved = np.array([pane.checks.deciding(methods).utilisation for pane in panes])
    highest = np.max(list(ranking.values()), axis=0)
    scale = np.divide(solved, highest, out=np.ones_like(solved), where=highest > 0)
    found: dict[str, float] = {}
    for (frame, _), estimates in ranking.items():
        found[frame.name] = max(found.get(frame.name, 0.0), float((scale * estimates).max()))
    return tuple(sorted((FrameTried(*item) for item in found.items()), key=lambda each: -each.utilisation))
