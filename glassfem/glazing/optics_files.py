"""Measured spectra of one pane: LBNL Optics (IGDB) text files, and IGSDB JSON of versions 1 and 2."""

import json
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.files import decoded, read_bytes
from glassfem.glazing.emissivity import infrared_emissivity
from glassfem.glazing.light.spectra import sampled, solar_spectrum
from glassfem.glazing.product_kinds import Description, refuse_all_but_glass
from glassfem.glazing.unit import Spectral

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_KINDS = "Give an LBNL Optics text file or an IGSDB JSON record."
_TYPE_IN = "Or type the pane's solar transmittance and reflectances into the case."
_OTHER_FILES = {
    b"%PDF": f"this is a PDF, which holds no spectra that can be read. {_KINDS} {_TYPE_IN}",
    b"PK\x03\x04": f"this is a zip archive or a workbook. Unpack it, or save its sheet as text. {_KINDS}",
    b"\x00\x01\x00\x00Standard": "this is a whole database. Export one glass from LBNL Optics as text.",
}
_BSDF = (
    "this is a BSDF file, which describes a shading product or a diffusing layer. Give an indoor blind or "
    "curtain as [blind], and for glass an LBNL Optics text file or an IGSDB JSON record."
)
_WEB_PAGE = f"this is a web page or other XML. {_KINDS}"
_W_MK_PER_BTU_H_FT_F = 1.730735
# Readings may stray this far outside 0 to 1 as noise, on at most this share of the rows.
_NOISE, _NOISY_ROWS = 0.02, 0.1


@dataclass(frozen=True)
class OpticsFile:
    """A pane as an optics file describes it.

    Attributes
    ----------
    spectral : Spectral
        Its transmittance and reflectances against wavelength.
    thickness : float | None
        As measured [m]. None if the file gives none.
    emissivity_front, emissivity_back : float | None
        Hemispherical. None if the file neither gives them nor has the infrared data to derive them.
    notes : tuple[str, ...]
        Sentences on what was derived or corrected.
    is_laminate : bool
        Whether the file describes a laminate.
    interlayer : float | None
        A laminate's interlayer thickness, estimated from its conductivity [m].
    """

    spectral: Spectral
    thickness: float | None
    emissivity_front: float | None
    emissivity_back: float | None
    notes: tuple[str, ...] = ()
    is_laminate: bool = False
    interlayer: float | None = None


class _Content(NamedTuple):
    """Rows of wavelength (m), T, R front and R back; the front and back emissivities; and the product."""

    rows: Floats
    emissivities: list[float | None]
    product: Description


def read_optics(path: str | Path) -> OpticsFile:
    """Read the measured spectra of one pane. Diffuse and specular parts are added together.

    Parameters
    ----------
    path : str | Path
        An LBNL Optics text file or an IGSDB JSON record. Its content tells which, and not its name.

    Returns
    -------
    OpticsFile
        The spectra, with the thickness [m] and the emissivities where the file has them.

    Raises
    ------
    InputError
        If the file cannot be read, is of another kind, holds impossible figures, or describes a product that
        is not glass. The message names the file and the remedy.
    """
    data = read_bytes(Path(path))
    for start, remedy in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"{path}: {remedy}")
    text = decoded(data, Path(path))
    try:
        if text.lstrip().startswith("<"):
            raise InputError(_BSDF if "<WindowElement" in text else _WEB_PAGE)
        is_json = re.match(r'\s*(\[\s*[\]{]|\{\s*"|\{\s*\}\s*$)', text)
        return _checked(_from_json(text) if is_json else _from_text(text))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _figures_in(text: str) -> list[float]:
    return [float(found.rstrip(",").replace(",", ".")) for found in _NUMBER.findall(text)]


def _after(header: list[str], name: str) -> str:
    """The rest of the header's line that starts with this name."""
    return next((line.split(name, 1)[1] for line in header if re.match(rf"\{{\s*{name}\b", line)), "")


def _from_text(text: str) -> _Content:
    lines = [line.strip().strip('"\x1a') for line in text.split("\n")]
    header = [" ".join(line.lower().split()) for line in lines if line.startswith("{")]
    product = _described_by(header)
    refuse_all_but_glass(product)
    rows: list[list[float]] = []
    headings = _after(header, "wavelength")
    for number, line in enumerate(lines, 1):
        if not rows and line.lower().startswith("wavelength"):
            headings = line.lower()
        elif line.strip(",;") and not line.startswith("{"):
            rows.append(_row(line, number, len(rows[0]) if rows else None))
    if not rows:
        raise InputError(f"there are no rows of spectral data. {_KINDS}")
    table, units = np.array(rows), _after(header, "units")
    if table.shape[1] == 9:
        table = np.column_stack([table[:, 0], *(table[:, k] + table[:, k + 1] for k in (1, 5, 7))])
    table = table[:, [0, *_column_order(headings)]]
    nanometres = "nano" in units if "nano" in units or "micro" in units else table[:, 0].min() > 100
    table[:, 0] *= 1e-9 if nanometres else 1e-6
    return _Content(table, _emissivities(header), product)


def _column_order(headings: str) -> list[int]:
    """The columns of T, R front and R back, which stand in that order unless their headings say not."""
    patterns = (
        r"t(?:f|rans|\b|_)",
        r"r(?:efl[a-z]*)?[ _]?f(?:ront|\b|_)",
        r"r(?:efl[a-z]*)?[ _]?b(?:ack|\b|_)",
    )
    places = [found.start() for pattern in patterns if (found := re.search(rf"\b{pattern}", headings))]
    return [sorted(places).index(place) + 1 for place in places] if len(places) == 3 else [1, 2, 3]


