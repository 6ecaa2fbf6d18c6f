"""Measured spectra of one pane: LBNL Optics (IGDB) text files, and IGSDB JSON of versions 1 and 2."""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.files import read_text
from glassfem.glazing.emissivity import infrared_emissivity
from glassfem.glazing.spectra import sampled, solar_spectrum
from glassfem.glazing.unit import Spectral

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_KINDS = "Give an LBNL Optics text file or an IGSDB JSON record."
# Readings may stray this far outside 0 to 1 as noise, on at most this share of the rows.
_NOISE, _NOISY_ROWS = 0.02, 0.1


@dataclass(frozen=True)
class OpticsFile:
    """A pane as measured. Thickness is in metres, emissivities hemispherical; None where the file has none.

    `notes` say what was derived or corrected.
    """

    spectral: Spectral
    thickness: float | None
    emissivity_front: float | None
    emissivity_back: float | None
    notes: tuple[str, ...] = ()


class _Content(NamedTuple):
    """Rows of wavelength (m), T, R front and R back; the thickness in mm; and the header's other figures."""

    rows: Floats
    thickness: float | None
    emissivities: list[float | None]
    infrared_transmittance: float
    coated: bool


def read_optics(path: str | Path) -> OpticsFile:
    """Read a file, whose kind is told by its content. Diffuse and specular parts are added together."""
    text = read_text(Path(path))
    try:
        is_json = re.match(r'\s*(\[|\{\s*")', text)
        return _checked(_from_json(text) if is_json else _from_text(text))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _from_text(text: str) -> _Content:
    header: list[str] = []
    rows: list[list[float]] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip().strip('"\x1a')
        if line.startswith("{"):
            header.append(line.lower())
        elif line.strip(",;"):
            rows.append(_row(line, number, len(rows[0]) if rows else None))

    def after(name: str) -> str:
        return next((line.split(name, 1)[1] for line in header if re.match(r"\{\s*" + name, line)), "")

    def figures(name: str) -> list[float]:
        return [float(found.rstrip(",").replace(",", ".")) for found in _NUMBER.findall(after(name))]

    if not rows:
        raise InputError(f"there are no rows of spectral data. {_KINDS}")
    table, units = np.array(rows), after("units")
    if table.shape[1] == 9:
        table = np.column_stack([table[:, 0], *(table[:, k] + table[:, k + 1] for k in (1, 5, 7))])
    nanometres = "nano" in units if "nano" in units or "micro" in units else table[:, 0].min() > 100
    table[:, 0] *= 1e-9 if nanometres else 1e-6
    thickness = next(iter(figures("thickness")), None)
    if thickness and re.search(r"\bip\b", units):
        thickness *= 25.4
    emissivities: list[float | None] = [*figures("emissivity"), None, None]
    coated = _is_coated(after("type"), after("coated side"))
    return _Content(table, thickness, emissivities[:2], max(figures("ir transmittance"), default=0.0), coated)


def _row(line: str, number: int, width: int | None) -> list[float]:
    # Commas part the fields only where nothing else does.
    spaced = re.split(r"[\s;]+", line.strip(";"))
    fields = spaced if len(spaced) > 1 and ", " not in line else re.split(r"[\s,]+", line.strip(","))
    if len(fields) not in ((width,) if width else (4, 9)) or not all(map(_NUMBER.fullmatch, fields)):
        raise InputError(
            f"line {number}, `{line[:60]}`, is not a row of {width or '4 or 9'} numbers: wavelength, "
            f"transmittance, front and back reflectance. {'Correct it.' if width else _KINDS}"
        )
    return [float(field.replace(",", ".")) for field in fields]


def _is_coated(kind: Any, side: Any) -> bool:
    return bool(
        re.search("coated|film", str(kind).lower()) or re.search("front|back|both", str(side).lower())
    )


def _from_json(text: str) -> _Content:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not whole JSON ({error}). Download the record again.") from None
    try:
        if "physical_properties" in record:
            figures = record["physical_properties"]
            blocks = figures["optical_properties"]["optical_data"]["angle_blocks"]
            normal = next(block for block in blocks if float(block["incidence_angle"]) == 0)
            rows = [
                [row["w"], *(_whole(row, key) for key in ("tf", "rf", "rb"))]
                for row in normal["wavelength_data"]
            ]
        else:
            figures, data = record["measured_data"], record["spectral_data"]["spectral_data"]
            rows = [[row[key] for key in ("wavelength", "T", "Rf", "Rb")] for row in data]

        def figure(name: str) -> float | None:
            found = next(
                (figures[key] for key in (f"predefined_{name}", name) if figures.get(key) is not None), None
            )
            return None if found is None else float(found)

        return _Content(
            np.array(rows, dtype=float).reshape(-1, 4) * [1e-6, 1, 1, 1],
            figure("thickness"),
            [figure("emissivity_front"), figure("emissivity_back")],
            figure("tir_front") or 0.0,
            _is_coated(record.get("subtype"), record.get("coated_side")),
        )
    except (AttributeError, KeyError, StopIteration, TypeError, ValueError) as error:
        raise InputError(
            f"this JSON holds no spectra at normal incidence as IGSDB lays them out ({error!r}). Download "
            "the product's full record."
        ) from None


def _whole(row: dict[str, Any], key: str) -> float:
    return float(row["specular"][key]) + float((row.get("diffuse") or {}).get(key) or 0.0)


def _checked(content: _Content) -> OpticsFile:
    rows, notes = content.rows, []
    if len(rows) < 2 or not np.isfinite(rows).all() or not 1e-7 < rows[:, 0].min() < 1e-6:
        raise InputError("the spectra do not start between 100 and 1000 nm. Check the rows and their unit.")
    rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
    wrong = (rows[:, 1:].min(axis=1) < -_NOISE) | (rows[:, 1] + rows[:, 2:].max(axis=1) > 1 + _NOISE)
    if wrong.mean() > _NOISY_ROWS:
        raise InputError(f"in {wrong.sum()} rows T + R is outside 0 to 1. Give fractions, not percentages.")
    if wrong.any():
        notes.append(f"in {wrong.sum()} rows T + R is outside 0 to 1, and is cut back to that.")
    wavelengths, through = rows[:, 0], rows[:, 1].clip(0.0, 1.0)
    reflectances = [rows[:, k].clip(0.0, 1 - through) for k in (2, 3)]
    front, back = map(tuple, reflectances)
    spectral = Spectral(tuple(wavelengths), tuple(through), front, back, content.coated)
    sampled(spectral, solar_spectrum())  # refuses spectra that miss part of the sun
    emissivities = []
    for side, given, reflectance in zip(("front", "back"), content.emissivities, reflectances, strict=True):
        if given is not None and not 0.0 < given <= 1.0:
            raise InputError(f"the {side} emissivity is {given:g}. Correct it to a number from 0 to 1.")
        emissivities.append(given or infrared_emissivity(wavelengths, through + reflectance))
        if given is None and emissivities[-1]:
            notes.append(
                f"it gives no {side} emissivity; {emissivities[-1]:.3f} is derived from its infrared data."
            )
    if content.infrared_transmittance > 0.01:
        notes.append(
            f"it passes {content.infrared_transmittance:.0%} of long-wave radiation, but is taken as opaque."
        )
    thickness = content.thickness
    if thickness is not None and not (math.isfinite(thickness) and 0.01 <= thickness <= 200):
        raise InputError(f"the thickness is {thickness:g} mm. Correct it, in millimetres.")
    return OpticsFile(spectral, thickness and thickness / 1e3, emissivities[0], emissivities[1], tuple(notes))
