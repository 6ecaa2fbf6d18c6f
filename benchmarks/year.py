"""The screened year against steady solves and against an exhaustive year: python benchmarks/year.py

The pane is a 1.2 by 1.6 m annealed double unit in a conventional frame, under an overhang and beside a fin.
The steady solves are of that pane at its worst moment: with the shadows of both on it, and with none.
Each exhaustive year takes several minutes.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from measuring import best_time, whole_process

import glassfem

CASE = Path(__file__).parents[1] / "cases" / "office-year.toml"
CLIMATES = {"Greensboro": "pvlib:723170TYA.CSV", "Sand Point": "pvlib:703165TY.csv"}
SHADOW = {"polygon_mm": [[0, 1350], [1000, 1350], [1000, 0], [1200, 0], [1200, 1600], [0, 1600]]}
RUNS = [(climate, azimuth) for climate in CLIMATES for azimuth in (0, 90, 180, 270)]


def year_case(climate, azimuth):
    changes = {
        "site.weather_file": CLIMATES[climate],
        "site.azimuth_deg": azimuth,
        "glass.1.treatment": "annealed",
        "frame.type": "conventional",
    }
    return glassfem.load_case(CASE).changed(changes)


def steady_case(result, shadows):
    weather = result.panes[0].year.worst.weather
    climate = {"outdoor_k": weather.outdoor, "wind_m_s": weather.wind}
    climate |= {"irradiance_w_m2": weather.direct + weather.diffuse, "diffuse_w_m2": weather.diffuse}
    fixed = {"site": None, "overhang": None, "fin": None, "analysis.kind": "steady"}
    return result.case.changed(fixed | {"climate": climate, "shadow": shadows})


def figures(result):
    return [(pane.edge_stress, pane.year.probability_year) for pane in result.panes]


def exhaustive(run):
    return figures(glassfem.solve(year_case(*run).changed({"analysis.exhaustive": True})))


def main():
    memory = whole_process("-c", f"import glassfem; glassfem.solve(glassfem.load_case({str(CASE)!r}))")[1]
    timed = []
    for run in RUNS:
        case = year_case(*run)
        result = glassfem.solve(case)
        works = [
            partial(glassfem.solve, each)
            for each in (case, steady_case(result, [SHADOW]), steady_case(result, []))
        ]
        # Runs of about equal length, turn and turn about, so that all meet the same load on the machine.
        rounds = [
            [
                best_time(lambda work=work, count=count: [work() for _ in range(count)], 1) / count
                for work, count in zip(works, (1, 20, 40), strict=True)
            ]
            for _ in range(3)
        ]
        timed.append((figures(result), *map(min, zip(*rounds, strict=True))))
        print(*run, *(f"{seconds:.3f} s" for seconds in timed[-1][1:]), file=sys.stderr)
    print(
        "| Climate | Faces | Year, s | In steady solves | Without shadows | Peak stress | Probability |\n"
        + "|---" * 7
        + "|"
    )
    with ProcessPoolExecutor() as pool:
        for run, (ours, seconds, shaded, bare), true in zip(
            RUNS, timed, pool.map(exhaustive, RUNS), strict=True
        ):
            stress, chance = (
                max((a[k] / b[k] - 1 for a, b in zip(ours, true, strict=True)), key=abs) for k in (0, 1)
            )
            print(
                f"| {run[0]} | {run[1]}° | {seconds:.1f} | {seconds / shaded:.0f} | {seconds / bare:.0f} "
                f"| {stress:+.2%} | {chance:+.1%} |",
                flush=True,
            )
    print(f"\nMemory of one year: {memory:.0f} MB")


if __name__ == "__main__":
    main()
