"""The graded grid of a rectangle.

Along each axis, grid lines pass through given marks, such as the bite and the borders of shadows. The steps
grow geometrically away from the marks, and each box of the grid is halved into two triangles.

The grid's cells are long and thin along the edges, so for the same accuracy it has from a half to a third of
the mesher's unknowns, and the solve is two to three times as quick.
"""

import numpy as np

from glassfem.arrays import Floats
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.meshing.budget import WHOLE, Budget
from glassfem.meshing.cutting import ON_LINE

# The most by which a step exceeds the one before it, at fineness 1.
RATIO = 3.2


def graded_axis(marks: Floats, fineness: float) -> Floats:
    """Grid coordinates through every mark (position, size), in steps that grow away from the marks.

    The wanted step goes as a mark's size plus the distance from it. Between two marks the points divide
    ∫ dx / step evenly, so successive steps differ by a factor of about RATIO^(1 / fineness) at most.
    """
    marks = marks[np.argsort(marks[:, 0], kind="stable")]
    positions = marks[np.append(True, np.diff(marks[:, 0]) > ON_LINE), 0]
    positions[-1] = marks[-1, 0]
    sizes = (marks[:, 1] + np.abs(positions[:, None] - marks[:, 0])).min(axis=1)
    axis = [positions[:1]]
    for low, high, first, last in zip(positions, positions[1:], sizes, sizes[1:], strict=False):
        widest = (first + last + high - low) / 2
        rising, falling = np.log(widest / first), np.log(widest / last)
        count = max(1, int(np.ceil(fineness * (rising + falling) / np.log(RATIO) - 0.2)))
        steps = np.arange(1, count) * (rising + falling) / count
        from_high = high - last * np.expm1(rising + falling - steps)
        axis += [np.where(steps <= rising, low + first * np.expm1(steps), from_high), np.array([high])]
    return np.concatenate(axis)


def grid(x: Floats, y: Floats, budget: Budget = WHOLE) -> BaseMesh:
    """Two triangles in each box of the grid, their diagonals mirrored about the middle lines."""
    budget.require(2 * (len(x) - 1) * (len(y) - 1))
    index = np.arange(len(x) * len(y)).reshape(len(x), len(y))
    a, b, c, d = (
        corner.ravel() for corner in (index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:])
    )
    points = np.column_stack([np.repeat(x, len(y)), np.tile(y, len(x))])
    from_middle = points[a] + points[c] - points[0] - points[-1]
    rising = from_middle.prod(axis=1) > 0
    halves = np.where(rising, [[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]])
    return BaseMesh(points, np.concatenate(halves, axis=1).T, None)
