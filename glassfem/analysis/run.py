"""Solving a case: the flat panes in one climate or through a year, and then their bending."""

from dataclasses import replace
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from glassfem.analysis.bending.edge_supports import require_rounded_corners
from glassfem.analysis.bending.screen import screen
from glassfem.analysis.converge import converge
from glassfem.analysis.loads import Loads, PaneParts, seeks_worst_shadow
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
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.case import Case


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


@cache
def _keep_freed_memory() -> None:
    """Spare each solve the tenth of its time that goes into asking the system for memory again.

    The GNU C library gives back freed memory once there is twice as much as the largest block that was ever
    freed, up to 32 MB. This block is never written to, so it costs nothing.
    """
    np.empty(30_000_000, dtype=np.uint8)


def solve(case: Case, progress: Progress | None = None) -> Result:
    """Solve and check a case, writing nothing.

    It finds the temperature and the plane stress of each pane, at the worst moment of the case's kind of
    analysis. With a `[bending]` table it adds cavity pressure, wind, weight and buckling. Without one it
    only warns where those may matter.

    Parameters
    ----------
    case : Case
        A validated case with a `[pane]`, from `load_case`, `parse_case` or `Case.changed`.
    progress : callable, optional
        A year's analysis calls it now and then, with what it is doing (str) and the fraction of that which
        is done (0 to 1).

    Returns
    -------
    Result
        The `verdict`, each of the `panes` with its stress and checks, and the `warnings`. It is frozen, and
        in SI units: metres, kelvin, pascals and seconds. `Result.to_dict` gives the content of result.json.
        Glass that fails is a result, and not an error.

    Raises
    ------
    InputError
        If the case has no `[pane]`, needs a mesh over the limit of unknowns, names a weather file that
        cannot be used, or asks for the bending of a pane with a sharp inward corner.
    SolverError
        If a solve does not converge, or the finest mesh leaves an error over 5%. There is then no verdict.
    GlassfemError
        If the outline cannot be meshed. It is the base of the other two.
    """
    return solve_sharing(case, SharedWork(), progress)


def solve_sharing(case: Case, shared: SharedWork, progress: Progress | None = None) -> Result:
    """`solve`, with a year taking from `shared` what an earlier case has in common with it."""
    _keep_freed_memory()
    pane = Pane(case)
    if case.bending is not None:
        require_rounded_corners(pane)
    layout = checked_layout(pane, pane.budget)
    # The dense blocks are small, and handing them to several threads costs more than it saves.
    with _threads().limit(limits=1, user_api="blas"):
        if case.analysis.kind != "year":
            return _solve_climate(pane, layout)
        from glassfem.analysis.year.run import solve_year

        return solve_year(pane, layout, shared, progress or (lambda task, done: None))


def _solve_climate(pane: Pane, layout: PaneParts) -> Result:
    """The result in the case's own [climate]."""
    case, shadow, loads = pane.case, None, Loads.of(layout)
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
    glazing, tried = centre_of_glass(case), solved.frames_tried
    flat = Result(case, glazing, solved.panes, solved.mesh, pane.bite, warnings, None, tried, shadow)
    if case.bending is None:
        by_part = np.array([[zone.temperatures for zone in loads.sunlit], loads.no_sun])
        screened = screen(pane, flat.panes, layout.overall(by_part).T, case.site.altitude)
        return replace(flat, warnings=(*warnings, *screened))
    from glassfem.analysis.bending.run import with_bending

    return with_bending(pane, flat, solved.states, case.site.altitude)
