"""The phrases that the summary, the plots and the report share."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import shapely

from glassfem.analysis.pane import Pane
from glassfem.analysis.results.pane import Instant, PaneResult
from glassfem.analysis.results.reason import chance, pane_name, reason, time_span
from glassfem.analysis.results.result import Result
from glassfem.checks.check import Check
from glassfem.checks.duration import YEAR
from glassfem.checks.fracture import DEEPEST_FLAW
from glassfem.output.units import Units
from glassfem.studies.trial import Trial

CHECK_NAMES = {
    "breakage": "Probability of breakage",
    "tsf": "Thermal stress factor",
    "fracture": "Fracture mechanics",
    "en16612": "EN 16612 design strength",
    "temperature_difference": "Temperature difference",
}
BENDING_CHECK_NAMES = {
    "face": "Stress on the faces",
    "edge": "Edges with bending",
    "deflection": "Deflection",
    "contact": "Closing of the cavity",
}
_MOST_DECIMALS = 6
_CHANGES = {
    "sun-on": "the sun comes on",
    "sun-off": "the sun goes off",
    "heater-on": "the heating comes on",
    "heater-off": "the heating goes off",
    "sun-and-heater-on": "the sun and the heating come on",
}
_PERIODS = {
    "life": "The verdict uses the service life, since cracks grow a little on every sunny day. "
    "Each year counts as at least an hour of its worst moment, or of a sudden sun.",
    "year": "The verdict uses one year, as check.period asks. It counts as at least an hour of its worst "
    "moment, or of a sudden sun.",
    "hour": "The verdict uses the worst hour, as check.period asks, and leaves out the damage of the others.",
}


def printable(text: str) -> str:
    """A user's text on one line, without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def utilisation(value: float, decimals: int = 2) -> str:
    """Rounded up, so that a failing pane never reads 1.00. A thin pass gets more decimals, as 0.9993."""
    rounded = math.ceil(round(value * 10**decimals, 9)) / 10**decimals
    if value < rounded == 1 and decimals < _MOST_DECIMALS:
        return utilisation(value, decimals + 1)
    return f"{rounded:.{decimals}f}"


def sentence_case(text: str) -> str:
    """The text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def name(result: Result, index: int) -> str:
    """'Pane 1 (outer)', or 'The pane'."""
    return pane_name(index, len(result.panes)).capitalize()


def headline(result: Result, units: Units) -> str:
    """The governing pane, the place and the utilisation."""
    pane = result.panes[result.governing]
    if pane.year is not None and pane.year.governs == "sudden-sun":
        pane = pane.year.sudden_sun
    place, at = pane.place, pane.edge_stress_at
    if combination := result.combination:
        place, at = combination.place, combination.places[combination.deciding]
    return (
        f"{name(result, result.governing)}, {place} at {units.point(at)}: "
        f"utilisation {utilisation(result.check.utilisation)}."
    )


def why(result: Result, units: Units) -> str:
    """The verdict's reason."""
    pane = result.panes[result.governing]
    return reason(result.case, pane, units.stress, units.difference, lambda length: units.length(length, 1))


def make_up(result: Result, index: int, units: Units) -> str:
    """'6 mm annealed float glass, as-cut edge'."""
    glass, strength = result.case.glass[index], result.panes[index].strength
    traits = [
        strength.treatment,
        "laminated" * bool(glass.plies),
        "enamelled" * strength.enamelled,
        glass.kind,
    ]
    return f"{units.length.exact(glass.thickness)} {' '.join(filter(None, traits))} glass, {glass.edge} edge"


def grouped(result: Result, trials: Sequence[Trial]) -> dict[str, list[Trial]]:
    """A failure's remedies or a pass's risks under their headings. Those that turn it come first."""
    passes = result.verdict == "pass"
    turning = [each for each in trials if each.passes == (not passes)]
    others = [each for each in trials if each.passes == passes]
    if passes:
        groups = {"What would break it": turning, "What it also bears": others}
    else:
        groups = {
            "What would pass": turning,
            "What helps, but is not enough" if turning else "No single change passes": others,
        }
    groups["Not solved"] = [each for each in trials if each.passes is None]
    return {heading: group for heading, group in groups.items() if group}


