"""The year hour by hour, as CSV."""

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
    figures = np.stack([values.round(decimals) + 0.0 for values, decimals in columns.values()], axis=2)
    status = np.where(series.valid, np.where(series.solved, "solved", "estimated"), "left-out")
    lines = [",".join(["month", "day", "hour", "status", *columns])]
    for (day, hour), word in np.ndenumerate(status):
        cells = [f"{value:g}" if series.valid[day, hour] else "" for value in figures[day, hour].tolist()]
        lines.append(f"{series.month[day]},{series.day_of_month[day]},{hour + 1},{word},{','.join(cells)}")
    return "\n".join([*lines, ""]).encode()
