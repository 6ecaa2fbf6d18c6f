"""The cases of tests/reference, whose values come from the solver that each one's `source` names."""

import json
import tomllib

import pytest
from helpers import CASES, REFERENCE

import glassfem
from glassfem.case import parse_case
from glassfem.studies.data_sheet import data_sheet

GLAZING = {"surface_temperatures_c": 0.1, "u_value_w_m2k": 0.001, "shgc": 0.001, "absorptance": 0.001}


def cases(*folders):
    paths = [path for folder in folders for path in sorted((REFERENCE / folder).glob("*.toml"))]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def read(path, request):
    text = path.read_text(encoding="utf-8")
    folder = "."
    if "../../files" in text:
        folder, text = request.getfixturevalue("shared"), text.replace("../../files", "files")
    return parse_case(tomllib.loads(text), folder), json.loads(path.with_suffix(".expected.json").read_text())


@cases("panes", "shapes", "year")
def test_stress_and_temperature(path, request):
    case, expected = read(path, request)
    for ours, theirs in zip(glassfem.solve(case).to_dict()["panes"], expected["panes"], strict=True):
        for key, tolerance in (("edge_stress_mpa", expected.get("stress_tolerance", 0.01)), ("time_s", 0.25)):
            if key in theirs:
                assert ours[key] == pytest.approx(theirs[key], rel=tolerance)
        probes = theirs.get("probes", [])
        scale = max(
            abs(value) for each in (theirs, *probes) for key, value in each.items() if key.endswith("_mpa")
        )
        for found, wanted in zip(ours["probes"], probes, strict=False):
            for key, value in wanted.items():
                assert found[key] == pytest.approx(
                    value, abs=0.25 if key == "temperature_c" else 0.02 * scale
                )


@cases("balance", "u-value", "optics")
def test_glazing(path, request):
    case, expected = read(path, request)
    ours = data_sheet(case).to_dict()
    for key, value in expected["glazing"].items():
        assert ours[key] == pytest.approx(value, abs=GLAZING.get(key, 0.002))


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_runs_to_one_per_cent(path):
    result = glassfem.solve(glassfem.load_case(path))
    assert result.case.warnings == ()
    assert max(pane.error for pane in result.panes) <= 0.01
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["verdict"] == result.verdict


def test_a_facade_through_pywincalc_has_the_same_edge_stress():
    pytest.importorskip("pywincalc")
    case = glassfem.load_case(CASES / "shaded-facade.toml")
    ours, theirs = (
        glassfem.solve(case.changed({"analysis.core": core})).panes for core in ("built-in", "pywincalc")
    )
    assert [pane.edge_stress for pane in theirs] == pytest.approx(
        [pane.edge_stress for pane in ours], rel=0.01
    )
