"""Each check's formulas with its numbers, for a second engineer to follow. They are in MPa and metres."""

from glassfem.analysis.results.pane import PaneResult
from glassfem.checks import breakage, duration, en16612, fracture
from glassfem.checks.strength import ANNEALED_STRENGTH

Steps = list[tuple[str, str]]
"""What each line gives, and its formula with the numbers put in."""


def _credited(pane: PaneResult, term: str) -> str:
    """A strength of annealed float glass, with this glass's prestress and factor."""
    strength = pane.strength
    term = term if strength.factor == 1 else f"{strength.factor:.3g} × {term}"
    return f"{strength.prestress / 1e6:.1f} + {term}" if strength.prestress else term


def _net(pane: PaneResult, stress: float) -> float:
    return max(stress - pane.strength.prestress, 0.0) / pane.strength.factor / 1e6


def _breakage(pane: PaneResult) -> Steps:
    check, m, k = pane.checks.breakage, breakage.MODULUS, breakage.FLAW_DENSITY
    net, strength = _net(pane, check.demand), pane.strength
    steps = [
        (
            "Net peak stress",
            f"σn = max(σ − prestress, 0) / factor = max({check.demand / 1e6:.3f} − "
            f"{strength.prestress / 1e6:.1f}, 0) "
            f"/ {strength.factor:.3g} = {net:.3f} MPa",
        )
    ]
    if net and check.integral:
        timed = ", each stretch weighted by (∫ (σ / its peak)¹⁶ dt / 1 h)^(7/16)" * (
            check.method == duration.METHOD
        )
        plies = f" of each of the {strength.plies} plies" * (strength.plies > 1)
        steps.append(
            (
                "Effective length",
                f"L = ∫ σn(s)⁷ ds / σn⁷ = {check.integral / net**m:.4g} m, along the solved edge "
                f"stress{plies}{timed}",
            )
        )
    allowable = _credited(pane, f"(−ln(1 − {check.accepted:g}) / ({k:g} × {check.perimeter:.3f}))^(1/7)")
    return [
        *steps,
        (
            "Probability",
            f"P = 1 − exp(−k σn⁷ L) = 1 − exp(−{k:g} × {check.integral:.4g}) = {check.probability:.3g}",
        ),
        (
            "Resistance",
            f"{check.resistance / 1e6:.2f} MPa: the peak at which this pattern of stress reaches the "
            f"limit, P = {check.accepted:g}",
        ),
        (
            "Allowable, if uniform",
            f"σa = (−ln(1 − P) / (k × perimeter))^(1/7) = {allowable} = {check.allowable / 1e6:.2f} MPa",
        ),
    ]


def _tsf(pane: PaneResult) -> Steps:
    check, steps = pane.checks.tsf, []
    if check.factor is not None:
        numbers = f"{check.factor * check.absorbed / 1e3:.0f} kPa / {check.absorbed:.1f} W/m²"
        steps.append(
            ("From the solver", f"TSF = σ / absorbed sun = {numbers} = {check.factor / 1e3:.2f} kPa per W/m²")
        )
    if check.hand_factor is not None and check.hand_stress is not None:
        numbers = (
            f"{check.hand_factor / 1e3:g} × {check.absorbed:.1f} / 1000 = {check.hand_stress / 1e6:.2f} MPa"
        )
        steps.append(("By hand", f"σ = TSF × absorbed sun = {numbers}; the larger stress is the demand"))
    return [
        *steps,
        ("Resistance", f"σa = {check.resistance / 1e6:.2f} MPa, the allowable uniform stress above"),
    ]


def _fracture(pane: PaneResult) -> Steps:
    check, shape = pane.checks.fracture, fracture.SHAPE_FACTOR
    toughness = check.toughness / 1e6
    numbers = _credited(pane, f"{toughness:g} / ({shape} × √(π × {check.flaw:g}))")
    steps = [("Resistance", f"σ = K / ({shape} √(π a)) = {numbers} = {check.resistance / 1e6:.2f} MPa")]
    if check.critical_flaw is not None and check.critical_flaw > fracture.DEEPEST_FLAW:
        steps.append(
            ("Critical flaw", f"over {fracture.DEEPEST_FLAW:g} m, which is beyond the formula's range")
        )
    elif check.critical_flaw is not None:
        numbers = f"({toughness:g} / ({shape} × {_net(pane, check.demand):.3f}))² / π"
        steps.append(
            ("Critical flaw", f"a = (K / ({shape} σn))² / π = {numbers} = {check.critical_flaw:.3g} m")
        )
    return steps


def design_strength(check: en16612.DesignStrength) -> str:
    """The formula of EN 16612 with this check's numbers."""
    base = f"{ANNEALED_STRENGTH / 1e6:g}"
    formula = f"ke kmod ksp {base} / {en16612.ANNEALED_SAFETY}"
    numbers = f"{check.ke:g} × {check.kmod:g} × {check.ksp:.3g} × {base} / {en16612.ANNEALED_SAFETY}"
    if check.bending_strength > ANNEALED_STRENGTH:
        formula += f" + kv (fb − {base}) / {en16612.PRESTRESS_SAFETY}"
        numbers += f" + 1 × ({check.bending_strength / 1e6:g} − {base}) / {en16612.PRESTRESS_SAFETY}"
    return f"fd = {formula} = {numbers} = {check.resistance / 1e6:.2f} MPa"


def working(pane: PaneResult) -> dict[str, Steps]:
    """The steps of each check, under its name in `Checks`."""
    difference = pane.checks.temperature_difference
    steps = {
        "breakage": _breakage(pane),
        "tsf": _tsf(pane),
        "fracture": _fracture(pane),
        "en16612": [("Design strength", design_strength(pane.checks.en16612))],
        "temperature_difference": [
            (
                "Difference",
                f"ΔT = warmest glass − coldest edge = {difference.demand:.2f} K, when it is largest",
            ),
            ("Limit", f"{difference.resistance:.1f} K for this kind of glass"),
        ],
    }
    for key, check in pane.checks.all.items():
        scale = 1.0 if check is difference else 1e6
        ratio = f"{check.demand / scale:.2f} / {check.resistance / scale:.2f} = {check.utilisation:.3f}"
        steps[key].append(("Utilisation", f"demand / resistance = {ratio}"))
    return steps
