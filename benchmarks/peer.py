"""The same plate model in NGSolve, written apart from glassfem's solver: the peer for speed and accuracy.

It takes lumped cases with total film coefficients on a free pane, where no shadow or bite line meets an
arc. It is tuned as a practised user would: static condensation, one Cholesky factorisation for each
field, and the edge stress from the strain along the edge.
"""

from itertools import pairwise

import ngsolve as ng
import numpy as np
import shapely
from netgen.geom2d import SplineGeometry

from glassfem.analysis.pane import Pane

BITE, SUN, SHADE = 1, 2, 3


def _arcs(loop):
    """Each arc as (start, control point, end), in pieces of at most a quarter turn."""
    for start, length, sweep in zip(loop.stations, loop.lengths, loop.sweeps, strict=False):
        count = int(np.ceil(abs(sweep) / (np.pi / 2) - 1e-9))
        ends = loop.at(start + np.linspace(0, length, count + 1))
        for a, b in pairwise(ends):
            across = np.array([b[1] - a[1], a[0] - b[0]])
            yield a, (a + b) / 2 + across * np.tan(sweep / count / 2) / 2, b


def _geometry(case, size):
    pane = Pane(case)
    outline, glass = pane.outline, pane.outline.polygon
    shadow = shapely.union_all([each.polygon for each in case.shadow])
    exposed = glass - pane.bite
    curves = [arc for loop in outline.loops for arc in _arcs(loop)]
    lines = [
        shapely.LineString([point, point + chord])
        for loop in outline.loops
        for point, chord, bulge in zip(loop.points, loop.chords, loop.bulges, strict=True)
        if not bulge
    ]
    if not lines and not pane.bite.is_empty:
        centre, scale = outline.width / 2, 1 - 2 * case.frame.bite / outline.width
        curves += [tuple(centre + scale * (point - centre) for point in arc) for arc in curves]
    elif not pane.bite.is_empty:
        lines.append(exposed.boundary)
    if not shadow.is_empty:
        lines.append(shadow.boundary & exposed)
    for line in shapely.get_parts(shapely.union_all(lines, grid_size=1e-7)):
        points = shapely.get_coordinates(line)
        curves += pairwise(points)

    def region(point):
        if not shapely.contains_xy(glass, *point):
            return 0
        if shapely.contains_xy(pane.bite, *point):
            return BITE
        return SHADE if shapely.contains_xy(shadow, *point) else SUN

    geometry, numbers, used = SplineGeometry(), {}, {}
    for curve in curves:
        chord = curve[-1] - curve[0]
        left = 5e-5 * np.array([-chord[1], chord[0]]) / np.hypot(*chord)
        weights = np.array([1.0, 1.0]) if len(curve) == 2 else None
        if weights is None:
            weights = np.array([1.0, np.hypot(*chord) / np.hypot(*(curve[1] - curve[0])), 1.0])
        middle = weights @ np.array(curve) / weights.sum()
        sides = [region(middle + left), region(middle - left)]
        domains = [side and used.setdefault(side, len(used) + 1) for side in sides]
        keys = [tuple(np.round(point, 6) + 0.0) for point in curve]
        for key, point in zip(keys, curve, strict=True):
            if key not in numbers:
                numbers[key] = geometry.AppendPoint(*point)
        name = "edge" if 0 in sides else "inner"
        if name == "edge" and shapely.dwithin(case.framed, shapely.Point(middle), 1e-4):
            name = "framed"
        spline = ["line" if len(curve) == 2 else "spline3", *(numbers[key] for key in keys)]
        geometry.Append(spline, leftdomain=domains[0], rightdomain=domains[1], maxh=size, bc=name)
    for side, number in used.items():
        geometry.SetMaterial(number, {BITE: "bite", SUN: "sun", SHADE: "shade"}[side])
    return geometry


