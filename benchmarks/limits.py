"""How quickly a case of over 2,000,000 unknowns is refused: python benchmarks/limits.py

Each case is read and refused in a process of its own. The last ones are only just over the limit, so that
nearly all of their mesh is made first.
"""

import sys
import tempfile
import time
from pathlib import Path

import crowded_cases as crowded
from measuring import whole_process

CASES = {
    "500 parallel slanting shadows": lambda: crowded.shadows(crowded.parallel(500)),
    "500 crossing shadows": lambda: crowded.shadows(crowded.crossing(500)),
    "A lattice of 500 shadows, 25 m": lambda: crowded.shadows(crowded.lattice(500, 25_000), 25_000),
    "500 shadows of 100 points": lambda: crowded.shadows(crowded.discs(500, 100)),
    "500 crossing patches": lambda: crowded.patches(crowded.crossing(500)),
    "500 large overlapping patches": lambda: crowded.patches(crowded.discs(500, 60, 600)),
    "500 round holes in 8 panes": lambda: crowded.holes(500, 10, panes=8),
    "500 holes of 20 corners": lambda: crowded.holes(500, 30, corners=20),
    "An outline of 2,500 teeth": lambda: crowded.toothed(5000),
    "85 crossing shadows": lambda: crowded.shadows(crowded.crossing(85)),
    "160 parallel slanting shadows": lambda: crowded.shadows(crowded.parallel(160)),
    "500 round holes in 5 panes, 20 m": lambda: crowded.holes(500, 2, panes=5, side=20_000),
    "An outline of 1,000 teeth": lambda: crowded.toothed(2000),
}
DOOR = Path(__file__).parents[1] / "cases" / "door.toml"


def refuse(name, record):
    """Write down the seconds from the case's tables to its refusal."""
    import glassfem
    from glassfem.analysis.run import solve
    from glassfem.case import parse_case

    tables = CASES[name]()
    start = time.perf_counter()
    try:
        solve(parse_case(tables))
    except glassfem.InputError as error:
        if "2,000,000 unknowns" in str(error):
            Path(record).write_text(str(time.perf_counter() - start))


def main():
    with tempfile.TemporaryDirectory() as scratch:
        line = ("-m", "glassfem", "run", DOOR, "--no-plots", "--out", scratch)
        door = min(whole_process(*line)[0] for _ in range(3))
        print(f"The door without plots, as a process: {door:.1f} s\n")
        print("| Case | Refused after, s | Process, against the door's | MB |\n|---|---|---|---|")
        for index, name in enumerate(CASES):
            record, runs = Path(scratch) / str(index), []
            for _ in range(3):
                whole, memory = whole_process(__file__, name, record)
                runs.append((float(record.read_text()), whole, memory))
            seconds, whole, memory = min(runs)
            print(f"| {name} | {seconds:.1f} | {whole / door:.1f} | {memory:.0f} |")


if __name__ == "__main__":
    refuse(*sys.argv[1:]) if sys.argv[1:] else main()
