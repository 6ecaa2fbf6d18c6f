"""Growth with the size of the pane and of the mesh: python benchmarks/scaling.py"""

from functools import partial

from measuring import best_time, whole_process
from threadpoolctl import threadpool_limits

import glassfem
from glassfem.analysis.converge import converge
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.pane import Pane
from glassfem.case import parse_case


def triple(width, height):
    """A triple unit with a slanting shadow, on the default analysis."""
    return {
        "pane": {"width_m": width, "height_m": height},
        "glass": [{"name": name, "thickness_mm": 6} for name in ("solar-control", "clear", "low-e")],
        "cavity": [{"width_mm": 14, "gas": "argon", "spacer": "warm-edge"}] * 2,
        "frame": {"type": "conventional", "bite_mm": 15},
        "shadow": [{"polygon_m": [[0, 0.6 * height], [width, 0.8 * height], [width, height], [0, height]]}],
    }


def pane_size():
    code = f"import glassfem, glassfem.case as c; glassfem.solve(c.parse_case({triple(6, 3.21)}))"
    memory = whole_process("-c", code)[1]
    small, large = (
        best_time(partial(glassfem.solve, parse_case(triple(*size)))) for size in ((1.2, 1.6), (6, 3.21))
    )
    print(
        f"A 6 by 3.21 m triple unit: {large:.2f} s, {large / small:.1f} times a 1.2 by 1.6 m one, "
        f"{memory:.0f} MB"
    )


def mesh_size():
    pane = Pane(parse_case(triple(1.2, 1.6)))
    loads, found = Loads.of(PaneParts(pane.case, pane.outline.polygon)), []
    with threadpool_limits(1):
        for fineness in (1.25, 5.0):
            work = partial(converge, pane, loads, fineness)
            found.append((work().mesh.unknowns, best_time(work, 3)))
    (few, quick), (many, slow) = found
    print(
        f"From {few:,} to {many:,} unknowns: {many / few:.1f} times as many take {slow / quick:.1f} times "
        "as long"
    )


if __name__ == "__main__":
    pane_size()
    mesh_size()
