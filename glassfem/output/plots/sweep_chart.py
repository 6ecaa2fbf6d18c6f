"""The chart and table of a sweep."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from glassfem.output import phrases
from glassfem.output.plots.figures import new_figure, png
from glassfem.studies.sweep import SweepPoint


def sweep_rows(points: Sequence[SweepPoint]) -> list[list[Any]]:
    """A header, then a row for each point."""
    rows = [[*point.inputs.values(), *point.figures.values(), point.verdict] for point in points]
    return [[*points[0].inputs, *points[0].figures, "verdict"], *rows]


def sweep_table(points: Sequence[SweepPoint]) -> str:
    """The rows for the terminal."""
    rows = [
        [f"{cell:.4g}" if isinstance(cell, float) else phrases.printable(str(cell)) for cell in row]
        for row in sweep_rows(points)
    ]
    return "\n".join(phrases.table(rows, range(len(rows[0]) - 1)))


def _unit(path: str) -> str:
    name = path.rpartition(".")[2]
    return name.partition("_")[2].rpartition("_")[2] or name


def sweep_chart(points: Sequence[SweepPoint], title: str) -> bytes:
    """The figures against the first input, with a line for each value of the second. Crosses fail.

    Figures in the same unit share a panel.
    """
    first, *others = points[0].inputs
    panels = [list(paths) for _, paths in groupby(points[0].figures, _unit)]
    families: dict[str, list[SweepPoint]] = {}
    for point in points:
        families.setdefault("".join(f"{key} = {point.inputs[key]}" for key in others), []).append(point)
    numeric = all(isinstance(point.inputs[first], int | float) for point in points)
    figure = new_figure(7.5, 1.4 + 3.0 * len(panels), phrases.printable(title))
    for axes, paths in zip(
        figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0], panels, strict=True
    ):
        for path in paths:
            for family, members in families.items():
                x = np.array([each.inputs[first] if numeric else str(each.inputs[first]) for each in members])
                y = np.array([each.figures[path] for each in members], dtype=float)
                fails = np.array([each.verdict == "fail" for each in members])
                label = ", ".join(filter(None, (path if len(paths) > 1 else "", family))).replace("$", r"\$")
                (line,) = axes.plot(
                    x, y, "o-" if numeric else "o:", markersize=4, markevery=list(~fails), label=label
                )
                axes.plot(x[fails], y[fails], "x", color=line.get_color(), markersize=7)
        if any(point.verdict == "fail" for point in points):
            axes.plot([], [], "kx", label="the case fails")
        if paths == ["utilisation"]:
            axes.axhline(1.0, color="black", linestyle="--", linewidth=0.8)
        axes.set_ylabel(paths[0] if len(paths) == 1 else f"figures in {_unit(paths[0])}")
        axes.grid(color="0.88")
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=8)
    figure.axes[-1].set_xlabel(first)
    return png(figure)
