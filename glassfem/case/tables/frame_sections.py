"""The sections that [frame] names: built-in frames, and files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from glassfem.case.schema.reading import choose_from
from glassfem.case.schema.value_types import Choice, File, KeyLocation
from glassfem.case.tables.section import read_toml_section
from glassfem.errors import InputError
from glassfem.frames.sections.fitting import SectionLayout, fit, lay_out
from glassfem.frames.sections.library import BUILT_IN
from glassfem.frames.sections.materials import Material
from glassfem.frames.sections.section import Section, UnitLayers
from glassfem.geometry.dxf.drawing import DWG

BUILT_IN_NAME = Choice(
    *BUILT_IN,
    also=dict.fromkeys(("wood", "wooden"), "timber")
    | dict.fromkeys(("upvc", "pvc-u", "vinyl"), "pvc")
    | dict.fromkeys(("thermally-broken", "thermally-broken-aluminium"), "thermal-break")
    | {"aluminum": "aluminium", "concrete": "masonry", "ssg": "structural-silicone"},
)
DRAWING, THERM = (".dxf",), (".thmx", ".thmz", ".thm")


class SectionName(File):
    """The name of a built-in frame, or the path of a section's file."""

    def read(self, raw: Any, location: KeyLocation) -> Any:
        suffix = Path(raw.strip()).suffix.lower() if isinstance(raw, str) else getattr(raw, "suffix", "")
        if suffix == ".dwg":
            raise InputError(DWG)
        if suffix in (".toml", *DRAWING, *THERM):
            return super().read(raw, location)
        try:
            return BUILT_IN_NAME.read(raw, location)
        except InputError:
            raise InputError(
                f"there is no such frame. {choose_from(raw if isinstance(raw, str) else '', BUILT_IN)} "
                "Or give the path of a .toml, .dxf, .thmx or .thmz file."
            ) from None


def layout_in_file(
    path: Path, make_up: UnitLayers, units: str | None, meanings: Mapping[str, Material | str]
) -> SectionLayout:
    """The section in a file, round a unit of this make-up. Raises InputError if it is wrong or does not fit.

    `units` and `meanings` are as the readers of DXF and THERM files take them.
    """
    section: Section
    if path.suffix.lower() in DRAWING:
        from glassfem.frames.readers.dxf import read_dxf_section

        section = read_dxf_section(path, make_up, units, meanings)
    elif path.suffix.lower() in THERM:
        from glassfem.frames.readers.therm import read_therm_section

        section = read_therm_section(path, make_up, meanings)
    else:
        section = read_toml_section(path)
    try:
        layout = lay_out(section, make_up)
        fit(layout, layout.cover, (None,) * len(make_up.widths), 0.01)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return layout
