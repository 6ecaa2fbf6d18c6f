"""The figures of a case's frame sections by themselves: what `glassfem frame` reports."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from glassfem.analysis.frame_choice import spacers_in
from glassfem.case import Case
from glassfem.errors import InputError
from glassfem.frames.sections.fitting import SectionLayout
from glassfem.frames.sections.library import BUILT_IN
from glassfem.frames.sections.rating import Rating, rate
from glassfem.frames.spacers import SPACERS
from glassfem.glazing.en673 import cavity_resistances


@dataclass(frozen=True)
class RatedSection:
    """The section under these `keys` of [frame], and its `rating` with one `spacer`.

    `spacer` is the one assumed where the case names none. A `generic` section is a built-in one.
    """

    keys: tuple[str, ...]
    generic: bool
    spacer: str | None
    rating: Rating

    @property
    def name(self) -> str:
        """The built-in frame's name, or the file's."""
        return self.rating.view.name

    def to_dict(self) -> dict[str, Any]:
        """One of the `sections` of frame.json."""
        return {
            "name": self.name,
            "keys": list(self.keys),
            "generic": self.generic,
            "assumed_spacer": self.spacer,
            "uf_w_m2k": self.rating.uf,
            "psi_w_mk": self.rating.psi,
            "ug_w_m2k": self.rating.ug,
            "l2d_w_mk": self.rating.panel_flow,
            "width_mm": round(self.rating.width * 1e3, 3),
            "bite_mm": round(self.rating.view.bite * 1e3, 3),
        }


def rated_sections(case: Case) -> list[RatedSection]:
    """Each section that the case names, or if it names no frame, each built-in one.

    Where the spacer is not known, a section is rated with each generic spacer in turn.
    """
    table = case.frame
    if table.is_named and not table.sections:
        raise InputError(
            f'the frame\'s type is "{table.type}", which has no section. Replace it by frame.section: '
            f"{', '.join(BUILT_IN)}, or a file."
        )
    if table.sections:
        return list(_rated(case))
    return [each for name in BUILT_IN for each in _rated(case.changed({"frame.section": name}))]


def _rated(case: Case) -> Iterator[RatedSection]:
    keys: dict[SectionLayout, tuple[str, ...]] = {}
    for key, layout in case.frame.layouts(case).items():
        keys[layout] = (*keys.get(layout, ()), key)
    gas = 1 / np.array(cavity_resistances(case.unit))
    for layout, own in keys.items():
        generic = isinstance(case.frame.sections[own[0]], str)
        differ = any(a != b for a, b in pairwise(spacers_in(case, layout, name) for name in SPACERS))
        for spacer in SPACERS if differ else (None,):
            drawn, links = spacers_in(case, layout, spacer)
            yield RatedSection(
                own, generic, spacer, rate(layout, case.frame.bite, drawn, gas, np.array(links))
            )
