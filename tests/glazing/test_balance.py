"""The steady energy balance against LBNL WINDOW's results, published values and closed forms."""

import json
import math
import random
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from glassfem.errors import InputError, SolverError
from glassfem.glazing import (
    Blind,
    Broadband,
    Cavity,
    Conditions,
    Covering,
    Film,
    Layer,
    Ply,
    Share,
    Unit,
    balance,
    covered,
    hemispherical_optics,
    shgc,
    solar_optics,
)
from glassfem.glazing.heat.convection import cavity_nusselt, churchill_chu, indoor_convection

CASES = sorted((Path(__file__).parents[1] / "reference" / "balance").glob("*.toml"))
SIGMA = 5.670374419e-8
CLEAR = Layer(0.006, Broadband(0.77, 0.07, 0.07))
DOUBLE = Unit((CLEAR, CLEAR), (Cavity(0.016),))


def read_case(path):
    case = tomllib.loads(path.read_text())
    layers = [
        Layer(
            glass["thickness_mm"] / 1000,
            Broadband(glass["transmittance"], glass["reflectance_front"], glass["reflectance_back"]),
            glass["emissivity_front"],
            glass["emissivity_back"],
        )
        for glass in case["glass"]
    ]
    cavities = [
        Cavity(gap["width_mm"] / 1000, ((gap["gas"], gap.get("fill", 1)), ("air", 1 - gap.get("fill", 1))))
        for gap in case.get("cavity", [])
    ]
    climate = case["climate"]
    return Unit(layers, cavities), Conditions(
        climate["outdoor_c"] + 273.15,
        climate["indoor_c"] + 273.15,
        climate["irradiance_w_m2"],
        film_out=Film(convection=climate["h_conv_out_w_m2k"]),
        film_in=Film(convection=climate["h_conv_in_w_m2k"]),
    )


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_reference_cases_from_pywincalc(path):
    unit, conditions = read_case(path)
    expected = json.loads(path.with_suffix(".expected.json").read_text())
    state, glazing = balance(unit, conditions), expected["glazing"]
    assert solar_optics(unit).absorptances == pytest.approx(glazing["absorptance"], abs=0.001)
    assert shgc(unit, conditions) == pytest.approx(glazing["shgc"], abs=0.001)
    surfaces = np.array(state.surface_temperatures) - 273.15
    assert surfaces == pytest.approx(glazing["surface_temperatures_c"], abs=0.1)
    means = [pane["probes"][0]["temperature_c"] + 273.15 for pane in expected["panes"]]
    assert state.mean_temperatures == pytest.approx(means, abs=0.1)


@pytest.mark.parametrize(
    ("rayleigh", "aspect", "expected"),
    [(3638.2167, 83.333, (1.404743, 1.080057, 1.026918)), (4633340.9, 10, (10.268098, 11.597550, 11.233633))],
)
def test_cavity_nusselt_meets_lbnl_test_values(rayleigh, aspect, expected):
    found = [cavity_nusselt(rayleigh, aspect, math.radians(tilt)) for tilt in (30, 60, 90)]
    # Seven figures: the value at 60° is that of an exponent 1/7 cut to 0.1428571.
    assert found == pytest.approx(expected, rel=1e-6)


def test_churchill_chu_meets_appendix_e_of_the_thesis():
    nusselt = churchill_chu(3e7, 0.71)
    assert nusselt == pytest.approx(42.82, abs=0.01)
    assert nusselt * 0.0266 / 0.25 == pytest.approx(4.55, abs=0.01)
    # The appendix takes the viscosity of air at 15 °C, 1.47e-5 m²/s. At its film temperature of 30 °C the
    # tables give 1.60e-5, which lowers h by 5%.
    corrected = churchill_chu(3e7 * (1.47 / 1.60) ** 2, 0.71) * 0.0266 / 0.25
    assert indoor_convection(312.15, 294.15, 0.25, math.pi / 2) == pytest.approx(corrected, rel=0.015)


def test_a_hot_roof_light_traps_the_air_and_a_cold_one_sheds_it():
    wall = indoor_convection(313, 293, 1.0, math.pi / 2)
    assert indoor_convection(313, 293, 1.0, 0.0) < 0.5 * wall < wall < indoor_convection(273, 293, 1.0, 0.0)
    assert indoor_convection(313, 293, 1.0, math.pi) > wall


def test_a_level_cavity_heated_from_above_only_conducts():
    mirror = Layer(0.004, Share(0.0), 0.0, 0.0)
    unit = Unit((mirror, mirror), (Cavity(0.03, (("air", 1.0),)),), tilt=0.0)
    films = {"film_out": Film(total=1e6), "film_in": Film(total=1e6), "lumped": True}
    conduction = (2.8733e-3 + 7.76e-5 * 300) / 0.03
    assert balance(unit, Conditions(310, 290, 0, **films)).conductances[1] == pytest.approx(conduction)
    assert balance(unit, Conditions(290, 310, 0, **films)).conductances[1] > 3 * conduction


@pytest.mark.parametrize("lumped", [True, False])
def test_single_pane_meets_the_closed_form(lumped):
    """Equal films h and an even source q give faces at q / 2h, and a mean q t / 12 k above them."""
    unit = Unit((Layer(0.012, Share(0.5), conductivity=0.8),))
    state = balance(unit, Conditions(290, 290, 500, 300, 1.2, 0, Film(10), Film(10), lumped=lumped))
    assert state.absorbed == pytest.approx([400])
    assert state.surface_temperatures == pytest.approx([310, 310])
    assert state.mean_temperatures == pytest.approx([310 if lumped else 310.5])
    assert state.conductances == pytest.approx([10, 10])


