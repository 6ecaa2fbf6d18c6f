"""The commands, as a user meets them."""

import json
import subprocess
import sys

import meshio
import numpy as np
import pytest
from helpers import CASES, PLAIN, ROOT, process
from PIL import Image

import glassfem

FAILING = ("--set", "climate.irradiance_w_m2=1100")


def test_run_leads_with_the_verdict_and_writes_every_file(tmp_path):
    done = process("run", CASES / "door.toml", cwd=tmp_path)
    assert (done.returncode, done.stdout[:14]) == (0, "PASS  The pane")
    names = {"result.json", "risks.json", "report.html", "pane1.vtu", "edge-stress.png"}
    names |= {f"pane1-{field}.png" for field in ("temperature", "s1", "sx", "sy")}
    assert {path.name for path in (tmp_path / "door-results").iterdir()} == names


def test_json_is_the_result_alone_and_the_same_as_from_python(cli, case_file, tmp_path):
    status, out, err = cli(
        "run", case_file, "--json", "--no-plots", "--no-remedies", "--out", "a/b", "--set", "frame.lag_h=1"
    )
    assert json.loads(out) == json.loads((tmp_path / "a/b/result.json").read_text())
    assert (
        json.loads(out) == glassfem.solve(glassfem.load_case(case_file).changed({"frame.lag_h": 1})).to_dict()
    )
    assert (status, err[:20]) == (0, "Warning: frame.lag_h")
    fields, (pane,) = meshio.read(tmp_path / "a/b/pane1.vtu"), json.loads(out)["panes"]
    assert fields.points.max(axis=0) == pytest.approx([800, 1200, 0])
    assert fields.point_data["temperature_c"].max() == pytest.approx(pane["temperature_max_c"])
    assert fields.point_data["s1_mpa"].max() == pytest.approx(pane["edge_stress_mpa"], rel=0.02)


def test_a_failing_pane_exits_1_and_is_followed_by_what_would_pass(cli, case_file, tmp_path):
    status, out, _ = cli("run", case_file, "--no-plots", *FAILING)
    assert (status, out[:4]) == (1, "FAIL")
    assert "What would pass" in out and "Heat-strengthen the pane" in out
    assert json.loads((tmp_path / "plain-results/remedies.json").read_text())[0]["passes"]
    (tmp_path / "plain-results/pane1-photo.png").write_text("the user's own")
    assert cli("run", case_file, "--no-plots")[0] == 0
    assert not (tmp_path / "plain-results/remedies.json").exists()
    assert (tmp_path / "plain-results/pane1-photo.png").exists()


def test_us_units(cli, case_file):
    psi = glassfem.solve(glassfem.load_case(case_file)).panes[0].edge_stress / 6894.757
    out = cli("run", case_file, "--no-plots", "--units", "US")[1]
    assert f"{psi:.0f} psi" in out and "46.4 to 82.4 °F" in out and "23.6) in" in out
    assert "MPa" not in out and " mm" not in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "absent.toml"], "no such file"),
        (["run", "plain.toml", "--set", "frame.bite_mm=900"], "plain.toml: frame.bite_mm = 900"),
        (["run", "plain.toml", "--set", "bite"], "KEY=VALUE"),
        (["run", "plain.toml", "--units", "cgs"], "Choose from si, us"),
        (["run", "plain.toml", "--set", "pane="], "no [pane] table"),
        (["run", "plain.toml", "--plots"], "--plots"),
        (["check", "plain.toml", "--set", "glass.1.edge=rough"], "as-cut"),
        (["sweep", "plain.toml", "width_mm=500:900"], "FIRST:LAST:COUNT"),
        (["sweep", "plain.toml", "width_mm=500,2"], "width_mm = 2"),
        (["mesh", "plain.toml", "--out", "a.stl"], ".msh"),
        (["init", "plain.toml"], "left as it is"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, case_file, arguments, words):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert words in err and "Traceback" not in err
    assert list(case_file.parent.iterdir()) == [case_file]
    assert case_file.read_text(encoding="utf-8") == PLAIN


def test_init_writes_a_case_that_checks_and_runs(cli):
    assert [
        cli(*line)[0] for line in (["init"], ["check", "case.toml"], ["run", "case.toml", "--no-plots"])
    ] == [0] * 3


