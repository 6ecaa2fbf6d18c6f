"""Whole schedules as the trade writes them, through the command.

Each row must give the result of the same pane given by its keys. Inches are 25.4 mm by definition.
"""

import json
import re

import pytest

import glassfem
from glassfem.studies.schedule.rows import Schedule


def size(width, height):
    return {"width_mm": width, "height_mm": height}


def pane(name, thickness):
    return {"glass.1.name": name, "glass.1.thickness_mm": thickness}


def laminate(ply, interlayer):
    return {"glass.1.plies_mm": [ply, ply], "glass.1.interlayer_mm": interlayer}


UNIT = {"glass.2.name": "clear", "glass.2.thickness_mm": 4, "cavity.1.width_mm": 16}
SAMPLES = {
    "plain-headings.csv": [
        size(1200, 1500),
        size(1800, 2700) | pane("grey", 12),
        size(1800, 2700) | pane("bronze", 10),
    ],
    "groups-and-totals.csv": [size(1200, 1500), size(1800, 2100), size(900, 1200)],
    "feet.csv": [size(1371.6, 1828.8), size(977.9, 2133.6)],
    "one-cell.csv": [size(1200, 1500) | UNIT, size(900, 2100) | laminate(4, 0.76)],
    "laminate-codes.csv": [
        size(1200, 1500) | laminate(4, 0.76),
        size(900, 2100) | laminate(3, 0.38),
        size(900, 2100) | pane("clear", 6.38),
    ],
    "other-headings.csv": [size(1200, 1500) | pane("grey", 6)],
    "merged-stale.xlsx": [size(1000, 1000) | pane("clear", 10)] * 2,
    "hidden.xlsx": [size(1500, 1000), size(900, 1800)],
}


@pytest.fixture
def run(cli, data):
    def start(table, *options):
        arguments = "--case", data / "base.toml", "--out", "out", "--workers", 1, "--json"
        status, out, err = cli("schedule", table, *arguments, *options)
        return status, json.loads(out or "[]"), err

    return start


@pytest.mark.parametrize("name", SAMPLES)
def test_each_row_is_the_pane_that_its_keys_give(data, base, assert_panes, name):
    assert_panes(Schedule(data / name, base), *SAMPLES[name])


def test_tinted_glass_under_plain_headings_fails(run, data, base, tmp_path):
    status, results, err = run(data / "plain-headings.csv")
    assert (status, [each["verdict"] for each in results]) == (1, ["pass", "fail", "fail"])
    expected = glassfem.solve(base.changed(SAMPLES["plain-headings.csv"][1])).to_dict()
    assert results[1]["utilisation"] == pytest.approx(expected["utilisation"])
    assert re.search(r"Thickness \(mm\) +the thickness in mm", err)
    assert 'glass.1.name = "grey"' in results[1]["read_as"]
    assert "the heat treatment" in (tmp_path / "out/schedule.html").read_text(encoding="utf-8")


def test_groups_and_totals_are_not_counted_as_panes(run, data):
    _, results, err = run(data / "groups-and-totals.csv")
    assert [(each["id"], each["quantity"]) for each in results] == [("W1", 2), ("W2", 3), ("W3", 4)]
    assert "12 (Grand total: 9)" in err


def test_a_make_up_is_echoed(run, data):
    _, results, err = run(data / "one-cell.csv")
    assert "4 + 0.76 + 4 mm" in err and "4 + 0.76 + 4 mm" in results[1]["read_as"]


def test_a_laminate_is_never_solid_glass_in_silence(data, base):
    schedule = Schedule(data / "laminate-codes.csv", base)
    notes = [" ".join(schedule.read(row)[2]) for row in schedule.rows]
    assert "laminate of 4 + 0.76 + 4" in notes[0] and "solved as solid glass" in notes[2]


def test_hidden_rows_and_columns_are_named(run, data):
    err = run(data / "hidden.xlsx")[2]
    assert re.search(r"lines are hidden.*3 \(B\)", err)
    assert re.search(r"columns are hidden.*glass\.1\.thickness_mm", err)


def test_a_glass_that_cannot_be_read_stops_its_rows_until_an_option_settles_it(run, tmp_path):
    (tmp_path / "t.csv").write_text("Mark,W,H,Glass type\nW1,1800,2700,GL-1\nW2,1800,2700,clear\n")

    def verdicts(*options):
        status, results, _ = run("t.csv", *options)
        return status, [each["verdict"] for each in results]

    assert verdicts() == (2, ["error", "pass"])
    assert all(option in run("t.csv")[2] for option in ("--code", "--column", "--ignore"))
    assert verdicts("--code", "gl-1=12 grey") == (1, ["fail", "pass"])
    assert verdicts("--ignore", "glass type") == (0, ["pass", "pass"])
    assert run("t.csv", "--ignore", "4")[1][0]["columns"] == {"Glass type": "GL-1"}


def test_options_map_columns_and_give_the_unit(run, tmp_path):
    (tmp_path / "t.csv").write_text("Ref,Side A,Side B\nW1,48,60\n")
    options = "--column", "Side A=width", "--column", "Side B=Höhe", "--size-unit", "inches"
    assert run("t.csv")[0] == 2
    assert run("t.csv", *options)[1][0]["read_as"] == "pane.width_mm = 1219.2, pane.height_mm = 1524"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--column", "Glass"), "both sides of an equals sign"),
        (("--column", "Glas typ=glass"), "no such column"),
        (("--column", "Glass=shade"), "no heading that can be read"),
        (("--ignore", "Treatmnt"), 'Did you mean "Treatment"?'),
        (("--size-unit", "yards"), "Choose from mm, cm"),
    ],
)
def test_a_wrong_option_is_refused_before_anything_is_solved(run, data, tmp_path, options, words):
    status, _, err = run(data / "plain-headings.csv", *options)
    assert status == 2 and words in err
    assert not (tmp_path / "out").exists()
