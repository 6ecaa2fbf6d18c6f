"""Whole cases against closed forms, and against the door of Chowdhury (2007)."""

import numpy as np
import pytest
from helpers import CASES, PER_KELVIN, box, plain, solved
from scipy.special import i0, i1

import glassfem
from glassfem.frames.simple import frame_conductance
from glassfem.frames.spacers import SPACERS
from glassfem.studies.tsf_chart import standard_case, tsf_curves

RISE, DECAY = 20.0, np.sqrt(0.006 / 20)
STRIP = {
    "width_mm": 300,
    "height_mm": 3000,
    "frame.edges": ["left", "right"],
    "output.probes_mm": [[0, 1500]],
}


@pytest.mark.parametrize(("diameter", "bite"), [(150, 0), (600, 12), (2500, 25)])
def test_round_pane_in_a_heat_sink_by_bessel_functions(diameter, bite):
    """θ = θ∞ (1 - I0(r / λ) / I0(a / λ)) within the bite's radius a; at the cold rim σ = E α mean(θ)."""
    a, radius = (diameter / 2 - bite) / 1e3, diameter / 2e3
    mean = RISE * (a / radius) ** 2 * (1 - 2 * DECAY / a * i1(a / DECAY) / i0(a / DECAY))
    pane = solved({"diameter_mm": diameter, "frame.bite_mm": bite})
    assert pane.edge.stress == pytest.approx(PER_KELVIN * mean, rel=0.01)
    assert pane.temperature_max - pane.temperature_min == pytest.approx(
        RISE * (1 - 1 / i0(a / DECAY)), abs=0.1
    )


@pytest.mark.parametrize("conductance", [None, 15, 200])
def test_long_strip_by_the_fin_equation(conductance):
    """Far from the ends σ = E α (mean θ - θ). Without a conductance the frame is a heat sink."""
    bite, open_half = 0.012, 0.138
    slope = np.tanh(open_half / DECAY) / DECAY
    line = edge = in_bite = 0.0
    if conductance:
        m = np.sqrt(conductance / 0.006)
        line = RISE * slope / (slope + m * np.tanh(m * bite))
        edge, in_bite = line / np.cosh(m * bite), line * np.tanh(m * bite) / m
    mean = (RISE * open_half - (RISE - line) * slope * DECAY**2 + in_bite) / 0.15
    frame = {"frame.type": "conventional", "frame.conductance_w_m2k": conductance} if conductance else {}
    (probe,) = solved(STRIP | frame).probes
    assert probe.syy == pytest.approx(PER_KELVIN * (mean - edge), rel=0.01)
    assert probe.temperature == pytest.approx(281.15 + edge, abs=0.05)


def test_sudden_sun_in_an_insulated_frame_by_finite_differences():
    width, cells = 0.15, 600
    step = width / cells
    exposed = (np.arange(cells) + 0.5) * step > 0.012
    second = np.diag(np.r_[1, np.full(cells - 2, 2), 1]) - np.eye(cells, k=1) - np.eye(cells, k=-1)
    rates, modes = np.linalg.eigh((0.006 * second / step**2 + np.diag(20.0 * exposed)) / (2500 * 720 * 0.006))
    times = np.arange(10.0, 3000.0, 10.0)
    rise = RISE * (1 - modes @ (modes.sum(axis=0)[:, None] * np.exp(-rates[:, None] * times)))
    stress = PER_KELVIN * (rise.mean(axis=0) - rise[0])
    pane = solved(STRIP | {"frame.type": "insulated", "analysis.kind": "sudden-sun"})
    assert pane.probes[0].syy == pytest.approx(stress.max(), rel=0.01)
    assert pane.time == pytest.approx(times[stress.argmax()], rel=0.1)


def test_a_steady_run_in_an_insulated_frame_says_what_it_misses():
    result = glassfem.solve(plain({"frame.type": "insulated"}))
    assert result.panes[0].edge_stress < 1e3
    assert any("sudden-sun" in warning for warning in result.warnings)


def test_free_expansion_has_no_stress_and_is_set_against_the_clearance():
    result = glassfem.solve(plain({"frame.type": "none", "frame.clearance_mm": 0.2}))
    assert np.abs(result.panes[0].fields.stress).max() < 1e3
    assert result.panes[0].expansion == pytest.approx(9e-6 * RISE * np.array([0.8, 1.2]))
    assert any("grows by 0.22 mm" in warning for warning in result.warnings)


@pytest.mark.parametrize("how", ["fixed", "pinned", "sliding"])
def test_full_restraint(how):
    pane = solved({"frame.type": "none", f"support.{how}": "all", "support.stress_free_c": 48})
    assert pane.edge_stress == pytest.approx(PER_KELVIN * (48 - 28) / (1 - 0.23), rel=1e-4)


