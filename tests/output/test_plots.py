"""The pictures show the field that was solved."""

import io
import os
import shutil
import subprocess
import time

import numpy as np
import pytest
from helpers import CASES, command, plain
from PIL import Image

import glassfem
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
    bands = bands_for(np.array([-1.0, 12.3]), "sx", SI)
    assert bands.levels == pytest.approx(-bands.levels[::-1])
    assert bands.levels[-1] >= 12.3 and bands.colours[len(bands.colours) // 2].min() > 0.95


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
