"""The verdict on a case, with all that led to it."""

from dataclasses import dataclass
from typing import Any, Literal

import shapely

from glassfem.analysis.results.assumptions import assumptions
from glassfem.analysis.results.bending import CombinationResult, UnitBending
from glassfem.analysis.results.centre_of_glass import Glazing
from glassfem.analysis.results.json_record import (
    FORMAT,
    bending_record,
    mesh_record,
    pane_record,
    series_record,
    shadow_record,
)
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.results.reason import reason
from glassfem.analysis.results.unit import FrameTried, Mesh, Series, WorstShadow
from glassfem.case import Case
from glassfem.checks.check import Check
from glassfem.version import __version__


@dataclass(frozen=True)
class Result:
    """The verdict on a case, with all that led to it. `bite` is the glass inside the frame.

    `frames_tried` runs from the worst frame to the best, and is empty if the case names its frame.
    `bending` is None unless the case has that table.
    """

    case: Case
    glazing: Glazing
    panes: tuple[PaneResult, ...]
    mesh: Mesh
    bite: shapely.Geometry
    warnings: tuple[str, ...]
    series: Series | None = None
    frames_tried: tuple[FrameTried, ...] = ()
    worst_shadow: WorstShadow | None = None
    bending: UnitBending | None = None

    @property
    def governing(self) -> int:
        """The index in `panes` of the pane with the highest utilisation."""
        return max(
            range(len(self.panes)),
            key=lambda i: self.panes[i].deciding(self.case.check.methods).utilisation,
        )

    @property
    def combination(self) -> CombinationResult | None:
        """The combination of loads that gives the verdict; None if the flat pane gives it."""
        return self.panes[self.governing].governing_bending(self.case.check.methods)

    @property
    def method(self) -> str:
        """The check that gives the verdict: `check.method`, or fracture where a known flaw is worse.

        Where bending governs, it is "bending-" and then "face", "edge", "deflection" or "contact".
        """
        if combination := self.combination:
            return f"bending-{combination.deciding}"
        return self.panes[self.governing].checks.deciding_method(self.case.check.methods)

    @property
    def check(self) -> Check:
        """The check that gives the verdict, of the governing pane."""
        return self.panes[self.governing].deciding(self.case.check.methods)

    @property
    def verdict(self) -> Literal["pass", "fail"]:
        """Whether every pane passes the case's `check.method`, bears a known flaw, and passes any bending."""
        return "pass" if all(pane.deciding(self.case.check.methods).passes for pane in self.panes) else "fail"

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json. Panes count from 1, from outdoors."""
        return {
            "format": FORMAT,
            "version": __version__,
            "title": self.case.title,
            "verdict": self.verdict,
            "method": self.method,
            "utilisation": self.check.utilisation,
            "governing_pane": self.governing + 1,
            "reason": reason(self.case, self.panes[self.governing]),
            "warnings": list(self.warnings),
            "analysis": self.case.analysis.kind,
            "glazing": self.glazing.to_dict(),
            "panes": [pane_record(pane) for pane in self.panes],
            **bending_record(self.bending, self.combination),
            "frames_tried": [
                {"frame": each.name, "utilisation": each.utilisation} for each in self.frames_tried
            ],
            "pane_read_as": (self.case.pane and self.case.pane.reading) or None,
            "make_up_read_as": self.case.make_up_reading or None,
            "worst_shadow": shadow_record(self.worst_shadow),
            "assumptions": list(assumptions(self.case)),
            **series_record(self.case, self.series),
            "mesh": mesh_record(self.mesh),
        }
