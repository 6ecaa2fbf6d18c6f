"""A frame section as it is drawn, and the glazing unit that it is to hold."""

from dataclasses import dataclass, field
from itertools import accumulate, pairwise

import shapely

from glassfem.frames.sections.materials import Material
from glassfem.geometry.loop import place
from glassfem.glazing.unit import Unit

MAX_PARTS = 2000
MAX_POINTS = 20_000
LARGEST = 2.0
"""No section is wider or deeper than this, in metres."""


@dataclass(frozen=True)
class Part:
    """One piece of a section. `shape` is in (x, z), in metres. Messages call the part by its `name`."""

    name: str
    shape: shapely.Geometry
    material: Material

    @property
    def where(self) -> str:
        """The part's name and a point inside it, for a message."""
        return f"{self.name} at {place(self.shape.point_on_surface().coords[0])}"


@dataclass(frozen=True)
class Section:
    """The parts of a frame. A later part covers an earlier one, and the glazing unit covers all.

    `insulated` are lines on the outside that pass no heat, besides the plane at the least x. `notes` say
    what a reader of the section's file had to assume.
    """

    name: str
    parts: tuple[Part, ...]
    insulated: shapely.Geometry = field(default_factory=shapely.MultiLineString)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class UnitLayers:
    """The panes and cavities of a unit, from outdoors: all that a section needs to know of it.

    `thicknesses` and `widths` are in metres. `along` and `across` are each pane's conductivities (W/mK) in
    its plane and through its thickness, which differ in a laminate.
    """

    thicknesses: tuple[float, ...]
    widths: tuple[float, ...]
    along: tuple[float, ...]
    across: tuple[float, ...]

    @classmethod
    def of(cls, unit: Unit, lumped: bool = False) -> "UnitLayers":
        """The make-up of a unit. `lumped` panes have next to no resistance through their thickness."""
        layers = unit.layers
        return cls(
            tuple(layer.thickness for layer in layers),
            tuple(cavity.width for cavity in unit.cavities),
            tuple(
                sum(ply.thickness * ply.conductivity for ply in layer.stack) / layer.thickness
                for layer in layers
            ),
            tuple(layer.thickness / layer.resistance * (1000 if lumped else 1) for layer in layers),
        )

    @property
    def faces(self) -> tuple[float, ...]:
        """The z of each glass surface, from outdoors."""
        steps = [step for pair in zip((0.0, *self.widths), self.thicknesses, strict=True) for step in pair]
        return tuple(accumulate(steps))

    @property
    def panes(self) -> tuple[tuple[float, float], ...]:
        """The z of each pane's front and back."""
        return tuple(zip(self.faces[::2], self.faces[1::2], strict=True))

    @property
    def cavities(self) -> tuple[tuple[float, float], ...]:
        """The z of each cavity's front and back."""
        return tuple(zip(self.faces[1:-1:2], self.faces[2::2], strict=True))

    @property
    def thickness(self) -> float:
        """The thickness of the whole unit, in metres."""
        return self.faces[-1]

    @property
    def label(self) -> str:
        """The make-up as the trade writes it: '4/16/4 mm'."""
        return in_trade_form(self.faces)


def in_trade_form(faces: tuple[float, ...]) -> str:
    """'4/16/4 mm', from the z of each glass surface in metres."""
    steps = (back - front for front, back in pairwise(faces))
    return "/".join(f"{round(step * 1e3, 2):g}" for step in steps) + " mm"
