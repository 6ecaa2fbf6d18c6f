"""Bolts and setting blocks, which only push, and the reactions of every kind of support."""

import numpy as np
import pytest
from helpers import FAULTS, PER_KELVIN, plain

import glassfem

NU = 0.23
AT_REST = {
    "climate.outdoor_c": 0,
    "climate.indoor_c": 0,
    "climate.irradiance_w_m2": 0,
    "frame": {"type": "none"},
}
SITE = {"latitude_deg": 48, "longitude_deg": 15, "winter_c": -8, "summer_c": 30, "azimuth_deg": 0}


def bolted(changes=None):
    """A pane on two tight bolts 1300 mm apart, 20 K colder than when it was fitted."""
    return glassfem.solve(glassfem.load_case(FAULTS / "tight-bolts.toml").changed(changes or {}))


def forces(pane):
    return np.array([reaction.force for reaction in pane.reactions])


def test_tight_bolts_meet_a_separate_contact_model():
    """That model, of a rigid, frictionless, tight pin, has 112 MPa."""
    result = bolted()
    assert (result.verdict, result.panes[0].edge_stress) == ("fail", pytest.approx(112e6, rel=0.03))
    left, right = forces(result.panes[0])
    assert left[0] < -30e3 and right == pytest.approx(-left, abs=1.0)
    assert [each["support"] for each in result.to_dict()["panes"][0]["reactions"]] == ["point 1", "point 2"]


def test_a_hole_that_shrinks_on_to_a_pin_meets_lame():
    """Round a rigid pin in a large plate, the hoop stress is E (α ΔT - clearance / radius) / (1 + ν)."""
    middle = {"holes": [{"centre_mm": [750, 600], "diameter_mm": 36}]}
    for clearance in (0.0, 0.001):
        pane = bolted(middle | {"support.points": [{"at_mm": [750, 600], "clearance_mm": clearance}]}).panes[
            0
        ]
        assert pane.edge_stress == pytest.approx(
            (20 * PER_KELVIN - 70e9 * clearance / 18) / (1 + NU), rel=0.01
        )


def test_enough_clearance_frees_the_pane_and_a_slot_leaves_only_the_grip_on_each_bolt():
    """The pane shrinks by 0.12 mm at the far side of each bolt."""
    loose = bolted({f"support.points.{number}.clearance_mm": 0.125 for number in (1, 2)}).panes[0]
    assert loose.edge_stress < 1e4 and np.abs(forces(loose)).max() < 1
    slotted = bolted({"support.points.2.hold": "y"}).panes[0]
    assert slotted.edge_stress == pytest.approx(20 * PER_KELVIN / (1 + NU), rel=0.03)
    assert np.abs(forces(slotted)).max() < 1


def test_a_bolt_that_bears_on_a_narrow_arc_converges():
    """Beside a point force P in a hole of radius r, the hoop stress is of the order of P / (π r t)."""
    holes = [[100, 600], [11900, 600]]
    points = [{"at_mm": at, "clearance_mm": 1.0} for at in holes]
    long = {"width_mm": 12000, "holes": [{"centre_mm": at, "diameter_mm": 36} for at in holes]}
    pane = bolted(long | {"support.points": points}).panes[0]
    assert pane.error < 0.01 and pane.edge.stress.min() < -5 * pane.edge_stress
    assert 1 < pane.edge_stress / (forces(pane)[1, 0] / (np.pi * 0.018 * 0.01)) < 2.5


def test_blocks_lift_off_a_shrinking_pane_and_press_on_a_growing_one():
    blocks = [{"at_mm": [400, 0], "length_mm": 800}, {"at_mm": [400, 1200], "length_mm": 800}]
    cold, hot = (
        glassfem.solve(plain(AT_REST | {"support": {"blocks": blocks, "stress_free_c": fitted}})).panes[0]
        for fitted in (20, -20)
    )
    assert cold.edge_stress < 1e4 and np.abs(forces(cold)).max() < 1
    # A bar between two walls carries E α ΔT over its section.
    push = 20 * PER_KELVIN * 0.8 * 0.006
    assert forces(hot) == pytest.approx(np.array([[0, push], [0, -push]]), abs=0.002 * push)


def test_a_pane_that_stands_on_blocks_is_free():
    standing = glassfem.solve(plain({"support.blocks": [{"at_mm": [200, 0]}, {"at_mm": [600, 0]}]})).panes[0]
    assert standing.edge_stress == pytest.approx(glassfem.solve(plain()).panes[0].edge_stress, rel=0.01)
    assert np.abs(forces(standing)).max() < 1


def test_the_reactions_of_edges_and_of_fixings_on_the_face():
    """Between sliding ends the pane is a bar. With fixings, the forces must balance."""
    bar = glassfem.solve(plain(AT_REST | {"support.sliding": ["bottom", "top"]})).panes[0]
    pull = 20 * PER_KELVIN * 0.8 * 0.006
    assert forces(bar) == pytest.approx(np.array([[0, -pull], [0, pull]]), abs=1e-4 * pull)
    support = {"fixed": ["bottom"], "points": [{"at_mm": [200, 900]}, {"at_mm": [600, 1000], "hold": "y"}]}
    held = forces(glassfem.solve(plain(AT_REST | {"support": support})).panes[0])
    assert held[1:, 1].min() > 1e3 and held[2, 0] == 0
    assert held.sum(axis=0) == pytest.approx([0, 0], abs=1.0)


def test_a_year_of_contact_peaks_with_the_steady_stress_of_its_coldest_moment():
    holes = [{"centre_mm": [x, 150], "diameter_mm": 30} for x in (80, 320)]
    small = {
        "width_mm": 400,
        "height_mm": 300,
        "holes": holes,
        "support.points": [{"at_mm": each["centre_mm"]} for each in holes],
    }
    films = {"climate": {"h_out_w_m2k": 20, "h_in_w_m2k": 8}}
    year = bolted(small | films | {"site": SITE}).panes[0]
    air = {"climate.outdoor_c": year.year.worst.weather.outdoor - 273.15, "climate.irradiance_w_m2": 0}
    assert year.edge_stress == pytest.approx(bolted(small | films | air).panes[0].edge_stress, rel=0.03)
    assert np.nanmax(year.year.hourly) == pytest.approx(year.edge_stress, rel=0.02)
