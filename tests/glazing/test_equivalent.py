"""Reber's equivalent two-pane glazing, against the whole network solved directly."""

import numpy as np
import pytest
from helpers import plain

import glassfem
from glassfem.glazing.equivalent import equivalent_glazing, measured_glazing


def network(absorptances, conductances, h_out, h_in):
    """The rise of each pane for each W/m² of sun."""
    links = np.array([h_out, *conductances, h_in])
    matrix = np.diag(links[:-1] + links[1:]) - np.diag(conductances, 1) - np.diag(conductances, -1)
    return np.linalg.solve(matrix, absorptances)


@pytest.mark.parametrize("panes", range(2, 7))
def test_random_networks_are_equivalent_to_rounding_error(panes):
    rng = np.random.default_rng(panes)
    for _ in range(20):
        shares, links = (
            rng.dirichlet(np.ones(panes + 1))[:-1].tolist(),
            rng.uniform(0.5, 8, panes - 1).tolist(),
        )
        two = equivalent_glazing(shares, links)
        for h_out, h_in in rng.uniform(3, 30, (3, 2)):
            rises = network(shares, links, h_out, h_in)[[0, -1]]
            assert two.rises(700, h_out, h_in) == pytest.approx(700 * rises, rel=1e-12)
            assert two.g(0.3, h_out, h_in) == pytest.approx(0.3 + h_in * rises[1], rel=1e-12)
            for known in ({"irradiance": 700}, {"absorptance": sum(shares)}):
                back = measured_glazing(tuple(700 * rises), h_out, h_in, two.conductance, **known)
                assert (back.outer, back.inner) == pytest.approx((two.outer, two.inner), rel=1e-9)


def test_a_measured_double_unit_is_the_load_of_a_case():
    measured = measured_glazing((21.0, 9.0), 12, 8, 1.6, irradiance=800)
    double = {"glass": [{"thickness_mm": 6}, {"thickness_mm": 4}], "cavity": [{"width_mm": 16}]}
    panes = glassfem.solve(plain(double | measured.case_keys())).panes
    assert [pane.temperature_max - pane.temperature_min for pane in panes] == pytest.approx([21, 9], abs=0.1)


def test_more_panes_cannot_be_checked_and_impossible_readings_are_refused():
    with pytest.raises(glassfem.InputError, match="inner panes of a unit of 3 cannot be checked"):
        equivalent_glazing([0.2, 0.1, 0.1], [1.5, 1.5]).case_keys()
    with pytest.raises(glassfem.InputError, match="cannot be"):
        measured_glazing((90.0, 9.0), 12, 8, 1.6, irradiance=800)
