"""Inter-reflection, spectral weighting and the angle of incidence, against closed forms and references."""

import json
import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from glassfem.errors import InputError
from glassfem.glazing import (
    Broadband,
    Cavity,
    Conditions,
    Film,
    Layer,
    Spectral,
    Unit,
    balance,
    hemispherical_optics,
    light_to_solar_ratio,
    shgc,
    solar_optics,
    visible_transmittance,
)


def slab(angle, index=1.52, one_pass=0.6):
    """T and R of a plain slab, from Fresnel's sine and tangent laws and a sum of 200 passes."""
    inside = math.asin(math.sin(angle) / index)
    tau = one_pass ** (1 / math.cos(inside))
    through = reflected = 0.0
    for law in (math.sin, math.tan):
        rho = (law(angle - inside) / law(angle + inside)) ** 2
        bounces = sum((rho * tau) ** (2 * k) for k in range(200))
        through += (1 - rho) ** 2 * tau * bounces / 2
        reflected += (rho + (1 - rho) ** 2 * rho * tau**2 * bounces) / 2
    return through, reflected


def step_filter(cut, short, long):
    """A layer that reflects nothing, and passes `short` below the wavelength `cut` and `long` above."""
    wavelengths = (300e-9, cut - 1e-12, cut + 1e-12, 2500e-9)
    return Layer(0.006, Spectral(wavelengths, (short, short, long, long), (0,) * 4, (0,) * 4))


T0, R0 = slab(1e-6)
TINTED = Unit((Layer(0.006, Broadband(T0, R0, R0)),))


def test_two_panes_meet_the_closed_form():
    layers = Layer(0.006, Broadband(0.5, 0.1, 0.3)), Layer(0.006, Broadband(0.6, 0.25, 0.05))
    optics = solar_optics(Unit(layers, (Cavity(0.016),)))
    reaching = 0.5 / (1 - 0.3 * 0.25)
    assert optics.absorptances == pytest.approx([0.4 + reaching * 0.25 * 0.2, reaching * 0.15])
    assert optics.transmittance == pytest.approx(reaching * 0.6)
    assert optics.reflectance == pytest.approx(0.1 + reaching * 0.25 * 0.5)


@pytest.mark.parametrize("degrees", [17.3, 45, 60.5, 80])
def test_uncoated_glass_follows_fresnel(degrees):
    optics = solar_optics(TINTED, math.radians(degrees))
    assert (optics.transmittance, optics.reflectance) == pytest.approx(slab(math.radians(degrees)), abs=1e-4)


def test_diffuse_light_is_absorbed_at_the_hemispherical_integral():
    expected = quad(lambda angle: (1 - sum(slab(angle))) * math.sin(2 * angle), 0, math.pi / 2)[0]
    assert hemispherical_optics(TINTED).absorptances[0] == pytest.approx(expected, abs=1e-4)
    assert balance(TINTED, Conditions(290, 290, 0, 100)).absorbed[0] == pytest.approx(
        100 * expected, abs=0.01
    )


@pytest.mark.parametrize("degrees", [0, 40, 75])
def test_g_against_angle_meets_the_closed_form(degrees):
    through, reflected = slab(math.radians(degrees) + 1e-6)
    conditions = Conditions(280, 293, 600, 0, math.radians(degrees), 0, Film(23), Film(8), lumped=True)
    assert shgc(TINTED, conditions) == pytest.approx(through + (1 - through - reflected) * 8 / 31, abs=1e-5)


@pytest.mark.parametrize("optics", [(1, 0, 0), (0, 1, 1), (0, 0, 0), (0.92, 0.08, 0.08), (0.3, 0.7, 0.01)])
@pytest.mark.parametrize("coated", [True, False])
def test_extreme_layers_conserve_light_at_every_angle(optics, coated):
    unit = Unit([Layer(0.006, Broadband(*optics, coated=coated))] * 3, [Cavity(0.012)] * 2)
    for angle in np.linspace(0, math.pi / 2, 13):
        found = solar_optics(unit, angle)
        parts = [*found.absorptances, found.transmittance, found.reflectance]
        assert min(parts) >= 0
        assert sum(parts) == pytest.approx(1, abs=1e-6)
    even, exponential = (balance(unit, Conditions(290, 290, 500, 100, exponential=e)) for e in (False, True))
    assert exponential.absorbed == pytest.approx(even.absorbed)


def test_layers_combine_wavelength_by_wavelength():
    """Complementary filters pass nothing together, though each passes about half alone."""
    short, long = step_filter(790e-9, 1, 0), step_filter(790e-9, 0, 1)
    alone = [solar_optics(Unit((layer,))).transmittance for layer in (short, long)]
    assert sum(alone) == pytest.approx(1)
    assert solar_optics(Unit((short, long), (Cavity(0.012),))).transmittance == pytest.approx(0, abs=1e-9)
    assert visible_transmittance(Unit((short,))) == pytest.approx(1)
    assert light_to_solar_ratio(Unit((short,))) == pytest.approx(1 / alone[0])
    assert solar_optics(Unit((short, long), (Cavity(0.012),))).absorptances == pytest.approx(alone[::-1])


def test_lamp_weighting_meets_the_integral_of_plancks_law():
    unit = Unit((step_filter(1005e-9, 1, 0),), weighting="lamp", lamp_temperature=2800)
    below, whole = (
        quad(lambda um: um**-5 / math.expm1(14387.77 / um / 2800), 0.3, end)[0] for end in (1.005, 2.5)
    )
    assert solar_optics(unit).transmittance == pytest.approx(below / whole, abs=1e-4)


def test_g173_weighting_meets_pvlibs_spectrum():
    from pvlib.spectrum import get_reference_spectra

    sun = get_reference_spectra()["global"]
    below, whole = (np.trapezoid(part, part.index) for part in (sun.loc[300:700], sun.loc[300:2500]))
    unit = Unit((step_filter(700.5e-9, 1, 0),), weighting="astm-g173")
    assert solar_optics(unit).transmittance == pytest.approx(below / whole, abs=1e-3)


def test_visible_transmittance_needs_visible_figures():
    layer = Layer(0.006, Broadband(0.77, 0.07, 0.07, 0.88, 0.08, 0.08))
    double = Unit((layer, layer), (Cavity(0.012),))
    assert visible_transmittance(double) == pytest.approx(0.88**2 / (1 - 0.08**2))
    assert visible_transmittance(replace(double, layers=(layer, *TINTED.layers))) is None
    assert light_to_solar_ratio(TINTED) is None


def test_a_spectrum_that_misses_the_infrared_is_refused():
    visible_only = Spectral((380e-9, 780e-9), (0.9, 0.9), (0.08, 0.08), (0.08, 0.08))
    with pytest.raises(InputError, match="380 to 780 nm"):
        solar_optics(Unit((Layer(0.006, visible_only),)))


def test_real_spectra_meet_pywincalcs(shared):
    from glassfem.glazing.optics_files import read_optics

    cases = sorted((shared / "reference" / "optics").glob("*.toml"))
    assert cases
    for case in cases:
        record = read_optics(case.parent / tomllib.loads(case.read_text())["glass"][0]["optics_file"])
        unit = Unit((Layer(record.thickness, record.spectral),))
        optics = solar_optics(unit)
        found = {
            "transmittance": optics.transmittance,
            "reflectance": optics.reflectance,
            "visible_transmittance": visible_transmittance(unit),
        }
        expected = json.loads(case.with_suffix(".expected.json").read_text())["glazing"]
        assert found == pytest.approx(expected, abs=0.002), case.stem
