"""Far from a situation's borders, the 2D temperature is that of a 1D balance written apart from the core."""

import numpy as np
import pytest
from glazing.test_situations import (
    GLASS,
    H_IN,
    H_OUT,
    OUT,
    ROOM,
    SIGMA,
    SUN,
    bounce,
    closed,
    faces_of,
    screened,
)
from helpers import box, plain
from scipy.optimize import brentq

import glassfem
from glassfem.glazing.gain import hemispherical_optics

AREA = box(0, 0, 1600, 800)
OPTICS = dict(zip(("transmittance", "reflectance_front", "reflectance_back"), GLASS, strict=True))
PANE = {"thickness_mm": 6, "emissivity_front": 0.84, "emissivity_back": 0.84, **OPTICS}
BASE = {
    "width_mm": 1600,
    "height_mm": 1600,
    "glass": [PANE],
    "climate": {
        "outdoor_k": OUT,
        "indoor_k": ROOM,
        "irradiance_w_m2": SUN,
        "h_out_w_m2k": H_OUT,
        "h_in_w_m2k": H_IN,
    },
    "analysis.through_thickness": "resolved",
    "output.probes_mm": [[800, 400], [800, 1200]],
}


def mean(faces, within):
    """The thickness-mean of a 6 mm pane that absorbs `within` evenly."""
    return np.mean(faces[:2]) + within * 0.006 / 12


BARE = mean(faces_of([(0.006, 0, 0.34 * SUN, 0)]), 0.34 * SUN)


def temperatures(changes, pane=0):
    return [probe.temperature for probe in glassfem.solve(plain(BASE | changes)).panes[pane].probes]


def near(*expected):
    return pytest.approx(expected, abs=0.05)


def test_shade_and_sun():
    absorbed = 90 * hemispherical_optics(plain(BASE).unit).absorptances[0]
    shaded = mean(faces_of([(0.006, 0, absorbed, 0)]), absorbed)
    absorbed += 0.34 * (SUN - 90)
    sunlit = mean(faces_of([(0.006, 0, absorbed, 0)]), absorbed)
    assert temperatures({"shadow": [{"polygon_mm": AREA}], "climate.diffuse_w_m2": 90}) == near(
        shaded, sunlit
    )


def test_vinyl_outdoors():
    patch = {"surface": 1, "reflectance": 0.05, "polygon_mm": AREA}
    assert temperatures({"patch": [patch]}) == near(mean(faces_of([(0.006, 0.95 * SUN, 0, 0)]), 0), BARE)


def test_perforated_film_indoors():
    patch = {
        "kind": "film",
        "surface": 2,
        "transmittance": 0.3,
        "reflectance": 0.2,
        "coverage": 0.5,
        "polygon_mm": AREA,
    }
    (glass, film), _ = bounce([GLASS, (0.65, 0.1, 0.1)])
    assert temperatures({"patch": [patch]}) == near(mean(faces_of([(0.006, 0, glass, film)]), glass), BARE)


def test_half_drawn_blind():
    glass, reaching = screened(0.5)
    faces = faces_of([(0.006, 0, glass, 0), (0, 0.3 * reaching, 0, 0)], [closed(0.06, 0.84, 0.9)])
    # The height of the gap enters only through a term that is not the larger here.
    blind = {"drawn": 0.5, "reflectance": 0.5, "transmittance": 0.2, "gap_mm": 60}
    assert temperatures({"blind": blind}) == near(BARE, mean(faces, glass))
    assert BARE < temperatures({"blind": blind | {"ventilated": True}})[1] < mean(faces, glass)


def test_spandrel():
    glass, reaching = screened(0.2)
    faces = faces_of([(0.006, 0, glass, 0), (2.0, 0.8 * reaching, 0, 0)], [closed(0.05, 0.84, 0.9)])
    backing = {"reflectance": 0.2, "resistance_m2k_w": 2, "polygon_mm": AREA}
    assert temperatures({"backing": [backing]}) == near(mean(faces, glass), BARE)


