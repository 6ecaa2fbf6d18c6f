"""Whole cases with [bending], against closed forms, EN 16612's annexes and another solver."""

import json

import airy_plate
import numpy as np
import pytest
from helpers import NO_SUN, REFERENCE, bent, double_unit
from scipy.optimize import brentq

import glassfem

MODULUS, POISSON = 70e9, 0.23
LINEAR = NO_SUN | {"bending.large_deflection": False}
RIGIDITY = MODULUS * 0.006**3 / (12 * (1 - POISSON**2))


def figures(changes, index=0):
    return bent(changes).panes[index].bending


@pytest.mark.parametrize("path", sorted((REFERENCE / "bending").glob("*.toml")), ids=lambda path: path.stem)
def test_against_ritz_plates(path):
    expected = json.loads(path.with_suffix(".expected.json").read_text())
    result = glassfem.solve(glassfem.load_case(path)).to_dict()
    for ours, theirs, flat in zip(
        result["panes"], expected["panes"], expected["flat_edge_stress_mpa"], strict=True
    ):
        assert ours["edge_stress_mpa"] == pytest.approx(flat, rel=0.01, abs=0.01)
        assert {key: ours["bending"][key] for key in theirs["bending"]} == pytest.approx(
            theirs["bending"], rel=0.01, abs=0.01
        )
    pressures = [[each["pressure_kpa"] for each in side.get("cavities", [])] for side in (result, expected)]
    assert pressures[0] == pytest.approx(pressures[1], rel=0.01)


def polygon(sides):
    turns = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    return (500 + 500 * np.column_stack([np.cos(turns), np.sin(turns)])).tolist()


@pytest.mark.parametrize(
    ("shape", "tolerance"), [({"diameter_mm": 1000}, 0.003), ({"outline_mm": polygon(96)}, 0.01)]
)
def test_the_simply_supported_disc_has_no_babuska_paradox(shape, tolerance):
    """A polygon on rigid supports would converge to a deflection 29% lower."""
    found = figures(LINEAR | shape | {"bending.wind_kpa": 1})
    deflection = (5 + POISSON) * 1e3 * 0.5**4 / (64 * (1 + POISSON) * RIGIDITY)
    stress = 3 * (3 + POISSON) * 1e3 * 0.5**2 / (8 * 0.006**2)
    assert (found.deflection, found.surface_stress) == pytest.approx((deflection, stress), rel=tolerance)


def test_the_equilateral_triangle():
    """w = q a⁴ / (972 D) at its centroid, a being its height (Timoshenko and Woinowsky-Krieger)."""
    found = figures(LINEAR | {"outline_mm": [[0, 0], [1154.7, 0], [577.35, 1000]], "bending.wind_kpa": 1})
    assert found.deflection == pytest.approx(1e3 / (972 * RIGIDITY), rel=0.005)


def annex_b_coefficients(aspect, load):
    """Our k1 and k4 for the annex's λ and p."""
    pressure = load * MODULUS * (4 * 0.006**2 * aspect) ** 2
    size = {"width_mm": 1000, "height_mm": 1000 / aspect}
    found = figures(NO_SUN | size | {"bending.wind_kpa": pressure / 1e3})
    return found.surface_stress * 0.006**2 / pressure, found.deflection * MODULUS * 0.006**3 / pressure


@pytest.mark.parametrize(
    ("aspect", "load", "k1", "k4"),
    [(1, 0.01, 0.268, 0.0461), (1, 10, 0.152, 0.0189), (0.5, 0.01, 0.600, 0.1148)],
)
def test_annex_b(aspect, load, k1, k4):
    """The annex's figures are fits, a few per cent from a solved plate."""
    assert annex_b_coefficients(aspect, load) == pytest.approx((k1, k4), rel=0.05)


@pytest.mark.parametrize(("aspect", "load", "k1", "k4"), [(0.5, 20, 0.302, 0.0527), (0.3, 50, 0.471, 0.0872)])
def test_annex_b_for_long_panes_far_from_flat(aspect, load, k1, k4):
    """Here the fits are 5 to 16% from a solved plate, by a second solver as by ours."""
    solved = airy_plate.coefficients(aspect, load, POISSON)
    assert annex_b_coefficients(aspect, load) == pytest.approx(solved, rel=0.01)
    assert solved == pytest.approx((k1, k4), rel=0.16)


def test_annex_c():
    """4/16/4 under an isochoric 16 kPa. The annex takes the gas as a linear spring at 100 kPa."""
    air = {"bending.sealed_kpa": 116, "bending.ambient_kpa": 100}
    result = bent(LINEAR | double_unit() | air | {"width_mm": 500, "height_mm": 1000})
    pane = result.panes[1].bending
    found = result.bending.cavities[0].pressure, pane.surface_stress, pane.deflection
    assert found == pytest.approx((1644, 15.4e6, 2.63e-3), rel=0.03)


