"""A machine that lets the run down: one clear line, and no file that is not whole."""

import errno
import io
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest
from helpers import CASES, command, interruptible, process

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def without(tmp_path, package, code):
    """An environment in which importing the package runs this code."""
    (tmp_path / "stand-ins").mkdir()
    (tmp_path / "stand-ins" / f"{package}.py").write_text(code)
    return os.environ | {"PYTHONPATH": str(tmp_path / "stand-ins")}


@pytest.mark.parametrize("good_writes", [0, 2])
def test_a_full_disk_leaves_the_earlier_results_whole(cli, case_file, tmp_path, monkeypatch, good_writes):
    cli("run", case_file, "--no-plots", "--no-remedies")
    before, left = contents(tmp_path / "plain-results"), iter(range(good_writes))

    def fsync(_):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    status, out, err = cli("run", case_file, "--no-plots", "--no-remedies", "--set", "width_mm=500")
    assert (status, out, err.count("\n")) == (3, "", 1)
    assert "No space left" in err
    assert contents(tmp_path / "plain-results") == before


@posix
def test_a_file_cut_short_by_the_system_is_not_kept(case_file, tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = process(
        "run",
        case_file,
        "--no-plots",
        "--no-remedies",
        "--out",
        tmp_path / "out",
        preexec_fn=limit,
        env=environment,
    )
    assert (done.returncode, done.stderr.count("\n")) == (3, 1)
    assert contents(tmp_path / "out") == {}


def test_a_folder_that_cannot_be_made(cli, case_file):
    status, _, err = cli("run", case_file, "--no-plots", "--out", case_file / "results")
    assert (status, err.count("\n")) == (3, 1)
    assert "cannot write to" in err and "--out" in err


@posix
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_year_that_is_stopped_leaves_the_earlier_results_whole(cli, case_file, tmp_path, how):
    cli("run", case_file, "--no-plots", "--out", "out")
    before = contents(tmp_path / "out")
    with interruptible("run", CASES / "office-year.toml", "--out", "out") as running:
        assert running.stderr.readline().startswith("[")
        running.send_signal(how)
        rest = [line for line in running.stderr if not line.startswith("[")]
    assert (running.returncode, rest) == (
        (3, ["Error: interrupted.\n"]) if how == signal.SIGINT else (-how, [])
    )
    assert contents(tmp_path / "out") == before


def test_a_process_killed_while_it_writes_leaves_nothing_that_looks_whole(cli, case_file, tmp_path):
    code = (
        "import os, sys; from glassfem.cli import main; os.fsync = lambda _: os._exit(9); main(sys.argv[1:])"
    )
    subprocess.run([sys.executable, "-c", code, "run", case_file, "--no-plots", "--out", "out"], check=False)
    (part,) = (tmp_path / "out").iterdir()
    assert part.name.startswith(".") and part.suffix == ".part"
    os.utime(part, (0, time.time() - 3600))
    cli("run", case_file, "--no-plots", "--out", "out")
    assert not part.exists()


def test_without_opengl_the_contours_come_from_matplotlib(case_file, tmp_path):
    done = process(
        "run",
        case_file,
        "--out",
        tmp_path / "out",
        env=without(tmp_path, "pyvista", "import os; os.abort()"),
        cwd=tmp_path,
    )
    assert (done.returncode, done.stderr.count("matplotlib")) == (0, 1)
    assert {"result.json", "pane1-s1.png"} <= set(contents(tmp_path / "out"))


@posix
def test_a_reader_that_leaves_after_the_verdict_costs_no_files(case_file, tmp_path):
    line = command("run", case_file, "--no-plots", "--out", tmp_path / "out")
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as running:
        assert running.stdout.readline().startswith("PASS")
        running.stdout.close()
        assert "Error" not in running.stderr.read()
    assert running.returncode == 0 and {"result.json", "risks.json"} <= set(contents(tmp_path / "out"))


def test_a_console_without_greek_still_gets_the_verdict(case_file, tmp_path):
    done = process(
        "run", case_file, "--no-plots", cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, done.stdout[:4]) == (0, "PASS")


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 can lack a display")
def test_view_without_a_display_names_the_alternative(cli, case_file, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    status, _, err = cli("view", case_file)
    assert status == 3 and "glassfem run" in err


@pytest.fixture
def hold_open(monkeypatch):
    """Makes a file as it is on Windows while Excel has it open: not to be renamed, replaced or removed."""

    def refusing(name, usual, *paths, **options):
        if any(Path(path).name == name and Path(path).exists() for path in paths):
            raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
        return usual(*paths, **options)

    def hold(name):
        for call in ("replace", "rename", "unlink"):
            monkeypatch.setattr(os, call, partial(refusing, name, getattr(os, call)))

    return hold


def files_under(folder):
    kept = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".sqlite")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in kept}


