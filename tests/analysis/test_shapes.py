"""Shapes, drawings and meshes through the whole solver, and awkward geometry."""

import numpy as np
import pytest
from helpers import box, plain, solved

import glassfem
from glassfem.analysis.converge import converge
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.pane import Pane
from glassfem.meshing.files.mesh_files import write_mesh
from glassfem.meshing.grid import grid

NOTCHED = [*box(0, 0, 800, 1200), [0, 800], [60, 800, 12], [60, 700, 12], [0, 700]]
SHADOW = [[-50, 900], [850, 500], [850, 1250], [-50, 1250]]


def finer(changes, fineness):
    case = plain(changes)
    pane = Pane(case)
    return converge(pane, Loads.of(PaneParts(case, pane.outline.polygon)), fineness).panes[0]


def moved(outline, degrees, mirrored):
    """The pane, its hole and its shadow, turned and mirrored together."""

    def turn(points):
        z = np.array([complex(*point[:2]) for point in points])
        return (z.conj() if mirrored else z) * np.exp(1j * np.radians(degrees))

    origin = turn(outline).real.min() + 1j * turn(outline).imag.min()

    def place(points):
        return [[z.real, z.imag, *point[2:]] for z, point in zip(turn(points) - origin, points, strict=True)]

    holes = [{"centre_mm": place([[700, 450]])[0], "diameter_mm": 40}] * (outline is NOTCHED)
    return {"outline_mm": place(outline), "holes": holes, "shadow": [{"polygon_mm": place(SHADOW)}]}


@pytest.mark.parametrize("outline", [box(0, 0, 800, 1200), NOTCHED], ids=["rectangle", "notched"])
@pytest.mark.parametrize("frame", ["none", "conventional"])
def test_turning_or_mirroring_leaves_the_peak(outline, frame):
    ways = [(0, False), (0, True), (90, False), (33, False), (200, True)]
    peaks = [solved(moved(outline, *way) | {"frame.type": frame}).edge_stress for way in ways]
    assert max(peaks) < 1.01 * min(peaks)


@pytest.mark.parametrize("suffix", [".msh", ".inp", ".vtu"])
def test_a_mesh_of_two_triangles_is_refined_to_the_rectangles_answer(tmp_path, suffix):
    write_mesh(grid(np.array([0, 0.8]), np.array([0, 1.2])), tmp_path / f"two{suffix}")
    loads = {"shadow": [{"polygon_mm": SHADOW}], "frame.type": "conventional"}
    imported = solved(loads | {"file": str(tmp_path / f"two{suffix}"), "file_units": "mm"})
    assert imported.edge_stress == pytest.approx(solved(loads).edge_stress, rel=0.01)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        *(
            (f"meshes/{name}.msh", {"file_units": "m"})
            for name in ("square", "square_bin", "annulus", "mixedtriquad")
        ),
        ("meshes/quadratic_tri.msh", {"file_units": "ft"}),
        ("meshes/2D_CPE3_CPE4R.inp", {"file_units": "in"}),
        ("meshes/2D_UnitArea_Quadratic.inp", {"file_units": "m"}),
        ("dxf/200x100x6.dxf", {"file_units": "mm"}),
        ("dxf/1002_tray_bottom.DXF", {}),
        ("dxf/sliding-base.dxf", {"part": 2}),
    ],
)
def test_third_party_files_run_to_one_per_cent(shared, name, keys):
    pane = solved({"file": str(shared / "files" / name), "frame.bite_mm": 2, **keys})
    assert pane.error <= 0.01
    assert pane.edge_stress > 1e5


def test_a_sharp_inward_corner_is_warned_of_and_never_passes_by_its_mesh():
    def notch(*radius):
        return {
            "outline_mm": [*box(0, 0, 800, 1200), [0, 800], [60, 800, *radius], [60, 700, *radius], [0, 700]]
        }

    result = glassfem.solve(plain(notch()))
    assert any("sharp inward corner" in warning and "radius" in warning for warning in result.warnings)
    sharp = result.panes[0]
    assert finer(notch(), 2.0).checks.breakage.utilisation == pytest.approx(
        sharp.checks.breakage.utilisation, rel=0.01
    )
    assert sharp.edge_stress > solved(notch(0.5)).edge_stress > solved(notch(12)).edge_stress


