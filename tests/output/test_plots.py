"""The pictures show the field that was solved."""

import io
import os
import shutil
import subprocess
import time
from dataclasses import replace

import numpy as np
import pytest
import shapely
from helpers import CASES, command, plain
from PIL import Image
from scipy.interpolate import RegularGridInterpolator

import glassfem
from glassfem.analysis.converge import converge
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.pane import Pane
from glassfem.output.fine_fields import FineFields
from glassfem.output.outlines import glass_of
from glassfem.output.perimeter import panels
from glassfem.output.plots.colour_scales import bands_for
from glassfem.output.plots.painter import Painter, View
from glassfem.output.plots.pictures import pictures
from glassfem.output.units import SI


@pytest.fixture(scope="module")
def painter():
    with Painter() as started:
        yield started


@pytest.mark.parametrize("renderer", ["pyvista", "matplotlib"])
def test_each_pixel_has_the_colour_of_its_place(renderer):
    """A field x - 2 y on a triangle, in a window that is off centre and not square."""
    points = np.array([[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]])
    values = points @ [1, -2]
    bands = bands_for(values, "s1", SI)
    with Painter() as painter:
        painter.fell_back = renderer == "matplotlib"
        image = painter.paint(
            View(
                points,
                np.array([[0, 1, 2]]),
                values,
                bands.levels,
                bands.colours,
                (-0.5, 2.5, 0, 1.5),
                (300, 150),
            )
        )
    if painter.fell_back and renderer == "pyvista":
        pytest.skip("there is no OpenGL")
    assert image.shape == (150, 300, 3)
    for x, y in ((0.2, 0.1), (1.4, 0.1), (0.2, 0.7)):
        band = np.searchsorted(bands.levels, x - 2 * y) - 1
        assert image[round(150 - 100 * y), round(100 * x + 50)] == pytest.approx(
            255 * bands.colours[band, :3], abs=2
        )
    assert image[60, 220].tolist() == [255] * 3


def test_stress_colours_are_centred_on_zero():
    bands = bands_for(np.array([-4.0, 12.3]), "sx", SI)
    assert -6 < bands.levels[0] <= -4 and 12.3 <= bands.levels[-1] < 15
    zero = np.searchsorted(bands.levels, 0.0) - 1
    assert bands.levels[zero] == -bands.levels[zero + 1] and bands.colours[zero].min() > 0.95
    (red, _, less_blue, _), (less_red, _, blue, _) = bands.colours[[zero + 2, zero - 2]]
    assert red > less_blue and blue > less_red


@pytest.mark.parametrize("sign", [1, -1])
def test_a_stress_of_one_sign_has_a_scale_from_zero(sign):
    bands = bands_for(sign * np.array([-0.05, 12.3]), "s1", SI)
    assert (sign * bands.levels).min() == 0 and 12.3 <= (sign * bands.levels).max() < 14
    assert (sign * (bands.colours[:, 0] - bands.colours[:, 2]) > 0).all()


@pytest.mark.parametrize("ends", [(27.3, 52.02), (20.0, 40.0), (0.5, 17.0), (20.0, 20.0)])
def test_no_isotherm_runs_along_a_plateau(ends):
    levels = bands_for(np.array(ends), "temperature", SI).levels
    assert levels[0] < ends[0] <= ends[1] < levels[-1]
    assert np.abs(levels[:, None] - ends).min() >= 0.15 * (levels[1] - levels[0])


