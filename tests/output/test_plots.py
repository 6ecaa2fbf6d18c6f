"""The pictures show the field that was solved."""

import io
import os
import shutil
import subprocess
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import shapely
from helpers import CASES, command, double_unit, plain
from PIL import Image
from scipy.interpolate import RegularGridInterpolator

import glassfem
from glassfem.analysis.converge import converge
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.pane import Pane
from glassfem.analysis.run import solve_sharing
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.analysis.year.worst_day import worst_days
from glassfem.output.fine_fields import FineFields
from glassfem.output.outlines import glass_of
from glassfem.output.perimeter import panels
from glassfem.output.plots.animation import day_animation
from glassfem.output.plots.colour_scales import bands_for, values_of
from glassfem.output.plots.figures import DPI
from glassfem.output.plots.painter import Painter
from glassfem.output.plots.pictures import PendingPictures, pictures
from glassfem.output.plots.render import paint_without_opengl
from glassfem.output.plots.sheet_figure import contour_pngs
from glassfem.output.plots.sheets import ContourSet, FieldPlot, PlotSheet, Viewport
from glassfem.output.units import SI


@pytest.fixture(scope="module")
def painter():
    with Painter() as started:
        yield started


@pytest.fixture(scope="module")
def year():
    """A small double unit whose reveal casts a moving shadow."""
    site = {"latitude_deg": 55, "longitude_deg": 0, "winter_c": -5, "summer_c": 25, "azimuth_deg": 180}
    changes = {
        "analysis.kind": "year",
        "site": site,
        "width_mm": 400,
        "height_mm": 400,
        "reveal.depth_mm": 80,
    }
    return glassfem.solve(plain(changes | double_unit()))


def pixels_of(file):
    return np.asarray(Image.open(io.BytesIO(file)).convert("RGB"))


def triangle_plots(*signs):
    """The fields ±(x - 2 y) on a triangle, in a window that is off centre and not square.

    The image has 300 by 150 pixels, and its top left is at the pixel (100, 80) of the sheet.
    """
    points = np.array([[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]])
    viewport = Viewport(tuple(np.array([100, 70, 300, 150]) / DPI), (-0.5, 2.5, 0, 1.5), [])
    sheet = PlotSheet((550 / DPI, 300 / DPI), [viewport], (4.0, 0.5, 0.16, 1.5), "m", 1.0)
    fields = {f"{sign}.png": sign * points @ [1, -2] for sign in signs}
    plots = [FieldPlot(name, name, bands_for(values, "s1", SI), [values]) for name, values in fields.items()]
    return ContourSet(sheet, points, np.array([[0, 1, 2]]), plots)


@pytest.mark.parametrize("renderer", ["pyvista", "matplotlib"])
def test_each_pixel_has_the_colour_of_its_place(painter, renderer):
    contours = triangle_plots(1, -1)
    files = painter.submit(contours).result() if renderer == "pyvista" else None
    if renderer == "pyvista" and files is None:
        pytest.skip("there is no OpenGL")
    files = files or contour_pngs(contours, paint_without_opengl)
    for sign, plot in zip((1, -1), contours.plots, strict=True):
        image = pixels_of(files[plot.file_name])[80:230, 100:400]
        for x, y in ((0.25, 0.1), (1.4, 0.1), (0.25, 0.7)):
            band = np.searchsorted(plot.bands.levels, sign * (x - 2 * y)) - 1
            assert image[round(150 - 100 * y), round(100 * x + 50)] == pytest.approx(
                255 * plot.bands.colours[band, :3], abs=2
            )
        assert image[60, 220].tolist() == [255] * 3


def test_a_close_up_inside_one_triangle_is_filled(painter):
    """No corner of the triangle is in the window, and each lies beyond another side."""
    whole = triangle_plots(1)
    close = replace(whole.sheet.viewports[0], window=(0.3, 0.6, 0.1, 0.25))
    files = painter.submit(replace(whole, sheet=replace(whole.sheet, viewports=[close]))).result()
    if painter.submit(whole).result() is None:
        pytest.skip("there is no OpenGL")
    assert (pixels_of(files["1.png"])[83:227, 103:397] != 255).any(axis=2).all()


def test_a_plot_keeps_nothing_of_the_one_before_it_on_the_sheet():
    second, alone = (contour_pngs(triangle_plots(*signs), paint_without_opengl) for signs in ((-30, 1), (1,)))
    assert second["1.png"] == alone["1.png"]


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
    x, y = np.linspace(-0.05, 1.5, 120), np.linspace(2.3, -0.05, 150)
    on_glass, sample = fine.grid_sampler(glass, x, y)
    assert np.array_equal(on_glass, shapely.intersects_xy(glass, *np.meshgrid(x, y)))
    assert np.abs(sample(fields).stress - stress(np.stack(np.meshgrid(x, y), 2)[on_glass])).max() < 1e-4
    area = shapely.area(shapely.polygons(triangles.points[triangles.triangles])).sum()
    assert area == pytest.approx(glass.area, rel=1e-5)


