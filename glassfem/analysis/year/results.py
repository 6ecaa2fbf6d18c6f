"""What a year adds to a result, in SI units."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.edges import Perimeter
from glassfem.glazing.unit import Conditions

if TYPE_CHECKING:
    from glassfem.analysis.results import PaneResult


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


@dataclass(frozen=True, eq=False)
class Series:
    """The dates (days), and for each hour (days, 24): whether its weather is `valid`, whether it was `solved`
    and not estimated, and the mid-hour's air temperature, wind at the glass and sun on the pane.
    """

    place: str
    month: Ints
    day_of_month: Ints
    valid: Bools
    solved: Bools
    outdoor: Floats
    wind: Floats
    direct: Floats
    diffuse: Floats
