"""A frame section from a model of LBNL's THERM: .thmx, one XML file, or .thmz, a zip of several.

The polygons, their conductivities and the adiabatic boundaries are read. The films and the glazing come
from the case, and the file's own glazing only places the section.
"""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.files import MAX_FILE_BYTES, MEGABYTE, decoded, read_bytes
from glassfem.frames.readers.placing import GLASS, IGNORED, Meanings, placed, unused_meanings
from glassfem.frames.sections.materials import AIR, VENTILATED_AIR, Material, most_like
from glassfem.frames.sections.overlay import area_within, crossing_of
from glassfem.frames.sections.section import MAX_PARTS, Part, Section, UnitLayers
from glassfem.geometry.loop import place

# The kinds of polygon in a .thmx that belong to the glazing system: its panes, its gas, and the stand-in for
# a spacer in the component modelling approach.
_PANES, _GAS, _STAND_IN = {"9", "10", "11"}, "5", "7"
_METRES = {"mm": 1e-3, "m": 1.0, "in": 0.0254, "inches": 0.0254}


@dataclass(frozen=True)
class ThermPolygon:
    """One of a model's polygons: its `corners` in metres, and a material or else GLASS or IGNORED."""

    number: str
    material_name: str
    corners: Floats
    meaning: Material | str | None


@dataclass(frozen=True)
class ThermModel:
    """The polygons, and the ends (boundaries, 2, 2) of the boundaries under each condition's name."""

    polygons: list[ThermPolygon]
    boundaries: dict[str, Floats]

    def lines(self, pattern: str) -> Floats:
        """The boundaries whose condition's name matches this regular expression, in any letter case."""
        found = [ends for name, ends in self.boundaries.items() if re.search(pattern, name, re.IGNORECASE)]
        return np.concatenate([np.zeros((0, 2, 2)), *found])


def read_therm(path: Path) -> ThermModel:
    """The model in a THERM file, in its own axes. Raises InputError."""
    data = read_bytes(path)
    try:
        return _from_archive(data, path) if data.startswith(b"PK") else _from_single_file(_xml(data, path))
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(str(path)) else f"{path}: {error}") from None


def read_therm_section(path: Path, make_up: UnitLayers, meanings: Meanings) -> Section:
    """The section in a THERM file, for a unit of this make-up. `meanings` replace the file's materials."""
    model = read_therm(path)
    parts, panes, assumed = [], [], {}
    try:
        for polygon in model.polygons:
            own = meanings.get(polygon.material_name.lower()) or meanings.get(
                _short(polygon.material_name).lower()
            )
            meaning = own or polygon.meaning
            if meaning == IGNORED:
                continue
            name, shape = _named_shape(polygon, meaning)
            if isinstance(meaning, Material):
                parts.append(Part(name, shape, meaning))
                if not own and meaning not in (AIR, VENTILATED_AIR):
                    assumed[_short(polygon.material_name)] = meaning.name
            else:
                panes.append(shape)
        if not panes:
            raise InputError(
                "The section misses the glass: the model has no glazing system. Insert one in THERM, or name "
                f'the panes\' material in [frame], as materials = [{{ name = "...", material = "{GLASS}" }}].'
            )
        names = [name for each in model.polygons for name in (each.material_name, _short(each.material_name))]
        notes = (*_heat_capacity_note(path, assumed), *unused_meanings(meanings, names, path))
        insulated = shapely.MultiLineString(list(model.lines("^adiabatic$")))
        outside = model.lines("exterior|outdoor|outside|external|außen|aussen")
        outdoors = outside.mean(axis=(0, 1)) if len(outside) else None
        return placed(Section(path.name, tuple(parts), insulated, notes), panes, make_up, outdoors)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _short(name: str) -> str:
    """A material's name without the name of the model that THERM may put before it."""
    return name.rpartition(":")[2].strip()


def _named_shape(polygon: ThermPolygon, meaning: Material | str | None) -> tuple[str, shapely.Geometry]:
    name = f'polygon {polygon.number} ("{_short(polygon.material_name)}")'
    if len(polygon.corners) < 3:
        raise InputError(f"The contour of {name} is open: it has under three corners. Redraw it in THERM.")
    if meaning is None:
        raise InputError(
            f"The material of {name}, at {place(polygon.corners[0])}, is unknown: the file gives it no "
            f'conductivity. Give it in [frame], as materials = [{{ name = "{_short(polygon.material_name)}", '
            'material = "..." }].'
        )
    shape = shapely.Polygon(polygon.corners)
    if fault := crossing_of(shape):
        raise InputError(f"The contour of {name} {fault}. Redraw it in THERM.")
    return name, area_within(shape)


def _heat_capacity_note(path: Path, assumed: dict[str, str]) -> list[str]:
    pairs = "; ".join(f'"{name}" as {like}' for name, like in assumed.items())
    note = (
        f"{path.name} gives no heat capacities, so they are taken from like materials: {pairs}. "
        "Correct any in frame.materials."
    )
    return [note] if assumed else []


