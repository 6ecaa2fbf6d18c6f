"""The chart and table of the thermal stress factor against the bite."""

from pathlib import Path

from glassfem.output import phrases
from glassfem.output.files.folder import write_file
from glassfem.output.plots.figures import new_figure, png
from glassfem.output.units import Units
from glassfem.studies.tsf_chart import TsfCurves


def tsf_table(curves: TsfCurves, units: Units) -> str:
    """A row for each bite."""
    rows = [
        (units.length.exact(bite), *(units.factor.number(factors[k]) for factors in curves.factors.values()))
        for k, bite in enumerate(curves.bites)
    ]
    lines = phrases.table([("Bite", *curves.factors), *rows], range(4))
    return "\n".join([f"Thermal stress factor, {units.factor.symbol} absorbed", *lines])


def draw_tsf_chart(curves: TsfCurves, path: Path, units: Units) -> None:
    """Write the chart as a PNG."""
    figure = new_figure(7.5, 4.8, f"Thermal stress factor\n{phrases.printable(curves.title)}")
    axes = figure.subplots()
    bites = [units.length.value(bite) for bite in curves.bites]
    for (frame, factors), marker in zip(curves.factors.items(), "os^", strict=True):
        axes.plot(
            bites, [units.factor.value(factor) for factor in factors], marker=marker, label=f"{frame} frame"
        )
    axes.set(xlabel=f"Bite ({units.length.symbol})", ylabel=f"TSF ({units.factor.symbol} absorbed)")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.grid(color="0.88")
    axes.legend()
    write_file(path, png(figure))
