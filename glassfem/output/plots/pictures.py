"""All the pictures of a result, by file name, shared out between this process and a painter's."""

from collections.abc import Iterator
from functools import partial

from threadpoolctl import threadpool_limits

from glassfem.analysis.progress import Progress
from glassfem.analysis.results.result import Result
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.output import phrases
from glassfem.output.plots.bending_contours import bending_sets
from glassfem.output.plots.contours import contour_sets
from glassfem.output.plots.painter import Chart, Files, Painter
from glassfem.output.plots.sheets import ContourSet
from glassfem.output.units import Units


class PendingPictures:
    """Sets the painter to work on a result's pictures, so that the caller can do other work meanwhile.

    They are the edge chart and each pane's contour plots and frame; for a year, also its maps and animations.
    `shared` is the work that the result's solve has left in this process.
    """

    def __init__(
        self, result: Result, painter: Painter, units: Units, shared: SharedWork | None = None
    ) -> None:
        self._painter = painter
        self._contours = [
            (each, painter.submit(each))
            for index in range(len(result.panes))
            for sets in (contour_sets, bending_sets)
            for each in sets(result, index, units)
        ]
        # For a chart the painter must load the solver, which pays only with the many charts of a year.
        is_year = result.series is not None
        self._charts = [
            (here, painter.submit(there) if is_year else None)
            for here, there in zip(_charts(result, units, shared), _charts(result, units, None), strict=True)
        ]

    def collect(self, progress: Progress) -> Files:
        """Draw the charts that the painter has not begun, wait for the rest, and draw any that it failed."""
        files: Files = {}
        steps, begun = len(self._charts) + len(self._contours), []
        for done, (chart, future) in enumerate(self._charts):
            progress("Drawing", done / steps)
            if future is None or future.cancel():
                files |= chart()
            else:
                begun.append((chart, future))
        for done, (contours, future) in enumerate(self._contours, len(self._charts)):
            progress("Drawing", done / steps)
            files |= future.result() or self._without_opengl(contours)
        for chart, future in begun:
            files |= future.result() or chart()
        return files

    def _without_opengl(self, contours: ContourSet) -> Files:
        from glassfem.output.plots.render import paint_without_opengl
        from glassfem.output.plots.sheet_figure import contour_pngs

        self._painter.fell_back = True
        return contour_pngs(contours, paint_without_opengl)


def pictures(result: Result, painter: Painter, units: Units, progress: Progress) -> Files:
    """The pictures of a result, for a caller that has no other work."""
    return PendingPictures(result, painter, units).collect(progress)


def _charts(result: Result, units: Units, shared: SharedWork | None) -> Iterator[Chart]:
    """The longest comes first. Each imports matplotlib's figures only when it runs."""
    if result.series is not None:
        yield partial(_worst_days, result, units, shared)
    for index, pane in enumerate(result.panes):
        if pane.year is not None:
            yield partial(_year_map, result, index, units)
        if pane.section:
            yield partial(_frame, result, index, units)
    yield partial(_edge_chart, result, units)


def _worst_days(result: Result, units: Units, shared: SharedWork | None) -> Files:
    from glassfem.analysis.year.worst_day import worst_days
    from glassfem.output.plots.animation import day_animation

    # The other core is the painter's.
    with threadpool_limits(limits=1, user_api="blas"):
        return {
            f"pane{index + 1}-worst-day.gif": day_animation(result, index, day, units)
            for index, day in worst_days(result, shared)
        }


def _year_map(result: Result, index: int, units: Units) -> Files:
    from glassfem.output.plots.year_map import year_map

    year, series = result.panes[index].year, result.series
    assert year is not None and series is not None
    return {f"pane{index + 1}-year.png": year_map(phrases.name(result, index), year, series, units)}


def _frame(result: Result, index: int, units: Units) -> Files:
    from glassfem.output.plots.section_plot import section_plot

    section = result.panes[index].section
    assert section is not None
    title = (
        f"{phrases.name(result, index)}: the frame, {phrases.printable(section.view.name)}, at "
        f"{units.point(section.at)}\n{phrases.moment(result.panes[index])}"
    )
    return {f"pane{index + 1}-frame.png": section_plot(section.view, title, units)}


def _edge_chart(result: Result, units: Units) -> Files:
    from glassfem.output.plots.edge_chart import edge_chart

    return {"edge-stress.png": edge_chart(result, units)}
