"""The closed formulas against the worked figures of EN 16612's annexes, which are second-hand."""

import numpy as np
import pytest

from glassfem.checks.out_of_plane import (
    cavity_pressures,
    effective_thickness,
    face_strength,
    plate_coefficients,
    usual_deflection_limit,
)
from glassfem.checks.strength import Strength


@pytest.mark.parametrize(("aspect", "k1", "k4"), [(1.0, 0.268, 0.0461), (0.5, 0.600, 0.1148)])
def test_annex_b_at_small_deflection(aspect, k1, k4):
    assert plate_coefficients(aspect, 0.23)[:2] == pytest.approx((k1, k4), rel=1e-3)


def test_annex_c_for_4_16_4_under_16_kpa():
    give = np.full(2, plate_coefficients(0.5, 0.23).k5 * 0.5**4 / (70e9 * 0.004**3))
    assert cavity_pressures(np.array([16e3]), np.array([0.016]), give, 1e5) == pytest.approx(1644, rel=5e-3)


def test_annex_d_for_6_076_6():
    assert effective_thickness([6e-3, 6e-3], 0.76e-3, 0.1) == pytest.approx((8.42e-3, 9.45e-3), abs=5e-6)


def test_the_limits_of_a_laminate_are_loose_plies_and_solid_glass():
    loose, solid = (effective_thickness([4.0, 8.0], 0.0, shear) for shear in (0, 1))
    assert loose == pytest.approx((576 ** (1 / 3), (576 / 8) ** 0.5))
    assert solid == pytest.approx((12.0, 12.0))


@pytest.mark.parametrize(
    ("treatment", "seconds", "design"),
    [("annealed", 8 * 3600, 14.5), ("annealed", 3, 25.0), ("heat-strengthened", 8 * 3600, 35.33)],
)
def test_a_face_has_no_edge_factor(treatment, seconds, design):
    assert face_strength(1e6, seconds, Strength(treatment)).resistance == pytest.approx(
        design * 1e6, rel=1e-3
    )


def test_the_usual_deflection_limit():
    assert [usual_deflection_limit(span) for span in (1.3, 6.5)] == pytest.approx([0.02, 0.05])
