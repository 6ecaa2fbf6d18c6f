"""The checks against Chowdhury (2007) and against the figures quoted for EN 16612 and ASTM E1300."""

from itertools import pairwise

import numpy as np
import pytest

from glassfem.checks.breakage import allowable_stress, breakage, probability
from glassfem.checks.check import Check
from glassfem.checks.en16612 import en16612
from glassfem.checks.fracture import critical_flaw, fracture
from glassfem.checks.strength import Strength
from glassfem.checks.temperature_difference import temperature_difference
from glassfem.checks.tsf import tsf
from glassfem.errors import InputError

ANNEALED, DOOR, HOURS = Strength(), 6.88, 8 * 3600
TREATMENTS = ("annealed", "heat-strengthened", "toughened")


def test_the_two_chart_points_of_the_thesis():
    assert allowable_stress(1e-4, DOOR, ANNEALED) == pytest.approx(6.3e6, abs=0.05e6)
    assert 11.75e6 < allowable_stress(0.008, DOOR, ANNEALED) < 12.0e6
    assert probability(np.array([7.7e6]), np.array([DOOR]), ANNEALED) == pytest.approx(4e-4, abs=0.5e-4)


def test_probability_is_integrated_over_the_tension_alone():
    """For σ = σ0 sin over one period L, ∫ σ^7 over the tension is σ0^7 L (16/35) / π."""
    stress = 15e6 * np.sin(2 * np.pi * (np.arange(400) + 0.5) / 400)
    expected = 1 - np.exp(-3.69e-11 * 15**7 * 4.0 * 16 / 35 / np.pi)
    assert probability(stress, np.full(400, 0.01), ANNEALED) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("treatment", TREATMENTS)
def test_the_resistance_is_the_peak_that_gives_the_accepted_probability(treatment):
    stress, lengths, strength = np.linspace(-4e6, 9e6, 50), np.full(50, 0.1), Strength(treatment)
    check = breakage(stress, lengths, strength, 0.008)
    assert probability(stress / check.utilisation, lengths, strength) == pytest.approx(0.008, rel=1e-7)
    assert check.resistance > check.allowable


def test_edges_in_compression_have_no_risk():
    check = breakage(np.full(3, -50e6), np.ones(3), ANNEALED, 0.008)
    assert (check.probability, check.utilisation) == (0.0, 0.0)


def test_critical_flaws_of_the_thesis():
    assert critical_flaw(8e6, 0.7e6, ANNEALED) == pytest.approx(2.0e-3, abs=0.05e-3)
    assert critical_flaw(6e6, 0.7e6, ANNEALED) == pytest.approx(3.6e-3, abs=0.05e-3)
    assert fracture(8e6, 2.014e-3, 0.7e6, ANNEALED).utilisation == pytest.approx(1.0, abs=1e-3)
    assert critical_flaw(40e6, 0.7e6, Strength("toughened")) is None


def test_hand_method_of_the_thesis_door():
    check = tsf(5e6, 500 * 0.48, 11.8e6, hand_factor=32e3)
    assert check.hand_stress == check.demand == pytest.approx(7.7e6, abs=0.05e6)
    assert check.factor == pytest.approx(5e6 / 240)


def test_a_low_hand_factor_cannot_hide_the_solved_stress():
    assert not tsf(20e6, 240, 11.8e6, hand_factor=10e3).passes
    assert tsf(2e6, 0.0, 11.8e6).factor is None


@pytest.mark.parametrize(
    ("strength", "mpa"),
    [
        (Strength(), 11.6),
        (Strength(edge="seamed"), 13.05),
        (Strength(edge="polished"), 14.5),
        (Strength("heat-strengthened"), 35.3),
        (Strength("toughened"), 77.0),
        (Strength(kind="patterned"), 11.6 * 0.75),
        (Strength(kind="patterned-wired"), 11.6 * 0.6),
        (Strength("toughened", enamelled=True), 14.5 + 30 / 1.2),
        (Strength("heat-strengthened", enamelled=True), 14.5),
    ],
)
def test_design_strengths(strength, mpa):
    assert en16612(1e6, HOURS, strength).resistance == pytest.approx(mpa * 1e6, abs=0.04e6)


def resistances(strength):
    return np.array(
        [
            allowable_stress(0.008, DOOR, strength),
            fracture(1e6, 1e-3, 0.7e6, strength).resistance,
            en16612(1e6, HOURS, strength).resistance,
            temperature_difference(10, strength).resistance,
        ]
    )


def test_prestress_is_credited_in_every_check():
    for weaker, stronger in pairwise(TREATMENTS):
        assert (resistances(Strength(stronger)) > 1.4 * resistances(Strength(weaker))).all()
    assert [resistances(Strength(name))[3] for name in TREATMENTS] == [30, 100, 150]


@pytest.mark.parametrize("treatment", TREATMENTS)
@pytest.mark.parametrize("change", [{"enamelled": True}, {"kind": "patterned"}])
def test_enamel_and_pattern_weaken_every_check(treatment, change):
    assert (resistances(Strength(treatment, **change)) < resistances(Strength(treatment))).all()


def test_a_nan_never_passes():
    assert not Check("any", float("nan"), 1.0).passes


def test_impossible_glass_is_refused():
    with pytest.raises(InputError, match="Wired"):
        Strength("toughened", kind="polished-wired")
    with pytest.raises(InputError, match="as-cut"):
        Strength(edge="ground")
