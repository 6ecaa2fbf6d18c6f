"""From one bent pane to its checks, each for the duration of its combination."""

from dataclasses import replace

import numpy as np

from glassfem.analysis.bending.combinations import Combination
from glassfem.analysis.bending.glass import strength_of_faces
from glassfem.analysis.bending.plate_model import BentPane
from glassfem.analysis.results.pane import PaneResult, Point
from glassfem.arrays import Floats
from glassfem.case import Case
from glassfem.checks import out_of_plane
from glassfem.checks.breakage import MODULUS, breakage, stress_integral
from glassfem.checks.check import Check
from glassfem.checks.duration import EXPONENT, YEAR
from glassfem.checks.en16612 import en16612
from glassfem.checks.fracture import fracture
from glassfem.sun.weather import HOUR

_BREAKAGE = "Probability of breakage (Weibull), with bending"


def edge_duration(case: Case, combination: Combination, flat: PaneResult) -> float:
    """How long (s) a combination counts in the probability of breakage.

    The sun counts as in the flat check. That is an hour, or in a year's analysis as many hours at the peak
    as would do the damage of `check.period`.
    """
    if combination.term != "sun":
        return combination.duration
    if flat.year is None or case.check.period == "hour":
        return HOUR
    years = max(case.check.service_life / YEAR, 1.0) if case.check.period == "life" else 1.0
    one_hour = flat.strength.plies * max(
        float(stress_integral(each.edge.stress, each.edge.lengths, flat.strength))
        for each in (flat, flat.year.sudden_sun)
    )
    hours = (flat.checks.breakage.integral / one_hour) ** (EXPONENT / MODULUS) if one_hour else 1.0
    return HOUR * min(max(hours, years), years * YEAR / HOUR)


def edge_check(
    case: Case, combination: Combination, flat: PaneResult, stress: Floats, lengths: Floats
) -> Check:
    """The deciding check of the `stress` along the edges, by the case's method and by any known flaw.

    A limit on temperature difference knows nothing of bending, so EN 16612 stands in for it.
    """
    wanted, strength, peak = case.check, flat.strength, float(stress.max(initial=0.0))
    longer = (edge_duration(case, combination, flat) / HOUR) ** (MODULUS / EXPONENT)
    chance = breakage(stress, lengths * strength.plies * longer, strength, wanted.probability)
    design = en16612(peak, combination.duration, strength)
    # The hand method's stress stands for the sun's alone, so what it exceeds the solver's by is added.
    by_hand = max((flat.checks.tsf.hand_stress or 0.0) - flat.edge_stress, 0.0) if combination.state else 0.0
    by_method = {
        "breakage": replace(chance, method=_BREAKAGE),
        "tsf": Check(flat.checks.tsf.method, peak + by_hand, chance.allowable),
        "fracture": fracture(peak, wanted.flaw, wanted.toughness, strength),
        "en16612": design,
        "temperature-difference": design,
    }
    return max((by_method[method] for method in wanted.methods), key=lambda check: check.utilisation)


def bending_checks(
    case: Case, combination: Combination, index: int, flat: PaneResult, bent: BentPane, limit: float
) -> dict[str, Check]:
    """The checks of pane `index`, whose flat result is `flat`. `limit` is the deflection allowed, in m."""
    deflection, surface, _ = bent.peaks.tolist()
    faces = strength_of_faces(case, index, flat.strength)
    checks = {
        "face": out_of_plane.face_strength(surface, combination.duration, faces),
        "edge": edge_check(case, combination, flat, bent.edge_stress, bent.transfer.edge.lengths),
        "deflection": out_of_plane.deflection(deflection, limit),
    }
    if index < len(case.cavity):
        checks["contact"] = out_of_plane.contact(float(bent.closing.max()), case.cavity[index].width)
    return checks


def places_of(bent: BentPane) -> dict[str, Point]:
    """Where each check's demand peaks."""
    points = bent.transfer.points
    found = {
        "face": points[np.where(bent.transfer.checked, bent.faces.max(axis=0), -np.inf).argmax()],
        "edge": bent.transfer.edge.points[bent.edge_stress.argmax()],
        "deflection": points[np.abs(bent.deflection).argmax()],
        "contact": points[bent.closing.argmax()],
    }
    return {key: (float(x), float(y)) for key, (x, y) in found.items()}
