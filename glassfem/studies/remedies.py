"""What would make a failing case pass. Each option is one change to the case."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from glassfem.analysis.frame_ranking import rank_frames
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.progress import Progress
from glassfem.analysis.results.reason import pane_name
from glassfem.analysis.results.result import Result
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.case import Case
from glassfem.case.make_up.parser import WEAKEST_FIRST
from glassfem.studies.bending_remedies import Ladder, bending_ladders
from glassfem.studies.trial import Trial, Trials

# Less than about 10 mm is too little to hold glass against the wind.
_BITES_MM = (20, 15, 10)
_FRAMES = {
    "timber": "a timber frame",
    "pvc": "a PVC frame",
    "thermal-break": "an aluminium frame with a thermal break",
    "curtain-wall": "a curtain-wall frame",
    "structural-silicone": "structural silicone glazing",
}
# These lose so much heat that they are offered only for single glass.
_BARE_METAL = {"aluminium": "an aluminium frame", "steel": "a steel frame"}
_FRAMES_OFFERED = 2
_FRAME_KEYS = ("frame.type", "frame.section", "frame.head", "frame.sill", "frame.jambs")
_COLOURS = (("mid-toned", 0.6), ("dark", 0.9))


def _stronger(result: Result) -> Iterator[Ladder]:
    case = result.case
    failing = [k for k, pane in enumerate(result.panes) if not pane.deciding(case.check.methods).passes]

    def ladder(key: str, grades: tuple[str, ...], phrases: tuple[str, ...]) -> Ladder:
        steps = []
        for rank, phrase in enumerate(phrases, 1):
            if panes := [k for k in failing if grades.index(getattr(case.glass[k], key)) < rank]:
                names = " and ".join(pane_name(k, len(case.glass)) for k in panes)
                steps.append((f"{phrase} {names}", {f"glass.{k + 1}.{key}": grades[rank] for k in panes}))
        return steps

    if case.check.method == "en16612":
        yield ladder("edge", ("as-cut", "seamed", "polished"), ("Seam the edges of", "Polish the edges of"))
    yield ladder("treatment", WEAKEST_FIRST, ("Heat-strengthen", "Toughen"))


def _promising_frames(result: Result, shared: SharedWork) -> list[str]:
    """The built-in frames, other than the case's own, that are estimated as the best for it."""
    case = result.case
    estimates = {each.name: each.utilisation for each in result.frames_tried}
    if not estimates:
        pane = Pane(case.changed(dict.fromkeys(_FRAME_KEYS) | _same_bite(case)))
        layout = PaneParts(pane.case, pane.outline.polygon)
        loads = Loads.of(layout)
        if year := result.panes[result.governing].year:
            from glassfem.analysis.year.year_model import YearModel

            loads = YearModel(pane, layout, shared).loads_at(year.worst.day, year.worst.seconds)
        model = Model(pane, pane.features(loads.strongest_exchange, loads.regions))
        for (frame, _), utilisations in rank_frames(model, loads).items():
            estimates[frame.name] = max(estimates.get(frame.name, 0.0), float(utilisations.max()))
    offered = _FRAMES if case.cavity else _FRAMES | _BARE_METAL
    others = [name for name in offered if name in estimates and case.frame.sections != {"section": name}]
    return sorted(others, key=estimates.__getitem__)[:_FRAMES_OFFERED]


def _same_bite(case: Case) -> dict[str, Any]:
    """The change that keeps the bite where a section's file gives it."""
    drawn = any(isinstance(source, Path) for source in case.frame.sections.values())
    return {"frame.bite_mm": round(case.frame.bite * 1e3, 3)} if drawn else {}


def _with_changes(case: Case) -> dict[str, Any]:
    """A remedy must also bear the sun and the heating as they come and go, which a steady run would miss."""
    return {"analysis.kind": "sudden-sun"} if case.analysis.kind == "steady" else {}


def _other_frames(result: Result, shared: SharedWork) -> Iterator[Ladder]:
    case = result.case
    if case.framed.is_empty:
        return
    kept = _same_bite(case) | {f"frame.{key}": None for key in case.frame.sections if key != "section"}
    for name in _promising_frames(replace(result, case=case.changed(_with_changes(case))), shared):
        yield [(f"Use {(_FRAMES | _BARE_METAL)[name]}", {"frame.section": name, **kept})]
    if case.frame.sections:
        darker = [(colour, share) for colour, share in _COLOURS if share > case.frame.absorptance + 0.05]
        yield [
            (f"Use a {colour} frame, of absorptance {share}", {"frame.absorptance": share})
            for colour, share in darker
        ]


def _other_spacers(case: Case) -> Iterator[Ladder]:
    """Warm-edge spacers warm the inner pane's edge. Aluminium ones carry the room's heat to the outer's."""
    layouts = case.frame.layouts(case).values()
    free = [
        number
        for number, cavity in enumerate(case.cavity, 1)
        if cavity.spacer_conductance is None
        and not (layouts and all(each.spacers[number - 1] for each in layouts))
    ]
    ladder = []
    for spacer in ("warm-edge", "aluminium"):
        if changes := {f"cavity.{k}.spacer": spacer for k in free if case.cavity[k - 1].spacer != spacer}:
            ladder.append((f"Use {spacer} spacers", changes))
    yield ladder


def _cooler(case: Case) -> Iterator[Ladder]:
    bites = [] if _same_bite(case) else [bite for bite in _BITES_MM if bite < case.frame.bite * 1e3 - 0.5]
    yield [(f"Reduce the bite to {bite} mm", {"frame.bite_mm": bite}) for bite in bites]
    if case.blind is not None and not case.blind.ventilated:
        gap = {"blind.gap_mm": 50} if case.blind.gap < 0.05 else {}
        widened = " and widen it to 50 mm" if gap else ""
        yield [(f"Ventilate the blind's gap at top and bottom{widened}", {"blind.ventilated": True, **gap})]


def _fails_from_the_sun(result: Result) -> bool:
    """Whether the flat thermal stress is much of what fails, so that warmer edges could help."""
    pane, combination = result.panes[result.governing], result.combination
    if combination is None:
        return True
    return combination.deciding in ("face", "edge") and pane.edge_stress > combination.check.demand / 2


def remedies(
    result: Result, progress: Progress | None = None, shared: SharedWork | None = None
) -> tuple[Trial, ...]:
    """Of each kind of change, the mildest that passes or else the best; those that pass come first.

    A case that passes has none. A change that the case cannot take, such as toughening wired glass, is
    left out. So is one that does not help by the case's own method. `shared` is the work of the result's
    own solve, if that was kept.
    """
    if result.verdict == "pass":
        return ()
    case, trial = result.case, Trials(result, shared)
    ladders, found = [*_stronger(result), *bending_ladders(result)], []
    if _fails_from_the_sun(result):
        ladders += [*_other_frames(result, trial.shared), *_other_spacers(case), *_cooler(case)]
    for done, ladder in enumerate(ladders):
        if progress:
            progress("Solving remedies", done / len(ladders))
        helpful = []
        for description, own in ladder:
            tried = trial(description, own | _with_changes(case))
            if tried.utilisation is None:
                continue
            if tried.passes or tried.utilisation < 0.99 * result.check.utilisation:
                helpful.append((tried.utilisation, tried))
            if tried.passes:
                break
        if helpful:
            found.append(min(helpful, key=lambda each: each[0])[1])
    return tuple(sorted(found, key=lambda remedy: not remedy.passes))
