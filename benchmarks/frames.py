"""A solved section's time over a conventional frame's: python benchmarks/frames.py

The two are run turn and turn about, so that both meet the same load on the machine, and the best time of each
counts. A section that is already condensed is not condensed again, so that is timed apart.
"""

from functools import partial
from pathlib import Path

import numpy as np
from measuring import best_time
from threadpoolctl import threadpool_limits

import glassfem
from glassfem.analysis.frame_choice import condensed
from glassfem.analysis.pane import Pane
from glassfem.frames.sections.condensing import condense
from glassfem.frames.sections.fitting import lay_out
from glassfem.frames.sections.library import BUILT_IN

CASES = Path(__file__).parents[1] / "cases"


def load(name, changes=None):
    return glassfem.load_case(CASES / f"{name}.toml").changed(changes or {})


def condense_afresh(case):
    condense.cache_clear()
    lay_out.cache_clear()
    pane = Pane(case)
    with threadpool_limits(1):
        condensed(case, pane.frame.edges[0], pane.spacers[0])


def ratio(work, conventional, rounds):
    works = work, partial(glassfem.solve, conventional)
    own, simple = np.min([[best_time(each, 1) for each in works] for _ in range(rounds)], axis=0)
    return own / simple


def row(title, case, rounds, work=glassfem.solve):
    conventional = case.changed({"frame.type": "conventional"})
    ratios = [
        ratio(partial(work, case.changed({"frame.section": name})), conventional, rounds) for name in BUILT_IN
    ]
    mean = np.exp(np.log(ratios).mean())
    print(
        f"| {title} | {mean:.2f} | {min(ratios):.2f} | {max(ratios):.2f}, {BUILT_IN[np.argmax(ratios)]} |",
        flush=True,
    )


def main():
    print("| Work | Geometric mean | Least | Most |\n" + "|---" * 4 + "|")
    row("A double unit with a level shadow (facade)", load("facade"), 9)
    row("The same, steady", load("facade", {"analysis.kind": "steady"}), 9)
    row("A double unit with a slanting shadow (shaded-facade)", load("shaded-facade"), 9)
    row("A single pane (laminated)", load("laminated"), 9)
    row("A drawn shape (gable-from-drawing)", load("gable-from-drawing"), 5)
    row("Condensing the section, over a solve of facade", load("facade"), 9, condense_afresh)
    row("A year (office-year)", load("office-year"), 2)
    row("The same without overhang and fin", load("office-year", {"overhang": None, "fin": None}), 2)
    for name, rounds in (("facade", 5), ("office-year", 1)):
        unnamed = partial(glassfem.solve, load(name, {"frame.section": None}))
        over = ratio(unnamed, load(name, {"frame.type": "conventional"}), rounds)
        print(f"| No frame named ({name}) | {over:.1f} | | |")


if __name__ == "__main__":
    main()
