"""Solving a case."""

from functools import cache

from threadpoolctl import ThreadpoolController

from glassfem.analysis.converge import converge
from glassfem.analysis.loads import Loads, seeks_worst_shadow
from glassfem.analysis.meshes import checked_layout
from glassfem.analysis.pane import Pane
from glassfem.analysis.progress import Progress
from glassfem.analysis.results.centre_of_glass import centre_of_glass
from glassfem.analysis.results.result import Result
from glassfem.analysis.results.warnings import (
    about_the_frames,
    about_the_model,
    about_the_panes,
    about_the_probes,
)
from glassfem.case import Case


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def solve(case: Case, progress: Progress | None = None) -> Result:
    """Solve and check a case, writing nothing.

    A year calls `progress` now and then, with what it is doing and the fraction of that which is done.
    """
    pane = Pane(case)
    layout = checked_layout(pane, pane.budget)
    # The dense blocks are small, and handing them to several threads costs more than it saves.
    with _threads().limit(limits=1, user_api="blas"):
        if case.analysis.kind == "year":
            from glassfem.analysis.year.run import solve_year

            return solve_year(pane, layout, progress or (lambda task, done: None))
        shadow, loads = None, Loads.of(layout)
        if seeks_worst_shadow(case):
            from glassfem.analysis.worst_shadow.search import worst_shadow

            shadow, solved = worst_shadow(pane, loads)
        else:
            solved = converge(pane, loads)
    warnings = (
        *about_the_model(pane),
        *about_the_frames(solved.panes, solved.frames_tried),
        *about_the_panes(pane, solved.panes),
        *about_the_probes(solved.rough_probes),
    )
    return Result(
        case,
        centre_of_glass(case),
        solved.panes,
        solved.mesh,
        pane.bite,
        warnings,
        None,
        solved.frames_tried,
        shadow,
    )
