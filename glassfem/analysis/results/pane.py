"""The frozen results of one pane, in SI units: metres, kelvin, pascals, seconds."""

from dataclasses import dataclass
from typing import Literal

import shapely

from glassfem.analysis.bending.flat_state import FlatPane
from glassfem.analysis.framed import SectionAt
from glassfem.analysis.results.bending import CombinationResult, PaneBending
from glassfem.analysis.temperatures import Change
from glassfem.arrays import Floats, Ints
from glassfem.checks.breakage import Breakage
from glassfem.checks.check import Check
from glassfem.checks.en16612 import DesignStrength
from glassfem.checks.fracture import Fracture
from glassfem.checks.strength import Strength
from glassfem.checks.tsf import StressFactor
from glassfem.fem.edges import Perimeter
from glassfem.fem.elastic import principal
from glassfem.glazing.unit import Conditions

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
    in an integral. Points at which the stress has no bound, and their surroundings, are missing. `history`
    (points, times) is the stress at every time that was solved.
    """

    points: Floats
    distance: Floats
    lengths: Floats
    loop: Ints
    stress: Floats
    temperature: Floats
    history: Floats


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
class Instant:
    """A moment, `seconds` into `day` (from 0) in local standard time, with its weather on the pane."""

    label: str
    day: int
    seconds: float
    weather: Conditions
    sunlit_fraction: float


@dataclass(frozen=True, eq=False)
class PaneYear:
    """One pane's year.

    `sudden_sun` is the pane when the sun comes out at once in the conditions `sudden_sun_at`. `governs` says
    what gives the pane's verdict: "year" (its worst moment), "sudden-sun", "year-damage" or "life-damage".
    `probability_hour` is for 60 minutes at the worse of the first two. `envelope` is the highest stress at
    each point of `perimeter`, and `hourly` (days, 24) each hour's peak, NaN where the hour is left out.
    `damage` is the year's ∫ σ¹⁶ dt at those points in MPa¹⁶ hours, and `sudden_suns` are all that were tried.
    """

    worst: Instant
    sudden_sun: "PaneResult"
    sudden_sun_at: Instant
    governs: str
    probability_hour: float
    probability_year: float
    probability_life: float
    perimeter: Perimeter
    envelope: Floats
    hourly: Floats
    damage: Floats
    sudden_suns: tuple["PaneResult", ...]


@dataclass(frozen=True)
class PaneResult:
    """One pane at its worst `moment`, which is `time` after the `change` (None in a steady run).

    `error` is the estimated relative error of `edge_stress`. `surface_stress` is the largest σ1 anywhere.
    `expansion` is the growth in width and height at equilibrium. `assumed_spacer` is the spacer that was
    worse for this pane, where the case names none. `shadow` is the shade at that moment. In a year,
    each check is the worst of the year's peak, the sudden sun and the damage, and `year` has the rest.
    `frame` names the pane's frame, which is the worst for it where the case names none. `section` is a solved
    frame's section at that moment, as near to the peak as the frame comes. `reactions` are of that moment
    too. All of that is of the flat pane. `bending` is the pane out of its plane, if the case asks for it,
    and `flat` carries a year's worst moment to that solve.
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
    bending: PaneBending | None = None
    flat: FlatPane | None = None

    def governing_bending(self, methods: tuple[str, ...]) -> CombinationResult | None:
        """The combination that decides for this pane, unless its flat check by `methods` is as high."""
        if self.bending is None:
            return None
        worst = self.bending.governing
        return None if self.checks.deciding(methods).utilisation >= worst.check.utilisation else worst

    def deciding(self, methods: tuple[str, ...]) -> Check:
        """The check with the highest utilisation, of the flat ones by `methods` and those of bending."""
        combination = self.governing_bending(methods)
        return combination.check if combination else self.checks.deciding(methods)
