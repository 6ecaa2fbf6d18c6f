"""All the pictures of a result, by file name, shared out between this process and a painter's."""

from collections.abc import Iterator
from concurrent.futures import Future
from functools import partial
from typing import TYPE_CHECKING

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

if TYPE_CHECKING:
    from glassfem.analysis.year.worst_day import DayHistory

# A chart, with its place in the painter's queue if it has one.
_Offered = tuple[Chart, Future[Files | None] | None]


class PendingPictures:
    """Sets the painter to work on a result's pictures, so that the caller can do other work meanwhile.

    They are the edge chart and each pane's contour plots and frame; for a year, also its maps and animations.
    `shared` is the work that the result's solve has left in this process.
    """

    def __init__(
        self, result: Result, painter: Painter, units: Units, shared: SharedWork | None = None
    ) -> None:
        self._result, self._painter, self._units, self._shared = result, painter, units, shared
        self._contours = [
            (each, painter.submit(each))
            for index in range(len(result.panes))
            for sets in (contour_sets, bending_sets)
            for each in sets(result, index, units)
        ]
        self._worst_days = None if result.series is None else self._offer(partial(_animations, result, units))
        self._charts = [self._offer(chart) for chart in _charts(result, units)]

    def collect(self, progress: Progress) -> Files:
        """Draw the charts that the painter has not begun, wait for the rest, and draw any that it failed."""
        charts = [*self._charts, *self._animation_charts(progress)]
        files: Files = {}
        steps, begun = len(charts) + len(self._contours), []
        for done, (chart, future) in enumerate(charts):
            progress("Drawing", done / steps)
            if future is None or future.cancel():
                files |= chart()
            else:
                begun.append((chart, future))
        for done, (contours, future) in enumerate(self._contours, len(charts)):
            progress("Drawing", done / steps)
            files |= future.result() or self._without_opengl(contours)
        for chart, future in begun:
            files |= future.result() or chart()
        return files

    def _offer(self, chart: Chart) -> _Offered:
        """For a chart the painter must load the solver, which pays only with the many charts of a year."""
        return chart, None if self._result.series is None else self._painter.submit(chart)

    def _animation_charts(self, progress: Progress) -> list[_Offered]:
        """The painter's job of all the animations, if it has begun that.

        Otherwise the worst days are solved here, and either process may then animate each of them.
        """
        if self._worst_days is None:
            return []
        _, future = self._worst_days
        if future is not None and not future.cancel():
            return [self._worst_days]
        progress("Solving the worst days", 0.0)
        return [self._offer(chart) for chart in _solved_days(self._result, self._units, self._shared)]

    def _without_opengl(self, contours: ContourSet) -> Files:
        from glassfem.output.plots.render import paint_without_opengl
        from glassfem.output.plots.sheet_figure import contour_pngs

        self._painter.fell_back = True
        return contour_pngs(contours, paint_without_opengl)


def pictures(result: Result, painter: Painter, units: Units, progress: Progress) -> Files:
    """The pictures of a result, for a caller that has no other work."""
    return PendingPictures(result, painter, units).collect(progress)


def _charts(result: Result, units: Units) -> Iterator[Chart]:
    """All but the animations. Each imports matplotlib's figures only when it runs."""
    for index, pane in enumerate(result.panes):
        if pane.year is not None:
            yield partial(_year_map, result, index, units)
        if pane.section:
            yield partial(_frame, result, index, units)
    yield partial(_edge_chart, result, units)


def _solved_days(result: Result, units: Units, shared: SharedWork | None = None) -> list[Chart]:
    """Solve each pane's worst day, and give the jobs that animate them."""
    from glassfem.analysis.year.worst_day import worst_days

    with threadpool_limits(limits=1, user_api="blas"):
        return [partial(_animation, result, index, day, units) for index, day in worst_days(result, shared)]


def _animations(result: Result, units: Units) -> Files:
    return {name: gif for chart in _solved_days(result, units) for name, gif in chart().items()}


def _animation(result: Result, index: int, day: "DayHistory", units: Units) -> Files:
    from glassfem.output.plots.animation import day_animation

    return {f"pane{index + 1}-worst-day.gif": day_animation(result, index, day, units)}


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