def _emissivities(header: list[str]) -> list[float | None]:
    """Front and back. The header names their order, as in `{ Emissivity, back front } Emis= 0.04 0.84`."""
    found: dict[str, float] = {}
    for line in header:
        if re.match(r"\{\s*emissivit(y|ies)\b", line):
            sides = dict.fromkeys(re.findall("front|back", line) or ("front", "back"))
            found = dict(zip(sides, _figures_in(line), strict=False)) | found
    return [found.get("front"), found.get("back")]


def _described_by(header: list[str]) -> Description:
    def words(name: str) -> str:
        return _after(header, name).strip(' :=}",;')

    thickness, conductivity = (
        next(iter(_figures_in(words(name))), None) for name in ("thickness", "conductivity")
    )
    if re.search(r"\bip\b", words("units")):
        thickness = thickness and thickness * 25.4
        # Glass has 6.9 Btu in/h ft² °F or 0.58 Btu/h ft °F, and plastics 1.3 or 0.11.
        conductivity = conductivity and conductivity * _W_MK_PER_BTU_H_FT_F / (12 if conductivity > 1 else 1)
    return Description(
        kind=words("type"),
        material=words("material"),
        coated_side=words("coated side"),
        thickness_mm=thickness,
        conductivity=conductivity or None,
        infrared_transmittance=max(_figures_in(words("ir transmittance")), default=0.0),
    )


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


def _from_json(text: str) -> _Content:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"this is not whole JSON: it is damaged or cut short{where}. Download the record again."
        ) from None
    if isinstance(record, list):
        if len(record) != 1:
            raise InputError(f"this is a list of {len(record)} products. Download one product's full record.")
        record = record[0]
    figures = _inside(record, "physical_properties") or _inside(record, "measured_data")

    def figure(name: str) -> float | None:
        places = ((f"predefined_{name}",), ("bulk_properties_override", name), (name,))
        values = (_inside(figures, *place) for place in places)
        return next((_number(value, name) for value in values if value not in (None, "")), None)

    def words(*keys: str) -> str:
        return str(_inside(record, *keys) or "").lower().replace("_", " ")

    product = Description(
        kind=words("subtype"),
        category=words("type"),
        material=words("material_bulk_properties", "name"),
        coated_side=words("coated_side"),
        thickness_mm=figure("thickness"),
        conductivity=figure("conductivity") or None,
        infrared_transmittance=figure("tir_front") or 0.0,
    )
    refuse_all_but_glass(product)
    rows = _version_2_rows(figures) or [
        [_number(_inside(row, key), key) for key in ("wavelength", "T", "Rf", "Rb")]
        for row in _listed(record, "spectral_data", "spectral_data")
    ]
    if not rows:
        raise InputError(
            "this JSON holds no spectra at normal incidence as IGSDB lays them out. Download the product's "
            "full record, or type its solar transmittance and reflectances into the case."
        )
    emissivities = [figure("emissivity_front"), figure("emissivity_back")]
    return _Content(np.array(rows) * [1e-6, 1, 1, 1], emissivities, product)


def _version_2_rows(figures: Any) -> list[list[float]]:
    """The spectra at normal incidence, for which a record may leave out the angle."""
    for block in _listed(figures, "optical_properties", "optical_data", "angle_blocks"):
        if _number(_inside(block, "incidence_angle") or 0, "incidence_angle") == 0:
            return [
                [_number(_inside(row, "w"), "w"), *(_whole(row, key) for key in ("tf", "rf", "rb"))]
                for row in _listed(block, "wavelength_data")
            ]
    return []


def _whole(row: Any, key: str) -> float:
    parts = [part for kind in ("specular", "diffuse") if (part := _inside(row, kind, key)) not in (None, "")]
    return sum(_number(part, key) for part in parts or [None])


def _inside(node: Any, *keys: str) -> Any:
    """What lies under these keys, one inside the other; None if any is missing."""
    for key in keys:
        node = node.get(key) if isinstance(node, dict) else None
    return node


def _listed(node: Any, *keys: str) -> list[Any]:
    found = _inside(node, *keys)
    return found if isinstance(found, list) else []


def _number(value: Any, name: str) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if math.isfinite(number := float(value)):
            return number
    fault = "is missing" if value is None else "is not a number"
    raise InputError(f'a value of "{name}" {fault}. Download the record again, or correct it.')


def _checked(content: _Content) -> OpticsFile:
    rows, product, notes = content.rows, content.product, []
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
    spectral = Spectral(tuple(wavelengths), tuple(through), front, back, product.is_coated)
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
    if product.infrared_transmittance > 0.01:
        notes.append(
            f"it passes {product.infrared_transmittance:.0%} of long-wave radiation, but is taken as opaque."
        )
    thickness = product.thickness_mm
    if thickness is not None and not (math.isfinite(thickness) and 0.01 <= thickness <= 200):
        raise InputError(f"the thickness is {thickness:g} mm. Correct it, in millimetres.")
    if "frit" in product.kind:
        notes.append(
            'frit weakens glass, which counts only if the case gives it as a [[patch]] of kind "frit".'
        )
    front_emissivity, back_emissivity = emissivities
    between = product.interlayer_mm if product.is_laminate else None
    return OpticsFile(
        spectral,
        thickness and thickness / 1e3,
        front_emissivity,
        back_emissivity,
        tuple(notes),
        product.is_laminate,
        between and between / 1e3,
    )
