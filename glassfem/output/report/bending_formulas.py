"""The arithmetic of bending with its numbers, for a second engineer to follow. It is in kPa, MPa and mm."""

from collections.abc import Iterator

from glassfem.analysis.results.bending import CombinationResult
from glassfem.analysis.results.reason import time_span
from glassfem.analysis.results.result import Result
from glassfem.checks import breakage
from glassfem.checks.en16612 import DesignStrength
from glassfem.checks.out_of_plane import LARGEST_DEFLECTION, SPAN_RATIO
from glassfem.output.report.check_formulas import Steps, design_strength


def _ratio(combination: CombinationResult, key: str, scale: float) -> str:
    check = combination.checks[key]
    return f"{check.demand * scale:.2f} / {check.resistance * scale:.2f} = {check.utilisation:.3f}"


def _strength(check: DesignStrength, duration: float) -> Steps:
    kmod = f"kmod = 0.663 t^(−1/16) = 0.663 × ({duration / 3600:.4g} h)^(−1/16) = {check.kmod:g}"
    return [
        ("Duration factor", f"{kmod}, rounded down and at most 1"),
        ("Design strength", design_strength(check)),
    ]


def cavity_working(result: Result) -> dict[str, Steps]:
    """The gas law of each cavity, under a heading; nothing without bending."""
    case, unit, found = result.case, result.bending, {}
    if unit is None or case.bending is None or case.pane is None:
        return {}
    area = case.pane.outline.area
    for number, (gap, cavity) in enumerate(zip(case.cavity, unit.cavities, strict=True), 1):
        flat, now = gap.width * area * 1e3, cavity.volume * 1e3
        warming = f"{cavity.temperature:.2f} / {case.bending.sealed:.2f}"
        numbers = (
            f"{case.bending.sealed_pressure / 1e3:.3f} × ({warming}) "
            f"× ({flat:.3f} / {now:.3f}) − {unit.ambient / 1e3:.3f}"
        )
        found[f"Cavity {number}: the gas law"] = [
            (
                "Volume when flat",
                f"V0 = width × area = {gap.width * 1e3:g} mm × {area:.4f} m² = {flat:.3f} l",
            ),
            ("Volume when bent", f"V = {now:.3f} l, from the solved deflections of its two panes"),
            (
                "Temperature",
                f"T = {cavity.temperature:.2f} K, the mean of the two panes over their whole area",
            ),
            ("Pressure", f"p = p0 (T / T0) (V0 / V) − ambient = {numbers} = {cavity.pressure / 1e3:.3f} kPa"),
        ]
    return found


def _face(worst: CombinationResult, laminated: bool) -> Steps:
    check, (deflection, stress) = worst.checks["face"], worst.thickness
    assert isinstance(check, DesignStrength)
    steps = [
        ("Net pressure", f"{worst.pressure / 1e3:.3f} kPa inwards, from the wind, the gas and the weight")
    ]
    if laminated:
        steps += [
            ("For deflection", f"hw = (Σ h³ + 12 ω Σ h hm²)^(1/3) = {deflection * 1e3:.2f} mm"),
            ("For stress", f"hσ = √(hw³ / (h + 2 ω hm)) = {stress * 1e3:.2f} mm, in the most stressed ply"),
        ]
    solved = f"{check.demand / 1e6:.2f} MPa on the {worst.face} face, with h = {stress * 1e3:.2f} mm"
    return [
        *steps,
        ("Stress", f"σ1 of (thermal stress + stretching ± 6 M / h²) = {solved}"),
        *_strength(check, worst.duration),
        ("Utilisation", f"σ1 / fd = {_ratio(worst, 'face', 1e-6)}"),
    ]


def _edge(worst: CombinationResult) -> Steps:
    check = worst.checks["edge"]
    steps = [
        ("Method", check.method),
        (
            "Stress",
            f"thermal stress + stretching + bending = {worst.edge_stress / 1e6:.2f} MPa along the edge",
        ),
    ]
    if isinstance(check, breakage.Breakage):
        factor = f"(t / 1 h)^(7/16) = {(worst.edge_duration / 3600) ** (7 / 16):.4g}"
        numbers = f"1 − exp(−{breakage.FLAW_DENSITY:g} × {check.integral:.4g}) = {check.probability:.3g}"
        steps += [
            (
                "Duration",
                f"t = {time_span(worst.edge_duration)}, so each length of edge counts {factor} times",
            ),
            ("Probability", f"P = 1 − exp(−k ∫ σn⁷ ds) = {numbers}"),
            ("Resistance", f"{check.resistance / 1e6:.2f} MPa: the peak at which P = {check.accepted:g}"),
        ]
    elif isinstance(check, DesignStrength):
        steps += _strength(check, worst.duration)
    return [*steps, ("Utilisation", f"demand / resistance = {_ratio(worst, 'edge', 1e-6)}")]


def bending_working(result: Result, index: int) -> Iterator[tuple[str, Steps]]:
    """Each bending check of a pane under a heading, in the combination that is worst for that check."""
    case, bending = result.case, result.panes[index].bending
    if bending is None or result.bending is None or case.bending is None:
        return

    def worst_of(key: str) -> tuple[CombinationResult, Steps]:
        worst = bending.worst_for(key)
        return worst, [("Combination", f"{worst.description}, lasting {time_span(worst.duration)}")]

    worst, steps = worst_of("face")
    yield "Stress on the faces", steps + _face(worst, bool(case.glass[index].plies))
    worst, steps = worst_of("edge")
    yield "Edges with bending", steps + _edge(worst)
    worst, steps = worst_of("deflection")
    most, limit = f"{LARGEST_DEFLECTION * 1e3:g}", f"{worst.checks['deflection'].resistance * 1e3:.2f} mm"
    rule = f"min(span / {SPAN_RATIO}, {most}) = min({result.bending.span * 1e3:.0f} / {SPAN_RATIO}, {most})"
    steps.append(("Limit", f"{limit}, as given" if case.bending.deflection_limit else f"{rule} = {limit}"))
    yield "Deflection", [*steps, ("Utilisation", f"deflection / limit = {_ratio(worst, 'deflection', 1e3)}")]
    if index < len(case.cavity):
        worst, steps = worst_of("contact")
        ratio = f"the most by which the panes close / the cavity's width = {_ratio(worst, 'contact', 1e3)}"
        yield "Contact across the cavity", [*steps, ("Utilisation", ratio)]
