"""The units of length that a drawing or a mesh may be in."""

from pathlib import Path

from glassfem.errors import InputError

METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
DRAWING_METRES = METRES | {"mil": 2.54e-5, "yd": 0.9144, "um": 1e-6, "dm": 0.1}
"""The units that a drawing may state. A case may name only those of METRES."""
UNIT_NAMES = {
    "mm": "millimetres",
    "cm": "centimetres",
    "m": "metres",
    "in": "inches",
    "ft": "feet",
    "mil": "thousandths of an inch",
    "yd": "yards",
    "um": "micrometres",
    "dm": "decimetres",
}


def metres_per_unit(units: str | None, path: Path) -> float:
    """The length of one unit of the file. It is never guessed."""
    choices = ", ".join(METRES)
    if units is None:
        raise InputError(
            f"{path}: the file does not give its unit of length. Set file_units to one of {choices}."
        )
    if units not in METRES:
        raise InputError(
            f"{path}: '{units}' is not a known unit of length. Set file_units to one of {choices}."
        )
    return METRES[units]
