"""The inner unit of a double-skin façade in Aalborg, against its measured room face.

The measurements are those of the authors of the repository DamaAlessandro/DSFModelica: 1 to 15 October, every
10 minutes. The unit is 4/16 argon/4 with an emissivity of 0.037, 5.45 m high, and is taken to face south.
Its outer face is held at the measured temperature, so what is tested is the cavity, the inner pane's sun and
heat capacity, and the indoor film.
"""

import numpy as np
import pandas as pd
import pvlib

from glassfem.constants import ZERO_CELSIUS
from glassfem.glazing import Cavity, Conditions, Film, Layer, Share, Unit, transient

# The share of the sun on the façade that the inner pane absorbs, by angle in degrees, and for diffuse light.
ANGLES, ABSORBED, DIFFUSE = (0, 40, 60, 80, 90), (0.050, 0.059, 0.065, 0.036, 0.0), 0.058


def _table(path):
    lines = path.read_text(encoding="latin-1").splitlines()
    return np.loadtxt([line for line in lines if line[:1].isdigit()]).T


def room_face(folder):
    """The computed and measured room face and the room's air, in °C, and the sun on the façade in W/m²."""
    seconds, *_, total, diffuse, _, _ = _table(folder / "BoundaryConditions10min.txt")
    _, room, _, _, _, _, outer, measured = _table(folder / "DSFValidation10min.txt")
    times = pd.Timestamp("2006-10-01", tz="Etc/GMT-1") + pd.to_timedelta(seconds, unit="s")
    sun = pvlib.solarposition.get_solarposition(times, 57.05, 9.93)
    zenith, azimuth = sun.apparent_zenith.to_numpy(), sun.azimuth.to_numpy()
    beam = np.where(zenith < 87, np.maximum(total - diffuse, 0) / np.cos(np.radians(zenith)), 0.0)
    space = pvlib.irradiance.get_extra_radiation(times).to_numpy()
    on_wall = pvlib.irradiance.get_total_irradiance(
        90, 180, zenith, azimuth, beam, total, diffuse, space, albedo=0.2, model="perez"
    )
    direct, scattered = np.nan_to_num(on_wall["poa_direct"]), np.nan_to_num(on_wall["poa_diffuse"])
    angle = pvlib.irradiance.aoi(90, 180, zenith, azimuth)
    absorbed = np.maximum(direct * np.interp(angle, ANGLES, ABSORBED) + scattered * DIFFUSE, 0)
    # The sun below is that which the inner pane absorbs, and the outer pane takes 0.070 for each 0.050 of it.
    layers = (Layer(0.004, Share(0.56)), Layer(0.004, Share(0.4), emissivity_front=0.037))
    unit = Unit(layers, (Cavity(0.016),), height=5.45)
    climate = [
        Conditions(face + ZERO_CELSIUS, air + ZERO_CELSIUS, heat / 0.4, film_out=Film(total=1e4))
        for face, air, heat in zip(outer, room, absorbed, strict=True)
    ]
    computed = np.array([profile.temperatures[1][-1] for profile in transient(unit, seconds, climate)])
    return computed - ZERO_CELSIUS, measured, room, direct + scattered
