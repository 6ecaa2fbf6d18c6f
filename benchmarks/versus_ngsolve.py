"""Time glassfem against NGSolve, side by side in one process: python benchmarks/versus_ngsolve.py

NGSolve runs at the cheapest order and size that, with the next two finer sizes, is within 1% of the
reference: settings found by knowing the answer. glassfem runs on its defaults, error estimate, checks
and fields included. Each time is the best of 40 warm runs, from the geometry to the peak stress.
"""

import ctypes
import json
import platform
from functools import partial
from pathlib import Path

import numpy as np
import peer
from measuring import best_time

import glassfem

REFERENCE = Path(__file__).parents[1] / "tests" / "reference"
SIZES = 0.56 / 2 ** (np.arange(11) / 2)


def error(found, expected):
    errors = np.array(found) / expected - 1
    return errors[np.abs(errors).argmax()]


def peer_settings(case, expected):
    """For each order, the largest size that stays within 1%, and its error."""
    for order in (2, 3, 4):
        errors = []
        for size in SIZES:
            errors.append(error(peer.edge_stress(case, order, size), expected))
            if len(errors) >= 3 and np.abs(errors[-3:]).max() <= 0.01:
                yield order, SIZES[len(errors) - 3], errors[-3]
                break


def keep_freed_memory():
    """NGSolve takes up to three times as long if the C library gives its work space back after each run.

    Whether it does depends on what ran before. So it is told not to, which holds for both solvers.
    """
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold = -1, -3
        ctypes.CDLL(None).mallopt(trim_threshold, 2**30)
        ctypes.CDLL(None).mallopt(mmap_threshold, 2**25)


def main():
    keep_freed_memory()
    print("| Case | glassfem error | ms | NGSolve error | order, size | ms | Ratio |\n" + "|---" * 7 + "|")
    for folder in ("panes", "shapes"):
        ratios = []
        for path in sorted((REFERENCE / folder).glob("*.toml")):
            case, panes = glassfem.load_case(path), json.loads(path.with_suffix(".expected.json").read_text())
            if case.support.fixed:
                # These references hold probes only, and no peak for the peer to aim at.
                continue
            expected = np.array([pane["edge_stress_mpa"] * 1e6 for pane in panes["panes"]])
            settings = list(peer_settings(case, expected))
            our_error = error([pane.edge_stress for pane in glassfem.solve(case).panes], expected)
            works = [
                partial(glassfem.solve, case),
                *(partial(peer.edge_stress, case, *each[:2]) for each in settings),
            ]
            # Turn and turn about, so that all meet the same load on the machine.
            ours, *times = np.min([[best_time(work, 2) for work in works] for _ in range(20)], axis=0)
            theirs, (order, size, their_error) = min(zip(times, settings, strict=True))
            ratios.append(ours / theirs)
            print(
                f"| {path.stem} | {our_error:+.2%} | {ours * 1e3:.0f} | {their_error:+.2%} "
                f"| {order}/{order + 1}, {size * 1e3:.0f} mm | {theirs * 1e3:.0f} | {ratios[-1]:.2f} |",
                flush=True,
            )
        print(f"| Geometric mean, {folder} | | | | | | {np.exp(np.log(ratios).mean()):.2f} |")


if __name__ == "__main__":
    main()