def trial_row(trial: Trial, units: Units) -> tuple[str, str, str]:
    """A trial's verdict, its utilisation, and its description with any note. The first two may be empty."""
    text = units.message(f"{trial.description}. {trial.note}" if trial.note else trial.description)
    if trial.utilisation is None:
        return "", "", printable(text)
    return "pass" if trial.passes else "FAIL", utilisation(trial.utilisation), text


def as_read(result: Result, units: Units) -> list[tuple[str, str]]:
    """What the case leaves to be read or found: its shape, make-up and worst shadow, with labels."""
    case, shadow = result.case, result.worst_shadow
    rows = [
        ("Shape", units.message(case.pane.reading) if case.pane else ""),
        ("Make-up", case.make_up_reading),
    ]
    if shadow is not None:
        left, bottom, right, top = shapely.intersection(shadow.area, Pane(case).outline.polygon).bounds
        where = f"between {units.point((left, bottom))} and {units.point((right, top))}"
        rows.append(("Worst shadow", f"{shadow.description}, {where}. The plots show it."))
    return [(label, printable(sentence)) for label, sentence in rows if sentence]


def moment(pane: PaneResult) -> str:
    """When the edge stress peaks."""
    if pane.year is not None:
        return f"on {pane.year.worst.label}"
    if pane.moment in ("warming", "cooling"):
        return f"{(pane.time or 0.0) / 60:.3g} min after {_CHANGES[pane.change]}"
    if pane.moment == "before-sun":
        return f"before {_CHANGES[pane.change]}"
    return "at equilibrium" + " with the heating off" * (pane.change == "heater-off")


def weather(instant: Instant, units: Units) -> str:
    """The weather and the shadow at a moment of the year."""
    now = instant.weather
    beam = f" at {math.degrees(now.incidence):.0f}°, reaching {instant.sunlit_fraction:.0%} of the pane"
    return (
        f"{units.temperature(now.outdoor)}, wind {units.speed(now.wind)} at the glass, "
        f"{units.irradiance(now.diffuse)} diffuse and {units.irradiance(now.direct)} direct sun"
        f"{beam if now.direct > 1 else ''}"
    )


def findings(result: Result, index: int, units: Units) -> list[tuple[str, str]]:
    """A pane's results, as labels and sentences."""
    pane, checks = result.panes[index], result.panes[index].checks
    temperatures = (
        f"{units.temperature.number(pane.temperature_min)} to {units.temperature(pane.temperature_max)}"
    )
    growth = " by ".join(units.length(length, 2) for length in pane.expansion)
    clearance = result.case.frame.clearance
    rows = [
        ("Edge stress", _peak(pane, units)),
        ("Temperature", temperatures),
        (
            "Expansion",
            growth + ("" if clearance is None else f", in a clearance of {units.length(clearance, 2)}"),
        ),
    ]
    if checks.tsf.factor is not None:
        rows.append(("Stress factor", f"{units.factor(checks.tsf.factor)} absorbed"))
    if (flaw := checks.fracture.critical_flaw) is not None:
        beyond = f"over {units.length(DEEPEST_FLAW, 0)}, which is beyond the formula's range"
        rows.append(("Critical flaw", units.length(flaw, 2) if flaw <= DEEPEST_FLAW else beyond))
    if result.frames_tried:
        rows.append(("Frame", f"{pane.frame}, the worst for this pane, since the case names none"))
    elif sources := result.case.frame.sections.values():
        generic = ", generic" * all(isinstance(source, str) for source in sources)
        rows.append(("Frame", f"{printable(pane.frame)}{generic}, solved in section"))
    if pane.assumed_spacer:
        rows.append(("Spacer", f"{pane.assumed_spacer}, the worse for this pane, since the case names none"))
    if year := pane.year:
        life = f"{chance(year.probability_life)} in {result.case.check.service_life / YEAR:g} years"
        hour = f"{chance(year.probability_hour)} in the worst hour"
        rows += [
            ("Weather then", weather(year.worst, units)),
            ("Sudden sun", _peak(year.sudden_sun, units)),
            ("Its weather", f"{year.sudden_sun_at.label}: {weather(year.sudden_sun_at, units)}"),
            ("Breakage", f"{hour}, {chance(year.probability_year)} in a year, {life}"),
        ]
    rows += _bending_findings(result, index, units)
    for reaction in pane.reactions:
        force = ", ".join(units.force.number(part) for part in reaction.force)
        idle = math.hypot(*reaction.force) < 0.5
        rows.append(
            (
                reaction.support.capitalize(),
                "no force" if idle else f"Fx, Fy = {force} {units.force.symbol} on the glass",
            )
        )
    for number, probe in enumerate(pane.probes, 1):
        parts = ", ".join(units.stress.number(part, 1) for part in (probe.sxx, probe.syy, probe.sxy))
        values = f"{units.temperature(probe.temperature)}; σx, σy, σxy = {parts} {units.stress.symbol}"
        rows.append((f"Probe {number}", f"{units.point(probe.at)}: {values}"))
    return rows


