"""The files of a run."""

import json
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from glassfem.analysis.results.result import Result
from glassfem.output.files.folder import Content, write_files
from glassfem.output.files.vtu import write_bending_vtu, write_vtu
from glassfem.output.files.year_table import year_csv
from glassfem.output.report.page import report
from glassfem.output.units import Units
from glassfem.studies.trial import Trial

# All that a run may write, so that nothing from an earlier run of another case is left beside it.
_OURS = (
    r"pane\d+(\.vtu|-(s1|sx|sy|temperature|details|sudden-sun|year|frame)\.png|-worst-day\.gif)"
    r"|pane\d+-(bending\.vtu|(deflection|faces|buckling)\.png)"
    r"|edge-stress\.png|year\.csv|(remedies|risks)\.json"
)


def as_json(data: Any) -> str:
    """JSON in plain ASCII. A NaN raises, and is never written."""
    return json.dumps(data, indent=2, allow_nan=False)


def write_results(
    folder: Path,
    result: Result,
    remedies: Sequence[Trial],
    pictures: Mapping[str, bytes],
    units: Units,
) -> None:
    """Write every file, with result.json last. `remedies` are those of a failure, or the risks of a pass."""
    files: dict[str, Content] = dict(pictures)
    for number, pane in enumerate(result.panes, 1):
        files[f"pane{number}.vtu"] = partial(write_vtu, pane.fields)
        if pane.bending is not None:
            files[f"pane{number}-bending.vtu"] = partial(write_bending_vtu, pane.bending)
    if result.series is not None:
        files["year.csv"] = year_csv(result, result.series)
    if remedies:
        files["risks.json" if result.verdict == "pass" else "remedies.json"] = as_json(
            [vars(remedy) for remedy in remedies]
        ).encode()
    files["report.html"] = report(result, remedies, pictures, units).encode()
    files["result.json"] = as_json(result.to_dict()).encode()
    write_files(folder, files, _OURS)