def test_the_verdict_at_a_clamped_corner_does_not_depend_on_the_mesh():
    cold = {"frame.type": "none", "support.fixed": "bottom", "support.stress_free_c": 45}
    assert finer(cold, 3.0).checks.breakage.utilisation == pytest.approx(
        solved(cold).checks.breakage.utilisation, rel=0.01
    )


def shadow(*corners):
    return {"shadow": [{"polygon_mm": box(*corners) if len(corners) == 4 else corners[0]}]}


@pytest.mark.parametrize(
    "changes",
    [
        shadow(0, 600, 800, 600.01),
        shadow([[0, 100], [800, 1100], [800, 1100.02]]),
        shadow(800, 0, 1000, 1200),
        shadow([[800, 600], [900, 500], [900, 700]]),
        shadow(0, 0, 12, 1200),
        shadow(0, 0, 12.001, 1200),
        shadow([[0, 0], [11.99, 0], [12.02, 1200], [0, 1200]]),
    ],
    ids=["sliver", "slanting-sliver", "beside", "touching", "on-bite", "past-bite", "across-bite"],
)
def test_a_shadow_of_no_real_area_changes_nothing(changes):
    assert solved(changes).edge_stress == pytest.approx(solved().edge_stress, rel=0.005)


@pytest.mark.parametrize(
    "changes",
    [
        {"frame.bite_mm": 0.1},
        {"frame.bite_mm": 0.1, "diameter_mm": 500},
        {"width_mm": 50},
        {"width_mm": 50, "height_mm": 6000, "frame.type": "conventional"},
        {"holes": [{"centre_mm": [22, 600], "diameter_mm": 40}]},
        {"holes": [{"centre_mm": [20.5, 600], "diameter_mm": 40}], "frame.type": "none"}
        | shadow(0, 650, 800, 1200),
        {"frame.edges": [], "frame.stretches_mm": [[[200, 0], [800, 500]]]},
    ],
    ids=["thin-bite", "thin-round-bite", "narrow", "narrow-long", "hole-in-bite", "ligament", "part-framed"],
)
def test_awkward_panes_agree_with_a_finer_mesh(changes):
    assert solved(changes).edge_stress == pytest.approx(finer(changes, 2.5).edge_stress, rel=0.01)


@pytest.mark.parametrize("kind", ["steady", "sudden-sun"])
def test_no_sun_gives_no_stress_and_no_figure_that_needs_one(kind):
    record = glassfem.solve(plain({"climate.irradiance_w_m2": 0, "analysis.kind": kind})).to_dict()
    (pane,) = record["panes"]
    assert (record["verdict"], pane["edge_stress_mpa"]) == ("pass", pytest.approx(0, abs=1e-6))
    assert (
        pane["checks"]["tsf"]["factor_kpa_per_w_m2"] is pane["checks"]["fracture"]["critical_flaw_mm"] is None
    )


def test_a_hole_among_many_has_the_stress_that_netgens_mesh_gives():
    """The expected value is from a mesh of the same nodes on the edges, filled in by netgen 6.2."""
    centres = [[150 + 100 * (k % 6), 350 + 100 * (k // 6)] for k in range(30)]
    changes = {
        "holes": [{"centre_mm": centre, "diameter_mm": 20} for centre in centres],
        "frame": {"type": "none"},
        "shadow": [{"polygon_mm": [[-50, 480], [850, 520], [850, 620], [-50, 580]]}],
    }
    ours = solved(changes)
    assert ours.edge.loop[ours.edge.stress.argmax()] > 0
    assert ours.edge_stress == pytest.approx(24.065e6, rel=0.005)


def test_too_many_unknowns_are_refused_before_the_solve():
    spots = np.random.default_rng(0).uniform(100, 24_000, (500, 2))
    shadows = [{"polygon_mm": box(x, y, x + 90, y + 90)} for x, y in spots]
    with pytest.raises(glassfem.InputError, match="2,000,000"):
        solved({"width_mm": 25_000, "height_mm": 25_000, "shadow": shadows})
    holes = [{"centre_mm": [100 + k % 25 * 200, 100 + k // 25 * 200], "diameter_mm": 10} for k in range(500)]
    layers = {"glass": [{"thickness_mm": 4, "absorptance": 0.05}] * 12, "cavity": [{"width_mm": 12}] * 11}
    with pytest.raises(glassfem.InputError, match="2,000,000"):
        solved({"width_mm": 6000, "height_mm": 6000, "holes": holes} | layers)
