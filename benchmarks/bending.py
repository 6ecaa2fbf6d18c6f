"""The cost of bending in flat solves, and of the screen: python benchmarks/bending.py

Times are CPU times, the best of several runs that take turns. "Linear" and "large" are the time that bending
adds, over that of the flat solve. "Screen" is the share of a flat solve that goes to its warnings.
"""

import time
from functools import partial
from pathlib import Path

import numpy as np
from measuring import whole_process

import glassfem
from glassfem.analysis.bending.screen import screen
from glassfem.analysis.pane import Pane

ROOT = Path(__file__).parents[1]
EXAMPLES = ("narrow-unit", "facade", "shaded-facade", "sliding-door", "spandrel", "gable-from-drawing")
ROUNDS = 5


def cpu_time(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def ratios(case):
    flat = case.changed({"bending": None})
    pane, panes = Pane(flat), glassfem.solve(flat).panes
    temperatures = np.array([[each.temperature_min, each.temperature_max] for each in panes])
    cases = flat, *(case.changed({"bending.large_deflection": large}) for large in (False, True))
    works = [
        *(partial(glassfem.solve, each) for each in cases),
        lambda: list(screen(pane, panes, temperatures, 0)),
    ]
    alone, linear, large, screened = np.min(
        [[cpu_time(work) for work in works] for _ in range(ROUNDS)], axis=0
    )
    return f"{alone * 1e3:.0f} | {linear / alone - 1:.1f} | {large / alone - 1:.1f} | {screened / alone:.1%}"


def main():
    script = (
        "import glassfem, sys; glassfem.solve(glassfem.load_case(sys.argv[1], {'bending.wind_kpa': 0.8}))"
    )
    for name in ("sliding-door", "gable-from-drawing"):
        megabytes = whole_process("-c", script, ROOT / f"cases/{name}.toml")[1]
        print(f"Peak memory of the whole process, {name} with large deflection: {megabytes:.0f} MB")
    print("\n| Case | Panes | Flat, ms | Linear | Large | Screen |\n|---|---|---|---|---|---|")
    cases = {
        path.stem: glassfem.load_case(path) for path in sorted(ROOT.glob("tests/reference/bending/*.toml"))
    }
    for name in EXAMPLES:
        cases[f"{name}, 0.8 kPa"] = glassfem.load_case(ROOT / f"cases/{name}.toml", {"bending.wind_kpa": 0.8})
    for name, case in cases.items():
        print(f"| {name} | {len(case.glass)} | {ratios(case)} |", flush=True)


if __name__ == "__main__":
    main()
