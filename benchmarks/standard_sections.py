"""Sections with published answers: ISO 10077-2 D.4 and D.7, ISO 10211 case 2, and two of THERM's samples.

The dimensions of the ISO cases are second-hand, in millimetres.
"""

import numpy as np
import shapely

from glassfem.frames.readers.therm import read_therm, read_therm_section
from glassfem.frames.sections.conduction import SectionMesh
from glassfem.frames.sections.fitting import fit, lay_out
from glassfem.frames.sections.materials import Material
from glassfem.frames.sections.overlay import overlay
from glassfem.frames.sections.rating import rate
from glassfem.frames.sections.section import Part, Section, UnitLayers
from glassfem.frames.sections.solid import SectionSolid


def _area(text):
    """A polygon from 'x y, x y, ...' in mm; two corners are a rectangle's."""
    corners = np.array([pair.split() for pair in text.split(",")], dtype=float) / 1e3
    return shapely.box(*corners.ravel()) if len(corners) == 2 else shapely.Polygon(corners)


def _rated(solids, voids, origin, thickness):
    """The rating of solids (conductivity, outline) with voids cut out, for glassfem to fill."""
    hollow = shapely.union_all([_area(void) for void in voids])
    parts = [
        Part("a part", shapely.transform(_area(text) - hollow, lambda xy: xy - origin), Material("", k, 1, 1))
        for k, text in solids
    ]
    layout = lay_out(Section("ISO", tuple(parts)), UnitLayers((thickness,), (), (1.0,), (1.0,)))
    return rate(layout, layout.cover, (), np.zeros(0), np.zeros(0))


def timber_d4():
    """The timber frame of ISO 10077-2 D.4: L2D 0.346 W/mK, Uf 1.36 W/m²K."""
    solids = [(0.13, "0 5, 0 71, 26 71, 26 88, 110 88, 110 5")]
    solids += [(0.25, box) for box in ("26 71, 42 74", "48 20, 63 23", "95 51, 110 54", "95 20, 110 23")]
    return _rated(solids, ("42 20, 48 74", "90 20, 95 54", "63 5, 68 23"), (0.095, 0.023), 0.028)


def pvc_d7():
    """The fixed PVC frame of ISO 10077-2 D.7: L2D 0.285 W/mK, Uf 1.31 W/m²K."""
    solids = [
        (0.17, "0 5, 0 104, 31 104, 31 92, 48 92, 48 34, 31 5"),
        (0.25, "31 67, 31 73, 21 73, 21 79, 31 79, 31 92, 48 92, 48 67"),
        (0.25, "36 37, 48 40"),
        (0.25, "36 64, 48 67"),
    ]
    voids = (
        "3 70, 3 101, 28 101, 28 85, 15 85, 15 70",
        "18 73, 18 82, 28 82, 28 79, 21 79, 21 73",
        "33 70, 45 89",
        "3 54, 3 67, 28 67, 28 48, 21 48, 21 54",
        "31 37, 36 67",
        "3 16, 3 51, 18 51, 18 40, 9 16",
        "9 8, 9 13, 12 13, 21 40, 21 45, 28 45, 28 34, 45 34, 28 8",
        "3 5, 6 13",
    )
    return _rated(solids, voids, (0.036, 0.040), 0.024)


def _meshed(solids, focus):
    """The mesh of solids (conductivity, shape), each laid over those before it, and its conduction."""
    faces, owners = overlay([shape for _, shape in solids])
    mesh = SectionMesh(list(faces[owners >= 0]), focus, 2.0)
    conductivity = np.array([k for k, _ in solids], dtype=float)[owners[owners >= 0]]
    return mesh, mesh.conduction(conductivity, conductivity)


ROOF_POINTS = {
    (0, 47.5): 7.1, (500, 47.5): 0.8, (0, 41.5): 7.9, (15, 41.5): 6.3, (500, 41.5): 0.8,
    (0, 36.5): 16.4, (15, 36.5): 16.3, (0, 0): 16.8, (500, 0): 18.3,
}  # fmt: skip


def roof_case_2():
    """ISO 10211 case 2: the heat flow in W/m, published as 9.5, and the temperatures at ROOF_POINTS in °C."""
    solids = [
        (0.029, "0 0, 500 47.5"),
        (1.15, "0 41.5, 500 47.5"),
        (0.12, "0 36.5, 15 41.5"),
        (230, "0 0, 500 0, 500 1.5, 1.5 1.5, 1.5 35, 15 35, 15 36.5, 0 36.5"),
    ]
    mesh, conduction = _meshed([(k, _area(text)) for k, text in solids], _area("0 0, 15 47.5"))
    above, below = mesh.normals[:, 1] > 0.9, mesh.normals[:, 1] < -0.9
    temperature, heat = mesh.steady(conduction, above / 0.06 + below / 0.11, 20.0 * below)
    places = mesh.domain.locate(np.array(list(ROOF_POINTS)) / 1e3)
    return heat[below].sum(), mesh.space.sampler(places)(temperature)[0]


def therm_spacer(path):
    """The U-factor (W/m²K) of THERM's Spacer_CMA.thmx under its own boundaries. THERM has 45.045."""
    model = read_therm(path)
    solids = [(each.meaning.conductivity, shapely.Polygon(each.corners)) for each in model.polygons]
    mesh, conduction = _meshed(solids, shapely.union_all([shape for _, shape in solids]))
    warm, cold = (
        shapely.dwithin(shapely.multilinestrings(model.lines(name)), shapely.points(mesh.middles), 2e-5)
        for name in ("indoor", "outdoor")
    )
    heat = mesh.steady(conduction, 9999.0 * (warm | cold), 1.0 * warm)[1]
    return heat[warm].sum() / np.ptp(model.lines("indoor")[..., 1])


def therm_sill(path):
    """The U-factors (W/m²K) of the frame and of the edge of THERM's sample-sill.thmz: 2.004 and 2.346.

    The films and the gas are THERM's own for the centre of the glass. On the frame, its radiation
    enclosure is replaced by 4.9 W/m²K on top of its convection of 2.44.
    """
    make_up = UnitLayers((0.005, 0.005), (0.01651,), (1.0, 1.0), (1.0, 1.0))
    layout = lay_out(read_therm_section(path, make_up, {}), make_up)
    solid = SectionSolid(fit(layout, layout.cover, (None,), 0.15), 3.0)
    mesh, on_frame = solid.mesh, solid.in_frame[solid.mesh.outer_region]
    films = 29.21 * solid.outdoor + np.where(on_frame, 2.44 + 4.9, 7.21) * solid.indoor
    heat = mesh.steady(solid.conduction(np.array([0.049344 / 0.01651])), films, 1.0 * solid.indoor)[1]
    ends = np.sort(mesh.side_ends[mesh.outer, :, 0], axis=1)
    glass = solid.indoor & ~on_frame
    in_edge = np.clip((layout.cover + 0.0635 - ends[glass, 0]) / np.ptp(ends[glass], axis=1), 0, 1)
    return heat[solid.indoor & on_frame].sum() / (layout.cover - layout.bounds[0]), heat[
        glass
    ] @ in_edge / 0.0635
