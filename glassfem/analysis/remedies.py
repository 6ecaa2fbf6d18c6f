"""What would make a failing case pass. Each option is one change to the case, solved in full."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from glassfem.analysis.progress import Progress
from glassfem.analysis.reason import pane_name
from glassfem.analysis.results import Result
from glassfem.analysis.run import solve
from glassfem.case import Case
from glassfem.errors import GlassfemError

# Less than about 10 mm is too little to hold glass against the wind.
_BITES_MM = (20, 15, 10)

# Steps of one kind, from the mildest. Each is its description and its changes.
_Ladder = list[tuple[str, dict[str, Any]]]


@dataclass(frozen=True)
class Remedy:
    """`changes` are keys for `Case.changed` or `--set`. The utilisation is by the case's own method."""

    description: str
    changes: dict[str, Any]
    utilisation: float
    passes: bool


def _stronger(result: Result) -> Iterator[_Ladder]:
    case = result.case
    failing = [k for k, pane in enumerate(result.panes) if not pane.checks.by(case.check.method).passes]

    def ladder(key: str, grades: tuple[str, ...], phrases: tuple[str, ...]) -> _Ladder:
        steps = []
        for rank, phrase in enumerate(phrases, 1):
            if panes := [k for k in failing if grades.index(getattr(case.glass[k], key)) < rank]:
                names = " and ".join(pane_name(k, len(case.glass)) for k in panes)
                steps.append((f"{phrase} {names}", {f"glass.{k + 1}.{key}": grades[rank] for k in panes}))
        return steps

    finishes = ladder("edge", ("as-cut", "seamed", "polished"), ("Seam the edges of", "Polish the edges of"))
    if case.check.method != "en16612":
        finishes = [(f"{step} (only en16612 credits the finish)", keys) for step, keys in finishes[-1:]]
    yield finishes
    yield ladder("treatment", ("annealed", "heat-strengthened", "toughened"), ("Heat-strengthen", "Toughen"))


def _cooler(case: Case) -> Iterator[_Ladder]:
    frame = case.frame
    # A frame that conducts less has its peak while the pane warms, which a steady run would miss.
    warming = {"analysis.kind": "sudden-sun"} if case.analysis.kind == "steady" else {}
    softer = {"heat-sink": ("conventional", "insulated"), "conventional": ("insulated",)}.get(frame.type, ())
    articles = {"conventional": "a", "insulated": "an"}
    yield [(f"Use {articles[kind]} {kind} frame", {"frame.type": kind, **warming}) for kind in softer]
    bites = [bite for bite in _BITES_MM if bite < frame.bite * 1e3 - 0.5]
    yield [(f"Reduce the bite to {bite} mm", {"frame.bite_mm": bite}) for bite in bites]
    gaps = [
        k
        for k, gap in enumerate(case.cavity, 1)
        if gap.spacer != "warm-edge" and gap.spacer_conductance is None
    ]
    if gaps:
        yield [("Use warm-edge spacers", {f"cavity.{k}.spacer": "warm-edge" for k in gaps})]
    if case.blind is not None and not case.blind.ventilated:
        gap = {"blind.gap_mm": 50} if case.blind.gap < 0.05 else {}
        widened = " and widen it to 50 mm" if gap else ""
        yield [(f"Ventilate the blind's gap at top and bottom{widened}", {"blind.ventilated": True, **gap})]


def remedies(result: Result, progress: Progress | None = None) -> tuple[Remedy, ...]:
    """Of each kind of change, the mildest that passes or else the last tried; those that pass come first.

    A case that passes has none. A change that the case cannot take, such as toughening wired glass, is
    left out.
    """
    if result.verdict == "pass":
        return ()
    ladders, found = [*_stronger(result), *_cooler(result.case)], []
    screened = {"analysis.exhaustive": None}
    for done, ladder in enumerate(ladders):
        if progress:
            progress("Solving remedies", done / len(ladders))
        tried = []
        for description, changes in ladder:
            try:
                other = solve(result.case.changed(changes | screened))
            except GlassfemError:
                continue
            tried.append(Remedy(description, changes, other.check.utilisation, other.verdict == "pass"))
            if tried[-1].passes:
                break
        found += tried[-1:]
    return tuple(sorted(found, key=lambda remedy: not remedy.passes))
