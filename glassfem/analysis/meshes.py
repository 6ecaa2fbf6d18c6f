"""A case's mesh by itself, for export."""

import shapely

from glassfem.analysis.loads import Layout, Loads
from glassfem.analysis.model import Pane
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.grading import Features, graded_mesh


def first_mesh(pane: Pane) -> BaseMesh:
    """The mesh on which the case's own [climate] is first solved."""
    loads = Loads.of(Layout(pane.case, pane.outline.polygon))
    return graded_mesh(pane.outline, pane.features(loads.strongest_exchange, loads.regions))


def plain_mesh(pane: Pane) -> BaseMesh:
    """A coarse mesh that follows the outline alone."""
    outline = pane.outline
    if outline.mesh is not None:
        return outline.mesh
    if outline.is_rectangle:
        return graded_mesh(outline, Features(outline.width, outline.width, shapely.Polygon()))
    from glassfem.geometry.mesher import mesh_outline

    return mesh_outline(outline, shapely.Polygon())
