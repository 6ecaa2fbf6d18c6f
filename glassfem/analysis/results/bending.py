"""The frozen results of bending, in SI units. Deflection is positive towards the room."""

from dataclasses import dataclass

import shapely

from glassfem.arrays import Floats, Ints
from glassfem.checks.check import Check
from glassfem.checks.out_of_plane import EffectiveThickness


@dataclass(frozen=True, eq=False)
class CombinationResult:
    """One pane under one combination of loads.

    `name` lists the loads, and `term` is the shortest of them: "permanent", "sun" or "wind". It lasts for
    `duration`. `moment` says when the temperatures are taken, and is empty for the permanent loads.
    `pressure` is the net pressure on the pane, and `thickness` its effective thicknesses. The
    `surface_stress` is on the "outdoor" or the "indoor" `face`.

    `checks` are under "face", "edge", "deflection" and, with a pane further indoors, "contact". `places` has
    the point (x, y) of each. A probability of breakage counts the load as lasting `edge_duration`.
    `deflections` (nodes) and `faces` (2, nodes), which is σ1 outdoors and indoors, are on the plate's mesh.
    """

    name: str
    term: str
    moment: str
    duration: float
    edge_duration: float
    pressure: float
    thickness: EffectiveThickness
    deflection: float
    surface_stress: float
    face: str
    edge_stress: float
    checks: dict[str, Check]
    places: dict[str, tuple[float, float]]
    deflections: Floats
    faces: Floats

    @property
    def description(self) -> str:
        """'wind with sun and cavity, at the hottest cavity'."""
        return f"{self.name}, at {self.moment}" if self.moment else f"{self.name} alone"

    @property
    def deciding(self) -> str:
        """The key of the check with the highest utilisation."""
        return max(self.checks, key=lambda key: self.checks[key].utilisation)

    @property
    def place(self) -> str:
        """What that check is of: 'outdoor face', 'edge', 'deflection' or 'cavity'."""
        return {"face": f"{self.face} face", "contact": "cavity"}.get(self.deciding, self.deciding)

    @property
    def check(self) -> Check:
        """That check itself."""
        return self.checks[self.deciding]


@dataclass(frozen=True, eq=False)
class PaneBending:
    """One pane out of its plane.

    `deflection`, `surface_stress` and `edge_stress` are the largest with all the loads acting together.
    `buckling_factor` is the least of any moment, and None if the pane does not buckle. `error` is the
    estimated relative error of these figures. `mode` is the buckling mode, whose peak is 1. It and the
    fields of the `combinations` are at `points`, which have small straight `triangles` between them.
    """

    deflection: float
    surface_stress: float
    edge_stress: float
    buckling_factor: float | None
    error: float
    combinations: tuple[CombinationResult, ...]
    points: Floats
    triangles: Ints
    mode: Floats | None

    @property
    def governing(self) -> CombinationResult:
        """The combination with the highest utilisation."""
        return max(self.combinations, key=lambda each: each.check.utilisation)

    def worst_for(self, key: str) -> CombinationResult:
        """The combination with the highest utilisation in one of the checks."""
        return max(self.combinations, key=lambda each: each.checks[key].utilisation)


@dataclass(frozen=True)
class CavityResult:
    """A cavity's gas.

    `pressure` is above the ambient, and the furthest from it with all the loads acting together. The gas is
    then at `temperature` and fills `volume`. `narrowest` is the least gap between its panes in any
    combination, and is negative if they would pass through each other.
    """

    pressure: float
    temperature: float
    volume: float
    narrowest: float


@dataclass(frozen=True)
class UnitBending:
    """What the panes share: the `cavities`, the `ambient` air pressure, and the `span` between supports.

    The plate's mesh has so many `cells`. The `supported` edges are `rigid`, or else give as a gasket does.
    """

    cavities: tuple[CavityResult, ...]
    ambient: float
    span: float
    cells: int
    supported: shapely.Geometry
    rigid: bool
