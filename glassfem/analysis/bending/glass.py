"""What bending needs of each pane's glass: its thicknesses, rigidity and the strength of its faces."""

from dataclasses import replace

import numpy as np

from glassfem.arrays import Floats
from glassfem.case import Case
from glassfem.checks.out_of_plane import EffectiveThickness, effective_thickness
from glassfem.checks.strength import Strength


def thicknesses(case: Case, shear_transfer: float) -> list[EffectiveThickness]:
    """Each pane's effective thicknesses, in metres."""
    return [
        effective_thickness(glass.plies or (glass.thickness,), glass.interlayer, shear_transfer)
        for glass in case.glass
    ]


def rigidities(case: Case, shear_transfer: float) -> Floats:
    """Each pane's D = E hw³ / (12 (1 - ν²)), in N m."""
    cubes = np.array([each.deflection for each in thicknesses(case, shear_transfer)]) ** 3
    return case.material.youngs_modulus * cubes / (12 * (1 - case.material.poisson_ratio**2))


def strength_of_faces(case: Case, index: int, edges: Strength) -> Strength:
    """The kind of glass on a pane's faces. Frit weakens a face even where it stays clear of the edges."""
    fritted = any(patch.kind == "frit" and (patch.surface - 1) // 2 == index for patch in case.patch)
    return replace(edges, enamelled=fritted)
