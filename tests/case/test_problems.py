"""Errors as data, and cases that may read from one folder only."""

import pickle
import tomllib
from dataclasses import FrozenInstanceError

import pytest
from helpers import PLAIN, plain

from glassfem import InputError, load_case, parse_case
from glassfem.errors import Problem

SECTION = '[[part]]\nmaterial = "softwood"\npolygon_mm = [[-30, -20], [12, -20], [12, 30], [-30, 30]]\n'


def refusal(call, *arguments):
    with pytest.raises(InputError) as error:
        call(*arguments)
    return error.value


def test_each_problem_has_its_key_cause_and_remedy():
    error = refusal(plain, {"glass.1.thickness_mm": 500, "frame.bight_mm": 3, "output.probes_mm": [[900, 5]]})
    assert error.problems == (
        Problem("frame.bight_mm", "unknown key.", "Did you mean bite_mm?"),
        Problem("glass.1.thickness_mm", "this is out of range.", "Give a value from 0.2 to 200."),
        Problem("output.probes_mm.1", "this is outside the glass.", "Move it; the nearest is (800, 5) mm."),
    )
    with pytest.raises(FrozenInstanceError):
        error.problems[0].key = ""


def test_the_terminal_prints_the_same_problems(case_file, cli):
    wrong = PLAIN.replace("= 12\n", "= 12,5\n", 1).replace("0.5", "50").replace("type =", "typ =")
    case_file.write_text(wrong, encoding="utf-8")
    problems = refusal(load_case, case_file).problems
    assert [problem.key for problem in problems] == ["", "glass.1.absorptance", "frame.typ"]
    for problem, line in zip(problems, cli("check", case_file)[2].splitlines(), strict=True):
        assert f": {problem.key}" in line
        assert line.endswith(f"{problem.message} {problem.remedy}")


def test_a_flood_of_problems_is_cut_short():
    problems = refusal(parse_case, tomllib.loads(PLAIN) | {f"key{k}": 1 for k in range(60)}).problems
    assert (len(problems), problems[-1].message) == (51, "10 more errors follow these.")


def test_any_other_error_has_one_problem(tmp_path):
    path = tmp_path / "gone.toml"
    assert refusal(load_case, path).problems == (
        Problem("", f"{path}: there is no such file.", "Check the name and the folder."),
    )
    assert InputError("give 1.5 mm.").problems == (Problem("", "give 1.5 mm.", ""),)


def test_problems_come_back_from_another_process():
    error = refusal(plain, {"width_mm": -1})
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.problems) == (str(error), error.problems)


@pytest.fixture
def folder(tmp_path):
    """A folder with a frame section in it, and another one beside it."""
    (tmp_path / "job").mkdir()
    for name in ("job/inside.toml", "job.toml"):
        (tmp_path / name).write_text(SECTION, encoding="utf-8")
    return tmp_path / "job"


@pytest.fixture
def confined(folder):
    return parse_case(tomllib.loads(PLAIN), folder, confined=True)


@pytest.mark.parametrize("key", ["pane.file", "glass.1.optics_file", "frame.section", "site.weather_file"])
def test_a_confined_case_names_no_file_outside_its_folder(confined, folder, key):
    for path in ("../job.toml", "..\\job.toml", "../gone.toml", str(folder.parent / "job.toml")):
        problem = refusal(confined.changed({"title": "again"}).changed, {key: path}).problems[0]
        assert (problem.key, "outside the folder" in problem.message) == (key, True)


def test_a_link_out_of_the_folder_is_refused_only_when_confined(folder):
    try:
        (folder / "link.toml").symlink_to(folder.parent / "job.toml")
    except OSError:
        pytest.skip("this account cannot make links")
    content = tomllib.loads(PLAIN) | {"frame": {"section": "link.toml"}}
    assert parse_case(content, folder).frame.section == folder / "link.toml"
    with pytest.raises(InputError, match=r"frame\.section.*outside the folder"):
        parse_case(content, folder, confined=True)


def test_a_confined_case_reads_its_own_files_and_the_weather_of_pvlib(confined, folder):
    assert confined.changed({"frame.section": "inside.toml"}).frame.section == folder / "inside.toml"
    assert confined.changed({"site.weather_file": "pvlib:723170TYA.CSV"}).site.weather_file.is_file()


def test_a_confined_case_names_only_an_installed_core(confined):
    (problem,) = refusal(confined.changed, {"analysis.core": "my_package.cores:Core"}).problems
    assert (problem.key, "No glazing core is called" in problem.message) == ("analysis.core", True)
