"""The chart of stress along the edges, as a PNG."""

from glassfem.analysis.results.result import Result
from glassfem.output.perimeter import panels
from glassfem.output.plots.figures import new_figure, png
from glassfem.output.units import Units


def edge_chart(result: Result, units: Units) -> bytes:
    """Every pane's edge stress, with the name of each side."""
    found = panels(result, units)
    figure = new_figure(9.0, 1.2 + 2.8 * len(found), "Stress along the edges, tension positive")
    for axes, panel in zip(figure.subplots(len(found), squeeze=False, sharey=True)[:, 0], found, strict=True):
        for curve in panel.curves:
            style = "--" if curve.dashed else "-"
            axes.plot(
                curve.distance, curve.stress, style, color=curve.colour, label=curve.label, linewidth=1.3
            )
        for number, (start, end, name) in enumerate(panel.stretches):
            axes.axvspan(start, end, color="0.93" if number % 2 else "white", zorder=0)
            axes.text(
                (start + end) / 2, 1.01, name, ha="center", va="bottom", transform=axes.get_xaxis_transform()
            )
        axes.axhline(0, color="black", linewidth=0.6)
        axes.set(xlim=(0, panel.length), xlabel=panel.label, ylabel=f"Stress ({units.stress.symbol})")
        axes.grid(axis="y", color="0.85")
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    return png(figure)
