"""A frame's section as a PNG: its materials, and beside them its temperatures with isotherms."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from glassfem.frames.sections.fitting import Region
from glassfem.frames.sections.view import SectionView
from glassfem.output.plots.figures import new_figure, png
from glassfem.output.units import Units

# No more of the glass is shown than this (m) beyond the frame.
_GLASS_SHOWN = 0.04
_INK = "#1d2b36"
MATERIAL_COLOURS = {
    "glass": "#9ccbe3",
    "air cavity": "#ffffff",
    "aluminium": "#8794a0",
    "steel": "#4a5866",
    "softwood": "#dcb27a",
    "hardwood": "#a9743f",
    "pvc": "#cfdcc4",
    "epdm": "#2b2b2b",
    "silicone": "#7d6b91",
    "polysulfide": "#6b4f3f",
    "polyamide": "#3f8f6b",
    "concrete": "#c4c0b6",
}
_SPARE = ("#e0a030", "#c0504d", "#4f81bd", "#9bbb59", "#d98cb3", "#4bacc6", "#f79646", "#8064a2")
_MOST_NAMED = 14


def _material(region: Region) -> str:
    return "glass" if region.pane is not None else region.material.name


def _outline(shape: shapely.Polygon, units: Units) -> Path:
    """The shape with z across the page and x up it."""
    rings = shapely.get_rings(shapely.orient_polygons(shape))
    paths = [Path(units.length.value(shapely.get_coordinates(ring)[:, ::-1]), closed=True) for ring in rings]
    return Path.make_compound_path(*paths)


def section_shapes(view: SectionView) -> list[tuple[str, shapely.Polygon]]:
    """Each area with its material's name. A pane is one area, and the gas between panes is left out."""
    panes = sorted({region.pane for region in view.regions if region.pane is not None})
    glass = [shapely.union_all([each.shape for each in view.regions if each.pane == pane]) for pane in panes]
    frame = [(_material(region), region.shape) for region in view.regions if not region.is_glazing]
    return [*(("glass", shape) for shape in glass), *frame]


def _draw_materials(axes: Axes, view: SectionView, units: Units) -> list[Patch]:
    """Draw the parts, and give the entries of their key."""
    colours: dict[str, str] = {}
    for name, shape in section_shapes(view):
        spare = _SPARE[sum(each not in MATERIAL_COLOURS for each in colours) % len(_SPARE)]
        colour = colours.setdefault(name, MATERIAL_COLOURS.get(name.lower(), spare))
        axes.add_patch(PathPatch(_outline(shape, units), facecolor=colour, edgecolor=_INK, linewidth=0.4))
    return [
        Patch(facecolor=colour, edgecolor=_INK, linewidth=0.4, label=name[:30].replace("$", r"\$"))
        for name, colour in list(colours.items())[:_MOST_NAMED]
    ]


def _draw_isotherms(axes: Axes, view: SectionView, top: float, units: Units) -> None:
    x, z = units.length.value(view.points).T
    triangles = view.triangles[x[view.triangles].min(axis=1) < units.length.value(top)]
    values = units.temperature.value(view.temperature)
    shown = values[triangles]
    levels = MaxNLocator(14).tick_values(shown.min(), max(shown.max(), shown.min() + 0.1))
    mesh = Triangulation(z, x, triangles)
    filled = axes.tricontourf(mesh, values, levels, cmap="RdYlBu_r")
    axes.tricontour(mesh, values, levels, colors=_INK, linewidths=0.35, linestyles="solid")
    for _, shape in section_shapes(view):
        axes.add_patch(PathPatch(_outline(shape, units), fill=False, edgecolor=_INK, linewidth=0.8))
    axes.figure.colorbar(filled, ax=axes, label=f"Temperature ({units.temperature.symbol})", shrink=0.85)


def shown_box(view: SectionView) -> tuple[float, float, float, float]:
    """The least x and z and the greatest x and z (m) that a drawing shows: the frame, and some glass."""
    frame = shapely.total_bounds([region.shape for region in view.regions if not region.is_glazing])
    low, front, end, back = shapely.total_bounds([region.shape for region in view.regions])
    return low, front, min(end, max(frame[2], view.bite) + _GLASS_SHOWN), back


def section_plot(view: SectionView, title: str, units: Units) -> bytes:
    """The section as a sill is drawn: outdoors on the left, and the glass rising out of the frame."""
    low, front, top, back = shown_box(view)
    margin = 0.05 * max(back - front, top - low)
    height = float(np.clip(3.9 * (top - low + margin) / (back - front + 2 * margin), 2.0, 5.5))
    figure = new_figure(9.6, height + 1.9, title)
    left, right = figure.subplots(1, 2, sharex=True, sharey=True)
    key = _draw_materials(left, view, units)
    _draw_isotherms(right, view, top, units)
    for axes in (left, right):
        axes.set_aspect("equal")
        axes.set_xlim(units.length.value(front - margin), units.length.value(back + margin))
        axes.set_ylim(units.length.value(low - margin), units.length.value(top))
        axes.set_xlabel(f"z ({units.length.symbol})")
        axes.set_title("Outdoors", loc="left", fontsize=9)
        axes.set_title("Indoors", loc="right", fontsize=9)
    left.set_ylabel(f"x, from the glass's edge ({units.length.symbol})")
    figure.legend(handles=key, loc="outside lower center", ncols=min(len(key), 5), frameon=False, fontsize=9)
    return png(figure)
