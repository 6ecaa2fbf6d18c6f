"""A pane on its site: the weather, sun and shadow at any moment of the year."""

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
from glassfem.sun.weather import Weather
from glassfem.sun.weather_files.reading import read_weather

# Cast shadows run on this far (m) beyond the pane, and a beam weaker than this (W/m²) casts none.
_MARGIN = 0.01
_FAINT = 1.0
_ROUGH = np.radians(2.5)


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


class Site:
    """The case's [site] and obstructions."""

    def __init__(self, case: Case, glass: shapely.Polygon) -> None:
        site = case.site
        self.weather = weather_of(case)
        self.orientation = Orientation(site.azimuth or 0.0, site.tilt)
        self.surroundings = Surroundings(site.sky, site.albedo, site.snow, site.wind_factor)
        self.scene = Scene(glass, self.orientation, case.obstructions)
        self._cast: dict[tuple[Lip, ...], dict[tuple[float, ...], shapely.Geometry]] = {}
        self._latest: tuple[Floats, np.ndarray] = (np.zeros(0), np.zeros(0))
        self._indoors = conditions(case, 0.0)
        self._sees_sky = case.climate.film_out.total is None

    def at(self, day: Ints, seconds: Floats) -> Outdoors:
        """The moments `seconds` after the start of `day`."""
        moments = sample(self.weather, day, seconds)
        exposure = expose(moments, self.orientation, self.surroundings)
        # A total film coefficient already holds all the long-wave exchange.
        return Outdoors(moments, exposure if self._sees_sky else replace(exposure, radiant=exposure.outdoor))

    def conditions(self, outdoors: Outdoors, index: int) -> Conditions:
        """The conditions in the sun at one of the moments."""
        now = outdoors.exposure
        return replace(
            self._indoors,
            outdoor=float(now.outdoor[index]),
            outdoor_radiant=float(now.radiant[index]) if self._sees_sky else None,
            wind=float(now.wind[index]),
            direct=float(now.direct[index]),
            diffuse=float(now.sky[index] + now.ground[index]),
            incidence=float(now.incidence[index]),
        )

    def airs(self, outdoors: Outdoors, absorptance: float) -> Airs:
        """What a solved frame of this solar absorptance meets at each of the moments."""
        now = outdoors.exposure
        sun = absorptance * now.total, absorptance * now.diffuse
        return airs_round_frame(self._indoors, now.outdoor, now.radiant, now.wind, *sun)

    def shadows(self, outdoors: Outdoors, rough: bool = False, lips: tuple[Lip, ...] = ()) -> np.ndarray:
        """The shadow of the obstructions and of a frame's `lips` at each moment, or None where there is none.

        With `rough`, all the moments at which the sun stands within about 2° of one place share a shadow.
        """
        found = np.full(len(outdoors.exposure.direct), None, dtype=object)
        lit = outdoors.exposure.direct > _FAINT
        if (self.scene.obstructions or lips) and lit.any():
            sun = outdoors.moments.sun[lit]
            found[lit] = self._rough(sun, lips) if rough else self._exact(sun, lips)
        return found

    def _exact(self, sun: Floats, lips: tuple[Lip, ...]) -> np.ndarray:
        cast = np.full(len(sun), None, dtype=object)
        if self.scene.obstructions:
            # A frame needs the shadow twice, with its lips and without.
            if not np.array_equal(sun, self._latest[0]):
                self._latest = sun, self.scene.shadows(sun, _MARGIN)
            cast = np.where(shapely.is_empty(self._latest[1]), cast, self._latest[1])
        if not lips:
            return cast
        longest = math.dist(self.scene.pane.bounds[:2], self.scene.pane.bounds[2:])
        return united(cast, lip_shadows(lips, self.orientation.to_pane(sun), longest))

    def _rough(self, sun: Floats, lips: tuple[Lip, ...]) -> np.ndarray:
        places, cast = list(map(tuple, np.rint(sun / _ROUGH).tolist())), self._cast.setdefault(lips, {})
        if new := {place: row for row, place in enumerate(places) if place not in cast}:
            cast.update(zip(new, self._exact(sun[list(new.values())], lips), strict=True))
        return np.array([cast[place] for place in places], dtype=object)
