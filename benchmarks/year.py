"""The screened year against steady solves and against an exhaustive year: python benchmarks/year.py

The pane is a 1.2 by 1.6 m annealed double unit under an overhang and beside a fin. The steady solve is of
that pane with the weather and shadow of its worst moment. Each exhaustive year takes several minutes.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import shapely
from measuring import best_time, whole_process

import glassfem

CASE = Path(__file__).parents[1] / "cases" / "office-year.toml"
CLIMATES = {"Greensboro": "pvlib:723170TYA.CSV", "Sand Point": "pvlib:703165TY.csv"}
RUNS = [(climate, azimuth) for climate in CLIMATES for azimuth in (0, 90, 180, 270)]


def year_case(climate, azimuth):
    changes = {
        "site.weather_file": CLIMATES[climate],
        "site.azimuth_deg": azimuth,
        "glass.1.treatment": "annealed",
    }
    return glassfem.load_case(CASE).changed(changes)


def steady_case(result):
    pane = result.panes[0]
    weather, parts = pane.year.worst.weather, shapely.get_parts(pane.shadow)
    climate = {"outdoor_k": weather.outdoor, "wind_m_s": weather.wind}
    climate |= {"irradiance_w_m2": weather.direct + weather.diffuse, "diffuse_w_m2": weather.diffuse}
    shadows = [{"polygon_m": part.exterior.coords[:-1]} for part in parts if part.area]
    fixed = {"site": None, "overhang": None, "fin": None, "analysis.kind": "steady"}
    return result.case.changed(fixed | {"climate": climate, "shadow": shadows})


def figures(result):
    return [(pane.edge_stress, pane.year.probability_year) for pane in result.panes]


def exhaustive(run):
    return figures(glassfem.solve(year_case(*run).changed({"analysis.exhaustive": True})))


def main():
    timed = []
    for run in RUNS:
        case = year_case(*run)
        result = glassfem.solve(case)
        seconds = best_time(partial(glassfem.solve, case), 2)
        timed.append((figures(result), seconds, best_time(partial(glassfem.solve, steady_case(result)))))
        print(*run, f"{seconds:.1f} s, {seconds / timed[-1][2]:.0f} steady solves", file=sys.stderr)
    memory = whole_process("-c", f"import glassfem; glassfem.solve(glassfem.load_case({str(CASE)!r}))")[1]
    print("| Climate | Faces | Year, s | In steady solves | Peak stress | Probability |\n" + "|---" * 6 + "|")
    with ProcessPoolExecutor() as pool:
        for run, (ours, seconds, steady), true in zip(RUNS, timed, pool.map(exhaustive, RUNS), strict=True):
            stress, chance = (
                max((a[k] / b[k] - 1 for a, b in zip(ours, true, strict=True)), key=abs) for k in (0, 1)
            )
            print(
                f"| {run[0]} | {run[1]}° | {seconds:.1f} | {seconds / steady:.0f} | {stress:+.2%} | "
                f"{chance:+.1%} |",
                flush=True,
            )
    print(f"\nMemory of one year: {memory:.0f} MB")


if __name__ == "__main__":
    main()
