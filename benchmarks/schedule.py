"""A schedule's throughput on two cores, and its memory as it grows: python benchmarks/schedule.py

Every row differs, so none is saved by being identical. Each run is a whole process with a new folder.
"""

import tempfile
from pathlib import Path

from measuring import whole_process

BASE = Path(__file__).parents[1] / "cases" / "facade.toml"


def run(rows, workers):
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "panes.csv")
        lines = (f"P{k},{700 + 500 * k / rows},{1900 + k % 200}\n" for k in range(rows))
        table.write_text("id,width_mm,height_mm\n" + "".join(lines))
        return whole_process(
            "-m", "glassfem", "schedule", table, "--case", BASE, "--out", folder, "--workers", workers
        )


def main():
    print(
        "| Rows | Processes | Rows a second | Against one process | Largest process, MB |\n"
        + "|---" * 5
        + "|"
    )
    alone = None
    for rows, workers in ((200, 1), (200, 2), (2000, 2)):
        seconds, memory = run(rows, workers)
        alone = alone or rows / seconds
        print(
            f"| {rows:,} | {workers} | {rows / seconds:.1f} | {rows / seconds / alone:.2f} | {memory:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
