"""The year hour by hour, as CSV."""

from itertools import product

import numpy as np

from glassfem.analysis.results.result import Result
from glassfem.analysis.results.unit import Series
from glassfem.constants import ZERO_CELSIUS


def year_csv(result: Result, series: Series) -> bytes:
    """Hour n runs from n - 1 to n o'clock. Its status is solved, estimated or, with no figures, left-out."""
    columns = {
        "outdoor_c": (series.outdoor - ZERO_CELSIUS, 1),
        "wind_m_s": (series.wind, 2),
        "direct_w_m2": (series.direct, 0),
        "diffuse_w_m2": (series.diffuse, 0),
    }
    for number, pane in enumerate(result.panes, 1):
        if pane.year is not None:
            columns[f"pane{number}_edge_stress_mpa"] = (np.maximum(pane.year.hourly, 0.0) / 1e6, 3)
    figures = np.column_stack(
        [(values.round(decimals) + 0.0).ravel() for values, decimals in columns.values()]
    )
    status = (
        np.where(series.valid, np.where(series.solved, "solved", "estimated"), "left-out").ravel().tolist()
    )
    times = product(zip(series.month.tolist(), series.day_of_month.tolist(), strict=True), range(1, 25))
    lines, filled = [",".join(["month", "day", "hour", "status", *columns])], ",%g" * len(columns)
    for ((month, day), hour), word, values in zip(times, status, figures.tolist(), strict=True):
        cells = "," * len(columns) if word == "left-out" else filled % tuple(values)
        lines.append(f"{month},{day},{hour},{word}{cells}")
    return "\n".join([*lines, ""]).encode()