def test_a_given_cavity_conductance_makes_a_series_of_resistances():
    unit = replace(DOUBLE, cavities=(Cavity(0.016, conductance=2.0),))
    state = balance(unit, Conditions(270, 290, 0, film_out=Film(25), film_in=Film(8)))
    steps = np.cumsum([1 / 25, 0.006, 0.5, 0.006, 1 / 8])
    assert state.surface_temperatures == pytest.approx(270 + 20 * steps[:4] / steps[4])


def test_wind_sky_and_radiator_conserve_energy_with_fourth_powers():
    conditions = Conditions(270, 293, 600, 100, 0.7, 3.0, Film(), Film(convection=3), 240, 330)
    state = balance(DOUBLE, conditions)
    outer, *_, inner = state.surface_temperatures
    lost = 16 * (outer - 270) + 3 * (inner - 293) + 0.837 * SIGMA * (outer**4 - 240**4 + inner**4 - 330**4)
    assert lost == pytest.approx(sum(state.absorbed), abs=1e-4)
    assert state.conductances[-1] == pytest.approx(3 + 0.837 * SIGMA * (inner**4 - 330**4) / (inner - 330))


def test_a_radiator_acts_through_a_total_film_coefficient():
    conditions = Conditions(290, 290, 0, film_out=Film(12), film_in=Film(8), indoor_radiant=330, lumped=True)
    state = balance(Unit((CLEAR,)), conditions)
    assert state.mean_temperatures[0] == pytest.approx(290 + 0.837 * SIGMA * (330**4 - 290**4) / 20)
    assert state.conductances == pytest.approx([12, 8])


@pytest.mark.parametrize("emissivity", [0.0, 0.837])
@pytest.mark.parametrize("tilt", [0.0, 1.2, math.pi / 2, math.pi])
def test_conductances_stay_positive_without_any_temperature_difference(emissivity, tilt):
    layer = replace(CLEAR, emissivity_front=emissivity, emissivity_back=emissivity)
    unit = replace(DOUBLE, layers=(layer, layer), tilt=tilt, blind=Blind(0.5, ventilated=True))
    state = balance(unit, Conditions(293, 293, 0))
    assert state.surface_temperatures == pytest.approx([293] * 4)
    assert all(0 < value < 20 for value in state.conductances)


def test_harsh_random_units_converge_and_conserve_energy_in_each_pane():
    rng = random.Random(1)
    for _ in range(150):
        count = rng.randint(1, 12)
        layers = [
            Layer(0.006, Broadband(rng.uniform(0, 0.9), 0.1, 0.05), *rng.choices([0, 0.02, 0.84], k=2))
            for _ in range(count)
        ]
        gases = [((rng.choice(["air", "argon", "krypton", "xenon"]), 1.0),) for _ in range(count - 1)]
        cavities = [Cavity(rng.uniform(0.004, 0.1), gas) for gas in gases]
        unit = Unit(layers, cavities, rng.uniform(0.1, 25), rng.uniform(0, math.pi))
        conditions = Conditions(rng.uniform(220, 330), 293, rng.uniform(0, 1500), 100, rng.uniform(0, 1.6))
        state = balance(unit, conditions)
        faces = np.array([conditions.outdoor, *state.surface_temperatures, 293])
        inward = np.array(state.conductances) * (faces[::2] - faces[1::2])
        assert np.diff(inward) == pytest.approx(state.absorbed, abs=1e-6)


def test_an_impossible_sun_raises_instead_of_answering():
    with pytest.raises(SolverError, match="did not converge"):
        balance(DOUBLE, Conditions(290, 290, 1e9))


def test_shgc_of_a_lumped_pane_meets_the_closed_form_with_or_without_sun():
    for sun in (0, 700):
        conditions = Conditions(270, 293, sun, 0, 0, 0, Film(23), Film(8), 250, 320, lumped=True)
        assert shgc(Unit((CLEAR,)), conditions) == pytest.approx(0.77 + 0.16 * 8 / 31)


def test_shares_give_no_totals():
    unit = Unit((Layer(0.006, Share(0.4)), Layer(0.006, Share(0.1))), (Cavity(0.016),))
    for optics in (solar_optics(unit, 1.5), hemispherical_optics(unit)):
        assert optics.absorptances == pytest.approx([0.4, 0.1])
        assert optics.transmittance is optics.reflectance is None
    assert shgc(unit, Conditions(290, 290, 500)) is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Broadband(0.8, 0.3, 0.1), "cannot pass 1"),
        (lambda: Layer(0.0, Share(0.3)), "thickness"),
        (lambda: Layer(0.006, Share(0.3), plies=(Ply(0.003),)), "add up to 3 mm"),
        (lambda: Cavity(0.01, (("neon", 1.0),)), "unknown"),
        (lambda: Cavity(0.01, (("argon", 0.9),)), "add up to 1"),
        (lambda: Unit((CLEAR, CLEAR)), "one cavity between"),
        (lambda: replace(DOUBLE, layers=(CLEAR, Layer(0.006, Share(0.3)))), "every layer or for none"),
        (lambda: replace(DOUBLE, layers=[Layer(0.006, Share(0.6))] * 2), "at most 1"),
        (lambda: replace(DOUBLE, tilt=90), "tilt"),
        (lambda: covered(DOUBLE, Covering(5, 0, 0.1)), "no surface 5"),
        (lambda: Film(8, 3), "only one"),
        (lambda: Conditions(math.nan, 293, 0), "outdoor"),
        (lambda: Conditions(273, 293, 500, incidence=45), "radians"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
