"""The verdict's reason and place, in words."""

from collections.abc import Callable

from glassfem.analysis.results.pane import PaneResult, Point
from glassfem.case import Case
from glassfem.checks.breakage import Breakage
from glassfem.checks.duration import METHOD as ACCUMULATED
from glassfem.checks.duration import YEAR
from glassfem.geometry.outline import SIDES, Outline


def _mpa(stress: float) -> str:
    return f"{stress / 1e6:.1f} MPa"


def _kelvin(difference: float) -> str:
    return f"{difference:.1f} K"


def chance(probability: float) -> str:
    """A probability to two figures."""
    return f"{probability:.2g}" if probability >= 1e-9 else "under 1e-9"


def pane_name(index: int, count: int) -> str:
    """'pane 1 (outer)', or 'the pane' if it is alone."""
    side = {0: " (outer)", count - 1: " (inner)"}.get(index, "")
    return "the pane" if count == 1 else f"pane {index + 1}{side}"


def place_name(outline: Outline, at: Point) -> str:
    """The edge that a point lies on: 'left edge', 'edge of hole 2'."""
    edge = outline.edge_at(at)
    return f"{edge} edge" if edge in SIDES else f"edge of {edge}"


def reason(
    case: Case,
    pane: PaneResult,
    stress: Callable[[float], str] = _mpa,
    difference: Callable[[float], str] = _kelvin,
) -> str:
    """Why the case's governing pane passes or fails. The functions write a stress and a difference."""
    year, check = pane.year, pane.checks.deciding(case.check.methods)
    sentence = _sentence(case, pane, stress, difference)
    if year is None:
        return sentence
    life = f"{case.check.service_life / YEAR:g} years"
    cause = "sun" if year.sudden_sun.change == "sun-on" else "change of the sun or heating"
    again = f", once a year for {life}" * (check.method == ACCUMULATED)
    sources = {
        "year": f"That is at the year's worst moment, {year.worst.label}.",
        "sudden-sun": f"That is in a sudden {cause}, in the weather of {year.sudden_sun_at.label}{again}.",
        "year-damage": f"That is from the damage of one year, whose worst moment is {year.worst.label}.",
        "life-damage": f"That is from the damage of {life}, whose worst moment is {year.worst.label}.",
    }
    return f"{sentence} {sources[year.governs]}"


def _sentence(
    case: Case, pane: PaneResult, stress: Callable[[float], str], difference: Callable[[float], str]
) -> str:
    check = pane.checks.deciding(case.check.methods)
    relation = "within" if check.passes else "over"
    if isinstance(check, Breakage):
        if check.passes == (check.probability <= check.accepted):
            return (
                f"An edge stress of {stress(check.demand)} gives a probability of breakage of "
                f"{chance(check.probability)}, {relation} the accepted {check.accepted:g}."
            )
        return "The tension at a sharp inward corner is over the allowable stress; give the corner a radius."
    if check is pane.checks.temperature_difference:
        return (
            f"The coldest edge is {difference(check.demand)} below the warmest glass, "
            f"{relation} the trade's limit of {difference(check.resistance)}."
        )
    if check is pane.checks.fracture and case.check.method != "fracture":
        return (
            f"An edge stress of {stress(check.demand)} is {relation} the {stress(check.resistance)} that "
            "breaks the known flaw of check.flaw_mm."
        )
    return (
        f"An edge stress of {stress(check.demand)} is {relation} the {stress(check.resistance)} "
        f"allowed by this check: {check.method}."
    )
