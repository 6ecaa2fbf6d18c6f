"""What a run with [bending] prints and writes."""

import json

import meshio
import pytest
from helpers import CASES


def test_a_run_shows_its_bending(cli, tmp_path):
    out = tmp_path / "out"
    status, printed, _ = cli("run", CASES / "narrow-unit.toml", "--out", out, "--no-remedies")
    assert status == 1 and "That is under sun and cavity, at the hottest cavity" in " ".join(printed.split())
    result, page = json.loads((out / "result.json").read_text()), (out / "report.html").read_text("utf-8")
    combinations = result["panes"][1]["bending"]["combinations"]
    fields = meshio.read(out / "pane2-bending.vtu").point_data
    # The hot gas pushes the inner pane towards the room, and stretches its indoor face.
    assert fields["deflection_mm"].max() == pytest.approx(
        max(each["deflection_mm"] for each in combinations), rel=0.005
    )
    face = max((each["checks"]["face"] for each in combinations), key=lambda check: check["utilisation"])
    assert fields["s1_indoor_face_mpa"].max() == pytest.approx(face["demand"], rel=0.005)
    assert fields["buckling_mode"].max() == 1
    assert f"{face['demand']:.2f} / 14.50 = {face['utilisation']:.3f}" in page
    assert f"= {result['cavities'][0]['pressure_kpa']:.3f} kPa" in page
    for plot in ("deflection", "faces", "buckling"):
        assert (out / f"pane2-{plot}.png").is_file() and f'id="plot2-{plot}"' in page

    cli("run", CASES / "narrow-unit.toml", "--out", out, "--no-remedies", "--no-plots", "--set", "bending=")
    assert not [*out.glob("*bending*"), *out.glob("*faces*")]


def test_a_schedule_says_where_bending_governs(cli, tmp_path):
    (tmp_path / "panes.csv").write_text("id,width_mm,bending.wind_kpa\nA,400,0.5\n")
    status, printed, _ = cli("schedule", "panes.csv", "--case", CASES / "narrow-unit.toml", "--no-plots")
    assert status == 1 and "face, in bending" in printed
