"""A case's mesh by itself: for export, and to refuse a case that is too large before the work starts.

Meshing refuses a mesh as soon as it passes the limit. Three kinds of case would take long to get that far,
so `checked_layout` looks for them first: thousands of corners, crossing shadows, and overlapping patches.
"""

import numpy as np
import shapely

from glassfem.analysis.converge import first_features
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.pane import Pane
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.meshing.borders import require_few_borders
from glassfem.meshing.budget import WHOLE, Budget
from glassfem.meshing.grading import Features, graded_mesh, least_cells

# The union of shadows with this many corners in all is quick, however they cross.
_FEW_CORNERS = 160
# The overlay and the balances of this many things on the glass take no time, however they overlap.
_FEW_SITUATIONS = 20
# A calm hour of a year may lose as little as this share of the heat that the case's [climate] does.
_CALM = 0.25


def checked_layout(pane: Pane, budget: Budget) -> PaneParts:
    """The pane's layout, unless its outline, shadows or patches plainly need too many unknowns."""
    case, glass = pane.case, pane.outline.polygon
    budget.require(least_cells(pane.outline) + pane.corner_cells)
    layout = PaneParts(case, glass)
    if sum(len(shadow.points) for shadow in case.shadow) > _FEW_CORNERS:
        shadows = [shadow.polygon for shadow in case.shadow if shadow.points]
        require_few_borders(shadows, shapely.difference(glass, pane.bite), budget)
    if len(layout.regions) > _FEW_SITUATIONS:
        # The true mesh is graded for the part that loses most heat, and waits for the balances of all of
        # them. One for any single part has no more cells.
        loads = Loads.of(layout)
        exchange = np.diag(layout.any_zone(loads.in_sun).conductance)
        share = _CALM if case.analysis.kind == "year" else 1.0
        graded_mesh(pane.outline, pane.features(share * exchange, loads.regions), 1.0, budget)
    return layout


def first_mesh(pane: Pane) -> BaseMesh:
    """The mesh on which the case's own [climate] is first solved."""
    loads = Loads.of(checked_layout(pane, WHOLE))
    return graded_mesh(pane.outline, first_features(pane, loads))


def plain_mesh(pane: Pane) -> BaseMesh:
    """A coarse mesh that follows the outline alone."""
    outline = pane.outline
    if outline.mesh is not None:
        return outline.mesh
    if outline.is_rectangle:
        return graded_mesh(outline, Features(outline.width, outline.width, shapely.Polygon()))
    from glassfem.meshing.mesher import mesh_outline

    return mesh_outline(outline, shapely.Polygon())
