"""The day-by-hour map of a pane's edge stress."""

import calendar

import numpy as np
from matplotlib import colormaps
from matplotlib.patches import Patch

from glassfem.analysis.results.pane import PaneYear
from glassfem.analysis.results.unit import Series
from glassfem.output.plots.figures import new_figure, png
from glassfem.output.units import Units

_LEFT_OUT = "#4aa3df"


def year_map(name: str, year: PaneYear, series: Series, units: Units) -> bytes:
    """Each hour's peak. A dot marks the hours that were solved in full; the others are estimates."""
    days = len(series.month)
    figure = new_figure(9.0, 4.4, f"Edge stress through the year\n{name}")
    axes = figure.subplots()
    stress = units.stress.value(np.maximum(year.hourly, 0.0)).T
    colours = colormaps["YlOrRd"].with_extremes(bad=_LEFT_OUT)
    image = axes.imshow(
        stress,
        cmap=colours,
        vmin=0,
        origin="lower",
        extent=(0, days, 0, 24),
        aspect="auto",
        interpolation="nearest",
    )
    figure.colorbar(image, label=f"Each hour's peak ({units.stress.symbol})")
    solved = series.solved & series.valid
    day, hour = np.nonzero(solved)
    named: list = []
    if (solved != series.valid).any():
        label = "Solved in full; hours without a dot are estimated"
        named += axes.plot(day + 0.5, hour + 0.5, ".", color="black", markersize=2.5, label=label)
    worst = year.worst.day + 0.5, year.worst.seconds / 3600
    named += axes.plot(
        *worst,
        "o",
        markersize=12,
        color="#00a040",
        markerfacecolor="none",
        markeredgewidth=2,
        label=f"Worst: {year.worst.label}",
    )
    if not series.valid.all():
        named.append(Patch(color=_LEFT_OUT, label="Left out: no valid weather"))
    firsts = np.flatnonzero(np.diff(series.month, prepend=0))
    axes.set_xticks(
        (firsts + np.append(firsts[1:], days)) / 2, [calendar.month_abbr[series.month[k]] for k in firsts]
    )
    axes.set_xticks(firsts, minor=True)
    axes.tick_params(axis="x", which="major", length=0, pad=6)
    axes.set(yticks=range(0, 25, 3), ylabel="Local standard time (h)")
    figure.legend(handles=named, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return png(figure)
