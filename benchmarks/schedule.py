"""A schedule's throughput on two cores, and its memory as it grows: python benchmarks/schedule.py

Every row differs, so none is saved by being identical. Each run is a whole process with a new folder, and
the short ones are the best of three. Memory is the peak of all the processes together.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

BASE = Path(__file__).parents[1] / "cases" / "facade.toml"


def run(rows, workers):
    """The seconds and the megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "panes.csv")
        lines = (f"P{k},{700 + 500 * k / rows},{1900 + k % 200},conventional\n" for k in range(rows))
        table.write_text("id,width_mm,height_mm,frame.type\n" + "".join(lines))
        line = [
            "-m",
            "glassfem",
            "schedule",
            table,
            "--case",
            BASE,
            "--out",
            folder,
            "--workers",
            str(workers),
        ]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, *line], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.is_running():
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(True))))
                process.wait(0.25)
        if process.returncode not in (0, 1):
            raise RuntimeError(f"the schedule ended with {process.returncode}")
        return time.perf_counter() - start, peak / 1e6


def main():
    one, two = map(min, zip(*([run(200, 1), run(200, 2)] for _ in range(3)), strict=True))
    print("| Rows | Processes | Rows a second | Against one process | MB |\n" + "|---" * 5 + "|")
    for rows, workers, (seconds, memory) in ((200, 1, one), (200, 2, two), (2000, 2, run(2000, 2))):
        speed = rows / seconds
        print(f"| {rows:,} | {workers} | {speed:.1f} | {speed * one[0] / 200:.2f} | {memory:.0f} |")


if __name__ == "__main__":
    main()
