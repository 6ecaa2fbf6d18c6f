"""The true error against the estimate, on random cases: python benchmarks/accuracy.py [COUNT]

The truth is the same case on a mesh three times finer in each direction. A case's error is that of its
worst pane. The constants of the mesh and the estimate were chosen on other seeds, from 1000 up.
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from random_cases import random_case
from threadpoolctl import threadpool_limits

import glassfem
from glassfem.analysis.accuracy import stress_scale
from glassfem.analysis.converge import converge
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.pane import Pane
from glassfem.case import parse_case


def compare(seed):
    """The true error, the estimate, whether the result warns of its error, and the meshes tried."""
    case = parse_case(random_case(seed))
    result, pane = glassfem.solve(case), Pane(case)
    with threadpool_limits(1):
        fine = converge(pane, Loads.of(PaneParts(case, pane.outline.polygon)), 3.0).panes
    errors = [
        (ours.edge_stress - true.edge_stress) / stress_scale(true.edge.stress)
        for ours, true in zip(result.panes, fine, strict=True)
    ]
    worst = int(np.abs(errors).argmax())
    warned = any("may be out by" in warning for warning in result.warnings)
    return errors[worst], result.panes[worst].error, warned, result.mesh.tries


def main(count=1000):
    with ProcessPoolExecutor() as pool:
        error, estimate, warned, tries = np.array(list(pool.map(compare, range(int(count))))).T
    print(
        "| Estimate | Cases | Median true error | Largest | True error over the estimate |\n"
        + "|---" * 5
        + "|"
    )
    for low, high in ((-1, 0.001), (0.001, 0.003), (0.003, 0.006), (0.006, 0.01), (0.01, 1)):
        chosen = (estimate > low) & (estimate <= high)
        if chosen.any():
            size = np.abs(error[chosen])
            print(
                f"| {max(low, 0):.1%} to {high:.1%} | {chosen.sum()} | {np.median(size):.2%} | "
                f"{size.max():.2%} | {(size > estimate[chosen]).sum()} |"
            )
    print(f"\nWithin 1%: {(np.abs(error) <= 0.01).sum()} of {len(error)}")
    print(f"From {error.min():+.2%} (seed {error.argmin()}) to {error.max():+.2%} (seed {error.argmax()})")
    print(f"More than 2% low without a warning: {((error < -0.02) & (warned == 0)).sum()}")
    print(f"Warned: {warned.sum():.0f}. Done on the first mesh: {(tries == 1).sum()}")


if __name__ == "__main__":
    main(*sys.argv[1:])