def test_the_notched_door_gets_close_ups_and_its_hole_a_panel(painter):
    result = glassfem.solve(glassfem.load_case(CASES / "notched-door.toml"))
    assert "pane1-details.png" in pictures(result, painter, SI, lambda *_: None)
    outline, holes = panels(result, SI)
    assert (holes.length, holes.stretches[0][2]) == (pytest.approx(32 * np.pi, rel=1e-3), "hole 1")
    assert [name for *_, name in outline.stretches][:3] == ["bottom", "right", "top"]
    assert np.nanmax(holes.curves[0].stress) == pytest.approx(result.panes[0].edge_stress / 1e6, rel=2e-4)


def test_a_year_gets_its_map_and_a_moving_day(painter, year):
    drawn = pictures(year, painter, SI, lambda *_: None)
    assert {"pane1-year.png", "pane1-sudden-sun.png", "pane2-worst-day.gif"} <= set(drawn)
    assert Image.open(io.BytesIO(drawn["pane1-worst-day.gif"])).n_frames >= 12


def test_each_panes_worst_day_peaks_as_its_year_does(year):
    days = dict(worst_days(year))
    for index, pane in enumerate(year.panes):
        day, worst = days[index], pane.year.worst
        assert day.edge_stress[day.seconds == worst.seconds] == pytest.approx(pane.edge_stress, rel=0.03)
        assert worst.label in [snapshot.label for snapshot in day.snapshots]


def test_the_worst_day_is_the_same_with_the_work_of_the_solve(year, monkeypatch):
    afresh, shared = next(worst_days(year))[1], SharedWork()
    solve_sharing(year.case, shared)
    monkeypatch.delattr("glassfem.analysis.year.year_model.weather_of")
    assert np.array_equal(next(worst_days(year, shared))[1].edge_stress, afresh.edge_stress)


def test_an_animation_has_the_colours_of_its_temperatures_on_white(year):
    index, day = next(worst_days(year))
    number = [snapshot.label for snapshot in day.snapshots].index(year.panes[index].year.worst.label)
    animation = Image.open(io.BytesIO(day_animation(year, index, day, SI)))
    animation.seek(number)
    frame, fields = np.asarray(animation.convert("RGB")), day.snapshots[number].fields
    all_day = np.array([values_of(snapshot.fields, "temperature", SI) for snapshot in day.snapshots])
    bands = bands_for(all_day, "temperature", SI)
    # The view is 2.6 inches square, 0.8 from the left and 2.4 from the bottom, and spans -8 to 408 mm.
    columns, rows = (((fields.points + 0.008) / 0.416 * 2.6 + (0.8, 2.4)) * DPI).astype(int).T
    shown = frame[len(frame) - 1 - rows, columns]
    true = np.rint(255 * bands.colours[np.digitize(all_day[number], bands.levels) - 1, :3])
    # The others lie under a line, or within a pixel of a contour.
    assert (shown == true).all(axis=1)[(abs(fields.points - 0.2) < 0.195).all(axis=1)].mean() > 0.8
    assert frame[0, 0].tolist() == [255] * 3


def test_either_process_draws_the_same_charts_and_a_lost_painter_loses_none(painter, year):
    """A job that ends its process stands for VTK's abort."""
    pending = PendingPictures(year, painter, SI)
    painter.submit(dict).result()
    by_painter = pending.collect(lambda *_: None)
    with Painter() as lost:
        assert lost.submit(partial(os._exit, 1)).result() is None
        here = pictures(year, lost, SI, lambda *_: None)
    assert lost.fell_back and set(here) == set(by_painter)
    for name in ("edge-stress.png", "pane2-year.png", "pane1-worst-day.gif"):
        assert np.array_equal(pixels_of(here[name]), pixels_of(by_painter[name]))


def test_a_job_that_fails_or_cannot_be_sent_leaves_the_painter_at_work(painter):
    if painter.submit(dict).result() is None:
        pytest.skip("there is no OpenGL")
    assert painter.submit(partial(int, "no number")).result() is None
    assert painter.submit(lambda: {"a.png": b""}).result() is None
    assert painter.submit(partial(dict, a=b"1")).result() == {"a": b"1"}


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_an_interruption_ends_a_busy_painters_process():
    with pytest.raises(KeyboardInterrupt), Painter() as painter:
        if (process := painter.submit(os.getpid).result()) is None:
            pytest.skip("there is no OpenGL")
        jobs = [painter.submit(partial(time.sleep, 600)) for _ in range(2)]
        raise KeyboardInterrupt
    assert all(job.done() for job in jobs)
    with pytest.raises(ProcessLookupError):
        os.kill(process, 0)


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