@pytest.mark.parametrize("side", ["indoors", "outdoors"])
def test_sliding_doors_that_partly_overlap(side):
    absorbed, _ = bounce([GLASS, GLASS])
    faces = faces_of([(0.006, 0, each, 0) for each in absorbed], [closed(0.03, 0.84, 0.84)])
    own = int(side == "outdoors")
    changes = {
        "overlap": {"share": 0.5, "from": "right", "side": side},
        "output.probes_mm": [[1200, 800], [400, 800]],
    }
    assert temperatures(changes) == near(mean(faces[2 * own :], absorbed[own]), BARE)


def at_night(convection, air, radiant):
    resistance = 0.006 + 1 / H_OUT

    def surplus(face):
        return convection * (air - face) + 0.84 * SIGMA * (radiant**4 - face**4) - (face - OUT) / resistance

    face = brentq(surplus, 200, 400)
    return face - (face - OUT) / resistance * 0.003


@pytest.mark.parametrize(
    ("heater", "expected"),
    [
        ({"temperature_k": 340, "view": 0.7}, at_night(3, ROOM, (0.7 * 340**4 + 0.3 * ROOM**4) ** 0.25)),
        ({"kind": "warm air", "temperature_k": 320, "h_conv_w_m2k": 20}, at_night(20, 320, ROOM)),
    ],
)
def test_heaters_on_a_night_without_sun(heater, expected):
    night = {
        "climate.irradiance_w_m2": 0,
        "climate.h_conv_in_w_m2k": 3,
        "heater": [heater | {"polygon_mm": AREA}],
    }
    assert temperatures(night) == near(expected, at_night(3, ROOM, ROOM))


def test_the_spacer_chills_the_inner_panes_edge_at_night():
    night = {"glass": [PANE] * 2, "climate.irradiance_w_m2": 0, "frame.type": "insulated"}
    stresses = [
        glassfem.solve(plain(BASE | night | {"cavity": [{"width_mm": 16, "spacer_w_mk": flow}]}))
        .panes[1]
        .edge_stress
        for flow in (0, 0.25, 1.6)
    ]
    assert stresses[0] < 1e3 < 1e6 < stresses[1] < stresses[2]


def test_laminate_by_a_fine_chain_of_resistances():
    """4 + 1.52 + 4 mm, absorbing evenly. The mean is weighted by thickness."""
    conductivity = np.repeat([1.0, 0.2, 1.0], [200, 76, 200])
    halves = 1e-5 / conductivity
    links = 1 / np.r_[1 / H_OUT + halves[0], halves[:-1] + halves[1:], halves[-1] + 1 / H_IN]
    heat = np.full(476, 0.34 * SUN / 476)
    heat[[0, -1]] += links[0] * OUT, links[-1] * ROOM
    chain = np.diag(links[:-1] + links[1:]) - np.diag(links[1:-1], 1) - np.diag(links[1:-1], -1)
    expected = np.linalg.solve(chain, heat).mean()
    assert temperatures({"glass": [{"plies_mm": [4, 4], "interlayer_mm": 1.52, **OPTICS}]}) == near(
        expected, expected
    )


def test_exponential_absorption_reaches_the_plate_and_moves_heat_outwards():
    thick = {
        "glass": [{"name": "grey", "thickness_mm": 19}],
        "climate.h_out_w_m2k": 30,
        "climate.h_in_w_m2k": 3,
    }
    even, decaying = (
        temperatures(thick | {"analysis.absorption": how})[0] for how in ("uniform", "exponential")
    )
    assert 0.5 < even - decaying < 3


@pytest.mark.parametrize(
    ("changes", "strength"),
    [
        ({"glass.1.kind": "patterned"}, 11.6 * 0.75),
        ({"glass.1.kind": "polished wired"}, 11.6 * 0.75),
        ({"glass.1.kind": "wired"}, 11.6 * 0.6),
        ({"glass.1.plies_mm": [3, 3], "glass.1.thickness_mm": None}, 11.6),
        ({"glass.1.treatment": "toughened"}, 77.0),
        ({"glass.1.treatment": "toughened", "patch": [{"kind": "frit", "surface": 2}]}, 14.5 + 30 / 1.2),
    ],
)
def test_each_kind_of_glass_has_its_en_16612_strength(changes, strength):
    assert glassfem.solve(plain(changes)).panes[0].checks.en16612.resistance == pytest.approx(strength * 1e6)
