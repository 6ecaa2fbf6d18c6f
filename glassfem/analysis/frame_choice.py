"""From a case's [frame] and spacers to the frames that are solved, and their condensed sections."""

import shapely

from glassfem.analysis.loads import conditions
from glassfem.case import Case
from glassfem.constants import ZERO_CELSIUS
from glassfem.frames.interface import Frame, FramedEdge
from glassfem.frames.sections.condensing import CondensedSection, condense
from glassfem.frames.sections.fitting import SectionLayout
from glassfem.frames.sections.library import BUILT_IN, LEAST_BITE, MOST_BITE
from glassfem.frames.simple import Conventional, HeatSink, simple_frame
from glassfem.frames.solved import SolvedFrame, airs_round_frame
from glassfem.frames.spacers import SPACERS
from glassfem.geometry.outline import Outline

_SIDES = {"head": ("top",), "sill": ("bottom",), "jambs": ("left", "right")}
# Two copies of an edge lie within this (m) of each other.
_SAME_EDGE = 1e-5
# The wind at the glass (m/s) for which a year's sections are condensed.
_USUAL_WIND = 1.0


def frames_of(case: Case, outline: Outline) -> tuple[Frame, ...]:
    """The frame that the case names. If it names none, the heat sink and then every built-in frame.

    Where the built-in frames do not fit the bite, a conventional frame stands for them.
    """
    table = case.frame
    if table.sections:
        return (SolvedFrame(_framed_edges(case, outline)),)
    if table.is_named:
        return (simple_frame(table.type, table.conductance, table.bite),)
    if case.framed.is_empty:
        return (HeatSink(),)
    if not LEAST_BITE <= table.bite <= MOST_BITE:
        return HeatSink(), Conventional(bite=table.bite)
    layouts = [table.built_in_layout(name, case) for name in BUILT_IN]
    return HeatSink(), *(SolvedFrame((FramedEdge("frame", layout, case.framed),)) for layout in layouts)


def _framed_edges(case: Case, outline: Outline) -> tuple[FramedEdge, ...]:
    """Each section with the framed edges that it runs along. Edges that have one section are joined."""
    layouts, rest = case.frame.layouts(case), case.framed
    found: dict[SectionLayout, list[tuple[str, shapely.Geometry]]] = {}
    for key, sides in _SIDES.items():
        if key in layouts and layouts[key] != layouts.get("section"):
            strip = outline.edges(sides).buffer(_SAME_EDGE, cap_style="flat")
            found.setdefault(layouts[key], []).append((key, rest.intersection(strip)))
            rest = rest.difference(strip)
    others = layouts.get("section") or layouts["jambs"]
    if rest.length > 100 * _SAME_EDGE or not found:
        found.setdefault(others, []).append(("other edges" if found else "frame", rest))
    return tuple(
        FramedEdge(
            " and ".join(name for name, _ in own),
            layout,
            own[0][1] if len(own) == 1 else shapely.line_merge(shapely.union_all([line for _, line in own])),
        )
        for layout, own in found.items()
    )


def spacers_of(case: Case, frame: Frame) -> tuple[str | None, ...]:
    """Each generic spacer, if some cavity has none named or drawn along some edge; otherwise only None."""
    all_round = case.pane is not None and case.framed.length > case.pane.outline.polygon.length - 1e-4
    for index, cavity in enumerate(case.cavity):
        drawn = all_round and frame.edges and all(edge.layout.spacers[index] for edge in frame.edges)
        if cavity.spacer is None and cavity.spacer_conductance is None and not drawn:
            return tuple(SPACERS)
    return (None,)


def spacers_in(
    case: Case, layout: SectionLayout, assumed: str | None
) -> tuple[tuple[str | None, ...], tuple[float, ...]]:
    """For each cavity of a section: the generic spacer to draw, or else the heat flow (W/mK) given for one.

    A cavity in which the section has its own spacer gets neither.
    """
    cavities = [None if own else cavity for own, cavity in zip(layout.spacers, case.cavity, strict=True)]
    return (
        tuple(cavity.generic_spacer(assumed) if cavity else None for cavity in cavities),
        tuple((cavity.spacer_conductance or 0.0) if cavity else 0.0 for cavity in cavities),
    )


def condensed(case: Case, edge: FramedEdge, assumed: str | None) -> CondensedSection:
    """The section along an edge, condensed. `assumed` is the spacer for a cavity that names none.

    It depends on neither the pane's shape nor the sun, so the rows of a schedule share it.
    """
    room = conditions(case, 0.0)
    wind = _USUAL_WIND if case.analysis.kind == "year" else room.wind
    airs = airs_round_frame(room, ZERO_CELSIUS, ZERO_CELSIUS, wind, 0.0, 0.0)
    h_out = room.film_out.total or round(float(airs.h_out[0]))
    h_in = room.film_in.total or round(float(airs.h_in[0]))
    spacers, links = spacers_in(case, edge.layout, assumed)
    return condense(edge.layout, case.frame.bite, spacers, links, h_out, h_in, case.analysis.kind != "steady")
