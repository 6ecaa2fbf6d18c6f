"""Generic glasses, to start with before there is a data sheet. The figures are in data/glasses.csv."""

import csv
import difflib
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.glazing.light.angular import slab_constants
from glassfem.glazing.light.beer_law import BARE_FACE, with_more_glass
from glassfem.glazing.light.spectra import SpectralResponse
from glassfem.glazing.unit import Broadband, Layer

ORIGINS = {
    "window": "LBNL's WINDOW 4 glass library, as given in the EnergyPlus data set WindowGlassMaterials",
    "thesis": "Chowdhury (2007) Table 1, under a 2800 K lamp and not the sun. Transmittance is lowered where "
    "the glass gave off more heat than 1 - T - R. Emissivity was not measured: that of plain glass is used",
}
_OTHER_NAMES = {
    "gray": "grey",
    "float": "clear",
    "extraclear": "low-iron",
    "aktiv": "activ",
    "vkool40": "vk40",
}
_FIGURES = ("t", "rf", "rb", "tv", "rfv", "rbv", "ef", "eb")


@dataclass(frozen=True, eq=False)
class Listed:
    """A glass of the library.

    Attributes
    ----------
    name, description : str
        As `glassfem glasses` prints them.
    origin : str
        Where the figures come from: a key of ORIGINS.
    entry : str
        The glass's name there.
    thicknesses : tuple[float, ...]
        Those that have figures [m].
    figures : Floats
        A row for each thickness: solar T, R front and R back; the same for visible light, or NaN; and the
        front and back emissivities.
    """

    name: str
    description: str
    origin: str
    entry: str
    thicknesses: tuple[float, ...]
    figures: Floats


@cache
def glasses() -> tuple[Listed, ...]:
    """List the library.

    Returns
    -------
    tuple[Listed, ...]
        Every glass, with its figures and their origin.
    """
    rows = list(
        csv.DictReader((Path(__file__).parent / "data" / "glasses.csv").read_text("utf-8").splitlines())
    )
    found = []
    for first in (row for row in rows if row["origin"]):
        own = [row for row in rows if row["name"] == first["name"]]
        thicknesses = tuple(float(row["thickness_mm"]) / 1e3 for row in own)
        figures = np.array([[float(row[key] or "nan") for key in _FIGURES] for row in own])
        found.append(
            Listed(first["name"], first["description"], first["origin"], first["entry"], thicknesses, figures)
        )
    return tuple(found)


def _find(name: str) -> Listed:
    letters = re.sub(r"[\W_]+", "", name.lower())
    wanted = _OTHER_NAMES.get(letters, letters).replace("-", "")
    for listed in glasses():
        if listed.name.replace("-", "") == wanted:
            return listed
    near = difflib.get_close_matches(name.lower(), [listed.name for listed in glasses()], 1)
    advice = f'Did you mean "{near[0]}"? ' if near else ""
    raise InputError(f"the library has no such glass. {advice}List them with `glassfem glasses`.")


def glass(name: str, thickness: float) -> Layer:
    """Make a pane of one of the library's generic glasses.

    Figures are interpolated between the listed thicknesses. Outside them they err towards absorbing more: a
    thinner pane keeps the thinnest one's, and a thicker one loses light by Beer's law. The extinction is that
    of the glass itself, or of clear glass where a coating does most of the absorbing.

    Parameters
    ----------
    name : str
        One that `glasses` lists, in any letter case.
    thickness : float
        Of the pane [m].

    Returns
    -------
    Layer
        The pane, with broadband optics and its emissivities.

    Raises
    ------
    InputError
        If the library has no such glass, or the thickness is not above 0.
    """
    listed = _find(name)
    figures = np.array([np.interp(thickness, listed.thicknesses, column) for column in listed.figures.T])
    figures[[0, 3]] = [
        np.exp(np.interp(thickness, listed.thicknesses, np.log(listed.figures[:, k]))) for k in (0, 3)
    ]
    if (extra := thickness - listed.thicknesses[-1]) > 0:
        on_clear = listed.origin == "window" and figures[1] != figures[2] and "TINT" not in listed.entry
        body, row = (_find("clear"), 0) if on_clear else (listed, -1)
        for start in (0, 3):
            face, passing = map(float, slab_constants(*body.figures[row, start : start + 2]))
            band = slice(start, start + 3)
            added = np.array(passing ** (extra / body.thicknesses[row]))
            figures[band] = with_more_glass(SpectralResponse(*figures[band]), min(face, BARE_FACE), added)
    through, front, back, *visible, emissivity_front, emissivity_back = figures.tolist()
    seen = [None if np.isnan(figure) else figure for figure in visible]
    return Layer(thickness, Broadband(through, front, back, *seen[:3]), emissivity_front, emissivity_back)