def test_help_and_version_load_no_numerical_library():
    code = (
        "import sys; from glassfem.cli import main; main(['--help']); main(['run', '--help']); "
        "main(['--version']); "
        "print({'numpy', 'scipy', 'skfem', 'shapely', 'matplotlib', 'pyvista'} & set(sys.modules))"
    )
    out = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert out.splitlines()[-2:] == [f"glassfem {glassfem.__version__}", "set()"]


def test_glazing_needs_only_glass_and_reports_g_against_angle(cli, tmp_path):
    layers = '[[glass]]\nname = "clear"\nthickness_mm = 4\n'
    (tmp_path / "unit.toml").write_text(3 * layers + 2 * "[[cavity]]\nwidth_mm = 12\n")
    figures = json.loads(cli("glazing", "unit.toml", "--json")[1])["glazing"]
    gains = [at["shgc"] for at in figures["angles"]]
    assert gains == sorted(gains, reverse=True)
    assert gains[0] == figures["shgc"] > figures["diffuse"]["shgc"] > gains[-1]
    assert figures["light_to_solar_ratio"] == pytest.approx(
        figures["visible_transmittance"] / figures["transmittance"]
    )
    assert sum(figures["equivalent"]["absorptance"]) == pytest.approx(sum(figures["absorptance"]))
    exact = json.loads(cli("glazing", "unit.toml", "--json", "--radiation", "exact")[1])["glazing"]
    assert exact["u_value_w_m2k"] > figures["u_value_w_m2k"]
    assert "inner panes cannot be checked" in cli("glazing", "unit.toml")[1]


def test_a_figure_that_the_input_cannot_give_is_null(cli, case_file):
    figures = json.loads(cli("glazing", case_file, "--json")[1])["glazing"]
    assert [figures[key] for key in ("shgc", "transmittance", "visible_transmittance")] == [None] * 3


def test_glasses_lists_each_with_its_origin(cli):
    listed = json.loads(cli("glasses", "--json")[1])
    assert {"clear", "low-iron", "bronze", "grey", "green", "low-e", "solar-control", "xl121"} <= {
        g["name"] for g in listed
    }
    assert all(glass["origin"] for glass in listed)
    assert "WINDOW" in cli("glasses")[1]


@pytest.mark.parametrize(
    ("made", "case"), [("gable.dxf", "gable-from-drawing"), ("vent.msh", "vent-from-mesh")]
)
def test_the_example_meshes_are_what_their_command_makes(cli, made, case, tmp_path):
    assert cli("mesh", (ROOT / "meshes" / made).with_suffix(".toml"), "--plain", "--out", made)[0] == 0
    kept = glassfem.load_case(CASES / f"{case}.toml")
    fresh = kept.changed({"file": str(tmp_path / made)})
    assert (fresh.pane.outline.polygon ^ kept.pane.outline.polygon).area < 1e-4


def test_limit_and_sweep(cli, case_file, tmp_path):
    status, out, _ = cli("limit", case_file, "climate.irradiance_w_m2")
    assert (status, out[:12]) == (0, "The largest ")
    cli("sweep", case_file, "climate.irradiance_w_m2=500:1100:3", "frame.type=heat-sink,conventional")
    rows = [line.split(",") for line in (tmp_path / "plain-results/sweep.csv").read_text().splitlines()]
    assert [row[-1] for row in rows] == ["verdict", "pass", "pass", "pass", "pass", "fail", "pass"]
    assert float(rows[5][3]) == pytest.approx(1100 / float(out.split()[6]), rel=0.002)
    assert np.asarray(Image.open(tmp_path / "plain-results/sweep.png")).std() > 0


@pytest.mark.parametrize("options", [(), ("--json",)])
def test_the_verdict_is_printed_once_and_before_the_remedies_are_sought(
    cli, case_file, capsys, monkeypatch, options
):
    _, usual, _ = cli("run", case_file, "--no-plots", "--no-remedies", *options)
    early = []

    def nothing(*_):
        early.append(capsys.readouterr().out)
        return ()

    monkeypatch.setattr("glassfem.studies.remedies.remedies", nothing)
    monkeypatch.setattr("glassfem.studies.risks.risks", nothing)
    _, rest, _ = cli("run", case_file, "--no-plots", *options)
    assert early[0] + rest == usual
    assert early[0].splitlines() == ([] if options else usual.splitlines()[:3])
