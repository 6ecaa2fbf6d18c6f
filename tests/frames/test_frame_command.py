"""`glassfem frame`, the starter case, and a schedule in a solved frame."""

import json
import shutil

import pytest
from helpers import REFERENCE

import glassfem
from glassfem.frames.sections.condensing import condense
from glassfem.frames.sections.library import BUILT_IN


def test_the_starter_is_a_double_unit_in_pvc_with_the_section_in_its_report(cli, tmp_path):
    cli("init")
    status, out, _ = cli("run", "case.toml", "--json", "--no-remedies")
    result = json.loads(out)
    assert (status, [pane["frame"] for pane in result["panes"]]) == (0, ["pvc", "pvc"])
    assert (tmp_path / "case-results/pane2-frame.png").stat().st_size > 10_000
    assert "The frame</h2>" in (tmp_path / "case-results/report.html").read_text(encoding="utf-8")


def test_frame_prints_uf_and_psi_and_draws_the_section(cli, tmp_path):
    cli("init")
    status, out, _ = cli("frame", "case.toml")
    record = json.loads((tmp_path / "case-results/frame.json").read_text())["frame"]
    assert status == 0 and "generic" in out and f"{record['uf_w_m2k']:.2f}" in out
    # The PVC frame of ISO 10077-2 D.7 has 1.31, and a warm edge is one of under 0.06 W/mK.
    assert 1.1 < record["uf_w_m2k"] < 1.6 and 0.02 < record["psi_w_mk"] < 0.06
    assert (tmp_path / "case-results/frame.png").stat().st_size > 10_000


def test_frame_lists_the_built_in_frames_if_none_is_named_and_refuses_a_simple_type(cli):
    cli("init")
    sections = json.loads(cli("frame", "case.toml", "--json", "--no-plots", "--set", "frame.section=")[1])
    assert [each["name"] for each in sections["sections"]] == list(BUILT_IN)
    status, _, err = cli("frame", "case.toml", "--set", "frame.type=conventional")
    assert status == 2 and "frame.section" in err


def test_the_rows_of_a_schedule_share_one_solve_of_the_section(cli, tmp_path):
    shutil.copytree(REFERENCE / "frames", tmp_path / "frames")
    base = tmp_path / "frames/pvc-tinted-lowe.toml"
    (tmp_path / "panes.csv").write_text("id,width_mm,height_mm\nA,500,700\nB,600,400\n")
    rows = json.loads(cli("schedule", "panes.csv", "--case", base, "--json", "--no-plots")[1])
    condense.cache_clear()
    for row, size in zip(rows, ((500, 700), (600, 400)), strict=True):
        alone = glassfem.solve(glassfem.load_case(base).changed({"width_mm": size[0], "height_mm": size[1]}))
        assert row["utilisation"] == pytest.approx(alone.check.utilisation)
    assert condense.cache_info().misses == 1
