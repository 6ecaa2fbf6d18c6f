"""The warnings of a result: what a reader must know before trusting the verdict."""

from collections.abc import Iterator

from glassfem.analysis.accuracy import TARGET
from glassfem.analysis.pane import Pane
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.results.reason import pane_name
from glassfem.analysis.results.unit import FrameTried
from glassfem.analysis.supports import CLAMPED_CORNER, SHARP_CORNER
from glassfem.arrays import Floats
from glassfem.case import Case
from glassfem.geometry.loop import place

UNDECIDED = "the verdict could go either way"
# Below this buckling factor, the thermal stress magnifies a deflection by a quarter or more.
_MAGNIFYING = 5.0
# The deflection, as a share of the span, up to which a plate's slopes count as small.
_STEEP = 0.1


def _places(points: Floats) -> str:
    more = f" and {len(points) - 4} more" if len(points) > 4 else ""
    return ", ".join(place(point) for point in points[:4]) + more


def about_the_model(pane: Pane) -> Iterator[str]:
    """Warnings that follow from the case alone."""
    case, supports = pane.case, pane.supports
    yield from case.warnings
    steady_sun = case.analysis.kind == "steady" and case.climate.irradiance > 0
    if case.frame.is_named:
        yield from pane.frame.cautions(len(case.glass), steady_sun)
    elif steady_sun:
        yield from pane.frames[-1].cautions(1, steady_sun)
    if case.analysis.kind == "steady" and case.heater:
        yield (
            "A steady run takes the heating to have always been on. The stress can be far higher just after "
            'it comes on. Set analysis.kind = "sudden-sun".'
        )
    if len(supports.clamped):
        yield (
            "The stress is unbounded at a clamped corner or the end of a support: "
            f"{_places(supports.clamped)}. The checks leave out {CLAMPED_CORNER * 1e3:g} mm round each; "
            "check that detail separately."
        )
    if len(supports.sharp):
        yield (
            f"The stress is unbounded at a sharp inward corner: {_places(supports.sharp)}. Give its radius, "
            f"as [x, y, radius] or in the drawing. Until then the stress {SHARP_CORNER * 1e3:g} mm from it, "
            "about that of a 0.5 mm radius, must stay under the allowable stress."
        )


def about_the_frames(results: tuple[PaneResult, ...], tried: tuple[FrameTried, ...]) -> Iterator[str]:
    """Where the case names no frame: which was the worst for each pane, and what naming it could gain."""
    if not tried:
        return
    worst = [f"{result.frame} for {pane_name(index, len(results))}" for index, result in enumerate(results)]
    others = ", ".join(f"{each.utilisation:.2f} in {each.name}" for each in tried[1:])
    gain = 1 - tried[-1].utilisation / tried[0].utilisation if tried[0].utilisation > 0 else 0.0
    yield (
        f"No frame is named, so each pane has the worst of {len(tried)}: {' and '.join(worst)}. Naming it in "
        f"frame.section could lower the utilisation by up to {gain:.0%}, to about {others}."
    )


def _about_the_error(figure: str, name: str, error: float, utilisation: float) -> Iterator[str]:
    """Warnings that the `figure` of the pane of this `name` has a large error, or one that could decide."""
    if error > TARGET:
        yield (
            f"The {figure} of {name} may be out by {error:.1%}: the finest mesh did not reach "
            f"{TARGET:.0%}. Allow for that margin."
        )
    if abs(utilisation - 1) <= error * utilisation:
        yield (
            f"The utilisation of {name}, {utilisation:.4f}, is within its error estimate "
            f"({error:.2%}) of the limit: {UNDECIDED}."
        )


def about_the_panes(pane: Pane, results: tuple[PaneResult, ...]) -> Iterator[str]:
    """Warnings that follow from the solution."""
    methods, clearance = pane.case.check.methods, pane.case.frame.clearance
    verdict = all(result.deciding(methods).passes for result in results)
    for index, result in enumerate(results):
        name, check = pane_name(index, len(results)), result.checks.deciding(methods)
        yield from _about_the_error("edge stress", name, result.error, check.utilisation)
        failed = [other.method for other in result.checks.all.values() if not other.passes]
        if verdict and failed:
            yield f"By the chosen method {name} passes, but it fails by: {'; '.join(failed)}."
        off_the_edge = result.surface_stress > max(1.1 * result.edge_stress, result.checks.breakage.allowable)
        if off_the_edge and pane.case.bending is None:
            yield (
                f"The largest tension in {name}, {result.surface_stress / 1e6:.1f} MPa, is not along an "
                "edge, and the checks cover edges only. Check the surface and the supports for it."
            )
        if clearance is not None and max(result.expansion) > clearance:
            yield (
                f"In the sun {name} grows by {max(result.expansion) * 1e3:.2f} mm, more than the edge "
                f"clearance of {clearance * 1e3:g} mm, and may bear on the frame. Widen the clearance, or "
                "hold those edges in [support]."
            )


def about_the_bending(case: Case, results: tuple[PaneResult, ...], span: float) -> Iterator[str]:
    """Warnings that follow from the bending of panes with this `span` (m) between their supports."""
    if case.bending is None:
        return
    if case.analysis.kind == "steady" and case.climate.irradiance > 0 and (case.cavity or case.bending.wind):
        yield (
            "A steady run checks bending only at the equilibrium in the sun. It can be worse without the "
            'sun, or as the sun comes on. Set analysis.kind = "sudden-sun".'
        )
    for index, result in enumerate(results):
        if (bending := result.bending) is None:
            continue
        name, check, factor = pane_name(index, len(results)), bending.governing.check, bending.buckling_factor
        yield from _about_the_error("bending", name, bending.error, check.utilisation)
        if (largest := max(each.deflection for each in bending.combinations)) > _STEEP * span:
            yield (
                f"The deflection of {name}, {largest * 1e3:.0f} mm, is over a tenth of its span. Plate "
                "theory is rough there, and the pane may slip out of its frame."
            )
        if factor is not None and factor < _MAGNIFYING and not case.bending.large_deflection:
            yield (
                f"The buckling factor of {name} is {factor:.2f}, so the sun magnifies its deflection, and "
                "linear bending leaves that out. Set bending.large_deflection = true."
            )
        elif factor is not None and factor < 1:
            yield (
                f"Taken alone, {name} buckles at {factor:.2f} of its thermal stress. The checks are of its "
                "buckled shape, which may show in reflections. Thicker glass stays flatter."
            )


def about_the_probes(rough: tuple[int, ...]) -> Iterator[str]:
    """A warning for the probes of these indices."""
    if rough:
        numbers = ", ".join(str(index + 1) for index in rough)
        yield f"The values at probe {numbers} did not settle as the mesh was refined: take them as rough."