SCHEDULE = ("schedule", "table.csv", "--workers", 1, "--no-plots", "--case")


@pytest.mark.parametrize(
    ("before", "after", "held"),
    [
        (SCHEDULE, ("--report", "a"), "schedule.xlsx"),
        (SCHEDULE, ("--report", "a"), "schedule.json"),
        (SCHEDULE, ("--report", "a"), "report.html"),
        (("run", "--no-plots"), (), "report.html"),
        (("run", "--no-plots"), (), "result.json"),
        (("sweep",), ("frame.bite_mm=10,12",), "sweep.csv"),
        (("frame", "--no-plots"), ("--set", "frame.section=steel"), "frame.json"),
    ],
)
def test_a_file_held_open_leaves_one_whole_run(cli, case_file, tmp_path, hold_open, before, after, held):
    (tmp_path / "table.csv").write_text("id,width_mm\na,900\n")
    line = (*before, case_file, *after, "--out", "out")
    cli(*line)
    earlier = files_under(tmp_path / "out")
    hold_open(held)
    status, out, err = cli(*line, "--set", "glass.1.thickness_mm=8")
    # Only `run` has printed anything, which is the verdict that comes before its remedies.
    assert (status, out.count("\n"), out[:4]) == ((3, 3, "PASS") if before[0] == "run" else (3, 0, ""))
    assert f"Close {held} and run again" in err and "space" not in err
    assert files_under(tmp_path / "out") == earlier


def test_an_outdated_file_held_open_is_not_left_beside_a_new_run(cli, case_file, tmp_path, hold_open):
    cli("run", case_file, "--no-plots", "--out", "out")
    (tmp_path / "out/year.csv").write_text("of an earlier case")
    earlier = files_under(tmp_path / "out")
    hold_open("year.csv")
    status, _, err = cli("run", case_file, "--no-plots", "--out", "out", "--set", "width_mm=500")
    assert status == 3 and "Close year.csv" in err
    assert files_under(tmp_path / "out") == earlier


def test_a_schedule_removes_the_reports_of_an_earlier_run_and_nothing_else(cli, case_file, tmp_path):
    (tmp_path / "table.csv").write_text("id,width_mm\na,900\nb,800\nc,700\n")
    cli(*SCHEDULE, case_file, "--out", "out", "--report", "a", "--report", "b")
    (tmp_path / "out/reports/line-2-a/notes.txt").write_text("the user's own")
    cli(*SCHEDULE, case_file, "--out", "out", "--report", "c")
    reports = tmp_path / "out/reports"
    assert sorted(path.name for path in reports.iterdir()) == ["line-2-a", "line-4-c"]
    assert list(contents(reports / "line-2-a")) == ["notes.txt"]


def test_a_folder_that_denies_writing_is_tried_once(cli, case_file, tmp_path, monkeypatch):
    tries = []

    def denying(usual):
        def opening(path, *arguments, **options):
            if "denied" in str(path).rsplit(tmp_path.name, 1)[-1]:
                tries.append(path)
                raise PermissionError(errno.EACCES, "Permission denied")
            return usual(path, *arguments, **options)

        return opening

    (tmp_path / "denied").mkdir()
    for module in (os, io):
        monkeypatch.setattr(module, "open", denying(module.open))
    status, _, err = cli("run", case_file, "--no-plots", "--out", "denied")
    assert (status, len(tries)) == (3, 1)
    assert "Permission denied. Choose another place" in err