def test_setting_blocks_hold_nothing_back_in_even_warming():
    pane = solved({"frame.type": "none", "support.blocks": [{"at_mm": [200, 0]}, {"at_mm": [600, 0]}]})
    assert np.abs(pane.fields.stress).max() < 1e4


@pytest.mark.parametrize("holes", [True, False])
def test_two_point_fixings_make_a_restrained_bar_unless_one_slides(holes):
    """σ = -E α θ in a long bar, less the give of about one width at its fixings."""
    ends = [[100, 50], [5900, 50]]
    bar = {"width_mm": 6000, "height_mm": 100, "frame.type": "none", "output.probes_mm": [[3000, 50]]}
    bar["support.stress_free_c"] = 8
    bar["holes"] = [{"centre_mm": at, "diameter_mm": 30} for at in ends if holes]
    tight, sliding = (
        solved(bar | {"support.points": [{"at_mm": ends[0]}, {"at_mm": ends[1], "hold": hold}]})
        for hold in ("xy", "y")
    )
    assert -PER_KELVIN * RISE < tight.probes[0].sxx < -0.97 * PER_KELVIN * RISE
    assert np.abs(sliding.fields.stress).max() < 1e4


def test_a_small_hole_in_a_strip_under_tension_triples_the_stress():
    """Kirsch. A strip between sliding ends, 20 K below its stress-free temperature."""
    held = {"frame.type": "none", "support.sliding": ["top", "bottom"], "support.stress_free_c": 48}
    pane = solved(held | {"holes": [{"centre_mm": [400, 600], "diameter_mm": 20}]})
    assert (pane.edge_stress, pane.place) == (pytest.approx(3 * PER_KELVIN * 20, rel=0.01), "edge of hole 1")
    assert all(check.demand == pane.edge_stress for check in list(pane.checks.all.values())[:4])


def test_the_thesis_door_by_hand():
    """7.7 MPa, from a chart's factor of 32: about E α / (h_out + h_in) for 19.7 W/m²K and E = 70 GPa."""
    door = glassfem.load_case(CASES / "door.toml")
    assert glassfem.solve(door).panes[0].checks.tsf.hand_stress == pytest.approx(7.7e6, abs=0.05e6)
    films = {"material": None, "climate.h_out_w_m2k": 11.7, "climate.h_in_w_m2k": 8}
    assert glassfem.solve(door.changed(films)).panes[0].checks.tsf.factor == pytest.approx(32e3, rel=0.06)


@pytest.mark.parametrize(("absorptance", "flank"), [(0.4, 5.14e6), (0.48, 6.17e6)])
def test_the_thesis_door_fixed_at_its_base_by_ngsolve(absorptance, flank):
    case = glassfem.load_case(CASES / "door-base-fixed.toml").changed({"glass.1.absorptance": absorptance})
    result = glassfem.solve(case)
    assert result.panes[0].edge_stress == pytest.approx(flank, rel=0.01)
    assert result.panes[0].probes[1].sxx == pytest.approx(0.66e6 * absorptance / 0.4, rel=0.03)
    assert any("clamped corner" in warning and "25 mm" in warning for warning in result.warnings)


def test_the_tsf_chart_orders_the_frames_and_stays_near_the_closed_form():
    """A cold edge of a large pane has σ = E α θ, with θ = 1 / (h_out + h_in) for each W/m²."""
    sink, usual, insulated = map(np.array, tsf_curves(standard_case()).factors.values())
    assert (sink > usual).all() and (usual > insulated).all()
    assert (np.diff(insulated) > 0).all()
    assert sink == pytest.approx(PER_KELVIN / 21.5, rel=0.05)


def test_the_defaults_of_frame_and_spacers_are_those_of_the_manual():
    assert frame_conductance() == pytest.approx(1 / (0.004 / 0.5 + 0.012 / 2))
    assert [SPACERS[name].conductance(0.016) for name in ("aluminium", "warm-edge")] == pytest.approx(
        [1.62, 0.24], abs=0.005
    )


def test_an_unnamed_spacer_is_the_worse_for_each_pane():
    double = {
        "glass": [{"thickness_mm": 6, "absorptance": 0.2}] * 2,
        "frame.type": "conventional",
        "shadow": [{"polygon_mm": box(0, 900, 800, 1200)}],
    }
    stresses = [
        [
            pane.edge_stress
            for pane in glassfem.solve(plain(double | {"cavity": [{"width_mm": 16, **spacer}]})).panes
        ]
        for spacer in ({}, {"spacer": "aluminium"}, {"spacer": "warm-edge"})
    ]
    assert stresses[0] == pytest.approx(np.max(stresses[1:], axis=0), rel=0.01)
    assert np.argmax(stresses[1:], axis=0).tolist() == [1, 0]
