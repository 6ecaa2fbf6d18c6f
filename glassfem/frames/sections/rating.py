"""A section's Uf and ψ, after ISO 10077-2 (second-hand).

L is the heat flow per metre and kelvin through the frame, of width bf, and 190 mm of what it holds:

    Uf = (L - Up 0.19) / bf       with an insulating panel of U value Up in place of the glazing
    ψ  = L - Uf bf - Ug 0.19      with the glazing, whose U value at its centre is Ug
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from glassfem.arrays import Floats
from glassfem.constants import ZERO_CELSIUS
from glassfem.frames.sections.fitting import SectionLayout, fit
from glassfem.frames.sections.section import UnitLayers
from glassfem.frames.sections.solid import SectionSolid
from glassfem.frames.sections.view import SectionView, view_of

OUTDOOR, INDOOR = ZERO_CELSIUS, ZERO_CELSIUS + 20
# Surface resistances in m²K/W: outdoors, indoors, and in an indoor corner.
_OUTSIDE, _INSIDE, _CORNER = 0.04, 0.13, 0.20
_PANEL, _VISIBLE = 0.035, 0.19
_FINENESS = 2.0


@dataclass(frozen=True)
class Rating:
    """`uf` and `ug` in W/m²K, `psi` and `panel_flow` (L with the panel) in W/mK, and `width` (bf) in m.

    `view` is the glazed section between 0 °C outdoors and 20 °C indoors.
    """

    uf: float
    psi: float
    ug: float
    width: float
    panel_flow: float
    view: SectionView


def rate(
    layout: SectionLayout, bite: float, spacers: Sequence[str | None], gas: Floats, links: Floats
) -> Rating:
    """Solve a section with the panel and with its glazing.

    `spacers` are as `fit` takes them. `gas` is each cavity's conductance in W/m²K, and `links` the heat
    flow (W/mK) of each spacer that is given as a figure and not drawn.
    """
    make_up = layout.make_up
    panel = UnitLayers((make_up.thickness,), (), (_PANEL,), (_PANEL,))
    # The frame's width runs to the further of its two sight lines.
    sight_line = max(layout.cover, layout.contact)
    width = sight_line - layout.bounds[0]
    panel_flow = _solved(replace(layout, make_up=panel, spacers=()), sight_line, (), gas[:0], gas[:0])[0]
    frame_flow = panel_flow - _through_centre(panel, gas[:0]) * _VISIBLE
    glazed_flow, view = _solved(layout, sight_line, spacers, gas, links)
    ug = _through_centre(make_up, gas)
    view = replace(view, bite=bite)
    return Rating(frame_flow / width, glazed_flow - frame_flow - ug * _VISIBLE, ug, width, panel_flow, view)


def _through_centre(make_up: UnitLayers, gas: Floats) -> float:
    panes = np.divide(make_up.thicknesses, make_up.across).sum()
    return float(1 / (_OUTSIDE + panes + (1 / gas).sum() + _INSIDE))


def _solved(
    layout: SectionLayout, sight_line: float, spacers: Sequence[str | None], gas: Floats, links: Floats
) -> tuple[float, SectionView]:
    """L in W/mK, and the temperatures."""
    reach = fit(layout, sight_line, spacers, _VISIBLE).reach
    fitted = fit(layout, sight_line, spacers, sight_line + _VISIBLE - reach, grooves=True)
    solid = SectionSolid(fitted, _FINENESS)
    # A spacer that is only a figure acts as a solid that fills its cavity as far as the frame reaches.
    near = np.array([region.shape.bounds[0] < reach / 2 for region in fitted.regions])
    filling = np.append(links * layout.make_up.widths / reach, 0.0)[solid.cavity] * near
    conduction = solid.conduction(gas) + solid.mesh.conduction(filling, filling)
    films = solid.outdoor / _OUTSIDE + solid.indoor / np.where(solid.in_corner, _CORNER, _INSIDE)
    temperature, heat = solid.mesh.steady(conduction, films, np.where(solid.indoor, INDOOR, OUTDOOR))
    return float(heat[solid.indoor].sum()) / (INDOOR - OUTDOOR), view_of(solid, temperature)
