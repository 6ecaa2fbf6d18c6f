"""The EN 673 U value, against Saint-Gobain's document ST-1E and hand calculation."""

import math
from dataclasses import replace

import pytest

from glassfem.errors import InputError
from glassfem.glazing import Cavity, Layer, Share, Unit
from glassfem.glazing.emissivity import corrected_emissivity
from glassfem.glazing.en673 import declared_u_value, optimum_width, u_value

CLEAR = Layer(0.004, Share(0.0))
COATED = replace(CLEAR, emissivity_front=corrected_emissivity(0.01))


def unit(panes, gas="argon", width=0.016, inner=COATED):
    gases = (("air", 1.0),) if gas == "air" else ((gas, 0.9), ("air", 0.1))
    return Unit((CLEAR, *[inner] * (panes - 1)), (Cavity(width, gases),) * (panes - 1))


@pytest.mark.parametrize(("panes", "widths"), [(2, [15.5, 14.7, 9.7, 6.7]), (3, [19.6, 18.5, 12.2, 8.5])])
def test_st1e_tables_1_and_2(panes, widths):
    found = [optimum_width(unit(panes, gas)) * 1e3 for gas in ("air", "argon", "krypton", "xenon")]
    assert found == pytest.approx(widths, abs=0.1)


@pytest.mark.parametrize(("panes", "declared"), [(5, 1.0), (10, 0.5)])
def test_st1e_uncoated_panes_with_20_mm_of_air(panes, declared):
    assert declared_u_value(u_value(unit(panes, "air", 0.020, CLEAR))) == declared


def test_single_glass_by_hand_with_and_without_a_room_side_coating():
    assert u_value(unit(1)) == pytest.approx(1 / (1 / 25 + 0.004 + 1 / 7.7))
    coated = Unit((replace(CLEAR, emissivity_back=0.2),))
    assert u_value(coated) == pytest.approx(1 / (1 / 25 + 0.004 + 1 / (3.6 + 4.1 * 0.2 / 0.837)))


@pytest.mark.parametrize(("tilt", "a", "n"), [(90, 0.035, 0.38), (45, 0.10, 0.31), (0, 0.16, 0.28)])
def test_the_three_tilts_by_hand(tilt, a, n):
    rayleigh = 9.81 * 0.02**3 * 15 * 1.232**2 * 1008 / (283 * 1.761e-5 * 2.496e-2)
    gap = a * rayleigh**n * 2.496e-2 / 0.02 + 4 * 5.67e-8 * 283**3 / (2 / 0.837 - 1)
    tilted = replace(unit(2, "air", 0.02, CLEAR), tilt=math.radians(tilt))
    assert u_value(tilted) == pytest.approx(1 / (1 / 25 + 0.008 + 1 / gap + 1 / 7.7), rel=1e-4)


def test_exact_radiation_adds_the_cubic_term():
    """(a⁴ - b⁴) / (a - b) = 4 T³ (1 + (ΔT / 2T)²)."""
    double = unit(2, "air", 0.012, CLEAR)
    exact, linear = (
        1 / (1 / u_value(double, how) - 1 / 25 - 0.008 - 1 / 7.7) for how in ("exact", "linearised")
    )
    assert exact - linear == pytest.approx(
        4 * 5.67e-8 * 283**3 / (2 / 0.837 - 1) * (7.5 / 283) ** 2, rel=1e-3
    )


def test_the_nusselt_correlations_agree_only_where_the_gas_is_still():
    narrow, wide = unit(2, width=0.006), unit(2, width=0.030)
    assert u_value(narrow, nusselt="iso15099") == pytest.approx(u_value(narrow), rel=1e-3)
    assert u_value(wide, nusselt="iso15099") > 1.03 * u_value(wide)
    with pytest.raises(InputError, match="linearised or exact"):
        u_value(narrow, "linear")


def test_twelve_layers_and_declared_rounding():
    assert u_value(unit(12)) < u_value(unit(11)) < u_value(unit(3))
    assert [declared_u_value(value) for value in (1.049, 1.05, 1.15, 0.9499)] == [1.0, 1.1, 1.2, 0.9]