def _temperatures(case, mesh, order, steps):
    """The rise of each pane above its no-sun temperature: at equilibrium, or at each time step."""
    climate, layers, count = case.climate, case.unit.layers, len(case.glass)
    links = [climate.film_out.total, *(gap.conductance for gap in case.unit.cavities), climate.film_in.total]
    single = ng.H1(mesh, order=order, dirichlet="framed" if case.frame.type == "heat-sink" else "")
    space = ng.FESpace([single] * count)
    free = space.FreeDofs()
    if case.frame.type == "heat-sink":
        free &= ~space.GetDofs(mesh.Materials("bite"))
    u, v = space.TnT()
    exposed, sun = ng.dx("sun|shade"), mesh.MaterialCF({"sun": climate.irradiance, "shade": climate.diffuse})
    terms = links[0] * u[0] * v[0] * exposed + links[-1] * u[-1] * v[-1] * exposed
    for i, layer in enumerate(layers):
        terms += layer.conductivity * layer.thickness * ng.grad(u[i]) * ng.grad(v[i]) * ng.dx
        if case.frame.type == "conventional":
            terms += case.frame.conductance * u[i] * v[i] * ng.dx("bite")
    for i, link in enumerate(links[1:-1]):
        terms += link * (u[i] - u[i + 1]) * (v[i] - v[i + 1]) * exposed
    absorbed = sum(layer.optics.absorptance * test for layer, test in zip(layers, v, strict=True))
    load, field = ng.LinearForm(sun * absorbed * exposed).Assemble(), ng.GridFunction(space)
    matrix = ng.BilinearForm(terms, symmetric=True).Assemble().mat
    if case.analysis.kind == "steady":
        field.vec.data = matrix.Inverse(free, inverse="sparsecholesky") * load.vec
        yield field
        return
    stored = sum(layer.heat_capacity * u[i] * v[i] for i, layer in enumerate(layers))
    step = 2 * max(layer.heat_capacity for layer in layers) / (links[0] + links[-1]) / steps
    trapezoid = ng.BilinearForm(stored / step * ng.dx + 0.5 * terms, symmetric=True).Assemble().mat
    inverse = trapezoid.Inverse(free, inverse="sparsecholesky")
    for _ in range(steps):
        field.vec.data += inverse * (load.vec - matrix * field.vec)
        yield field


def edge_stress(case, order, size, steps=8):
    """The peak edge stress of each pane in pascals, with temperature of this order and sides of this size."""
    mesh = ng.Mesh(_geometry(case, size).GenerateMesh(maxh=10.0, grading=0.7, curvaturesafety=0.2 / size))
    if any(loop.bulges.any() for loop in case.pane.outline.loops):
        mesh.Curve(order + 1)
    material = case.material
    nu, alpha = material.poisson_ratio, material.expansion
    space = ng.VectorH1(mesh, order=order + 1)
    u, v = space.TnT()
    energy = ng.InnerProduct(ng.Sym(ng.grad(u)), ng.Sym(ng.grad(v))) / (1 + nu)
    energy += nu / (1 - nu**2) * ng.div(u) * ng.div(v)
    form = ng.BilinearForm(energy * ng.dx, symmetric=True, condense=True).Assemble()
    vertices, free = mesh.ngmesh.Coordinates(), ng.BitArray(space.FreeDofs(coupling=True))
    first, half = int(vertices.sum(axis=1).argmin()), space.ndof // 2
    for dof in (first, half + first, half + int(vertices[:, 0].argmax())):
        free[dof] = False
    inverse, identity = form.mat.Inverse(free, inverse="sparsecholesky"), ng.IdentityMatrix()
    solver = (identity + form.harmonic_extension) @ inverse @ (identity + form.harmonic_extension_trans)
    solver = solver + form.inner_solve
    rule = ng.IntegrationRule([(s,) for s in np.linspace(0.1, 0.9, 5)], [0.2] * 5)
    points = mesh.MapToAllElements(rule, mesh.Boundaries("edge|framed"))
    moved, tangent = ng.GridFunction(space), ng.specialcf.tangential(2)
    peaks = np.zeros(len(case.glass))
    for field in _temperatures(case, mesh, order, steps):
        for i, rise in enumerate(field.components):
            moved.vec.data = (
                solver * ng.LinearForm(alpha / (1 - nu) * rise * ng.div(v) * ng.dx).Assemble().vec
            )
            along = (ng.Grad(moved).Trace() * tangent) * tangent - alpha * rise
            peaks[i] = max(peaks[i], material.youngs_modulus * along(points).max())
    return peaks
