"""Panes in solved frames, against glass and frame solved as one solid."""

import json

import numpy as np
import pytest
from helpers import CASES, REFERENCE, box
from solid_of_revolution import Solid

import glassfem
from glassfem.frames.sections.library import BUILT_IN
from glassfem.studies.remedies import remedies

FRAMES = REFERENCE / "frames"
SOLIDS = [path for path in sorted(FRAMES.glob("*.toml")) if "half-shaded" not in path.stem]


def expected(path):
    return json.loads(path.with_suffix(".expected.json").read_text())["panes"]


def unit(changes):
    """A tinted low-e double unit with given films, 1500 mm across."""
    case = glassfem.load_case(FRAMES / "pvc-tinted-lowe.toml")
    return case.changed({"frame.section": "pvc", "cavity.1.spacer": "aluminium"}).changed(changes)


def stresses(case):
    return np.array([pane.edge_stress for pane in glassfem.solve(case).panes])


@pytest.mark.parametrize("path", SOLIDS, ids=lambda path: path.stem)
def test_a_section_meets_ngsolve_and_no_frame_named_is_not_below_it(path):
    case, true = glassfem.load_case(path), np.array([pane["edge_stress_mpa"] for pane in expected(path)])
    assert stresses(case) / 1e6 == pytest.approx(true, rel=0.02, abs=0.15)
    assert (stresses(case.changed({"frame.section": None})) / 1e6 > 0.95 * true).all()


@pytest.mark.parametrize("path", sorted(FRAMES.glob("*half-shaded.toml")), ids=lambda path: path.stem)
def test_heat_runs_along_the_frame_as_in_ngsolves_solid(path):
    for ours, theirs in zip(
        glassfem.solve(glassfem.load_case(path)).to_dict()["panes"], expected(path), strict=True
    ):
        found, wanted = ([probe["temperature_c"] for probe in pane["probes"]] for pane in (ours, theirs))
        assert found == pytest.approx(wanted, abs=0.2)


@pytest.mark.parametrize("name", BUILT_IN)
def test_each_built_in_frame_meets_finite_volumes(name):
    case = unit({"frame.section": name, "frame.absorptance": 0.6, "diameter_mm": 900})
    assert stresses(case) == pytest.approx(Solid(case).sudden_sun(), rel=0.02, abs=1.5e5)


def test_with_no_frame_named_each_pane_has_its_own_worst():
    case = unit({"frame.section": None, "width_mm": 700, "height_mm": 900})
    named = {name: stresses(case.changed({"frame.section": name})) for name in BUILT_IN}
    named["heat-sink"] = stresses(case.changed({"frame.type": "heat-sink"}))
    result = glassfem.solve(case)
    for index, pane in enumerate(result.panes):
        highest = max(each[index] for each in named.values())
        assert (pane.edge_stress, named[pane.frame][index]) == pytest.approx((highest, highest), rel=0.01)
    tried = result.to_dict()["frames_tried"]
    assert {each["frame"] for each in tried} == set(named)
    best = glassfem.solve(case.changed({"frame.section": tried[-1]["frame"]}))
    assert tried[-1]["utilisation"] == pytest.approx(best.check.utilisation, rel=0.05)
    assert any("No frame is named" in warning and "could lower" in warning for warning in result.warnings)


def test_a_heat_sink_round_an_insulating_unit_warns_of_the_cold_spacer():
    case = unit({"frame.type": "heat-sink", "frame.absorptance": None})
    single = case.changed({"glass.2": None, "cavity": None})
    warned = ["cold spacer" in " ".join(glassfem.solve(each).warnings) for each in (case, single)]
    assert warned == [True, False]


def test_head_sill_and_jambs_each_act_on_their_own_edge():
    """In the middle of a long edge the temperature is that of a pane with that section all round."""
    probes = {"head": [900, 1800], "sill": [900, 0], "jambs": [0, 900]}
    case = unit({"width_mm": 1800, "height_mm": 1800, "analysis.kind": "steady"})
    case = case.changed({"output.probes_mm": list(probes.values())})
    sections = {"head": "timber", "sill": "masonry", "jambs": "curtain-wall"}

    def edges(changes):
        return [probe.temperature for probe in glassfem.solve(case.changed(changes)).panes[0].probes]

    alone = [edges({"frame.section": name})[index] for index, name in enumerate(sections.values())]
    assert np.ptp(alone) > 3
    assert edges({f"frame.{key}": name for key, name in sections.items()}) == pytest.approx(alone, abs=0.1)


def test_a_pane_is_the_same_upright_and_turned():
    corners = np.array(box(0, 0, 600, 900)) @ np.array([[0.8, 0.6], [-0.6, 0.8]])
    upright = stresses(unit({"width_mm": 600, "height_mm": 900}))
    assert stresses(unit({"outline_mm": corners - corners.min(axis=0)})) == pytest.approx(upright, rel=0.01)


def test_many_laminates_and_an_imported_mesh_take_a_section():
    layers = {"glass": [{"name": "clear", "plies_mm": [3, 3]}] * 4, "cavity": [{"width_mm": 10}] * 3}
    case = glassfem.load_case(CASES / "vent-from-mesh.toml").changed({"frame.section": "thermal-break"})
    for each in (case, unit(layers | {"width_mm": 400, "height_mm": 500})):
        assert all(pane.error <= 0.01 and pane.section is not None for pane in glassfem.solve(each).panes)


def test_remedies_offer_real_frames_spacers_and_colours():
    case = glassfem.load_case(CASES / "shaded-facade.toml").changed(
        {"frame.section": "masonry", "cavity.1.spacer": "aluminium", "glass.1.treatment": "toughened"}
    )
    found = remedies(glassfem.solve(case.changed({"climate.outdoor_c": -30})))
    keys = {key for each in found for key in each.changes}
    assert keys >= {"frame.section", "frame.absorptance", "cavity.1.spacer"} and "frame.type" not in keys
