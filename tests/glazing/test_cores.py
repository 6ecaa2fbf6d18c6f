"""The plugin seam, the example of the manual, and the built-in core against pywincalc."""

import math
import random
import re
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from glassfem.errors import InputError, SolverError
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
    Spectral,
    Unit,
    balance,
    load_core,
    shgc,
    solar_optics,
)

TINTED = Layer(0.006, Broadband(0.48, 0.055, 0.055))
DOUBLE = Unit((TINTED, TINTED), (Cavity(0.016),))
CLIMATE = Conditions(270, 293, 700, film_out=Film(20), film_in=Film(8), lumped=True)
MANUAL = (Path(__file__).parents[2] / "docs" / "plugins.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```python\n(.*?)```", MANUAL, re.S)[1]


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lay out a package as pip would, with the entry point that the manual gives."""

    def lay_out(source):
        (tmp_path / "thin_core.py").write_text(source, encoding="utf-8")
        record = tmp_path / "thin_core-1.dist-info"
        record.mkdir()
        (record / "METADATA").write_text("Name: thin-core\nVersion: 1\n")
        group, name, target = re.search(r'entry-points\."(.*)"\]\n(\w+) = "(.*)"', MANUAL).groups()
        (record / "entry_points.txt").write_text(f"[{group}]\n{name} = {target}\n")
        monkeypatch.syspath_prepend(tmp_path)

    yield lay_out
    sys.modules.pop("thin_core", None)


@pytest.fixture(scope="module")
def wincalc():
    pytest.importorskip("pywincalc")
    return load_core("pywincalc")


def test_the_manuals_example_loads_and_meets_the_closed_form(install):
    install(EXAMPLE)
    core, unit = load_core("thin"), Unit((TINTED,))
    assert core.balance(unit, CLIMATE).mean_temperatures == pytest.approx(
        [(20 * 270 + 8 * 293 + 0.465 * 700) / 28]
    )
    assert shgc(unit, CLIMATE, core) == pytest.approx(0.48 + 0.465 * 8 / 28)
    for other in (DOUBLE, replace(unit, blind=Blind(0.5))):
        with pytest.raises(InputError, match="one bare"):
            core.balance(other, CLIMATE)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("(h_out, h_in),", "(h_out, 0.0),"),
        ("(temperature,)", "(temperature - 273.15,)"),
        ("(absorbed,)", "()"),
    ],
)
def test_an_unphysical_answer_is_stopped(install, right, wrong):
    install(EXAMPLE.replace(right, wrong))
    with pytest.raises(SolverError, match="The core 'thin' gave"):
        load_core("thin").balance(Unit((TINTED,)), CLIMATE)


@pytest.mark.parametrize(("source", "message"), [("", "cannot be loaded"), ("class ThinCore: ...", "lacks")])
def test_a_broken_core_is_refused(install, source, message):
    install(source)
    with pytest.raises(InputError, match=message):
        load_core("thin")


def test_an_unknown_core_lists_the_choices():
    with pytest.raises(InputError, match="choose from built-in"):
        load_core("window")


def test_a_missing_pywincalc_names_the_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "pywincalc", None)
    with pytest.raises(InputError, match="pip install pywincalc"):
        load_core("pywincalc")


@pytest.mark.parametrize("tilt", [0, 30, 60, 75, 90, 120, 180])
def test_random_units_agree_with_pywincalc(wincalc, tilt):
    rng = random.Random(tilt)
    for count in (1, 2, 2, 3, 5):
        layers = [
            Layer(
                rng.uniform(0.003, 0.012),
                Broadband(
                    rng.uniform(0.1, 0.8), rng.uniform(0.05, 0.2), rng.uniform(0.05, 0.2), coated=False
                ),
                *rng.choices([0.04, 0.2, 0.84], k=2),
            )
            for _ in range(count)
        ]
        gases = [("air", 0.2), ("argon", 0.3), (rng.choice(["krypton", "xenon"]), 0.5)]
        cavities = [Cavity(rng.uniform(0.006, 0.03), gases) for _ in range(count - 1)]
        unit = Unit(layers, cavities, rng.uniform(0.3, 3), math.radians(tilt))
        films = rng.choice([(Film(20), Film(8)), (Film(convection=12), Film(convection=3)), (Film(), Film())])
        # In the sun a middle pane sheds heat both ways, which the engine cannot do in a tilted unit.
        sun = 800 if count < 3 or tilt == 90 else 0
        radiant = rng.choice([None, 250]), rng.choice([None, 320])
        conditions = Conditions(
            rng.uniform(255, 310), 294, sun, 0, 0, 2, *films, *radiant, rng.random() < 0.3
        )
        ours, theirs = balance(unit, conditions), wincalc.balance(unit, conditions)
        assert ours.absorbed == pytest.approx(theirs.absorbed, abs=0.01)
        assert ours.surface_temperatures == pytest.approx(theirs.surface_temperatures, abs=0.1)
        assert ours.mean_temperatures == pytest.approx(theirs.mean_temperatures, abs=0.1)
        if sun:
            assert shgc(unit, conditions) == pytest.approx(shgc(unit, conditions, wincalc), abs=0.001)


@pytest.mark.parametrize("degrees", [30, 60, 80])
@pytest.mark.parametrize(("optics", "tolerance"), [((0.77, 0.07, 0.07), 1e-4), ((0.7, 0.12, 0.1), 0.01)])
def test_slanting_and_diffuse_light_agree_with_pywincalc(wincalc, degrees, optics, tolerance):
    """For coated glass the engine's fit is 1% off even at normal incidence; diffusely it steps by 10°."""
    unit = replace(DOUBLE, layers=(Layer(0.006, Broadband(*optics)), TINTED))
    ours, theirs = solar_optics(unit, math.radians(degrees)), wincalc.optics(unit, math.radians(degrees))
    assert ours.absorptances == pytest.approx(theirs.absorptances, abs=tolerance)
    assert ours.transmittance == pytest.approx(theirs.transmittance, abs=tolerance)
    sky = replace(CLIMATE, direct=0, diffuse=1)
    assert balance(unit, sky).absorbed == pytest.approx(wincalc.balance(unit, sky).absorbed, abs=0.01)


