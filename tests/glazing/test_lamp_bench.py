"""The lamp bench, against Chowdhury (2007). Each tolerance is the rounding of the printed figure."""

import math

import numpy as np
import pytest

from glassfem.errors import InputError
from glassfem.glazing import lamp_bench as bench
from glassfem.glazing.heat.convection import churchill_chu

AREAS = [0.0013, 0.0066, 0.0176, 0.0236, 0.0134]
CALIBRATION = 500 / 17


def test_appendix_b_incident_power():
    assert bench.ring_power(AREAS, [17, 17, 16.3, 16, 14.7], CALIBRATION) == pytest.approx(29, abs=0.5)


def test_appendix_c_power_through_a_sample():
    assert bench.ring_power(AREAS, [1.4, 1.4, 1.3, 1.2, 1.1], CALIBRATION) == pytest.approx(2.25, abs=0.02)


def test_appendix_e_convection():
    """The appendix rounds Ra to 3e7. With handbook air at 30 °C it is 2.49e7, which gives Nu = 40.5."""
    assert churchill_chu(3e7, 0.71) * 0.0266 / 0.25 == pytest.approx(4.55, abs=0.01)
    by_hand = 40.5 * 0.0265 / 0.25 * 0.0625 * 18
    assert bench.convected_power(312.15, 294.15, 0.25, 0.25) == pytest.approx(by_hand, rel=0.01)


def test_rings_fill_the_pane():
    assert bench.ring_areas([0.02, 0.05], 0.0625) == pytest.approx(
        [4e-4 * math.pi, 21e-4 * math.pi, 0.0625 - 25e-4 * math.pi]
    )
    with pytest.raises(InputError, match="do not fit"):
        bench.ring_areas([20, 50], 0.0625)


@pytest.mark.parametrize(
    ("terms", "unaccounted"),
    [((24.2, 1.6, 2.5, 1.9), -1.2), ((14.7, 1.7, 7.5, 6.3), -1.2), ((2.3, 17.5, 4.8, 4.1), 0.3)],
)
def test_table_1_balances(terms, unaccounted):
    balance = bench.LampBalance(29, *terms)
    assert 29 * balance.unaccounted == pytest.approx(unaccounted)
    assert balance.absorptance == pytest.approx(max(terms[2] + terms[3], 29 - terms[0] - terms[1]) / 29)


def test_the_heat_absorbing_sample_gives_the_doors_absorptance_and_its_heat_gain():
    balance = bench.LampBalance(29, 14.7, 1.7, 7.5, 6.3)
    assert (balance.absorptance, balance.heat_gain) == pytest.approx((0.48, 0.73), abs=0.006)


@pytest.mark.parametrize(
    ("lamp", "sun"), [(88, 85), (73, 70), (69, 66), (22, 35), (77, 74), (79, 76), (75, 72)]
)
def test_table_2_estimates(lamp, sun):
    assert 100 * bench.solar_heat_gain(lamp / 100) == pytest.approx(sun, abs=0.5)


def test_table_2_shading_coefficients_and_the_range_of_the_fit():
    assert [bench.shading_coefficient(f, 0.85) for f in (0.70, 0.66, 0.35)] == pytest.approx(
        [0.82, 0.78, 0.41], abs=0.005
    )
    with pytest.raises(InputError, match="outside the fit"):
        bench.solar_heat_gain(73)


def test_the_phong_fit_finds_the_normal_from_oblique_readings():
    r, angle = (each.ravel() for each in np.meshgrid([0.05, 0.1, 0.2], np.radians([20, 35, 50])))
    fit = bench.fit_phong(r, angle, (40 - 90 * r) * np.cos(angle) ** 3.5)
    assert (fit.normal, fit.slope, fit.exponent) == pytest.approx((40, 90, 3.5), rel=1e-6)
