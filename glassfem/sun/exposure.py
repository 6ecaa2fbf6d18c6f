"""The irradiance, radiant temperature and wind on a pane of a given orientation, before any shadow.

With the angle of incidence θ, the tilt β, and the view factor of the sky F = (1 + cos β) / 2:

    direct      = (direct normal + circumsolar normal) cos θ
    sky         = F × dome + sin β × horizon band
    ground      = (1 - F) × albedo × global horizontal
    T_radiant⁴  = F^1.5 T_sky⁴ + (1 - F^1.5) T_air⁴

The circumsolar light, the dome and the horizon band are the parts of the Perez sky. An isotropic sky has only
a dome. In the last line, the air stands for the ground and the low sky.
"""

import math
from dataclasses import dataclass

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.sun.orientation import Orientation
from glassfem.sun.ranges import require
from glassfem.sun.sampling import Moments

SKIES = ("perez", "isotropic")


@dataclass(frozen=True)
class Surroundings:
    """The sky model and the ground in front of the pane. The defaults are this project's choices.

    `albedo` is that of grass or paving. `snow_albedo`, that of clean settled snow, replaces it while snow
    lies, if it is the higher; None keeps `albedo` all year. `wind_factor` is the share of the station's
    wind that reaches the glass: low, as on a sheltered wall, since wind cools the sunlit centre.
    """

    sky: str = "perez"
    albedo: float = 0.2
    snow_albedo: float | None = 0.7
    wind_factor: float = 0.25

    def __post_init__(self) -> None:
        if self.sky not in SKIES:
            raise InputError(f"There is no sky model {self.sky!r}. Use {' or '.join(SKIES)}.")
        require("The albedo", self.albedo, 0, 1)
        if self.snow_albedo is not None:
            require("The albedo of snow", self.snow_albedo, 0, 1)
        require("The wind factor", self.wind_factor, 0, 3)


@dataclass(frozen=True, eq=False)
class Exposure:
    """The outdoor conditions of a pane, in the shape of the moments. Irradiance is in W/m² of the pane."""

    direct: Floats  # the sun and the bright sky round it: what a shadow takes away
    sky: Floats
    ground: Floats
    incidence: Floats  # radians from the normal; pi/2 with the sun behind the pane
    outdoor: Floats  # air, kelvin
    radiant: Floats  # black-body temperature of the sky and ground in view, kelvin
    wind: Floats  # m/s at the glass

    @property
    def diffuse(self) -> Floats:
        """What still reaches a shadow."""
        return self.sky + self.ground

    @property
    def total(self) -> Floats:
        return self.direct + self.diffuse


def expose(moments: Moments, orientation: Orientation, surroundings: Surroundings | None = None) -> Exposure:
    """Irradiance, radiant temperature and wind on an unobstructed pane."""
    surroundings = surroundings or Surroundings()
    light, air = moments.daylight, moments.air
    cos_incidence = np.clip(orientation.to_pane(moments.sun)[..., 2], 0, 1)
    sky_view = (1 + math.cos(orientation.tilt)) / 2
    if surroundings.sky == "perez":
        beam_normal = light.direct_normal + light.circumsolar_normal
        sky = np.maximum(sky_view * light.dome + math.sin(orientation.tilt) * light.horizon_band, 0)
    else:
        beam_normal, sky = light.direct_normal, sky_view * light.diffuse_horizontal
    snow_gain = max((surroundings.snow_albedo or 0.0) - surroundings.albedo, 0.0)
    ground = (1 - sky_view) * (surroundings.albedo + snow_gain * air.snow) * light.global_horizontal
    sky_weight = sky_view**1.5
    radiant = (sky_weight * air.sky_temperature**4 + (1 - sky_weight) * air.temperature**4) ** 0.25
    wind = surroundings.wind_factor * air.wind
    return Exposure(
        beam_normal * cos_incidence, sky, ground, np.arccos(cos_incidence), air.temperature, radiant, wind
    )