def test_contours_in_mid_pane_are_those_of_a_much_finer_mesh():
    """Straight triangles between the nodes miss σ1 there by a good part of a band, which is 2 MPa."""
    case = glassfem.load_case(CASES / "shaded-facade.toml")
    own, pane = glassfem.solve(case).panes[0].fields, Pane(case)
    finer = converge(pane, Loads.of(PaneParts(case, pane.outline.polygon)), 2.5).panes[0].fields
    true = FineFields(finer).on_grid(finer, pane.outline.polygon, 141, 221).principal[0].reshape(221, 141)
    true_at = RegularGridInterpolator((np.linspace(0, 2.2, 221), np.linspace(0, 1.4, 141)), true)

    def error(fields):
        centres = fields.points[fields.triangles].mean(axis=1)
        inside = ((centres > (0.35, 0.3)) & (centres < (1.1, 1.5))).all(axis=1)
        drawn = fields.principal[0][fields.triangles].mean(axis=1)
        return np.abs(drawn[inside] - true_at(centres[inside, ::-1])).max()

    assert error(FineFields(own).on_triangles(own)) < 0.15e6 < error(own) / 2


@pytest.mark.parametrize("name", ["shaded-facade", "notched-door"])
def test_fine_fields_give_a_field_back_in_straight_and_curved_cells(name):
    """A quadratic in x and y is a quartic in a curved cell's own coordinates, so the elements hold it."""
    result = glassfem.solve(glassfem.load_case(CASES / f"{name}.toml"))
    fields, glass = result.panes[0].fields, glass_of(result)

    def stress(points):
        x, y = points.T
        return np.array([x * y, x * x - y, y * y])

    fields, fine = replace(fields, stress=stress(fields.points)), FineFields(fields)
    triangles, grid = fine.on_triangles(fields), fine.on_grid(fields, glass, 90, 200)
    assert np.abs(triangles.stress - stress(triangles.points)).max() < 1e-9
    inside = shapely.intersects_xy(glass, *grid.points.T)
    assert np.abs(grid.stress - stress(grid.points))[:, inside].max() < 1e-4
    area = shapely.area(shapely.polygons(triangles.points[triangles.triangles])).sum()
    assert area == pytest.approx(glass.area, rel=1e-5)


def test_the_notched_door_gets_close_ups_and_its_hole_a_panel(painter):
    result = glassfem.solve(glassfem.load_case(CASES / "notched-door.toml"))
    assert "pane1-details.png" in pictures(result, painter, SI, lambda *_: None)
    outline, holes = panels(result, SI)
    assert (holes.length, holes.stretches[0][2]) == (pytest.approx(32 * np.pi, rel=1e-3), "hole 1")
    assert [name for *_, name in outline.stretches][:3] == ["bottom", "right", "top"]
    assert np.nanmax(holes.curves[0].stress) == pytest.approx(result.panes[0].edge_stress / 1e6, rel=2e-4)


def test_a_year_gets_its_map_and_a_moving_day(painter):
    site = {"latitude_deg": 55, "longitude_deg": 0, "winter_c": -5, "summer_c": 25, "azimuth_deg": 180}
    result = glassfem.solve(
        plain(
            {"analysis.kind": "year", "site": site, "width_mm": 400, "height_mm": 400, "reveal.depth_mm": 80}
        )
    )
    drawn = pictures(result, painter, SI, lambda *_: None)
    assert {"pane1-year.png", "pane1-sudden-sun.png"} <= set(drawn)
    assert Image.open(io.BytesIO(drawn["pane1-worst-day.gif"])).n_frames >= 12


@pytest.mark.skipif(not all(map(shutil.which, ("Xvfb", "xdotool"))), reason="needs Xvfb and xdotool")
def test_view_opens_a_window_that_closes_on_q(case_file):
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True
    ) as screen:
        environment = os.environ | {"DISPLAY": ":" + screen.stdout.readline().strip()}
        viewer = subprocess.Popen(command("view", case_file), env=environment)
        try:
            for _ in range(120):
                if viewer.poll() is not None:
                    break
                keys = "search --name glassfem mousemove 300 300 key --window 0 space n q"
                subprocess.run(["xdotool", *keys.split()], env=environment, check=False, capture_output=True)
                time.sleep(0.5)
            assert viewer.poll() == 0
        finally:
            viewer.kill()
            screen.terminate()
