"""`pattern = "worst"` against a dense search: python benchmarks/worst_shadow.py

The dense search shares no code with glassfem's. It draws its own grid of shadows and solves each in full. It
then moves the corners of the best of each kind at random, and keeps what is worse for the glass.
"""

from itertools import combinations, product

import numpy as np
from measuring import best_time

import glassfem

GREY = {"name": "grey", "thickness_mm": 6}
DOUBLE = {
    "glass": [GREY, {"name": "low-e", "thickness_mm": 4}],
    "cavity": [{"width_mm": 16, "gas": "argon", "spacer": "warm-edge"}],
}
CASES = {
    "Grey, conventional": ((1500, 2200), {"frame": {"type": "conventional"}}),
    "Grey, insulated": ((1500, 2200), {"frame": {"type": "insulated"}}),
    "Double, PVC": ((1200, 1400), DOUBLE | {"frame": {"section": "pvc", "bite_mm": 15}}),
    "Grey, aluminium, EN 16612": (
        (2400, 900),
        {"frame": {"section": "aluminium"}, "check": {"method": "en16612"}},
    ),
    "Small, heat-strengthened, heat sink": (
        (600, 800),
        {"glass": [GREY | {"treatment": "heat-strengthened"}], "frame": {"type": "heat-sink", "bite_mm": 12}},
    ),
}
POLISHING = 40


def box(left, bottom, right, top):
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top]], dtype=float)


def upright_shadows(width, height):
    """Each kind of shadow, as polygons. The pane is symmetric, so mirror images are left out."""
    edges = [(-10, size) for size in (50, 100, 160, 250, 400, 0.5 * width, 0.7 * width) if size < width]
    inner = [
        (at * width - size / 2, at * width + size / 2)
        for at, size in product((0.15, 0.3, 0.5), (60, 120, 200, 350))
    ]
    strips = [box(left, -10, right, height + 10) for left, right in edges + inner]
    yield from (("band", [strip]) for strip in strips)
    mirrored = [strip * [-1, 1] + [width, 0] for strip in strips]
    yield from (("pair", [a, b]) for a, b in zip(strips, mirrored, strict=True))
    yield from (("pair", [a, b]) for a, b in product(strips[1:5], mirrored[len(edges) + 1 :: 2]))
    bars = [
        box(-10, low, width + 10, high)
        for low, high in ((-10, 120), (-10, 300), (height / 2 - 80, height / 2 + 80))
    ]
    yield from (("cross", [a, b]) for a, b in product(strips[1::2], bars))
    far = 3 * (width + height)
    for x, y in combinations((0.08, 0.2, 0.5, 0.8, 0.95), 2):
        yield "corner", [box(-10, -10, x * width, y * height)]
    for x, y in product((0.2, 0.5, 1, 2), repeat=2):
        yield "diagonal", [np.array([[-10, -10], [x * width, -10], [-10, y * height]])]
    for x, y, half in product((0.25, 0.5), (-30, 0, 40, height / 2), (12, 25, 40, 60, 110, 135, 160)):
        angles = np.radians(90 + np.linspace(-half, half, 5)) * (1 if half < 90 else -1)
        tip = np.array([x * width, y])
        yield "V", [np.vstack([tip, tip + far * np.column_stack([np.cos(angles), np.sin(angles)])])]


def dense_search(case, width, height):
    """The highest utilisation found, its kind of shadow, and the number of solves."""

    def utilisation(polygons):
        shadows = [{"polygon_mm": each.round()} for each in polygons]
        return glassfem.solve(case.changed({"shadow": shadows})).check.utilisation

    turned = [
        (kind, [each[:, ::-1] for each in polygons]) for kind, polygons in upright_shadows(height, width)
    ]
    tried = [
        (utilisation(polygons), kind, polygons)
        for kind, polygons in [*upright_shadows(width, height), *turned]
    ]
    best = {kind: (value, polygons) for value, kind, polygons in sorted(tried, key=lambda each: each[0])}
    random = np.random.default_rng(0)
    leaders = sorted(best, key=lambda kind: -best[kind][0])[:2]
    for kind, _ in product(leaders, range(POLISHING)):
        # A stretch and a shift along each axis keep a shadow's kind.
        moved = [
            (each - each[0]) * random.lognormal(0, 0.15, 2) + each[0] + random.normal(0, 20, 2)
            for each in best[kind][1]
        ]
        best[kind] = max(best[kind], (utilisation(moved), moved), key=lambda each: each[0])
    kind = max(best, key=lambda kind: best[kind][0])
    return best[kind][0], kind, len(tried) + len(leaders) * POLISHING


def main():
    print("| Pane | No shadow | Worst | Found | Dense search | Its solves | Difference | Time, in solves |")
    print("|---" * 8 + "|")
    for title, ((width, height), tables) in CASES.items():
        plain = {
            "pane": {"width_mm": width, "height_mm": height},
            "glass": [GREY],
            "climate": {"irradiance_w_m2": 600},
        }
        case = glassfem.parse_case(plain | tables)
        worst = case.changed({"shadow.1.pattern": "worst"})
        result = glassfem.solve(worst)
        found = result.to_dict()["worst_shadow"]
        drawn = case.changed({"shadow": [{"polygon_mm": each} for each in found["polygons_mm"]]})
        times = [best_time(lambda each=each: glassfem.solve(each), 3) for each in (worst, drawn)]
        dense, kind, count = dense_search(case, width, height)
        ours = result.check.utilisation
        print(
            f"| {title} | {glassfem.solve(case).check.utilisation:.2f} | {ours:.3f} | {found['shape']} "
            f"| {dense:.3f}, {kind} | {count} | {ours / dense - 1:+.1%} | {times[0] / times[1]:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
