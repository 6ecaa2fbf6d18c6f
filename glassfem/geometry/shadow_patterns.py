"""Shadows that scale with the pane. Each is drawn on its bounding box, `width` by `height` metres."""

import numpy as np
import shapely

PATTERNS = ("horizontal", "vertical", "diagonal", "corner", "v")
# A shadow runs on this far (m) beyond the box, so that it also covers the frame there.
_BEYOND = 0.01


def pattern_shadow(pattern: str, share: float, width: float, height: float) -> shapely.Geometry:
    """One of PATTERNS, covering this share of the box.

    horizontal is a band at the head, and vertical one at the left. corner is both, equally wide. diagonal
    covers the top left, up to a line parallel to the box's diagonal. v is a triangle that hangs from the
    whole head, and runs out at the sill once it covers half.
    """
    if pattern == "diagonal":
        reach = np.sqrt(2 * share) if share <= 0.5 else 2 - np.sqrt(2 - 2 * share)
        shadow = wedge((0.0, (1 - reach) * height), np.arctan2(width, -height), np.pi, width + height)
    elif pattern == "v":
        drop = 2 * share * height if share <= 0.5 else height / max(2 - 2 * share, 1e-6)
        shadow = wedge((width / 2, height - drop), np.pi / 2, 2 * np.arctan2(width / 2, drop), drop + width)
    else:
        both = (width + height - np.sqrt((width + height) ** 2 - 4 * share * width * height)) / 2
        left, head = {
            "horizontal": (0, share * height),
            "vertical": (share * width, 0),
            "corner": (both, both),
        }[pattern]
        bands = [(-1.0, -1.0, left, height + 1)] * bool(left) + [
            (-1.0, height - head, width + 1, height + 1)
        ] * bool(head)
        shadow = shapely.union_all([shapely.box(*band) for band in bands])
    return on_box(shadow, width, height)


def on_box(shadow: shapely.Geometry, width: float, height: float) -> shapely.Geometry:
    """The part of a shadow that lies on the box or just beyond it."""
    return shapely.intersection(shadow, shapely.box(-_BEYOND, -_BEYOND, width + _BEYOND, height + _BEYOND))


def wedge(tip: tuple[float, float], direction: float, opening: float, reach: float) -> shapely.Polygon:
    """All within `reach` (m) of a tip, and within half the `opening` of a `direction`, both in radians."""
    angles = direction + opening * np.linspace(-0.5, 0.5, 5)
    far = tip + 2 * reach * np.column_stack([np.cos(angles), np.sin(angles)])
    return shapely.Polygon([tip, *far])


def band(centre: tuple[float, float], across: float, breadth: float, reach: float) -> shapely.Polygon:
    """A straight band of this `breadth` (m) through a point. `across` is its normal's angle in radians."""
    normal = np.array([np.cos(across), np.sin(across)]).round(12)
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [breadth / 2, reach]
    return shapely.Polygon(centre + corners @ [normal, [-normal[1], normal[0]]])
