"""Absorption through the thickness and the transient model, against Strobel et al. and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from glassfem.errors import InputError
from glassfem.glazing import (
    Broadband,
    Cavity,
    Conditions,
    Film,
    Layer,
    Ply,
    Share,
    Unit,
    balance,
    interlayer,
    shgc,
    solar_optics,
    temperature_profile,
    transient,
)

SUMMER = Conditions(305.15, 297.15, 783, film_out=Film(convection=15), film_in=Film(convection=3))
# Table 1 (mm, T, R), then Table 3: single uniform and complete, double uniform and complete.
# R of #04 is misprinted as 0.22143; about 0.053 is right.
STROBEL = {
    "01": (3.0480, 0.83385, 0.06947, 0.8606, 0.8606, 0.7628, 0.7628),
    "02": (5.7150, 0.77068, 0.06909, 0.8185, 0.8185, 0.7023, 0.7022),
    "03": (3.1242, 0.64591, 0.07004, 0.7328, 0.7326, 0.5866, 0.5864),
    "04": (5.7404, 0.48560, 0.053, 0.6252, 0.6243, 0.4551, 0.4544),
    "05": (7.9880, 0.36652, 0.07729, 0.5441, 0.5420, 0.3669, 0.3653),
    "06": (5.6750, 0.07459, 0.06945, 0.3448, 0.3385, 0.1932, 0.1894),
}


def strobel_unit(name, count):
    thickness, through, reflected = STROBEL[name][:3]
    layer = Layer(thickness / 1000, Broadband(through, reflected, reflected), 0.84, 0.84, 1.0, 2200, 750)
    return Unit([layer] * count, [Cavity(0.0127, (("air", 1.0),))] * (count - 1))


def both_gains(unit):
    return [shgc(unit, replace(SUMMER, exponential=exponential)) for exponential in (False, True)]


@pytest.mark.parametrize("name", STROBEL)
def test_strobel_table_3(name):
    found = both_gains(strobel_unit(name, 1)) + both_gains(strobel_unit(name, 2))
    assert found == pytest.approx(STROBEL[name][3:], abs=0.01)


@pytest.mark.parametrize(("count", "gap"), [(1, 0.0063), (2, 0.0038)])
def test_strobel_gap_between_uniform_and_complete(count, gap):
    uniform, complete = both_gains(strobel_unit("06", count))
    assert uniform - complete == pytest.approx(gap, abs=0.001)


def test_laminate_meets_a_direct_integration_of_the_heat_equation():
    """Two beams decay through three plies; flux and temperature follow by quadrature on a fine grid."""
    plies = (Ply(0.004, extinction=20), interlayer(0.002, extinction=500), Ply(0.008, extinction=40))
    x = np.linspace(0, 0.014, 140001)
    ply = np.searchsorted([0.004, 0.006], x)
    extinction, conductivity = np.array([20, 500, 40])[ply], np.array([1, 0.2, 1])[ply]
    decayed = np.exp(-cumulative_trapezoid(extinction, x, initial=0))
    rho, tau = 0.2, decayed[-1]
    entering = (1 - rho) / (1 - (rho * tau) ** 2)
    through = entering * tau * (1 - rho)
    reflected = rho * (1 + tau * through)
    heat = cumulative_trapezoid(
        800 * entering * extinction * (decayed + rho * tau**2 / decayed), x, initial=0
    )
    resistance, drop = (cumulative_trapezoid(f / conductivity, x, initial=0) for f in (1, heat))
    lost = (293 - 270 + heat[-1] / 8 + drop[-1]) / (1 / 20 + resistance[-1] + 1 / 8)
    expected = 270 + lost * (1 / 20 + resistance) - drop

    unit = Unit((Layer(0.014, Broadband(through, reflected, reflected), plies=plies),))
    conditions = Conditions(270, 293, 800, film_out=Film(20), film_in=Film(8), exponential=True)
    state, profile = balance(unit, conditions), temperature_profile(unit, conditions)
    assert state.surface_temperatures == pytest.approx(expected[[0, -1]], abs=0.003)
    assert state.mean_temperatures[0] == pytest.approx(expected.mean(), abs=0.003)
    assert profile.temperatures[0] == pytest.approx(np.interp(profile.depths[0], x, expected), abs=0.003)


def test_light_from_behind_is_absorbed_near_the_back():
    """Before a mirror, a slab without reflections takes 1 - τ from the front and τ (1 - τ) from behind."""
    dark, mirror = Layer(0.02, Broadband(0.3, 0, 0)), Layer(0.004, Broadband(0, 1, 1))
    unit = Unit((dark, mirror), (Cavity(0.01, conductance=1e-9),))
    front, back, *_ = balance(
        unit, Conditions(290, 290, 1000, film_out=Film(20), exponential=True)
    ).surface_temperatures
    x = np.linspace(0, 1, 2001)
    source = -math.log(0.3) * 1000 * (0.3**x + 0.3 ** (2 - x))
    assert back - front == pytest.approx(0.02 * np.trapezoid(source * x, x), abs=0.005)


def test_sudden_sun_converges_to_the_exponential_rise_at_first_order():
    unit = Unit((Layer(0.006, Share(0.5)),))
    dark = Conditions(290, 290, 0, film_out=Film(12), film_in=Film(8), lumped=True)
    constant = 2500 * 720 * 0.006 / 20
    errors = []
    for steps in (50, 100):
        history = transient(
            unit, np.linspace(0, constant, steps + 1), [dark] + [replace(dark, direct=800)] * steps
        )
        errors.append(290 + 20 * (1 - math.exp(-1)) - history[-1].temperatures[0][0])
    assert 0 < errors[1] < 0.04
    assert errors[0] / errors[1] == pytest.approx(2, abs=0.05)
    assert history[-1].shgc is None


def test_a_thick_slab_cools_as_its_fourier_series():
    unit = Unit((Layer(0.02, Share(0.0)),))
    warm = Conditions(300, 300, 0, film_out=Film(1e8), film_in=Film(1e8))
    history = transient(
        unit, np.linspace(0, 72, 401), [warm] + [replace(warm, outdoor=290, indoor=290)] * 400
    )
    odd = np.arange(1, 20, 2)
    middle = 40 / math.pi * np.sum(np.sin(odd * math.pi / 2) / odd * np.exp(-0.1 * (odd * math.pi) ** 2))
    assert history[-1].temperatures[0][8] == pytest.approx(290 + middle, abs=0.02)


def test_through_a_day_shgc_lags_the_sun_and_averages_to_the_steady_value():
    """With fixed coefficients the model is linear, so storage moves the gain in time but adds none."""
    unit = replace(strobel_unit("06", 2), cavities=(Cavity(0.0127, conductance=6.0),))
    noon = replace(SUMMER, film_out=Film(20), film_in=Film(8), exponential=True)
    hours = np.arange(0, 24.01, 0.1)
    sun = np.maximum(783 * np.cos((hours - 12) * math.pi / 12), 0)
    day = transient(unit, hours * 3600, [replace(noon, direct=value) for value in sun])
    steady = shgc(unit, noon)
    assert day[70].shgc < steady - 0.02 < steady + 0.02 < day[170].shgc
    assert day[0].shgc is None
    heat = sum(moment.into_room - day[0].into_room for moment in day)
    assert solar_optics(unit).transmittance + heat / sun.sum() == pytest.approx(steady, abs=1e-6)


def test_times_that_do_not_rise_are_refused():
    with pytest.raises(InputError, match="rising time"):
        transient(strobel_unit("01", 1), [0, 0], [SUMMER] * 2)
