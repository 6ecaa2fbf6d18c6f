"""Cases with hundreds of shadows, patches, holes or corners, for the limits' benchmark and tests."""

import numpy as np


def unit(panes=1, side=3000):
    """A square unit in a heat sink, to which the others add."""
    return {
        "pane": {"width_mm": side, "height_mm": side},
        "glass": [{"name": "clear", "thickness_mm": 6}] * panes,
        "cavity": [{"width_mm": 12}] * (panes - 1),
        "frame": {"type": "heat-sink", "bite_mm": 12},
    }


def shadows(polygons, side=3000):
    return unit(side=side) | {"shadow": [{"polygon_mm": polygon} for polygon in polygons]}


def patches(polygons):
    """Films that all differ, so that each overlap needs a balance of its own."""
    films = [
        {"polygon_mm": polygon, "surface": 1, "transmittance": 0.5 + index / 2000}
        for index, polygon in enumerate(polygons)
    ]
    return unit() | {"patch": films}


def _strip(foot, head, width, side):
    return [[foot, 0], [foot + width, 0], [head + width, side], [head, side]]


def parallel(count, side=3000):
    feet = np.arange(count) * side / count - side / 6
    return [_strip(foot, foot + 0.3 * side, side / count / 2, side) for foot in feet.tolist()]


def crossing(count, side=3000):
    ends = np.random.default_rng(0).uniform(0, side, (count, 2)).round(2).tolist()
    strips = [_strip(foot, head, 1.5, side) for foot, head in ends]
    return [[point[::-1] for point in strip] if index % 2 else strip for index, strip in enumerate(strips)]


def lattice(count, side=3000):
    places = ((np.arange(count // 2) + 0.5) * side / (count // 2)).tolist()
    strips = [_strip(place, place, 1.5, side) for place in places]
    return strips + [[point[::-1] for point in strip] for strip in strips]


def _ring(points, radius):
    angles = (np.arange(points) + 0.5) * 2 * np.pi / points
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def discs(count, points, radius=40, side=3000):
    centres = np.random.default_rng(0).uniform(0, side, (count, 1, 2))
    return (centres + _ring(points, radius)).round(2).tolist()


def holes(count, diameter, panes=1, side=3000, corners=0):
    """Holes in rows: round, or with this many corners."""
    tables, across = unit(panes, side), int(np.ceil(np.sqrt(count)))
    centres = (np.column_stack(np.divmod(np.arange(count), across)) + 1) * side / (across + 1)
    tables["pane"]["holes"] = [
        {"outline_mm": (centre + _ring(corners, diameter / 2)).round(3).tolist()}
        if corners
        else {"centre_mm": centre.tolist(), "diameter_mm": diameter}
        for centre in centres
    ]
    return tables


def toothed(points, depth=10, side=3000):
    outline = _ring(points, side / 2 - depth * (np.arange(points)[:, None] % 2)).round(2)
    return unit() | {"pane": {"outline_mm": (outline - outline.min(axis=0)).round(2).tolist()}}
