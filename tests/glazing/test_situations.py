"""Things on and near the glass, each against a 1D balance that shares no code with the core.

Light is bounced until it dies out, and the face balances are solved by a general root finder.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, root

from glassfem.errors import InputError
from glassfem.glazing import (
    Backing,
    Blind,
    Broadband,
    Cavity,
    Conditions,
    Covering,
    Film,
    Layer,
    SecondLeaf,
    Share,
    Unit,
    balance,
    covered,
    hemispherical_optics,
    shgc,
    solar_optics,
    temperature_profile,
)

SIGMA = 5.670374419e-8
OUT, ROOM, SUN, H_OUT, H_IN = 275.0, 294.0, 800.0, 20.0, 8.0
CLIMATE = Conditions(OUT, ROOM, SUN, film_out=Film(H_OUT), film_in=Film(H_IN))
GLASS = (0.6, 0.06, 0.06)
PANE = Unit((Layer(0.006, Broadband(*GLASS), 0.84, 0.84),))
SHARE = Unit((Layer(0.006, Share(0.34), 0.84, 0.84),))


def bounce(sheets):
    """What each (T, front R, back R) absorbs of the sun, and what passes."""
    t, front, back = np.array(sheets, dtype=float).T
    inward, outward = np.zeros(len(t) + 1), np.zeros(len(t) + 1)
    inward[0] = SUN
    for _ in range(200):
        inward[1:], outward[:-1] = t * inward[:-1] + back * outward[1:], front * inward[:-1] + t * outward[1:]
    return inward[:-1] * (1 - t - front) + outward[1:] * (1 - t - back), inward[-1]


def air(t):
    return 2.8733e-3 + 7.76e-5 * t, 3.7233e-6 + 4.94e-8 * t, 1002.737 + 1.2324e-2 * t, 353.046 / t


def still_air(width, a, b):
    k, mu, cp, rho = air((a + b) / 2)
    ra = 9.80665 * abs(a - b) / ((a + b) / 2) * width**3 * rho**2 * cp / (mu * k)
    tall = 1 + 1.7596678e-10 * ra**2.2984755
    if ra > 1e4:
        tall = 0.028154 * ra**0.4134 if ra < 5e4 else 0.0673838 * ra ** (1 / 3)
    return max(tall, 0.242 * (ra * width) ** 0.272) * k / width


def radiated(e1, e2, a, b):
    return SIGMA * (a**4 - b**4) / (1 / e1 + 1 / e2 - 1)


def closed(width, e1, e2):
    """The heat that leaves the outer face of a gap, and that reaches the inner one."""
    return lambda a, b: (still_air(width, a, b) * (a - b) + radiated(e1, e2, a, b),) * 2


def faces_of(slabs, gaps=()):
    """A slab is its resistance and the heat put in at its front, evenly within it, and at its back."""

    def residuals(t):
        crossing = [gap(a, b) for gap, a, b in zip(gaps, t[1::2], t[2::2], strict=False)]
        arriving = [H_OUT * (OUT - t[0]), *(pair[1] for pair in crossing)]
        leaving = [*(pair[0] for pair in crossing), H_IN * (t[-1] - ROOM)]
        for i, (resistance, front, within, back) in enumerate(slabs):
            yield arriving[i] + front + within + back - leaving[i]
            yield t[2 * i] - t[2 * i + 1] - resistance * (arriving[i] + front + within / 2)

    found = root(lambda t: list(residuals(t)), np.linspace(300, 320, 2 * len(slabs)))
    assert abs(found.fun).max() < 1e-4
    return found.x


def assert_pane(unit, faces, within, conditions=CLIMATE):
    state = balance(unit, conditions)
    assert state.surface_temperatures == pytest.approx(faces, abs=1e-3)
    assert state.mean_temperatures == pytest.approx([np.mean(faces) + within * 0.006 / 12], abs=1e-3)
    assert len(state.conductances) == 2
    return state


def screened(reflectance):
    """The sun in the glass and on a screen behind it, which sends light back diffusely."""
    diffuse = hemispherical_optics(PANE)
    reaching = SUN * 0.6 / (1 - reflectance * diffuse.reflectance)
    return SUN * 0.34 + reaching * reflectance * diffuse.absorptances[0], reaching


def test_black_vinyl_outdoors_takes_the_sun_at_the_front_face():
    unit = covered(PANE, Covering(1, 0.0, 0.05))
    state = assert_pane(unit, faces_of([(0.006, 0.95 * SUN, 0, 0)]), 0)
    assert state.absorbed == pytest.approx([0.95 * SUN])


def test_perforated_film_under_paint_indoors():
    unit = covered(covered(PANE, Covering(2, 0.3, 0.4, coverage=0.5)), Covering(2, 0.1, 0.2))
    (glass, film, paint), passing = bounce([GLASS, (0.65, 0.2, 0.2), (0.1, 0.2, 0.2)])
    assert_pane(unit, faces_of([(0.006, 0, glass, film + paint)]), glass)
    assert solar_optics(unit).transmittance == pytest.approx(passing / SUN)


def test_frit_in_a_cavity_spoils_a_low_e_coating_and_shades_the_inner_pane():
    low_e = Layer(0.006, Broadband(0.5, 0.2, 0.3), 0.84, 0.04)
    unit = Unit((low_e, *PANE.layers), (Cavity(0.012, (("air", 1.0),)),))
    (outer, frit, inner), _ = bounce([(0.5, 0.2, 0.3), (0.6, 0.2, 0.2), GLASS])
    slabs = [(0.006, 0, outer, frit), (0.006, 0, inner, 0)]
    faces = faces_of(slabs, [closed(0.012, 0.6 * 0.04 + 0.4 * 0.9, 0.84)])
    state = balance(covered(unit, Covering(2, 0.0, 0.5, 0.9, 0.4)), CLIMATE)
    assert state.surface_temperatures == pytest.approx(faces, abs=1e-3)


def test_closed_blind():
    glass, reaching = screened(0.5)
    gap = closed(0.06, 0.84, 0.8)
    faces = faces_of([(0.006, 0, glass, 0), (0, 0.3 * reaching, 0, 0)], [gap])
    unit = replace(PANE, blind=Blind(0.5, 0.2, 0.8, 0.06))
    state = assert_pane(unit, faces[:2], glass)
    across = gap(*faces[1:3])[0] / (faces[1] - faces[2])
    assert state.conductances == pytest.approx([H_OUT, 1 / (1 / across + 1 / H_IN)], rel=1e-4)
    dark = faces_of([(0.006, 0, 0, 0), (0, 0, 0, 0)], [gap])
    gain = (0.2 * reaching + H_IN * (faces[-1] - dark[-1])) / SUN
    assert shgc(unit, CLIMATE) == pytest.approx(gain, abs=1e-4)
    assert temperature_profile(unit, CLIMATE).shgc == pytest.approx(gain, abs=1e-4)


def test_ventilated_blind():
    def open_gap(a, b):
        walls, convection = (a + b) / 2, still_air(0.04, a, b)
        film = (walls + ROOM) / 2
        _, mu, cp, rho = air(film)

        def air_at(heights, speed):
            return walls + (ROOM - walls) * np.exp(
                -heights * 2 * (2 * convection + 4 * speed) / (rho * cp * 0.04 * speed)
            )

        def surplus(speed):
            warming = air_at(np.arange(0.0005, 1, 0.001), speed).mean() - ROOM
            heads = 1 + 2 * (1 / 0.6 - 1) ** 2
            return (
                rho * 9.80665 * abs(warming) / film - heads * rho * speed**2 / 2 - 12 * mu * speed / 0.04**2
            )

        speed = brentq(surplus, 1e-6, 5)
        h, outlet, long_wave = 2 * convection + 4 * speed, air_at(1.0, speed), radiated(0.84, 0.9, a, b)
        return h * (a - outlet) + long_wave, h * (outlet - b) + long_wave

    glass, reaching = screened(0.2)
    faces = faces_of([(0.006, 0, glass, 0), (0, 0.8 * reaching, 0, 0)], [open_gap])
    state = assert_pane(replace(PANE, blind=Blind(0.2, gap=0.04, ventilated=True)), faces[:2], glass)
    shut = balance(replace(PANE, blind=Blind(0.2, gap=0.04)), CLIMATE)
    assert state.mean_temperatures[0] < shut.mean_temperatures[0] - 1


def test_a_ventilated_gap_converges_where_its_draught_turns_round():
    """A radiator warms the blind and the night cools the glass, so the gap is near room temperature."""
    unit = replace(PANE, height=6.0, blind=Blind(0.2, gap=0.25, ventilated=True))
    for outdoor in np.arange(250, 293, 0.25):
        conditions = Conditions(outdoor, ROOM, 0, indoor_radiant=350)
        state = balance(unit, conditions)
        front, back = state.surface_temperatures
        assert state.conductances[0] * (front - outdoor) == pytest.approx((back - front) / 0.006)


def test_shadow_box():
    glass, reaching = screened(0.1)
    faces = faces_of([(0.006, 0, glass, 0), (2.5, 0.9 * reaching, 0, 0)], [closed(0.08, 0.84, 0.9)])
    unit = replace(PANE, backing=Backing(0.1, 0.9, 0.08, 2.5))
    assert_pane(unit, faces[:2], glass)
    assert solar_optics(unit).transmittance == 0


def test_insulation_against_the_glass_with_a_blind_in_the_dark_behind_it():
    glass, reaching = screened(0.1)
    slabs = [(0.006, 0, glass, 0.9 * reaching), (3.0, 0, 0, 0), (0, 0, 0, 0)]
    faces = faces_of(slabs, [lambda a, b: (1e6 * (a - b),) * 2, closed(0.05, 0.9, 0.9)])
    assert_pane(replace(PANE, backing=Backing(gap=0.0), blind=Blind(0.5)), faces[:2], glass)


@pytest.mark.parametrize(("side", "own"), [("indoors", 0), ("outdoors", 1)])
def test_second_leaf(side, own):
    heat, _ = bounce([GLASS, GLASS])
    gap = closed(0.02, 0.84, 0.84)
    faces = faces_of([(0.006, 0, part, 0) for part in heat], [gap])
    unit = replace(PANE, second_leaf=SecondLeaf(side, 0.02))
    state = assert_pane(unit, faces[2 * own : 2 * own + 2], heat[own])
    beyond = (faces[1] - faces[2]) / gap(*faces[1:3])[0] + 0.006
    expected = [1 / (beyond + 1 / H_OUT), H_IN] if own else [H_OUT, 1 / (beyond + 1 / H_IN)]
    assert state.conductances == pytest.approx(expected, rel=1e-4)
    profile = temperature_profile(unit, CLIMATE).temperatures[0]
    assert (profile[0], profile[-1]) == pytest.approx(state.surface_temperatures)


def test_patch_and_blind_on_a_pane_known_by_its_share():
    """The pane passes all that it does not absorb, and a fifth of what the patch lets out comes back."""
    (patch, _, glass, blind), _ = bounce([(0.5, 0.1, 0.1), (1, 0, 0.2 * 0.9), (0.66, 0, 0), (0.1, 0.6, 0.6)])
    faces = faces_of([(0.006, patch, glass, 0), (0, blind, 0, 0)], [closed(0.05, 0.84, 0.9)])
    unit = replace(covered(SHARE, Covering(1, 0.5, 0.1)), blind=Blind(0.6, 0.1))
    assert_pane(unit, faces[:2], glass)
    assert solar_optics(unit).transmittance is None


@pytest.mark.parametrize(
    "situation",
    [
        {"blind": Blind(0.1)},
        {"blind": Blind(0.8)},
        {"backing": Backing()},
        {"coverings": (Covering(2, 0.0, 0.05),)},
        {"second_leaf": SecondLeaf("outdoors")},
        {"second_leaf": SecondLeaf("indoors")},
    ],
)
@pytest.mark.parametrize("optics", [(0.85, 0.075), (0.6, 0.06), (0.15, 0.045), (0.3, 0.3)])
@pytest.mark.parametrize("count", [1, 2])
def test_shares_run_hotter_than_the_glass_they_stand_for(situation, optics, count):
    real = Unit([Layer(0.006, Broadband(*optics, optics[1]))] * count, [Cavity(0.016)] * (count - 1))
    shares = replace(real, layers=[Layer(0.006, Share(a)) for a in solar_optics(real).absorptances])
    known, assumed = (balance(replace(unit, **situation), CLIMATE) for unit in (real, shares))
    assert min(np.subtract(assumed.mean_temperatures, known.mean_temperatures)) > 0


def test_everything_at_once_conserves_light_and_refuses_an_shgc():
    from glassfem.glazing.light.stack import sunlight

    double = Unit(PANE.layers * 2, (Cavity(0.016),), tilt=math.pi / 4, coverings=(Covering(3, 0.4, 0.3),))
    unit = replace(double, second_leaf=SecondLeaf("outdoors"), blind=Blind(0.6, 0.2, ventilated=True))
    light = sunlight(unit, True)
    assert sum(
        part.sum(axis=1) for part in light.deposits
    ) + light.transmittance + light.reflectance == pytest.approx(1)
    assert len(balance(unit, CLIMATE).conductances) == 3
    with pytest.raises(InputError, match="one face"):
        shgc(unit, CLIMATE)
