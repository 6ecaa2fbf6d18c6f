"""The cases of commit 9960fb6, format 1: they open, and their results keep every key.

results.json holds what that commit gave. Its stresses still hold within 1.5%: none of the corrections that
docs/upgrading.md lists moves one of these cases by more.
"""

import json
from pathlib import Path

import pytest

import glassfem

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "results.json").read_text())


def key_paths(value, above=""):
    if isinstance(value, list):
        return {path for each in value for path in key_paths(each, above)}
    if not isinstance(value, dict):
        return set()
    return {path for key, each in value.items() for path in {above + key} | key_paths(each, f"{above}{key}.")}


@pytest.mark.parametrize("name", RELEASED["cases"])
def test_a_released_case_keeps_its_keys_verdict_and_stress(name):
    then, now = (
        RELEASED["cases"][name],
        glassfem.solve(glassfem.load_case(HERE / f"cases/{name}.toml")).to_dict(),
    )
    assert {*RELEASED["keys"], *then["more_keys"]} <= key_paths(now)
    assert (now["format"], now["verdict"]) == (1, then["verdict"])
    stresses = [pane["edge_stress_mpa"] for pane in now["panes"]]
    assert stresses == pytest.approx(then["edge_stress_mpa"], rel=0.015, abs=0.01)
