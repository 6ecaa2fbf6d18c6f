"""A section's thousands of unknowns, condensed into the few equations of a `FrameProfile`.

The temperature of the section, glass included, is a sum of shapes: T = Σ y_j Φ_j(x, z).

A port is a measure of a pane's temperature near its edge, as `fem.framing.profile` defines it.

- A port's shape is the steady temperature with that port at 1, the other ports at 0, and no load. By
  reciprocity, these shapes alone give the exact steady heat flow into the ports under any load.
- A mode is a shape that leaves every port at 0. The first completes an even temperature. The others are the
  strongest departures from a steady state: in a change over minutes to hours, over a short length of the
  frame, or in the wind.

The section's matrices are projected on these shapes. What the plates already hold is then taken off.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import block_diag

from glassfem.arrays import Floats
from glassfem.fem.framing.profile import FrameProfile, Ports
from glassfem.fem.space import POINTS, shapes
from glassfem.fem.thermal import chain
from glassfem.frames.sections.conduction import solver
from glassfem.frames.sections.fitting import FittedSection, SectionLayout, fit
from glassfem.frames.sections.overlay import GRID
from glassfem.frames.sections.solid import SectionSolid

# The glass runs on this far (m) beyond the ports, so that heat can spread into it and a drawing can show it.
_GLASS_BEYOND_PORTS = 0.025
# The changes that the modes must follow: their times in seconds, and their lengths along the frame in metres.
_TIMES = (300.0, 1000.0, 3000.0, 10_000.0, 30_000.0)
_LENGTHS = (0.08, 0.25, 0.8)
# The factors on the outdoor film coefficient that they must follow, as the wind changes.
_WINDS = (0.7, 2.0)
# A sun that the frame absorbs at this many W/m² counts like one kelvin in the air or the glass.
_SUN_A_KELVIN = 25.0
# Modes are added until what is left out holds this share of the heat flow that a kelvin drives.
_TOLERANCE = 2e-3
_MOST_MODES = 12
# A rough profile, for steps of an hour, leaves out more, and also this many of the quickest changes.
_ROUGH_TOLERANCE, _QUICKEST_CHANGES = 1e-2, 3


@dataclass(frozen=True, eq=False)
class CondensedSection:
    """The `profile` of a `solid`, and the `shapes` (nodes, ports and modes) that give its temperature.

    `remainders` (nodes, 3) are what the shapes miss of the steady answers to the two airs and to the sun.
    `rough` is a profile with fewer modes, and `from_rough` gives the profile's amplitudes from that one's y.
    """

    solid: SectionSolid
    profile: FrameProfile
    shapes: Floats
    remainders: Floats
    rough: FrameProfile
    from_rough: Floats

    def temperature(self, values: Floats, outdoor: float, indoor: float, absorbed: float) -> Floats:
        """The temperature (K) at the nodes, from the profile's y, the airs (K) and absorbed sun (W/m²)."""
        return self.shapes @ values + self.remainders @ [outdoor, indoor, absorbed]


class _Terms:
    """The matrices of a solid's heat equation, and its `gains` (nodes, 3) from the two airs and the sun."""

    def __init__(self, solid: SectionSolid) -> None:
        mesh = solid.mesh
        # Beyond the ports, the plates alone meet the air.
        own = solid.in_frame[mesh.outer_region] | (mesh.middles[:, 0] < solid.fitted.reach)
        outdoor, indoor = ((side & own).astype(float) for side in (solid.outdoor, solid.indoor))
        self.conduction = solid.conduction(np.zeros(len(solid.make_up.widths)))
        self.outdoor, self.indoor = mesh.film(outdoor), mesh.film(indoor)
        self.capacity, self.along = mesh.storage(solid.heat_capacity), mesh.storage(solid.conductivity)
        self.gains = np.column_stack(
            [mesh.line_load(mesh.outer, each) for each in (outdoor, indoor, solid.sunlit)]
        )

    def projected(self, ports: Ports, port_shapes: Floats, modes: Floats) -> tuple[FrameProfile, Floats]:
        """The profile of the whole solid in these shapes, and the shapes that its y stands for.

        The `modes` are orthonormal in the steady equations. They are turned so that each conducts along
        the frame by itself, and the ports' shapes so that they conduct least along it. That little, in the
        gaskets, is left out.
        """
        conducting, turned = np.linalg.eigh(modes.T @ (self.along @ modes))
        modes, conducting = modes @ turned, np.maximum(conducting, 1e-9 * conducting.max())
        shared = modes.T @ (self.along @ port_shapes) / conducting[:, None]
        basis = np.hstack([port_shapes - modes @ shared, modes])
        profile = FrameProfile(
            ports=ports,
            panes=port_shapes.shape[1] // ports.count,
            solid=basis.T @ (self.conduction @ basis),
            outdoor=basis.T @ (self.outdoor @ basis),
            indoor=basis.T @ (self.indoor @ basis),
            cavities=np.zeros(0),
            capacity=basis.T @ (self.capacity @ basis),
            along=conducting,
            gains=self.gains.T @ basis,
            slowest=float(np.linalg.eigvalsh(modes.T @ (self.capacity @ modes))[-1]),
        )
        return profile, basis


