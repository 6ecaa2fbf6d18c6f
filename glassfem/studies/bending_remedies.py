"""The changes that may mend a pane that fails in bending, as ladders from the mildest step.

They pull different ways. Thicker glass bears more wind, but yields less to the gas and so draws more of its
pressure. A narrower cavity holds less gas, but its panes touch sooner.
"""

from collections.abc import Iterator
from typing import Any

from glassfem.analysis.results.reason import pane_name
from glassfem.analysis.results.result import Result
from glassfem.case.tables.glass import GlassTable

Ladder = list[tuple[str, dict[str, Any]]]
"""Steps of one kind, from the mildest. Each is its description and its changes."""

# The usual sizes, and how many of them are tried.
_GLASS_MM, _CAVITIES_MM, _STEPS = (3, 4, 5, 6, 8, 10, 12, 15, 19, 25), (6, 8, 10, 12, 14, 16, 20, 24), 3


def _size_up(thickness: float, steps: int) -> float:
    """So many usual sizes (mm) above a thickness (m). One that is just under a size counts as that size."""
    above = [size for size in _GLASS_MM if size > 1.07e3 * thickness]
    return above[:steps][-1] if above else round(thickness * 1e3, 3)


def _thickened(glass: GlassTable, number: int, steps: int) -> tuple[str, dict[str, Any]]:
    """Pane `number` so many sizes thicker: '8 mm' or '5 + 5 mm', and the change."""
    sizes = [_size_up(ply, steps) for ply in glass.plies or (glass.thickness,)]
    change = (
        {f"glass.{number}.plies_mm": sizes} if glass.plies else {f"glass.{number}.thickness_mm": sizes[0]}
    )
    return " + ".join(f"{size:g}" for size in sizes) + " mm", change


def _thicker_glass(result: Result, failing: list[int]) -> Ladder:
    case, ladder = result.case, []
    for steps in range(1, _STEPS + 1):
        sizes = {index: _thickened(case.glass[index], index + 1, steps) for index in failing}
        names = " and ".join(f"{pane_name(k, len(case.glass))} to {size}" for k, (size, _) in sizes.items())
        # Thicker glass absorbs more sun, and a pane's share of it cannot be scaled.
        doubt = ", if it absorbs no more sun" * any(case.glass[k].absorptance is not None for k in failing)
        changes = {key: value for _, change in sizes.values() for key, value in change.items()}
        ladder.append((f"Thicken {names}{doubt}", changes))
    return ladder


def _other_cavities(result: Result, verb: str, widths: list[int], sign: int) -> Ladder:
    """Each of these widths (mm), for the cavities that it makes wider (`sign` 1) or narrower (-1)."""
    cavities, ladder = result.case.cavity, []
    for width in widths:
        changes = {
            f"cavity.{number}.width_mm": width
            for number, cavity in enumerate(cavities, 1)
            if sign * (width - cavity.width * 1e3) > 0.5
        }
        if changes:
            ladder.append(
                (f"{verb} the {'cavity' if len(cavities) == 1 else 'cavities'} to {width} mm", changes)
            )
    return ladder


def bending_ladders(result: Result) -> Iterator[Ladder]:
    """Thicker glass for each pane that fails, and a narrower cavity; a wider one if panes touch."""
    failing = [
        k for k, pane in enumerate(result.panes) if pane.bending and not pane.bending.governing.check.passes
    ]
    if not failing or result.bending is None:
        return
    yield _thicker_glass(result, failing)
    if any(cavity.narrowest < 0 for cavity in result.bending.cavities):
        yield _other_cavities(result, "Widen", list(_CAVITIES_MM), 1)
    else:
        yield _other_cavities(result, "Narrow", list(_CAVITIES_MM[::-1]), -1)
