"""The contours that the page is sent, against those traced in full on the same grid."""

import re
from pathlib import Path

import contourpy
import numpy as np
import pytest
import shapely

import glassfem
from glassfem.output.fine_fields import FineFields
from glassfem.output.outlines import glass_of
from glassfem.output.plots.colour_scales import pane_bands, values_of
from glassfem.output.units import SYSTEMS
from glassfem.web.drawings import contours

CASES = Path(__file__).parents[2] / "cases"


@pytest.mark.parametrize("name", ["door", "notched-door"])
def test_contours_with_fewer_points_stray_by_no_more_than_can_be_seen(name):
    result, units = glassfem.solve(glassfem.load_case(CASES / f"{name}.toml")), SYSTEMS["si"]
    fields, glass = result.panes[0].fields, glass_of(result)
    bands = pane_bands(fields, "s1", result.mesh.left_out, units)
    sent = contours(fields, "s1", bands, glass, units)
    grid = FineFields(fields).on_grid(fields, glass, sent["columns"], sent["rows"])
    x, y = 1e3 * grid.points.T.reshape(2, sent["rows"], -1)
    tracer = contourpy.contour_generator(x, y, values_of(grid, "s1", units).reshape(x.shape))
    # The tolerance in millimetres, and then the rounding of both coordinates to a tenth.
    allowed = 1e-4 * min(x.max(), y.max()) + 0.071
    assert any(sent["paths"][1:])
    for level, path in zip(bands.levels[1:-1], sent["paths"][1:], strict=True):
        rings = [np.array(ring.split(), dtype=float).reshape(-1, 2) for ring in re.findall("M(.*?)Z", path)]
        drawn = shapely.MultiLineString(rings)
        for line in tracer.lines(level):
            assert shapely.distance(drawn, shapely.points(line)).max() < allowed