@lru_cache(maxsize=128)
def condense(
    layout: SectionLayout,
    bite: float,
    spacers: tuple[str | None, ...],
    links: tuple[float, ...],
    outdoor: float,
    indoor: float,
    timed: bool = True,
) -> CondensedSection:
    """Solve a section for its profile. `bite` and `spacers` are as `fit` takes them.

    `links` is the heat flow (W/mK) of each spacer that is given as a figure, which acts at the very edge.
    Steady states are exact under the film coefficients `outdoor` and `indoor` (W/m²K). Under others the
    error is of second order. A profile that is not `timed` has no modes for changes in time.
    """
    fitted = fit(layout, bite, spacers, _GLASS_BEYOND_PORTS)
    solids = tuple(region for region in fitted.regions if region.cavity is None)
    solid = SectionSolid(replace(fitted, regions=solids))
    terms, ports = _Terms(solid), Ports(fitted.reach)
    matrix = terms.conduction + outdoor * terms.outdoor + indoor * terms.indoor
    port_shapes, solve_with_ports_held = _constrained(matrix, _port_measures(solid, ports))
    steady = solve_with_ports_held(terms.gains * [outdoor, indoor, _SUN_A_KELVIN])

    changes = [
        *[(terms.capacity, [1 / time for time in _TIMES])] * timed,
        (terms.along, [1 / length**2 for length in _LENGTHS]),
        (terms.outdoor, [outdoor * (factor - 1) for factor in _WINDS]),
    ]
    causes = np.hstack([port_shapes @ _usual_ports(ports, len(layout.make_up.panes)), steady])
    even = _orthonormal(steady[:, :2].sum(axis=1, keepdims=True), matrix, steady[:, :0])
    space, departures = _departures(matrix, solve_with_ports_held, even, causes, changes)
    modes = _strongest_modes(space, departures, _TOLERANCE)
    # The rough modes are chosen from among the others, so that a rough state is also a full one.
    in_modes = (matrix @ modes).T @ space
    rough_modes = _strongest_modes(
        modes, [in_modes @ each for each in departures[_QUICKEST_CHANGES * timed :]], _ROUGH_TOLERANCE
    )

    profile, basis = terms.projected(ports, port_shapes, modes)
    rough, rough_basis = terms.projected(ports, port_shapes, rough_modes)
    return CondensedSection(
        solid=solid,
        profile=_without_plate_terms(profile, fitted, links),
        shapes=basis,
        remainders=(steady - modes @ (modes.T @ (matrix @ steady))) / [1, 1, _SUN_A_KELVIN],
        rough=_without_plate_terms(rough, fitted, links),
        from_rough=np.asarray(np.linalg.lstsq(basis, rough_basis, rcond=None)[0], float)[
            port_shapes.shape[1] :
        ],
    )


def _port_measures(solid: SectionSolid, ports: Ports) -> Floats:
    """The rows (ports of all panes, nodes) that take the ports of each pane's mean through its thickness."""
    mesh, rows = solid.mesh, []
    depths = shapes(2, POINTS.T)[0] @ mesh.domain.nodes[..., 0].T
    x, z = np.moveaxis(mesh.side_ends, 2, 0)
    for index, (front, back) in enumerate(solid.make_up.panes):
        within = (z.min(axis=1) > front - GRID) & (z.max(axis=1) < back + GRID)
        within &= (z.mean(axis=1) > front) & (z.mean(axis=1) < back)
        for depth in (0.0, ports.reach):
            across = mesh.line_load(np.flatnonzero(within & (np.abs(x - depth).max(axis=1) < GRID / 2)))
            rows.append(across / across.sum())
        cells = (solid.pane[mesh.region] == index) & (mesh.domain.centres[:, 0] < ports.reach)
        weights = mesh.domain.weights * cells[:, None]
        thickness = weights.sum() / ports.reach
        means = np.einsum("cq,qcm,qn->cnm", weights / thickness, ports.weighting(depths), mesh.space.value)
        rows.extend(mesh.space.scatter(means).T)
    return np.array(rows)


