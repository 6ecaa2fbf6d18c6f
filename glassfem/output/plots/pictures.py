"""All the pictures of a result, by file name."""

from glassfem.analysis.progress import Progress
from glassfem.analysis.results.result import Result
from glassfem.output import phrases
from glassfem.output.plots.bending_contours import bending_plots
from glassfem.output.plots.contours import contour_plots
from glassfem.output.plots.edge_chart import edge_chart
from glassfem.output.plots.painter import Painter
from glassfem.output.plots.section_plot import section_plot
from glassfem.output.units import Units


def pictures(result: Result, painter: Painter, units: Units, progress: Progress) -> dict[str, bytes]:
    """The edge chart and each pane's contour plots and frame; for a year, also its maps and animations."""
    found, count = {"edge-stress.png": edge_chart(result, units)}, len(result.panes)
    for index in range(count):
        progress("Drawing", index / count)
        for plots in (contour_plots, bending_plots):
            found |= {f"pane{index + 1}-{key}.png": png for key, png in plots(result, index, painter, units)}
        if section := result.panes[index].section:
            title = (
                f"{phrases.name(result, index)}: the frame, {phrases.printable(section.view.name)}, at "
                f"{units.point(section.at)}\n{phrases.moment(result.panes[index])}"
            )
            found[f"pane{index + 1}-frame.png"] = section_plot(section.view, title, units)
    if result.series is None:
        return found
    from glassfem.analysis.year.worst_day import WorstDays
    from glassfem.output.plots.animation import day_animation
    from glassfem.output.plots.year_map import year_map

    days = WorstDays(result)
    for index, pane in enumerate(result.panes):
        progress("Animating the worst day", index / count)
        assert pane.year is not None
        found[f"pane{index + 1}-year.png"] = year_map(
            phrases.name(result, index), pane.year, result.series, units
        )
        found[f"pane{index + 1}-worst-day.gif"] = day_animation(
            result, index, days.worst(index), painter, units
        )
    return found
