"""The frozen results of a solve, in SI units: metres, kelvin, pascals, seconds."""

from dataclasses import dataclass
from typing import Any, Literal

import shapely

from glassfem.analysis.centre import Glazing
from glassfem.analysis.framed import SectionAt
from glassfem.analysis.warming import Change
from glassfem.analysis.year.results import PaneYear, Series
from glassfem.arrays import Floats, Ints
from glassfem.case import Case
from glassfem.checks.breakage import Breakage
from glassfem.checks.check import Check
from glassfem.checks.en16612 import DesignStrength
from glassfem.checks.fracture import Fracture
from glassfem.checks.strength import Strength
from glassfem.checks.tsf import StressFactor
from glassfem.fem.elastic import principal

Point = tuple[float, float]
Moment = Literal["equilibrium", "warming", "cooling", "before-sun", "year"]


@dataclass(frozen=True)
class Checks:
    """Every check of one pane. The fields are named after `check.method`."""

    breakage: Breakage
    tsf: StressFactor
    fracture: Fracture
    en16612: DesignStrength
    temperature_difference: Check

    def by(self, method: str) -> Check:
        """The check of this name."""
        return self.all[method.replace("-", "_")]

    def deciding_method(self, methods: tuple[str, ...]) -> str:
        """Of the names of the checks that a pane must pass, that with the highest utilisation."""
        return max(methods, key=lambda method: self.by(method).utilisation)

    def deciding(self, methods: tuple[str, ...]) -> Check:
        """That check itself."""
        return self.by(self.deciding_method(methods))

    @property
    def all(self) -> dict[str, Check]:
        """Each check under its name."""
        return dict(vars(self))


@dataclass(frozen=True)
class Probe:
    """Temperature and stress at a point."""

    at: Point
    temperature: float
    sxx: float
    syy: float
    sxy: float


@dataclass(frozen=True)
class Reaction:
    """The `force` (x, y) in newtons of one support on the glass. `at` is the support's middle."""

    support: str
    at: Point
    force: Point


@dataclass(frozen=True, eq=False)
class Edge:
    """Stress and temperature along the edges: the outline from its bottom left, anticlockwise, then holes.

    `distance` runs on from loop to loop, `loop` is 0 on the outline, and `lengths` are the points' weights
    in an integral. Points at which the stress has no bound, and their surroundings, are missing.
    """

    points: Floats
    distance: Floats
    lengths: Floats
    loop: Ints
    stress: Floats
    temperature: Floats


@dataclass(frozen=True, eq=False)
class Fields:
    """Values at the nodes of the mesh, with small straight `triangles` between them for drawing.

    `stress` is (σxx, σyy, σxy) by nodes. `cells` are the corners of the finite elements themselves.
    """

    points: Floats
    triangles: Ints
    cells: Ints
    temperature: Floats
    stress: Floats
    displacement: Floats

    @property
    def principal(self) -> tuple[Floats, Floats]:
        """σ1 and σ2."""
        return principal(self.stress)


@dataclass(frozen=True)
class PaneResult:
    """One pane at its worst `moment`, which is `time` after the `change` (None in a steady run).

    `error` is the estimated relative error of `edge_stress`. `surface_stress` is the largest σ1 anywhere.
    `expansion` is the growth in width and height at equilibrium. `assumed_spacer` is the spacer that was
    worse for this pane, where the case names none. `shadow` is the shade at that moment. In a year,
    each check is the worst of the year's peak, the sudden sun and the damage, and `year` has the rest.
    `frame` names the pane's frame, which is the worst for it where the case names none. `section` is a solved
    frame's section at that moment, as near to the peak as the frame comes. `reactions` are of that moment
    too.
    """

    edge_stress: float
    edge_stress_at: Point
    place: str
    error: float
    moment: Moment
    time: float | None
    temperature_max: float
    temperature_min: float
    surface_stress: float
    expansion: Point
    assumed_spacer: str | None
    strength: Strength
    checks: Checks
    probes: tuple[Probe, ...]
    edge: Edge
    fields: Fields
    shadow: shapely.Geometry
    year: PaneYear | None = None
    frame: str = ""
    section: SectionAt | None = None
    change: Change = "sun-on"
    reactions: tuple[Reaction, ...] = ()


@dataclass(frozen=True)
class Mesh:
    """The size of the final mesh, how many meshes were tried, and the discs (x, y, radius) left out."""

    cells: int
    unknowns: int
    tries: int
    left_out: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class FrameTried:
    """About the utilisation that a case which names no frame would have in the frame of this name."""

    name: str
    utilisation: float


@dataclass(frozen=True)
class WorstShadow:
    """What `pattern = "worst"` found: the kind of `shape`, its `area`, and the `share` of the glass in it."""

    shape: str
    area: shapely.Geometry
    share: float

    @property
    def description(self) -> str:
        """'a pair of bands, with 18% of the pane in shade'."""
        return f"a {self.shape}, with {self.share:.0%} of the pane in shade"


@dataclass(frozen=True)
class Result:
    """The verdict on a case, with all that led to it. `bite` is the glass inside the frame.

    `frames_tried` runs from the worst frame to the best, and is empty if the case names its frame.
    """

    case: Case
    glazing: Glazing
    panes: tuple[PaneResult, ...]
    mesh: Mesh
    bite: shapely.Geometry
    warnings: tuple[str, ...]
    series: Series | None = None
    frames_tried: tuple[FrameTried, ...] = ()
    worst_shadow: WorstShadow | None = None

    @property
    def governing(self) -> int:
        """The index in `panes` of the pane with the highest utilisation."""
        return max(
            range(len(self.panes)),
            key=lambda i: self.panes[i].checks.deciding(self.case.check.methods).utilisation,
        )

    @property
    def method(self) -> str:
        """The check that gives the verdict: `check.method`, or fracture where a known flaw is worse."""
        return self.panes[self.governing].checks.deciding_method(self.case.check.methods)

    @property
    def check(self) -> Check:
        """The check that gives the verdict, of the governing pane."""
        return self.panes[self.governing].checks.deciding(self.case.check.methods)

    @property
    def verdict(self) -> Literal["pass", "fail"]:
        """Whether every pane passes the case's `check.method`, and bears a known flaw."""
        return (
            "pass"
            if all(pane.checks.deciding(self.case.check.methods).passes for pane in self.panes)
            else "fail"
        )

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        from glassfem.analysis.record import result_record

        return result_record(self)
