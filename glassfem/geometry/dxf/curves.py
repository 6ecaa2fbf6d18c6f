"""One DXF curve, placed by a matrix, as a stroke: rows of (x, y, bulge) in metres.

Importing this module imports ezdxf.
"""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.math import BSpline, closed_uniform_bspline

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.geometry.biarcs import fit_arcs
from glassfem.geometry.contours import GAP
from glassfem.geometry.dxf.blocks import plane_matrix, transformed
from glassfem.geometry.loop import LONGEST_SIDE, Loop, direction, norm, place

CURVES = {"LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "ELLIPSE", "SPLINE"}
_SPLINE_FRAME_VERTEX = 16
# An arc whose plane slopes by more than this (rad) is not flat.
_SLOPE = 5e-5

Points = Callable[[list[float]], Iterable[Any]]
"""The points (x, y, z) of a curve at these parameters."""


def is_curve(entity: Any) -> bool:
    """Whether `stroke_of` reads this entity. A POLYLINE may also be a surface."""
    kind = entity.dxftype()
    return kind in CURVES and (kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline)


def stroke_of(entity: Any, matrix: Floats) -> Floats:
    """The curve under a 4 by 4 matrix that gives metres. Lines and circular arcs stay exact."""
    kind = entity.dxftype()
    if kind == "LINE":
        return np.column_stack([_flat(matrix, [entity.dxf.start, entity.dxf.end]), np.zeros(2)])
    if kind == "ELLIPSE":
        ellipse = entity.construction_tool()
        return _fitted(matrix, ellipse.vertices, ellipse.start_param + np.linspace(0, ellipse.param_span, 5))
    if kind == "SPLINE":
        return _fitted(matrix, *_spline(entity))
    points, bulges = _arc(entity) if kind in ("ARC", "CIRCLE") else _polyline(entity)
    return _placed(matrix @ plane_matrix(entity), np.array(points).reshape(-1, 3), np.array(bulges))


def is_closed_by_its_flag_alone(entity: Any) -> bool:
    """Whether this is a spline that is marked closed, though its control points and knots leave it open."""
    if entity.dxftype() != "SPLINE" or not entity.closed or not entity.control_point_count():
        return False
    if entity.knot_count() not in (0, entity.control_point_count() + entity.dxf.degree + 1):
        return True
    spline = entity.construction_tool()
    first, last = spline.points(_knots(spline)[[0, -1]].tolist())
    return bool(first.distance(last) > 1e-4 * np.ptp(np.array(entity.control_points), axis=0).max())


def _arc(entity: Any) -> tuple[list[Any], list[float]]:
    start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if entity.dxftype() == "ARC" else (0, 360)
    sweep = np.radians((end - start) % 360 or (0 if end == start else 360))
    halves = 2 if sweep > 1.5 * np.pi else 1
    angles = np.radians(start) + np.linspace(0, sweep, halves + 1)
    x, y, z = entity.dxf.center
    points = [(x + dx, y + dy, z) for dx, dy in abs(entity.dxf.radius) * direction(angles)]
    return points, [np.tan(sweep / halves / 4)] * len(points)


def _polyline(entity: Any) -> tuple[list[Any], list[float]]:
    if entity.dxftype() == "LWPOLYLINE":
        points = [(x, y, entity.dxf.elevation) for x, y in entity.get_points("xy")]
        bulges = [bulge for (bulge,) in entity.get_points("b")]
    else:
        vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX]
        points, bulges = [vertex.location.xyz for vertex in vertices], [vertex.bulge for vertex in vertices]
    return (points + points[:1], bulges + bulges[:1]) if entity.is_closed else (points, bulges)


def _spline(entity: Any) -> tuple[Points, Floats]:
    """A spline's points, and the parameters between which it is smooth."""
    if entity.closed and not entity.control_point_count():
        fit = np.array(entity.fit_points)
        is_closed_by_tangents = entity.dxf.hasattr("start_tangent") and np.allclose(fit[0], fit[-1], rtol=0)
        if not is_closed_by_tangents:
            return _periodic(fit)
    if is_closed_by_its_flag_alone(entity):
        weights = list(entity.weights) or None
        spline = closed_uniform_bspline(list(entity.control_points), entity.dxf.degree + 1, weights)
    else:
        spline = entity.construction_tool()
    return spline.points, _knots(spline)


def _knots(spline: BSpline) -> Floats:
    return np.unique(spline.knots()[spline.degree : spline.count + 1])


def _periodic(fit: Floats) -> tuple[Points, Floats]:
    """The smooth closed cubic through fit points, with the chord length as its parameter."""
    from scipy.interpolate import CubicSpline

    chords = np.linalg.norm(np.roll(fit, -1, axis=0) - fit, axis=1)
    distinct = chords > 1e-9 * chords.max()
    knots = np.append(0.0, np.cumsum(chords[distinct]))
    return CubicSpline(knots, np.vstack([fit[distinct], fit[distinct][:1]]), bc_type="periodic"), knots


def _placed(matrix: Floats, points: Floats, bulges: Floats) -> Floats:
    """Lines and arcs in their own plane, under a matrix. Stretched arcs are ellipses, and are fitted."""
    xy = _flat(matrix, points)
    if not bulges[:-1].any():
        return np.column_stack([xy, bulges])
    plane = matrix[:2, :2]
    most, least = np.linalg.svd(plane, compute_uv=False)
    if np.abs(matrix[2, :2]).max() > _SLOPE * most:
        raise _not_flat(xy[0])
    if most - least <= 1e-9 * most:
        # In a mirror, arcs turn the other way.
        return np.column_stack([xy, np.sign(np.linalg.det(plane)) * bulges])
    rows: list[Floats] = []
    for index, (start, end) in enumerate(pairwise(points)):
        if bulges[index] and norm(end - start) > 0:
            rows.extend(_stretched_arc(matrix, start, end, bulges[index])[:-1])
        else:
            rows.append(np.append(xy[index], 0.0))
    return np.array([*rows, np.append(xy[-1], 0.0)])


def _stretched_arc(matrix: Floats, start: Floats, end: Floats, bulge: float) -> Floats:
    arc = Loop(np.array([start[:2], end[:2]]), np.array([bulge, 0.0]))

    def points(stations: list[float]) -> Floats:
        return np.column_stack([arc.at(np.array(stations)), np.full(len(stations), start[2])])

    return _fitted(matrix, points, np.linspace(0, arc.lengths[0], 3))


def _fitted(matrix: Floats, points: Points, breaks: Floats) -> Floats:
    def curve(parameters: Floats) -> Floats:
        xy = _flat(matrix, points(parameters.clip(breaks[0], breaks[-1]).tolist()))
        if np.ptp(xy, axis=0).max() > LONGEST_SIDE:
            raise InputError(
                f"The curve at {place(xy[0])} is over the limit of {LONGEST_SIDE:g} m. Check the units."
            )
        return xy

    return fit_arcs(curve, breaks.tolist())


def _flat(matrix: Floats, points: Iterable[Any]) -> Floats:
    """The x and y of points under a matrix. They must all be at one z."""
    xyz = transformed(matrix, points)
    if len(xyz) and np.ptp(xyz[:, 2]) > GAP:
        raise _not_flat(xyz[0, :2])
    return xyz[:, :2]


def _not_flat(point: Floats) -> InputError:
    return InputError(
        f"The curve at {place(point)} is not parallel to the x-y plane. Lay the pane flat in that plane."
    )
