"""Sections with published answers, and the one comparison with measurements."""

import numpy as np
import pytest
import shapely
import standard_sections
from measured_unit import room_face

from glassfem.frames.sections.materials import air_cavity


@pytest.mark.parametrize(
    ("section", "flow", "uf"),
    [(standard_sections.timber_d4, 0.346, 1.36), (standard_sections.pvc_d7, 0.285, 1.31)],
)
def test_iso_10077_2_annex_d_within_its_3_per_cent(section, flow, uf):
    rating = section()
    assert (rating.panel_flow, rating.uf) == pytest.approx((flow, uf), rel=0.03)


def test_an_air_cavity_of_6_by_54_mm_conducts_as_in_iso_10077_2():
    assert air_cavity(shapely.box(0, 0, 0.006, 0.054)).conductivity == pytest.approx(0.205, abs=5e-4)


def test_iso_10211_case_2_within_its_tolerances():
    flow, temperatures = standard_sections.roof_case_2()
    assert flow == pytest.approx(9.5, abs=0.1)
    assert temperatures == pytest.approx(list(standard_sections.ROOF_POINTS.values()), abs=0.1)


def test_therms_spacer(shared):
    found = standard_sections.therm_spacer(shared / "files/sections/Spacer_CMA.thmx")
    assert found == pytest.approx(45.045, rel=0.02)


def test_therms_sill(shared):
    """THERM has a radiation enclosure indoors, which shields the frame, and its own rule for cavities."""
    found = standard_sections.therm_sill(shared / "files/sections/sample-sill.thmz")
    assert found == pytest.approx((2.004, 2.346), rel=0.1)


def test_the_measured_room_face_of_a_double_unit(shared):
    """The sun warms that face by 5.7 K, so an error of 1 K is a fifth of what is tested."""
    computed, measured, _, sun = room_face(shared / "files/measured")
    for period, most in ((sun < 1, 0.3), (sun > 400, 1.0)):
        assert np.sqrt(np.mean((computed - measured)[period] ** 2)) < most