@pytest.mark.parametrize("weighting", ["en410", "lamp"])
def test_spectral_layers_agree_with_pywincalc(wincalc, weighting):
    wavelengths = (300e-9, 550e-9, 900e-9, 2500e-9)
    selective = Spectral(wavelengths, (0.1, 0.8, 0.2, 0.02), (0.1, 0.1, 0.4, 0.8), (0.1, 0.1, 0.6, 0.9), True)
    green = Spectral(wavelengths, (0.0, 0.75, 0.3, 0.6), *[(0.05, 0.07, 0.05, 0.06)] * 2)
    unit = replace(DOUBLE, layers=(Layer(0.006, selective), Layer(0.006, green)), weighting=weighting)
    ours, theirs = solar_optics(unit), wincalc.optics(unit, 0.0)
    assert ours.absorptances == pytest.approx(theirs.absorptances, abs=0.001)
    assert ours.transmittance == pytest.approx(theirs.transmittance, abs=0.001)


def test_pywincalc_takes_shares_and_a_climate_without_differences(wincalc):
    unit = replace(DOUBLE, layers=(Layer(0.006, Share(0.5)), Layer(0.006, Share(0.1))))
    for sun in (0, 700):
        conditions = Conditions(293, 293, sun)
        ours, theirs = balance(unit, conditions), wincalc.balance(unit, conditions)
        assert theirs.mean_temperatures == pytest.approx(ours.mean_temperatures, abs=0.02)


@pytest.mark.parametrize(
    ("changes", "exponential", "message"),
    [
        ({"blind": Blind(0.5)}, False, "a blind"),
        ({"backing": Backing()}, False, "a backing"),
        ({"second_leaf": SecondLeaf()}, False, "a second leaf"),
        ({"coverings": (Covering(1, 0, 0.1),)}, False, "paint"),
        ({"cavities": (Cavity(0.016, conductance=2),)}, False, "cavity conductance"),
        ({}, True, "exponential"),
        (
            {
                "layers": [Layer(0.006, Share(a)) for a in (0, 0.5, 0)],
                "cavities": [Cavity(0.016)] * 2,
                "tilt": 0.5,
            },
            False,
            "opposite",
        ),
    ],
)
def test_pywincalc_refuses_what_it_cannot_model(wincalc, changes, exponential, message):
    with pytest.raises(InputError, match=message):
        wincalc.balance(replace(DOUBLE, **changes), replace(CLIMATE, exponential=exponential))
