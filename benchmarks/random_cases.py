"""Seeded random cases across what the case file allows, for the accuracy benchmark and the property tests."""

import numpy as np

GLASSES = ("clear", "grey", "bronze", "green", "solar-control", "low-e")


def _between(rng, low, high):
    """Evenly spread in its logarithm."""
    return round(float(np.exp(rng.uniform(np.log(low), np.log(high)))), 2)


def _pick(rng, *options):
    return options[rng.integers(len(options))]


def _shape(rng, kind, width, height):
    corners = [[0, 0], [width, 0], [width, height], [0, height]]
    small = min(width, height)
    if kind == "round":
        return {"diameter_mm": width}
    if kind == "gable":
        eaves = height * rng.uniform(0.3, 0.8)
        ridge = [width * rng.uniform(0.2, 0.8), height]
        return {"outline_mm": [*corners[:2], [width, eaves], ridge, [0, eaves]]}
    if kind == "arch":
        rise = min(width / 2, height / 2) * rng.uniform(0.3, 1.0)
        outline = [*corners[:2], [width, height - rise], [0, height - rise]]
        return {"outline_mm": outline, "arcs": [{"from_point": 3, "rise_mm": rise}]}
    if kind == "notch":
        deep, low = small * rng.uniform(0.06, 0.2), height * rng.uniform(0.2, 0.6)
        high, radius = low + small * rng.uniform(0.1, 0.25), deep * rng.uniform(0.1, 0.4) / 2
        return {"outline_mm": [*corners, [0, high], [deep, high, radius], [deep, low, radius], [0, low]]}
    pane = {"width_mm": width, "height_mm": height}
    if kind == "hole":
        diameter = _between(rng, 10, small / 5)
        centre = [width - 30 - diameter * rng.uniform(0.7, 2.0), height * rng.uniform(0.3, 0.7)]
        pane["holes"] = [{"centre_mm": centre, "diameter_mm": diameter}]
    return pane


def _area(rng, width, height):
    x, y = (rng.uniform(0.03, 0.97, 2) * side for side in (width, height))
    points = _pick(
        rng,
        [[0, y[0]], [width, y[0]], [width, height], [0, height]],
        [[0, y[0]], [width, y[1]], [width, height], [0, height]],
        [[0, 0], [x[0], 0], [x[0], y[0]], [width, y[0]], [width, height], [0, height]],
        [[x[0], 0], [width, 0], [width, y[0]]],
        [[0, height], [x[0], y[0]], [width, height]],
        [[x[0], 0], [x[0] + 80, 0], [x[1] + 80, height], [x[1], height]],
        [[x.min(), y.min()], [x.max() + 20, y.min()], [x.max() + 20, y.max() + 20], [x.min(), y.max() + 20]],
    )
    return np.round(points, 1).tolist()


def random_case(seed, rectangle=False):
    """The tables of a case, for `parse_case`."""
    rng = np.random.default_rng(seed)
    kind = (
        "rectangle"
        if rectangle or rng.random() < 0.6
        else _pick(rng, "round", "gable", "arch", "notch", "hole")
    )
    width, height = round(_between(rng, 400, 3200)), round(_between(rng, 500, 4000))
    height, panes = width if kind == "round" else height, _pick(rng, 1, 1, 1, 2, 2, 3)
    irradiance = rng.uniform(300, 1000)
    frame = {
        "type": _pick(rng, "heat-sink", "heat-sink", "conventional", "conventional", "insulated", "none")
    }
    if frame["type"] != "none":
        frame["bite_mm"] = _between(rng, 4, 40)
        if rng.random() < 0.2:
            frame["edges"] = _pick(rng, ["top", "bottom"], ["bottom"], ["left", "right", "top"])
    if frame["type"] == "conventional" and rng.random() < 0.5:
        frame["conductance_w_m2k"] = _between(rng, 10, 300)
    steady = frame["type"] != "insulated" and rng.random() < 0.5
    tables = {
        "pane": _shape(rng, kind, width, height),
        "glass": [
            {"name": _pick(rng, *GLASSES), "thickness_mm": _pick(rng, 3, 4, 6, 8, 12, 19)}
            for _ in range(panes)
        ],
        "cavity": [
            {
                "width_mm": _pick(rng, 8, 12, 16),
                "gas": "argon",
                **_pick(rng, {"spacer": "aluminium"}, {"spacer": "warm-edge"}, {"spacer_w_mk": 0}),
            }
            for _ in range(panes - 1)
        ],
        "climate": {
            "outdoor_c": rng.uniform(-20, 35),
            "irradiance_w_m2": irradiance,
            "diffuse_w_m2": irradiance * rng.uniform(0, 0.25),
            "wind_m_s": _pick(rng, 0, 1, 3, 8),
        },
        "frame": frame,
        "shadow": [
            {"polygon_mm": _area(rng, width, height)}
            for _ in range(_pick(rng, int(frame["type"] == "none"), 1, 1, 2))
        ],
        "analysis": {"kind": "steady" if steady else "sudden-sun"},
    }
    extra = rng.random()
    if extra < 0.1:
        tables["patch"] = [
            {
                "surface": 2 * panes,
                "reflectance": rng.uniform(0, 0.6),
                "polygon_mm": _area(rng, width, height),
            }
        ]
    elif extra < 0.17:
        tables["blind"] = {"reflectance": rng.uniform(0.2, 0.7), "drawn": rng.uniform(0.2, 1)}
    elif extra < 0.27 and kind == "rectangle" and not rectangle:
        tables["support"] = {"fixed": _pick(rng, ["bottom"], ["left"], ["top", "bottom"])}
    return tables
