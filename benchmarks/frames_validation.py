"""The tables on frames in docs/validation.md: python benchmarks/frames_validation.py [FILES]

FILES is the folder of third-party files, with sections/, measured/ and weather/. Without it, what needs
them is left out.
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import standard_sections
from measured_unit import room_face
from solid_of_revolution import Solid

import glassfem
from glassfem.frames.sections.library import BUILT_IN
from glassfem.studies.frame_ratings import rated_sections

REFERENCES = Path(__file__).parents[1] / "tests" / "reference" / "frames"
SIMPLE = ("heat-sink", "conventional", "insulated")
CLEAR, LOW_E = {"name": "clear", "thickness_mm": 4}, {"name": "low-e", "thickness_mm": 4}
GAP = {"width_mm": 16, "gas": "argon", "spacer": "warm-edge"}
WINDOWS = {
    "Single": {"glass": [CLEAR]},
    "Double": {"glass": [CLEAR, LOW_E], "cavity": [GAP]},
    "Triple": {"glass": [LOW_E | {"flipped": True}, CLEAR, LOW_E], "cavity": [GAP, GAP]},
}


def table(heading, rows):
    print(
        "",
        *(f"| {' | '.join(map(str, row))} |" for row in (heading, ["---"] * len(heading), *rows)),
        sep="\n",
    )


def named(frame):
    return {"section" if frame in BUILT_IN else "type": frame}


def against_references():
    settings = {"Its own section": {}, "None named": {"frame.section": None}}
    settings |= {name: {"frame.type": name} for name in SIMPLE}
    ratios, rows = {name: [] for name in settings}, []
    for path in sorted(REFERENCES.glob("*.toml")):
        true = [
            pane.get("edge_stress_mpa")
            for pane in json.loads(path.with_suffix(".expected.json").read_text())["panes"]
        ]
        if not any(true):
            continue
        case, highest = glassfem.load_case(path), int(np.argmax(true))
        if case.cavity:
            section = (path.parent / case.frame.section).read_text()
            spacer = "aluminium" if "aluminium bar" in section else "warm-edge"
        for name, changes in settings.items():
            if name in SIMPLE:
                changes = changes | {f"cavity.{k + 1}.spacer": spacer for k in range(len(case.cavity))}
            ours = [pane.edge_stress / 1e6 for pane in glassfem.solve(case.changed(changes)).panes]
            ratios[name].append(ours[highest] / true[highest])
            if not changes:
                rows.append(
                    [path.stem, *(", ".join(f"{value:.2f}" for value in each) for each in (true, ours))]
                )
    table(["Case", "NGSolve, MPa", "glassfem"], rows)
    table(
        ["Frame", "Least", "Most"],
        [[name, f"{min(each):.2f}", f"{max(each):.2f}"] for name, each in ratios.items()],
    )


def against_solid(diameter):
    case = glassfem.load_case(REFERENCES / "pvc-tinted-lowe.toml")
    errors = []
    for name in BUILT_IN:
        own = case.changed({"frame.section": name, "cavity.1.spacer": "aluminium", "diameter_mm": diameter})
        ours = np.array([pane.edge_stress for pane in glassfem.solve(own).panes])
        true = Solid(own).sudden_sun()
        errors.append(ours.max() / true.max() - 1)
    return [f"{diameter} mm", *(f"{error:+.1%}" for error in errors)]


def window_year(run):
    window, frame, weather = run
    tables = WINDOWS[window] | {
        "pane": {"width_mm": 1200, "height_mm": 1400},
        "site": {"weather_file": weather, "azimuth_deg": 180},
        "reveal": {"depth_mm": 100, "gap_mm": 50},
        "frame": named(frame) | {"bite_mm": 15},
    }
    return f"{glassfem.solve(glassfem.parse_case(tables)).check.utilisation:.2f}"


def built_in_ratings():
    columns = [
        rated_sections(glassfem.parse_case(unit | {"frame": {"bite_mm": 15}})) for unit in WINDOWS.values()
    ]
    rows = [
        [row[0].name, *(f"{each.rating.uf:.2f}" for each in row), f"{row[1].rating.psi:.3f}"]
        for row in zip(*columns, strict=True)
    ]
    table(["Frame", *(f"Uf, {name}" for name in WINDOWS), "ψ, Double"], rows)


def standards(files):
    for rating in (standard_sections.timber_d4(), standard_sections.pvc_d7()):
        print(f"L2D {rating.panel_flow:.4f}, Uf {rating.uf:.3f}")
    flow, temperatures = standard_sections.roof_case_2()
    misses = np.abs(temperatures - list(standard_sections.ROOF_POINTS.values()))
    print(f"Case 2: {flow:.3f} W/m, within {misses.max():.3f} K")
    if files:
        print("THERM's spacer:", standard_sections.therm_spacer(files / "sections/Spacer_CMA.thmx"))
        print("THERM's sill:", *standard_sections.therm_sill(files / "sections/sample-sill.thmz"))
        computed, measured, room, sun = room_face(files / "measured")
        periods = {"All": sun > -1, "No sun": sun < 1, "Over 400 W/m²": sun > 400}
        rows = [
            [
                name,
                when.sum(),
                *(f"{value:+.2f}" for value in ((measured - room)[when].mean(), error[when].mean())),
                f"{np.sqrt((error[when] ** 2).mean()):.2f}",
                f"{np.abs(error[when]).max():.2f}",
            ]
            for name, when in periods.items()
            for error in [computed - measured]
        ]
        table(["Period", "Readings", "Measured above the room", "Mean error", "RMS", "Largest"], rows)


def main(files=None):
    files = files and Path(files)
    standards(files)
    built_in_ratings()
    against_references()
    climates = {"Greensboro": "pvlib:723170TYA.CSV"} | (
        {"Mannheim": str(files.resolve() / "weather/mannheim.epw")} if files else {}
    )
    with ProcessPoolExecutor() as pool:
        table(["Diameter", *BUILT_IN], pool.map(against_solid, (1500, 400)))
        rows = [
            [
                frame,
                *pool.map(
                    window_year, [(window, frame, path) for path in climates.values() for window in WINDOWS]
                ),
            ]
            for frame in (*BUILT_IN, *SIMPLE, "worst")
        ]
    table(["Frame", *(f"{place}, {window.lower()}" for place in climates for window in WINDOWS)], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
