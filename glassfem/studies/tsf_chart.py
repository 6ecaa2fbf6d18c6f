"""The thermal stress factor against the bite, solved for each frame."""

from dataclasses import dataclass
from pathlib import Path

from glassfem.analysis.run import solve
from glassfem.case import Case, parse_case
from glassfem.errors import InputError

FRAMES = ("heat-sink", "conventional", "insulated")
BITES_MM = (3, 6, 9, 12, 16, 20, 25, 32, 40)


@dataclass(frozen=True)
class TsfCurves:
    """For each frame, the outer pane's factor (Pa per W/m² absorbed) at each of `bites` (m)."""

    title: str
    bites: tuple[float, ...]
    factors: dict[str, tuple[float, ...]]


def standard_case() -> Case:
    """Single 6 mm glass without shadows, in a light wind. The factor does not depend on the sun."""
    tables = {
        "title": "6 mm glass, 1.5 × 2 m, film coefficients 13.5 and 8 W/m²K, sudden sun",
        "pane": {"width_mm": 1500, "height_mm": 2000},
        "glass": [{"thickness_mm": 6, "absorptance": 0.5}],
        "climate": {"h_out_w_m2k": 13.5, "h_in_w_m2k": 8},
    }
    return parse_case(tables, Path())


def tsf_curves(case: Case) -> TsfCurves:
    """Solve the case in a sudden sun with each frame and bite."""
    if case.analysis.kind == "year":
        raise InputError("The chart needs one climate, not a year. Give a case with [climate] and no [site].")

    def factor(frame: str, bite: int) -> float:
        changes = {"frame.type": frame, "frame.bite_mm": bite, "analysis.kind": "sudden-sun"}
        if frame != "conventional":
            changes["frame.conductance_w_m2k"] = None
        found = solve(case.changed(changes)).panes[0].checks.tsf.factor
        if found is None:
            raise InputError(
                "The outer pane absorbs no sun, so it has no factor. Give climate.irradiance_w_m2."
            )
        return found

    factors = {frame: tuple(factor(frame, bite) for bite in BITES_MM) for frame in FRAMES}
    return TsfCurves(case.title or "Outer pane, sudden sun", tuple(bite / 1e3 for bite in BITES_MM), factors)
