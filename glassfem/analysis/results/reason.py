"""The verdict's reason and place, in words."""

from collections.abc import Callable

from glassfem.analysis.results.bending import CombinationResult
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


def _millimetres(length: float) -> str:
    return f"{length * 1e3:.1f} mm"


def time_span(seconds: float) -> str:
    """'5 s', '10 min', '8 h' or '25 years'."""
    units = ((YEAR, "years" if seconds > 1.005 * YEAR else "year"), (3600.0, "h"), (60.0, "min"))
    size, name = next((unit for unit in units if seconds >= unit[0]), (1.0, "s"))
    return f"{float(f'{seconds / size:.3g}'):g} {name}"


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
    length: Callable[[float], str] = _millimetres,
) -> str:
    """Why the case's governing pane passes or fails. The functions write each kind of figure."""
    if combination := pane.governing_bending(case.check.methods):
        return f"{_bent(combination, stress, length)} That is under {combination.description}."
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


def _bent(
    combination: CombinationResult, stress: Callable[[float], str], length: Callable[[float], str]
) -> str:
    check, key = combination.check, combination.deciding
    relation = "within" if check.passes else "over"
    if key == "deflection":
        return (
            f"A deflection of {length(check.demand)} is {relation} the limit of {length(check.resistance)}."
        )
    if key == "contact":
        outcome = "stay apart" if check.passes else "touch"
        closing, width = length(check.demand), length(check.resistance)
        return f"The panes {outcome}: they close by {closing} in a cavity of {width}."
    if key == "face":
        return (
            f"A stress of {stress(check.demand)} on the face is {relation} its design strength of "
            f"{stress(check.resistance)} for a load of {time_span(combination.duration)}."
        )
    if isinstance(check, Breakage):
        lasting = time_span(combination.edge_duration)
        return (
            f"With bending, an edge stress of {stress(check.demand)} for {lasting} "
            f"gives a probability of breakage of {chance(check.probability)}, {relation} the accepted "
            f"{check.accepted:g}."
        )
    return (
        f"With bending, an edge stress of {stress(check.demand)} is {relation} the "
        f"{stress(check.resistance)} allowed by this check: {check.method}."
    )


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
