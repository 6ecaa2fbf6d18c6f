"""The weather, the sun and the cast shadows that a pane meets at any moment of the year.

This module joins the case's [site] and obstructions to the models in `glassfem.sun`. Hourly values belong
to the middle of their hour, and are linear in between.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from glassfem.analysis.loads import conditions
from glassfem.arrays import Floats, Ints
from glassfem.case import Case
from glassfem.fem.framing.equations import Airs
from glassfem.frames.solved import airs_round_frame
from glassfem.glazing.unit import Conditions
from glassfem.sun.design_days import design_days
from glassfem.sun.exposure import Exposure, Surroundings, expose
from glassfem.sun.lips import Lip, lip_shadows, united
from glassfem.sun.orientation import Orientation
from glassfem.sun.sampling import Moments, sample
from glassfem.sun.shadows import Scene
from glassfem.sun.weather import HOUR, Weather
from glassfem.sun.weather_files.reading import read_weather

# Cast shadows run on this far (m) beyond the pane.
_MARGIN = 0.01
# A beam weaker than this (W/m²) casts no shadow.
_FAINT_BEAM = 1.0
# For rough shadows, each component of the unit vector towards the sun is rounded to a multiple of this.
_SUN_ROUNDING = np.radians(2.5)


@dataclass(frozen=True)
class Outdoors:
    """The weather at a row of moments, and what it brings to the pane."""

    moments: Moments
    exposure: Exposure


def weather_of(case: Case) -> Weather:
    """The year in the case's weather file, or its design days."""
    site = case.site
    if site.weather_file is not None:
        return read_weather(site.weather_file, sun_shift=site.sun_shift)
    return design_days(*site.design_climate)


def between_mid_hours(weather: Weather, hourly: np.ndarray, day: Ints, seconds: Floats) -> Floats:
    """The values (moments, ...) at these moments, from those (days, 24, ...) in the middle of every hour."""

    def at(hour: Floats) -> np.ndarray:
        own_day, clock = weather.locate(day, hour * HOUR)
        return hourly[own_day, np.rint(clock / HOUR).astype(int)]

    hour_before, share = np.divmod(seconds / HOUR - 0.5, 1)
    before, after = at(hour_before), at(hour_before + 1)
    return before + np.expand_dims(share, tuple(range(1, before.ndim))) * (after - before)


class Site:
    """The weather and the obstructions of a case, as seen from its `glass`.

    The case's `weather` is read unless it is given.
    """

    def __init__(self, case: Case, glass: shapely.Polygon, weather: Weather | None = None) -> None:
        site = case.site
        self.weather = weather or weather_of(case)
        self.orientation = Orientation(site.azimuth or 0.0, site.tilt)
        self.surroundings = Surroundings(site.sky, site.albedo, site.snow, site.wind_factor)
        self.scene = Scene(glass, self.orientation, case.obstructions)
        self._rough_cache: dict[tuple[Lip, ...], dict[tuple[float, ...], shapely.Geometry]] = {}
        self._latest_sun: Floats = np.zeros(0)
        self._latest_shadows: np.ndarray = np.zeros(0)
        self._indoors = conditions(case, 0.0)
        self._sees_sky = case.climate.film_out.total is None

    def at(self, day: Ints, seconds: Floats) -> Outdoors:
        """The moments `seconds` after the start of `day`."""
        moments = sample(self.weather, day, seconds)
        exposure = expose(moments, self.orientation, self.surroundings)
        # A total film coefficient already holds all the long-wave exchange.
        return Outdoors(moments, exposure if self._sees_sky else replace(exposure, radiant=exposure.outdoor))

    def every_day(self, seconds: Floats) -> Outdoors:
        """The moments at these times of day on every day, in the order of time."""
        days = self.weather.days
        return self.at(np.repeat(np.arange(days), len(seconds)), np.tile(seconds, days))

    def conditions(self, outdoors: Outdoors, index: int) -> Conditions:
        """The conditions in the sun at one of the moments."""
        exposure = outdoors.exposure
        return replace(
            self._indoors,
            outdoor=float(exposure.outdoor[index]),
            outdoor_radiant=float(exposure.radiant[index]) if self._sees_sky else None,
            wind=float(exposure.wind[index]),
            direct=float(exposure.direct[index]),
            diffuse=float(exposure.sky[index] + exposure.ground[index]),
            incidence=float(exposure.incidence[index]),
        )

    def airs(self, outdoors: Outdoors, absorptance: float) -> Airs:
        """What a solved frame of this solar absorptance meets at each of the moments."""
        exposure = outdoors.exposure
        in_sun, in_shade = absorptance * exposure.total, absorptance * exposure.diffuse
        return airs_round_frame(
            self._indoors, exposure.outdoor, exposure.radiant, exposure.wind, in_sun, in_shade
        )

    def shadows(self, outdoors: Outdoors, rough: bool = False, lips: tuple[Lip, ...] = ()) -> np.ndarray:
        """The shadow of the obstructions and of a frame's `lips` at each moment, or None where there is none.

        With `rough`, all the moments at which the sun stands within about 2° of one place share a shadow.
        """
        found = np.full(len(outdoors.exposure.direct), None, dtype=object)
        lit = outdoors.exposure.direct > _FAINT_BEAM
        if (self.scene.obstructions or lips) and lit.any():
            sun = outdoors.moments.sun[lit]
            found[lit] = self._rough_shadows(sun, lips) if rough else self._exact_shadows(sun, lips)
        return found

    def _exact_shadows(self, sun: Floats, lips: tuple[Lip, ...]) -> np.ndarray:
        cast = np.full(len(sun), None, dtype=object)
        if self.scene.obstructions:
            # A frame needs the shadow twice, with its lips and without.
            if not np.array_equal(sun, self._latest_sun):
                self._latest_sun, self._latest_shadows = sun, self.scene.shadows(sun, _MARGIN)
            cast = np.where(shapely.is_empty(self._latest_shadows), cast, self._latest_shadows)
        if not lips:
            return cast
        diagonal = math.dist(self.scene.pane.bounds[:2], self.scene.pane.bounds[2:])
        return united(cast, lip_shadows(lips, self.orientation.to_pane(sun), diagonal))

    def _rough_shadows(self, sun: Floats, lips: tuple[Lip, ...]) -> np.ndarray:
        cache = self._rough_cache.setdefault(lips, {})
        places = [tuple(place) for place in np.rint(sun / _SUN_ROUNDING).tolist()]
        if new := {place: row for row, place in enumerate(places) if place not in cache}:
            cache.update(zip(new, self._exact_shadows(sun[list(new.values())], lips), strict=True))
        return np.array([cache[place] for place in places], dtype=object)