def _constrained(matrix: sparse.csr_array, measures: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
    """The shape of each port, and the function that solves for any loads with all the ports held at 0."""
    solve = solver(matrix)
    flexible = solve(measures.T)
    port_shapes = flexible @ np.linalg.inv(measures @ flexible)

    def solve_with_ports_held(loads: Floats) -> Floats:
        free = solve(loads)
        return free - port_shapes @ (measures @ free)

    return port_shapes, solve_with_ports_held


def _usual_ports(ports: Ports, panes: int) -> Floats:
    """The ports (ports of all panes, patterns) of each pane at 1 K, and with a slope of 1 K across them."""
    depths, weights = ports.rule
    return block_diag(
        *[weights @ np.column_stack([np.ones_like(depths), depths / ports.reach - 0.5])] * panes
    )


def _orthonormal(vectors: Floats, matrix: sparse.csr_array, against: Floats) -> Floats:
    """A basis of what the vectors add to the orthonormal `against`, both in the matrix's inner product."""
    sizes = np.sqrt(np.einsum("nk,nk->k", vectors, matrix @ vectors))
    vectors = vectors[:, sizes > 0] / sizes[sizes > 0]
    for _ in range(2):
        vectors = vectors - against @ (against.T @ (matrix @ vectors))
    strengths, directions = np.linalg.eigh(vectors.T @ (matrix @ vectors))
    return vectors @ (directions[:, strengths > 1e-8] / np.sqrt(strengths[strengths > 1e-8]))


def _departures(
    matrix: sparse.csr_array,
    solve_with_ports_held: Callable[[Floats], Floats],
    first: Floats,
    causes: Floats,
    changes: list[tuple[sparse.csr_array, list[float]]],
) -> tuple[Floats, list[Floats]]:
    """An orthonormal basis that starts with the `first` mode, and in it each departure from a steady state.

    Each change is a term that is added to the matrix, with the factors to try it at. The departure that it
    brings to each of the `causes` is solved in a Krylov space, which needs no further factorisation.
    """
    space = first
    for term, factors in changes:
        latest = causes
        for _ in range(len(factors) // 2 + 1):
            latest = _orthonormal(solve_with_ports_held(term @ latest), matrix, space)
            space = np.hstack([space, latest])
    departures = []
    for term, factors in changes:
        within, load = space.T @ (term @ space), space.T @ (term @ causes)
        departures += [np.linalg.solve(np.eye(len(within)) + each * within, each * load) for each in factors]
    return space, departures


def _strongest_modes(space: Floats, departures: list[Floats], tolerance: float) -> Floats:
    """The first vector of an orthonormal basis, and the fewest more that hold these departures in it."""
    directions, strengths, _ = np.linalg.svd(np.hstack(departures)[1:], full_matrices=False)
    left_out = np.cumsum(strengths[::-1] ** 2)[::-1] / len(departures)
    count = min(int((left_out > tolerance).sum()), _MOST_MODES - 1)
    return np.hstack([space[:, :1], space[:, 1:] @ directions[:, :count]])


def _without_plate_terms(
    whole: FrameProfile, fitted: FittedSection, links: tuple[float, ...]
) -> FrameProfile:
    """Take off the panes' own conduction, and beyond the bite their exchange with the airs.

    Gas passes heat from the spacer's inner end onwards. The plates have that from the bite onwards.
    """
    ports, make_up, size = whole.ports, fitted.layout.make_up, len(whole.solid)
    panes = np.eye(whole.panes)

    def on_ports(between_panes: Floats, within_pane: Floats) -> Floats:
        term = np.kron(between_panes, within_pane)
        return np.pad(term, (0, size - len(term)))

    exposed = ports.products(fitted.bite, fitted.reach)
    outdoor, indoor = on_ports(np.diag(panes[0]), exposed), on_ports(np.diag(panes[-1]), exposed)
    one_kelvin = np.pad(np.tile(ports.rule[1].sum(axis=1), whole.panes), (0, len(whole.along)))
    cavities = []
    for index, width in enumerate(make_up.widths):
        gas_from = (
            fitted.end - sum(each.shape.area for each in fitted.regions if each.cavity == index) / width
        )
        across = panes[index] - panes[index + 1]
        cavities.append(on_ports(np.outer(across, across), ports.products(gas_from, fitted.bite)))
    at_edge = on_ports(chain(np.array(links)), np.diag(np.eye(ports.count)[0]))
    sheets = np.diag(np.multiply(make_up.along, make_up.thicknesses))
    return replace(
        whole,
        solid=whole.solid + at_edge - on_ports(sheets, ports.products(0.0, fitted.reach, slope=True)),
        outdoor=whole.outdoor - outdoor,
        indoor=whole.indoor - indoor,
        cavities=np.reshape(cavities, (-1, size, size)),
        gains=whole.gains - [outdoor @ one_kelvin, indoor @ one_kelvin, 0 * one_kelvin],
    )