def _xml(data: bytes, path: Path) -> Element:
    """The root of an XML document, with no namespace on its tags."""
    if data.startswith(b"\xd0\xcf") or path.suffix.lower() == ".thm":
        raise InputError("This is THERM's binary format. In THERM, save it as .thmx or .thmz.")
    text = re.sub(r"^\s*<\?xml[^>]*>", "", decoded(data, path))
    if "<!ENTITY" in text:
        raise InputError("This XML declares entities, which THERM's does not. Save it again from THERM.")
    try:
        root = fromstring(text.strip())
    except ParseError as error:
        raise InputError(
            f"This is not whole XML, at line {error.position[0]}. Save it again from THERM."
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _number(text: str | None) -> float:
    try:
        value = float((text or "").replace(",", "."))
    except ValueError:
        value = np.nan
    if not abs(value) < 1e8:
        raise InputError(
            f'"{(text or "")[:30]}" stands where a number should. Save the file again from THERM.'
        )
    return value


def _points(elements: list[Element], scale: float = 1e-3) -> Floats:
    pairs = [[_number(each.get(axis) or each.findtext(axis)) for axis in "xy"] for each in elements]
    return np.array(pairs).reshape(-1, 2) * scale


def _material(name: str, is_cavity: bool, conductivity: str | None) -> Material | None:
    if is_cavity:
        return VENTILATED_AIR if re.search(r"(?<!un)ventilated", name, re.IGNORECASE) else AIR
    value = _number(conductivity) if conductivity else 0.0
    return replace(most_like(_short(name), value), conductivity=value) if value > 0 else None


def _model(polygons: list[ThermPolygon], boundaries: list[tuple[str, Floats]]) -> ThermModel:
    if not polygons:
        raise InputError("This is not a THERM model with polygons. Check that it is the right file.")
    grouped: dict[str, list[Floats]] = {}
    for name, ends in boundaries:
        if len(ends) == 2:
            grouped.setdefault(name, []).append(ends)
    return ThermModel(polygons, {name: np.array(ends) for name, ends in grouped.items()})


def _polygon_elements(root: Element) -> list[Element]:
    found = root.findall("Polygons/Polygon")
    if len(found) > MAX_PARTS:
        raise InputError(
            f"{len(found):,} parts are over the limit of {MAX_PARTS:,}. Leave out small details."
        )
    return found


def _from_single_file(root: Element) -> ThermModel:
    materials = {
        each.get("Name", ""): _material(
            each.get("Name", ""), each.get("Type") == "1", each.get("Conductivity")
        )
        for each in root.findall("Materials/Material")
    }

    def corners(element: Element) -> Floats:
        if (units := element.get("units", "mm").lower()) not in _METRES:
            raise InputError(f'"{units[:30]}" is not a known unit of length. Save the file in SI units.')
        return _points(element.findall("Point"), _METRES[units])

    polygons = []
    for each in _polygon_elements(root):
        name, kind = each.get("Material", ""), each.get("Type")
        meaning = GLASS if kind in _PANES else IGNORED if kind in (_GAS, _STAND_IN) else materials.get(name)
        polygons.append(ThermPolygon(each.get("ID", "?"), name, corners(each), meaning))
    return _model(polygons, [(each.get("BC", ""), corners(each)) for each in root.iter("BCPolygon")])


def _from_archive(data: bytes, path: Path) -> ThermModel:
    model, library = (_xml(content, path) for content in _members(data, ("Model.xml", "Materials.xml")))
    materials = {}
    for each in library.iter("Material"):
        name, conductivity = each.findtext("Name", ""), each.findtext(".//ThermalConductivityDry")
        kind = f"{name} {each.findtext('Cavity/CavityStandard', '')}"
        is_cavity = each.find("Cavity") is not None
        materials[each.findtext("UUID")] = _material(kind if is_cavity else name, is_cavity, conductivity)
    polygons = []
    for each in _polygon_elements(model):
        kind, meaning = each.findtext("Type", "").lower(), materials.get(each.findtext("MaterialUUID"))
        is_pane, is_left_out = (
            kind.startswith("glass"),
            kind == "gap" or "cmaspacer" in each.findtext("MaterialName", "").lower(),
        )
        polygons.append(
            ThermPolygon(
                each.findtext("ID", "?"),
                each.findtext("MaterialName", ""),
                _points(each.findall("Points/Point")),
                GLASS if is_pane else IGNORED if is_left_out else meaning,
            )
        )
    boundaries = [
        (each.findtext("Name", ""), _points([*each.findall("StartPoint"), *each.findall("EndPoint")]))
        for each in model.findall("Boundaries/Boundary")
    ]
    return _model(polygons, boundaries)


def _members(data: bytes, names: tuple[str, ...]) -> list[bytes]:
    """The content of these files in a zip archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            held = {each.filename.rpartition("/")[2].lower(): each for each in archive.infolist()}
            for name in names:
                if name.lower() not in held:
                    raise InputError(f"The archive holds no {name}. Save it again from THERM, as .thmz.")
                if held[name.lower()].file_size > MAX_FILE_BYTES:
                    raise InputError(
                        f"Its {name} is over the limit of {MAX_FILE_BYTES // MEGABYTE} MB. Check that it is "
                        "the right file."
                    )
            return [archive.read(held[name.lower()]) for name in names]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError("The archive is damaged or encrypted. Save it again from THERM.") from None
