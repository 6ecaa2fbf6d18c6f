"""`glassfem schedule`: ranking, bad rows, resuming, and a real cluster."""

import csv
import json
import os
import re
import signal
import sqlite3
import subprocess
import time
from contextlib import closing, suppress

import openpyxl
import pytest
from helpers import command, interruptible, solved

WIDTHS = range(400, 1000, 10)


@pytest.fixture
def run(cli, case_file, tmp_path):
    def start(text, *options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        status, out, err = cli(
            "schedule", "table.csv", "--case", case_file, "--out", "out", "--json", *options
        )
        return status, json.loads(out or "[]"), err

    return start


def ranked(tmp_path):
    return list(csv.DictReader((tmp_path / "out/schedule.csv").read_text(encoding="utf-8-sig").splitlines()))


def solves(err):
    return int(re.search(r"Solved (\d+) cases", err)[1])


def many():
    return "id,width_mm\n" + "".join(f"w{width},{width}\n" for width in WIDTHS)


def journalled(tmp_path):
    with (
        suppress(sqlite3.Error),
        closing(
            sqlite3.connect(f"file:{tmp_path}/out/.schedule-journal.sqlite?mode=ro", uri=True)
        ) as database,
    ):
        return database.execute("SELECT count(*) FROM solved").fetchone()[0]
    return 0


def wait_for_results(tmp_path, running, count):
    while journalled(tmp_path) < count:
        assert running.poll() is None
        time.sleep(0.02)


@pytest.mark.parametrize("workers", [1, 2])
def test_rows_are_solved_once_ranked_and_a_bad_one_stops_nothing(run, tmp_path, workers):
    text = "id,climate.irradiance_w_m2,frame.type,room\n"
    text += "a,500,,101\nb,1200,,102\nbad,900,wood,103\nc,500.0,Heat Sink,104\n"
    status, results, err = run(text, "--workers", workers)
    assert (status, solves(err)) == (2, 2)
    assert 'line 4 (bad): frame.type = "wood"' in err and err.count("room") == 1
    assert [(each["id"], each["verdict"]) for each in results] == [
        ("a", "pass"),
        ("b", "fail"),
        ("bad", "error"),
        ("c", "pass"),
    ]
    assert results[1]["panes"][0]["edge_stress_mpa"] == pytest.approx(
        solved({"climate.irradiance_w_m2": 1200}).edge_stress / 1e6
    )
    assert [(row["id"], row["room"]) for row in ranked(tmp_path)] == [
        ("bad", "103"),
        ("b", "102"),
        ("a", "101"),
        ("c", "104"),
    ]
    sheet = openpyxl.load_workbook(tmp_path / "out/schedule.xlsx").active
    assert [cell.value for cell in sheet["B"]] == ["id", "bad", "b", "a", "c"]


def test_the_status_is_that_of_the_worst_row(run):
    assert [
        run(f"id,climate.irradiance_w_m2\na,500\nb,{sun}\n", "--workers", 1)[0] for sun in (600, 1200)
    ] == [0, 1]


def test_a_result_is_reused_only_while_its_inputs_stand(run, case_file, tmp_path):
    def optics(transmittance):
        rows = "".join(f"{0.3 + k / 10:.1f} {transmittance} 0.07 0.07\n" for k in range(23))
        (tmp_path / "glass.dat").write_text("{ Emissivity, front back } Emis= 0.84 0.84\n" + rows)

    def again(width=700):
        return solves(
            run(f"id,width_mm,glass.1.optics_file\na,{width},\nb,900,glass.dat\n", "--workers", 1)[2]
        )

    optics(0.7)
    assert [again(), again(), again(710)] == [2, 0, 1]
    optics(0.45)
    assert again() == 1
    case_file.write_bytes(case_file.read_bytes().replace(b"bite_mm = 12", b"bite_mm = 13"))
    assert again() == 2
    (tmp_path / "out/.schedule-journal.sqlite").write_text("damaged " * 500)
    assert again() == 2


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_resumes(run, case_file, tmp_path, how):
    (tmp_path / "table.csv").write_text(many())
    with interruptible(
        "schedule", "table.csv", "--case", case_file, "--out", "out", "--workers", 2
    ) as running:
        wait_for_results(tmp_path, running, 5)
        running.send_signal(how)
        # The pipe closes only when the workers have gone too.
        assert "Traceback" not in running.stderr.read()
    assert not (tmp_path / "out/schedule.csv").exists()
    status, results, err = run(many(), "--workers", 1)
    assert (status, len(results)) == (0, len(WIDTHS))
    assert 0 < solves(err) <= len(WIDTHS) - 5


def test_users_text_stays_text(run, tmp_path):
    ids = ["=1+1", "../../escape", "<b>bold</b>", "@SUM(A1)"]
    text = "id,width_mm,=note\n" + "".join(f"{name},700,-2+3;=A1\n" for name in ids)
    before = set(tmp_path.parent.iterdir())
    status, results, _ = run(text, "--workers", 1, "--no-plots", *(f"--report={name}" for name in ids))
    assert (status, [each["id"] for each in results]) == (0, ids)
    assert [(row["id"], row["'=note"]) for row in ranked(tmp_path)][::3] == [
        ("'=1+1", "'-2+3;'=A1"),
        ("'@SUM(A1)", "'-2+3;'=A1"),
    ]
    sheet = openpyxl.load_workbook(tmp_path / "out/schedule.xlsx").active
    assert sheet["B2"].value == "=1+1" and "f" not in {cell.data_type for row in sheet for cell in row}
    page = (tmp_path / "out/schedule.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "&lt;b&gt;" in page
    links = re.findall(r'href="([^"]+)"', page)
    assert sorted(tmp_path / "out" / link for link in links) == sorted(tmp_path.rglob("report.html"))
    assert (len(links), set(tmp_path.parent.iterdir())) == (4, before)


def test_the_table_itself_is_never_replaced(cli, case_file, tmp_path):
    (tmp_path / "schedule.csv").write_text(many())
    assert cli("schedule", "schedule.csv", "--case", case_file, "--out", ".")[0] == 2
    assert (tmp_path / "schedule.csv").read_text() == many()


def test_a_cluster_without_a_shared_disk_survives_a_lost_worker(case_file, tmp_path):
    distributed = pytest.importorskip("distributed")
    optics = tmp_path / "glass.dat"
    optics.write_text("{ Emissivity, front back } Emis= 0.84 0.84\n0.3 0.6 0.07 0.07\n2.5 0.6 0.07 0.07\n")
    (tmp_path / "table.csv").write_text(many())

    def hide(folder=str(tmp_path)):
        import sys

        def refuse(event, arguments):
            if event == "open" and str(arguments[0]).startswith(folder):
                raise PermissionError("a worker has no access to the user's disk")

        sys.addaudithook(refuse)
        return os.getpid()

    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 2, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(
            **options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, silence_logs=50
        ) as cluster,
        cluster.get_client() as client,
    ):
        victim = min(client.run(hide).values())
        line = command("schedule", "table.csv", "--case", case_file, "--out", "out", "--json")
        line += ["--scheduler", cluster.scheduler_address, "--set", "glass.1.optics_file=glass.dat"]
        with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE) as running:
            wait_for_results(tmp_path, running, 10)
            os.kill(victim, signal.SIGTERM if os.name == "nt" else signal.SIGKILL)
            assert journalled(tmp_path) < len(WIDTHS)
            results = json.load(running.stdout)
    assert (running.returncode, [each["verdict"] for each in results]) == (0, ["pass"] * len(WIDTHS))
    expected = solved({"width_mm": WIDTHS[-1], "glass.1.optics_file": str(optics)}).edge_stress
    assert results[-1]["panes"][0]["edge_stress_mpa"] == pytest.approx(expected / 1e6)
