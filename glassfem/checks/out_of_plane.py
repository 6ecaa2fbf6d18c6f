"""The checks of a pane that bends, and the closed formulas of EN 16612's annexes, all second-hand.

Lengths are in metres, and pressures and stresses in pascals.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glassfem.arrays import Floats
from glassfem.checks.check import Check
from glassfem.checks.en16612 import DesignStrength, en16612
from glassfem.checks.strength import Strength

FACE = "EN 16612 design strength of the face"
DEFLECTION = "Deflection limit"
CONTACT = "Contact across a cavity"
SPAN_RATIO, LARGEST_DEFLECTION = 65, 0.05


def face_strength(stress: float, duration: float, strength: Strength) -> DesignStrength:
    """Check the peak stress on a face, which lasts for `duration` seconds. A face has no edge factor."""
    edge = en16612(stress, duration, strength)
    # Only annealed glass has an edge factor, and there it multiplies the whole strength.
    return replace(edge, method=FACE, resistance=edge.resistance / edge.ke, ke=1.0)


def usual_deflection_limit(span: float) -> float:
    """The span over 65, and at most 50 mm."""
    return min(span / SPAN_RATIO, LARGEST_DEFLECTION)


def deflection(largest: float, limit: float) -> Check:
    """Check the largest deflection against a limit."""
    return Check(DEFLECTION, largest, limit)


def contact(closing: float, width: float) -> Check:
    """Check the most by which two panes approach each other against the width of their cavity."""
    return Check(CONTACT, max(closing, 0.0), width)


class EffectiveThickness(NamedTuple):
    """The solid panes that have a laminate's `deflection`, and the `stress` of its most stressed ply."""

    deflection: float
    stress: float


def effective_thickness(
    plies: Sequence[float], interlayer: float, shear_transfer: float
) -> EffectiveThickness:
    """Annex D. `shear_transfer` ω runs from 0, for plies that slide freely, to 1.

        hw³ = Σ h³ + 12 ω Σ h hm²,    hσ = √(hw³ / (h + 2 ω hm))

    hm is the distance from the middle of a ply to the centroid of all the glass.
    """
    h = np.array(plies)
    middles = np.cumsum(h + interlayer) - h / 2
    hm = np.abs(middles - np.average(middles, weights=h))
    cube = float((h**3 + 12 * shear_transfer * h * hm**2).sum())
    return EffectiveThickness(cube ** (1 / 3), math.sqrt(cube / (h + 2 * shear_transfer * hm).max()))


class PlateCoefficients(NamedTuple):
    """Under a pressure F: σ = k1 a² F / h², the deflection is k4 a⁴ F / (E h³), and its mean has k5."""

    k1: float
    k4: float
    k5: float


def plate_coefficients(aspect: float, poisson: float) -> PlateCoefficients:
    """Annex B at small deflection, for four supported edges. `aspect` is the short side a over the long."""
    r = 1 / aspect - 1
    k1 = 6 * (0.0447 + 0.0803 * (1 - math.exp(-1.17 * r**1.073)))
    k4 = 12 * (1 - poisson**2) * (0.00406 + 0.00896 * (1 - math.exp(-1.123 * r**1.097)))
    return PlateCoefficients(k1, k4, k4 * (0.4198 + 0.22 * math.exp(-6.8 * aspect**1.33)))


def cavity_pressures(isochoric: Floats, widths: Floats, give: Floats, ambient: float) -> Floats:
    """Annex C for any number of cavities: the pressure that is left in each once the panes have deflected.

    `isochoric` is each cavity's pressure p0 between rigid panes, and `give` each pane's mean deflection per
    pascal, k5 a⁴ / (E h³). For a double unit the result is p0 / (1 + (a / a*)⁴).
    """
    apart = np.diff(np.eye(len(give)), axis=0)
    relief = ambient / widths[:, None] * ((apart * give) @ apart.T)
    return np.asarray(np.linalg.solve(np.eye(len(widths)) + relief, isochoric), dtype=float)
