import numpy as np
import pytest

from glassfem.fem import contact


@pytest.mark.parametrize("updates", [25, 0], ids=["active set", "least squares"])
def test_both_methods_find_the_forces_that_close_the_gaps(updates, monkeypatch):
    """The overlaps are made from chosen forces and gaps, which are then the only solution."""
    monkeypatch.setattr(contact, "_MOST_UPDATES", updates)
    places = np.linspace(0, 1, 40)
    flexibility = np.exp(-5 * np.abs(places[:, None] - places))
    wave = 1e-6 * np.sin(9 * places)
    forces, gaps = np.maximum(wave, 0), np.maximum(-wave, 0)
    found = contact._pushing_only(flexibility, flexibility @ forces - gaps, np.zeros(40, dtype=bool))
    assert found == pytest.approx(forces, abs=1e-15)
