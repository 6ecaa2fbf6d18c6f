"""A pane that comes from a drawing or a mesh: what was read, in words, and what is implausible about it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.geometry.file_units import DRAWING_METRES, METRES, UNIT_NAMES
from glassfem.geometry.loop import Loop, norm, place
from glassfem.geometry.outline import Outline

LARGEST_MADE = (3.6, 20.0)
"""The width and length (m) beyond which no flat glass is taken to be made."""
SMALLEST_USUAL = 0.2
"""A pane with no side this long (m) is more often a wrong unit or scale than a real one."""
MOST_OF_THE_PANE = 0.5
# A contour that takes this share of the one round it, or is this wide (m) both ways, could be a pane itself.
_PANE_SHARE, _PANE_SIDE = 0.25, 0.4
_NAMED = 4


@dataclass(frozen=True, eq=False)
class ImportedPane:
    """The outline in the file at `path`, and how it was read.

    `unit` is a key of UNIT_NAMES, and `stated_unit` the one that the file gives, if any. `scale` multiplies
    the file's lengths. `layers` hold the contours, and `other_layers` curves that were left out. `doubts`
    are the reader's own warnings.
    """

    path: Path
    outline: Outline
    unit: str
    stated_unit: str | None = None
    scale: float = 1.0
    layers: tuple[str, ...] = ()
    other_layers: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    @property
    def reading(self) -> str:
        """Two sentences: the size and the holes, then the unit and the layers."""
        unit = UNIT_NAMES[self.unit]
        if self.stated_unit not in (None, self.unit):
            unit += f" (the file says {UNIT_NAMES[self.stated_unit or '']})"
        scale = f" at a scale of {ratio(self.scale)}" if self.scale != 1 else ""
        layers = f", from {layer_names(self.layers)}" if self.layers else ""
        others = f", leaving out {layer_names(self.other_layers)}" if self.other_layers else ""
        return (
            f"{self.path.name} gives a pane of {size_of(self.outline.outer.flat)} with "
            f"{_holes(self.outline.holes)}. It was read in {unit}{scale}{layers}{others}."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is implausible, or may not have been read as it was meant."""
        return tuple(dict.fromkeys([*self._about_the_size(), *self._about_the_holes(), *self.doubts]))

    def _about_the_size(self) -> Iterator[str]:
        corners = shapely.get_coordinates(shapely.oriented_envelope(self.outline.polygon))
        sides = np.sort(norm(np.diff(corners[:3], axis=0)))
        if _is_usual(sides):
            return
        finding = (
            "which is very small for a pane"
            if sides[1] < SMALLEST_USUAL
            else "and no glass is made that large (up to about {:g} by {:g} m)".format(*LARGEST_MADE)
        )
        remedy = "Check the file's unit and scale."
        for unit, metres in METRES.items():
            factor = metres / DRAWING_METRES[self.unit]
            if _is_usual(sides * factor):
                other = size_of(self.outline.outer.flat * factor)
                remedy += f' With file_units = "{unit}" it would be {other}.'
                break
        size = size_of(self.outline.outer.flat)
        yield f"Read in {UNIT_NAMES[self.unit]}, the pane measures {size}, {finding}. {remedy}"

    def _about_the_holes(self) -> Iterator[str]:
        outer, holes = self.outline.outer, self.outline.holes
        share = 1 - self.outline.area / outer.area
        largest = max(holes, key=lambda hole: abs(hole.area), default=None)
        is_drawing = self.outline.mesh is None
        if largest and (share > MOST_OF_THE_PANE or (is_drawing and could_be_a_pane(largest, outer))):
            subject = "A hole takes" if len(holes) == 1 else "Holes take"
            remedy = (
                "If a contour is a sight line, a frame or a sheet's border, the result is not that of the "
                "pane: delete it, or leave its layer out with layers in [pane]."
                if is_drawing
                else "Check that the glass is meshed, and not its frame."
            )
            size = f"{'it' if len(holes) == 1 else 'the largest'} measures {size_of(largest.flat)}"
            yield f"{subject} {share:.0%} of the pane; {size}. {remedy}"


def could_be_a_pane(inner: Loop, outer: Loop) -> bool:
    """Whether a contour inside another is too large to be taken for a hole without a word."""
    is_wide = np.ptp(inner.flat, axis=0).min() > _PANE_SIDE
    return bool(is_wide or abs(inner.area) > _PANE_SHARE * abs(outer.area))


def size_of(points: Floats) -> str:
    """The bounding box of points in metres, as "1200 by 1800 mm"."""
    return "{:.6g} by {:.6g} mm".format(*np.round(np.ptp(points, axis=0) * 1000, 1))


def ratio(scale: float) -> str:
    """The scale of a drawing whose lengths must be multiplied by `scale`, as "1:10" or "2:1"."""
    return f"1:{scale:.4g}" if scale >= 1 else f"{1 / scale:.4g}:1"


def layer_names(layers: Sequence[str]) -> str:
    """Layers in a sentence, as 'layers "0" and "CUT"'."""
    return f"layer{'s' * (len(layers) > 1)} " + _listed([f'"{layer}"' for layer in layers])


def _is_usual(sides: Floats) -> bool:
    """Whether the shorter and the longer side (m) are those of a real pane."""
    return bool(sides[1] >= SMALLEST_USUAL - 1e-9 and (sides <= np.array(LARGEST_MADE) + 1e-9).all())


def _holes(holes: Sequence[Loop]) -> str:
    if not holes:
        return "no hole"
    centres = [(hole.flat.min(axis=0) + hole.flat.max(axis=0)) / 2 for hole in holes]
    described = [f"{size_of(hole.flat)} at {place(at)}" for hole, at in zip(holes, centres, strict=True)]
    return f"{len(holes)} hole{'s' * (len(holes) > 1)}: {_listed(described)}"


def _listed(items: list[str]) -> str:
    if len(items) > _NAMED:
        items = [*items[: _NAMED - 1], f"{len(items) - _NAMED + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
