"""How long a user waits for whole runs of the command: python benchmarks/waits.py [ROUNDS [ROW ...]]

The unit is the time that Python takes to import scikit-fem. Each round times the unit and then each row, so
that a busy spell of the machine falls on all of them alike, and the best time of each counts. The cases are
the released examples, which do not change.
"""

import compileall
import sys
import tempfile
from pathlib import Path

from measuring import whole_process

CASES = Path(__file__).parents[1] / "tests" / "released" / "cases"
DOOR, YEAR = CASES / "door.toml", CASES / "office-year.toml"
UNIT = ("-c", "import skfem, scipy.sparse.linalg")
# Each row has its name, the arguments of `glassfem run`, and the most units that it should take.
ROWS = (
    ("The door, with plots and report, `--no-remedies`", (DOOR, "--no-remedies"), 4),
    ("office-year, no plots or remedies", (YEAR, "--no-plots", "--no-remedies"), 7),
    ("office-year with plots, `--no-remedies`", (YEAR, "--no-remedies"), 14),
    ("The same in annealed glass, with its remedies", (YEAR, "--set", "glass.1.treatment=annealed"), 25),
    ("office-year with plots and its risks", (YEAR,), None),
)


def main(rounds=3, *numbers):
    """Print the table, or only the rows with these numbers, counted from 1."""
    # An installation has its bytecode. A checkout may not, and would compile itself in every run.
    compileall.compile_dir(Path(__file__).parents[1] / "glassfem", quiet=1)
    rows = [ROWS[number - 1] for number in numbers] or ROWS
    units, times = [], {name: [] for name, _, _ in rows}
    for _ in range(rounds):
        for name, arguments, _ in rows:
            units.append(whole_process(*UNIT)[0])
            with tempfile.TemporaryDirectory() as out:
                times[name].append(whole_process("-m", "glassfem", "run", *arguments, "--out", out)[0])
    unit = min(units)
    print(f"One unit is {unit:.2f} s.\n\n| Work | Seconds | Units | At most |\n|---|---|---|---|")
    for name, _, most in rows:
        seconds = min(times[name])
        print(f"| {name} | {seconds:.1f} | {seconds / unit:.1f} | {most or ''} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