def test_annex_d_and_no_shear_credit_by_default():
    """6/0.76/6 bends as 8.42 mm and is stressed as 9.45 mm at ω = 0.1. Loose plies each bear half."""
    wind = LINEAR | {"bending.wind_kpa": 1}
    laminate = wind | {"glass.1.plies_mm": [6, 6]}
    solid, loose, tied = map(figures, (wind, laminate, laminate | {"bending.shear_transfer_in_wind": 0.1}))
    assert (loose.deflection, loose.surface_stress) == pytest.approx(
        (solid.deflection / 2, solid.surface_stress / 2)
    )
    assert tied.deflection == pytest.approx(solid.deflection * (6 / 8.42) ** 3, rel=0.003)
    assert tied.surface_stress == pytest.approx(solid.surface_stress * (6 / 9.45) ** 2, rel=0.003)


def test_a_strip_between_immovable_edges_carries_wind_as_a_membrane():
    """Cylindrical bending with a tension N = 4 u² D / l² (Timoshenko and Woinowsky-Krieger, section 2)."""
    pressure = 4e3

    def misfit(u):
        series = (
            135 / 16 * np.tanh(u) / u**9 + 27 / 16 * np.tanh(u) ** 2 / u**8 - 135 / 16 / u**8 + 9 / 8 / u**6
        )
        return series - (MODULUS * 0.006**4 / ((1 - POISSON**2) * pressure)) ** 2

    u = brentq(misfit, 0.5, 20)
    exact = pressure / (16 * u**4 * RIGIDITY) * (1 / np.cosh(u) - 1 + u**2 / 2)
    sides = ["left", "right"]
    held = {"bending.supported": sides, "support.fixed": sides, "support.sliding": ["top", "bottom"]}
    found = figures(NO_SUN | held | {"width_mm": 1000, "height_mm": 6000, "bending.wind_kpa": 4})
    middle = np.hypot(*(found.points - [0.5, 3.0]).T).argmin()
    assert found.worst_for("deflection").deflections[middle] == pytest.approx(exact, rel=0.005)


def test_a_pane_bows_towards_its_warm_side():
    """On a supported polygon ∇²w = -(1 + ν) α ΔT / h, and the edges have σ = E α ΔT / 2 (Timoshenko)."""
    night = {"climate.outdoor_c": -20, "analysis.through_thickness": "resolved", "height_mm": 800}
    found = figures(LINEAR | night)
    across = 40 * 0.006 / (1 / 12 + 0.006 + 1 / 8)
    # 0.07367 is the peak of the solution of ∇²u = -1 on a unit square.
    bow = 0.07367 * 0.8**2 * (1 + POISSON) * 9e-6 * across / 0.006
    assert found.governing.deflections.max() == pytest.approx(bow, rel=0.003)
    outdoors, indoors = found.governing.faces[:, np.hypot(*(found.points - [0.4, 0]).T).argmin()]
    assert (outdoors, indoors) == pytest.approx((MODULUS * 9e-6 * across / 2, 0), abs=5e3)


@pytest.mark.parametrize(("tilt", "share"), [(0, 1.0), (60, 0.5), (180, -1.0)])
def test_weight_acts_by_the_cosine_of_the_tilt(tilt, share):
    """Navier's square deflects 0.004062 q a⁴ / D."""
    found = figures(LINEAR | {"site.tilt_deg": tilt, "height_mm": 800}).governing
    deepest = found.deflections[np.abs(found.deflections).argmax()]
    assert deepest == pytest.approx(0.004062 * share * 2500 * 9.80665 * 0.006 * 0.8**4 / RIGIDITY, rel=0.003)
    assert (found.name, found.checks["face"].kmod) == ("weight", 0.29)


def test_the_edge_seal_holds_a_units_free_edges_together():
    """Equal panes then bend apart just as on four supports, and the gas cannot open the free edges."""
    unit = LINEAR | double_unit() | {"bending.ambient_kpa": 92}
    four, two = bent(unit), bent(unit | {"bending.supported": ["left", "right"]})
    assert two.bending.cavities[0].pressure == pytest.approx(four.bending.cavities[0].pressure, rel=0.003)
    assert two.panes[0].bending.surface_stress == pytest.approx(
        four.panes[0].bending.surface_stress, rel=0.005
    )


def test_a_small_hole_doubles_an_even_bending_stress():
    """In the middle of a square the moment is the same all round, and Goodier's factor is 2."""
    wind = LINEAR | {"height_mm": 800, "bending.wind_kpa": 1}
    holed = figures(wind | {"pane.holes": [{"centre_mm": [400, 400], "diameter_mm": 10}]})
    assert holed.edge_stress == pytest.approx(2 * figures(wind).surface_stress, rel=0.01)
