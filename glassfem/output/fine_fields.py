"""A pane's fields as they are drawn: sampled finely from the elements' own polynomials.

Cells in mid-pane are large and often long and thin. Straight triangles between their nodes would give ragged
contours, the more so for σ1, which is not linear in the stress. So the three components of stress are
interpolated at the elements' full order, and σ1 is taken afterwards. Nothing is smoothed.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely
from PIL import Image, ImageDraw

from glassfem.analysis.results.pane import Fields
from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.space import Space, sampling, shape_values, space_with_nodes, subdivision

# A fine mesh has about this many triangles, and each side of a cell has at most this many parts.
_TRIANGLES, _MOST_PARTS = 150_000, 16
_NO_TRIANGLES = np.zeros((0, 3), dtype=np.intp)


class FineFields:
    """Samples the temperature and the stress of any fields that are on the same mesh as `fields`.

    The samples are `Fields` for drawing, which have neither cells nor displacements.
    """

    def __init__(self, fields: Fields) -> None:
        order = math.isqrt(len(fields.triangles) // len(fields.cells))
        self._space: Space = space_with_nodes(fields.points, fields.cells, order)

    def on_triangles(self, fields: Fields, count: int = _TRIANGLES) -> Fields:
        """The fields on about `count` small triangles, which follow the edges and every cell."""
        space = self._space
        parts = int(np.clip(math.sqrt(count / len(space.dofs)), space.order, _MOST_PARTS))
        local, pattern = subdivision(parts)
        functions = shape_values(space.order, local)
        points = (functions @ space.points[space.dofs]).reshape(-1, 2)
        firsts = len(local) * np.arange(len(space.dofs))[:, None, None]
        values = (functions @ self._by_cell(fields)).reshape(-1, 4).T
        return _sampled(fields, points, (firsts + pattern).reshape(-1, 3), values)

    def on_grid(self, fields: Fields, glass: shapely.Polygon, columns: int, rows: int) -> Fields:
        """The fields on an even grid over the bounding box of the `glass`, row by row from the bottom.

        A point off the glass has the values of the nearest point on it.
        """
        width, height = glass.bounds[2:]
        x, y = np.linspace(0, width, columns), np.linspace(0, height, rows)
        points, cells, local, on_glass = self._located(glass, x, y)
        sampled = self._sampler(cells, local)(fields).reshape(4, rows, columns)
        values = _filled(sampled, on_glass.reshape(rows, columns)).reshape(4, -1)
        return _sampled(fields, points, _NO_TRIANGLES, values)

    def grid_sampler(
        self, glass: shapely.Polygon, x: Floats, y: Floats
    ) -> tuple[Bools, Callable[[Fields], Fields]]:
        """For many fields on one grid, whose columns and rows are evenly spaced at `x` and `y` (m).

        Gives which points (rows, columns) are on the `glass`, and a function that samples fields at those.
        """
        points, cells, local, on_glass = self._located(glass, x, y)
        points, values_of = points[on_glass], self._sampler(cells[on_glass], local[on_glass])

        def sample(fields: Fields) -> Fields:
            return _sampled(fields, points, _NO_TRIANGLES, values_of(fields))

        return on_glass.reshape(len(y), len(x)), sample

    def _located(self, glass: shapely.Polygon, x: Floats, y: Floats) -> tuple[Floats, Ints, Floats, Bools]:
        """An even grid's points, their cells, their local coordinates, and whether they are on the glass."""
        points, cells = np.stack(np.meshgrid(x, y), 2).reshape(-1, 2), self._nearby_cells(x, y).ravel()
        # Most points lie in the straight cell that was painted there. Only the others need a search.
        local, on_glass = self._in_straight_cells(cells, points)
        others = np.flatnonzero(~on_glass)
        shapely.prepare(glass)
        others = others[shapely.intersects_xy(glass, *points[others].T)]
        walked = self._space.domain.walk(cells[others], points[others])
        cells[others], local[others], on_glass[others] = walked.cells, walked.local, True
        return points, cells, local, on_glass

    def _in_straight_cells(self, cells: Ints, points: Floats) -> tuple[Floats, Bools]:
        """Each point's local coordinates, and whether they hold: its cell is straight, and it lies in it."""
        local = self._space.domain.as_if_straight(cells, points)
        along, across = local.T
        inside = (np.minimum(along, across) > -1e-9) & (along + across < 1 + 1e-9)
        return local, inside & self._space.domain.straight[cells]

    def _sampler(self, cells: Ints, local: Floats) -> Callable[[Fields], Floats]:
        """The function that gives the temperature, σxx, σyy and σxy at places in the cells: (4, places)."""
        space = self._space
        nodes = space.dofs.astype(np.int32).take(cells, axis=0)
        matrix = sampling(shape_values(space.order, local), nodes, space.size)
        return lambda fields: np.array([matrix @ each for each in (fields.temperature, *fields.stress)])

    def _by_cell(self, fields: Fields) -> Floats:
        """The temperature, σxx, σyy and σxy at each cell's nodes: (cells, nodes, 4)."""
        return np.vstack([fields.temperature, fields.stress]).T[self._space.dofs]

    def _nearby_cells(self, x: Floats, y: Floats) -> Ints:
        """For each point of a grid, the cell that it is in or one close by, found by painting the cells."""
        image = Image.new("I", (len(x), len(y)), -1)
        pen = ImageDraw.Draw(image)
        first, spacing = (x[0], y[0]), (x[1] - x[0], y[1] - y[0])
        rims = (self._space.domain.nodes[:, [0, 3, 1, 4, 2, 5]] - first) / spacing + 0.5
        for cell, rim in enumerate(rims.reshape(len(rims), -1).tolist()):
            pen.polygon(rim, fill=cell)
        cells = np.asarray(image).astype(np.intp)
        return _filled(cells, cells >= 0)


def _sampled(fields: Fields, points: Floats, triangles: Ints, values: Floats) -> Fields:
    """Fields with these values, but with no temperature outside the range that the result reports."""
    return replace(
        fields,
        points=points,
        triangles=triangles,
        cells=triangles[:0],
        temperature=values[0].clip(fields.temperature.min(), fields.temperature.max()),
        stress=values[1:],
        displacement=points[:0],
    )


def _filled(values: np.ndarray, known: Bools) -> np.ndarray:
    """The values (..., rows, columns), with the nearest known one in place of each of the others."""
    if known.all():
        return values
    # It takes a tenth of a second to import, and contour plots do not need it.
    from scipy import ndimage

    rows, columns = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
    return values[..., rows, columns]
