"""What the weather brings to a pane of a given orientation, before any shadow."""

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
    """Irradiance, radiant temperature and wind on an unobstructed pane.

    With F = (1 + cos tilt) / 2, the sky gives F times the dome plus sin(tilt) times the horizon band, and
    the ground (1 - F) times albedo times the global irradiance. The radiant temperature is the fourth-power
    mean of the sky, with weight F^1.5, and the air, which stands for the ground and the low sky.
    """
    surroundings = surroundings or Surroundings()
    light, air = moments.daylight, moments.air
    facing = np.clip(orientation.to_pane(moments.sun)[..., 2], 0, 1)
    view = (1 + math.cos(orientation.tilt)) / 2
    if surroundings.sky == "perez":
        normal = light.direct_normal + light.circumsolar_normal
        sky = np.maximum(view * light.dome + math.sin(orientation.tilt) * light.horizon_band, 0)
    else:
        normal, sky = light.direct_normal, view * light.diffuse_horizontal
    gain = max((surroundings.snow_albedo or 0.0) - surroundings.albedo, 0.0)
    ground = (1 - view) * (surroundings.albedo + gain * air.snow) * light.global_horizontal
    cold = view**1.5
    radiant = (cold * air.sky_temperature**4 + (1 - cold) * air.temperature**4) ** 0.25
    wind = surroundings.wind_factor * air.wind
    return Exposure(normal * facing, sky, ground, np.arccos(facing), air.temperature, radiant, wind)
