"""The mesh on which the panes bend.

Deflection varies over the whole span and not over 20 mm, as temperature does, so it has a mesh of its own.
That is even in the middle, and has a thin row along the edge, where the thermal tension lies.
"""

import numpy as np
import shapely

from glassfem.analysis.bending.edge_supports import EdgeSupports, size_of
from glassfem.analysis.pane import Pane
from glassfem.arrays import Floats
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.bite import bite_region
from glassfem.meshing.cutting import Subdivision
from glassfem.meshing.grading import TURN
from glassfem.meshing.grid import grid

# At fineness 1, as shares of the pane's size: the row along the edge, the longest side of a cell, and the
# sides where the stress gathers, at an obtuse corner or the end of a support.
_FIRST_ROW, _LARGEST, _AT_CORNERS = 0.05, 0.3, 0.008
# Sides grow by this times their distance from the edge.
_GROWTH = 1.0
# A very long pane has at most about this many cells along it.
_MOST_ALONG = 50


def _axis(length: float, first: float, largest: float, growth: float) -> Floats:
    """Grid lines that are symmetric about the middle, with steps that grow from `first` to `largest`."""
    distance = np.linspace(0.0, np.sqrt(length / 2), 200) ** 2
    sizes = np.minimum(first + growth * distance, largest)
    cells = np.append(0.0, np.cumsum(np.diff(distance) / sizes[1:]))
    half = np.interp(np.linspace(0.0, cells[-1], max(int(np.ceil(cells[-1] - 0.2)), 2) + 1), cells, distance)
    return np.concatenate([half[:-1], length - half[::-1]])


def plate_mesh(pane: Pane, supports: EdgeSupports, fineness: float) -> BaseMesh:
    """The mesh, with all its sizes divided by `fineness`."""
    outline, size = pane.outline, size_of(pane.outline)
    first = _FIRST_ROW * size / fineness
    largest = max(_LARGEST * size, max(outline.width, outline.height) / _MOST_ALONG) / fineness
    if outline.is_rectangle:
        # Along a narrow pane the shape changes slowly, so its cells may be up to twice as long as wide.
        x, y = (
            _axis(side, first, largest * np.clip(side / size, 1, 4) ** 0.5, _GROWTH / fineness)
            for side in (outline.width, outline.height)
        )
        mesh = Subdivision(grid(x, y))
    elif outline.mesh is not None:
        mesh, edge = Subdivision(outline.mesh), outline.polygon.exterior
        mesh.refine_along_lines(
            lambda points: shapely.distance(edge, shapely.points(points)), 2 * first, largest
        )
    else:
        from glassfem.meshing.mesher import Sizes, mesh_outline

        row = bite_region(outline, outline.polygon.exterior, first)
        mesh = Subdivision(mesh_outline(outline, row, Sizes(0.8 * largest, turn=TURN / fineness)))
    points = np.vstack([supports.rough_points, pane.supports.clamped])
    mesh.refine_at_spots(
        np.insert(points, 2, _AT_CORNERS * size / fineness, axis=1), 1.5 * _GROWTH / fineness
    )
    return mesh.mesh()