def _bending_findings(result: Result, index: int, units: Units) -> list[tuple[str, str]]:
    bending = result.panes[index].bending
    if bending is None or result.bending is None:
        return []
    figures = (
        f"deflects {units.length(bending.deflection, 1)}, with {units.stress(bending.surface_stress)} on a "
        f"face and {units.stress(bending.edge_stress)} along an edge, ± {max(bending.error, 0.001):.1%}"
    )
    windy = any(each.term == "wind" for each in bending.combinations)
    factor, worst = bending.buckling_factor, bending.governing
    rows = [
        ("In the wind" if windy else "Bending", figures),
        ("Worst loads", f"{worst.description}, lasting {time_span(worst.duration)}"),
        ("Buckling", "none from the sun" if factor is None else f"at {factor:.3g} times the thermal stress"),
    ]
    for cavity in result.bending.cavities[index : index + 1]:
        side = "above" if cavity.pressure >= 0 else "below"
        gap = (
            f"at least {units.length(cavity.narrowest, 1)} wide"
            if cavity.narrowest > 0
            else "its panes touch"
        )
        gas = f"{units.pressure(abs(cavity.pressure))} {side} ambient"
        rows.append((f"Cavity {index + 1}", f"{gas} at {units.temperature(cavity.temperature)}; {gap}"))
    return rows


def _peak(pane: PaneResult, units: Units) -> str:
    return (
        f"{units.stress(pane.edge_stress)} ± {max(pane.error, 0.001):.1%}, {pane.place} at "
        f"{units.point(pane.edge_stress_at)}, {moment(pane)}"
    )


def check_row(key: str, check: Check, units: Units) -> tuple[str, str, str, str, str]:
    """A check's name, demand, resistance, utilisation and outcome."""
    length = replace(units.length, decimals=units.length.decimals + 1)
    shown = {"temperature_difference": units.difference, "deflection": length, "contact": length}.get(
        key, units.stress
    )
    outcome = "pass" if check.passes else "FAIL"
    return (
        (CHECK_NAMES | BENDING_CHECK_NAMES)[key],
        shown(check.demand),
        shown(check.resistance),
        utilisation(check.utilisation),
        outcome,
    )


def check_rows(result: Result, index: int, units: Units) -> dict[str, tuple[str, str, str, str, str]]:
    """The row of each of a pane's checks, under its `Result.method` with "_" for "-".

    A bending check is in the combination that is worst for it.
    """
    pane = result.panes[index]
    rows = {key: check_row(key, check, units) for key, check in pane.checks.all.items()}
    if pane.bending is not None:
        for key in pane.bending.governing.checks:
            rows[f"bending_{key}"] = check_row(key, pane.bending.worst_for(key).checks[key], units)
    return rows


def about_the_year(result: Result) -> list[str]:
    """How much of the year was solved, and which probability the verdict uses."""
    series = result.series
    if series is None:
        return []
    solved, left_out = int((series.solved & series.valid).sum()), int((~series.valid).sum())
    hours = (
        f"Weather: {printable(series.place)}, in local standard time. Of {series.valid.size:,} hours, "
        f"{solved:,} were solved in full, {series.valid.size - solved - left_out:,} estimated and "
        f"{left_out:,} left out."
    )
    return [hours, _PERIODS[result.case.check.period]] if result.case.check.method == "breakage" else [hours]


def table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    """Lines of aligned columns; those in `right` are flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            (str.rjust if k in right else str.ljust)(cell, widths[k]) for k, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]
