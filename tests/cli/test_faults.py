"""A machine that lets the run down: one clear line, and no file that is not whole."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import CASES, interruptible, process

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
    cli("run", case_file, "--no-plots")
    before, left = contents(tmp_path / "plain-results"), iter(range(good_writes))

    def fsync(_):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    status, out, err = cli("run", case_file, "--no-plots", "--set", "width_mm=500")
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
        "run", case_file, "--no-plots", "--out", tmp_path / "out", preexec_fn=limit, env=environment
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


def test_without_the_mesher_only_drawn_shapes_are_refused(tmp_path):
    environment = without(tmp_path, "netgen", "raise ImportError")
    runs = [
        process("run", CASES / f"{name}.toml", "--no-plots", cwd=tmp_path, env=environment)
        for name in ("vent-from-mesh", "notched-door")
    ]
    assert [done.returncode for done in runs] == [0, 3]
    assert "install netgen-mesher" in runs[1].stderr and runs[1].stderr.count("\n") == 1
    assert not Path(tmp_path, "notched-door-results").exists()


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
