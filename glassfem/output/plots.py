"""All the pictures of a result, by file name."""

from glassfem.analysis.progress import Progress
from glassfem.analysis.results import Result
from glassfem.output import words
from glassfem.output.contours import contour_plots
from glassfem.output.edge_chart import edge_chart
from glassfem.output.painter import Painter
from glassfem.output.section_plot import section_plot
from glassfem.output.units import Units


def pictures(result: Result, painter: Painter, units: Units, progress: Progress) -> dict[str, bytes]:
    """The edge chart and each pane's contour plots and frame; for a year, also its maps and animations."""
    found, count = {"edge-stress.png": edge_chart(result, units)}, len(result.panes)
    for index in range(count):
        progress("Drawing", index / count)
        found |= {
            f"pane{index + 1}-{key}.png": png for key, png in contour_plots(result, index, painter, units)
        }
        if section := result.panes[index].section:
            title = (
                f"{words.name(result, index)}: the frame, {words.printable(section.view.name)}, at "
                f"{units.point(section.at)}\n{words.moment(result.panes[index])}"
            )
            found[f"pane{index + 1}-frame.png"] = section_plot(section.view, title, units)
    if result.series is None:
        return found
    from glassfem.analysis.year.day import Days
    from glassfem.output.animation import day_animation
    from glassfem.output.year_map import year_map

    days = Days(result)
    for index, pane in enumerate(result.panes):
        progress("Animating the worst day", index / count)
        assert pane.year is not None
        found[f"pane{index + 1}-year.png"] = year_map(
            words.name(result, index), pane.year, result.series, units
        )
        found[f"pane{index + 1}-worst-day.gif"] = day_animation(
            result, index, days.worst(index), painter, units
        )
    return found
