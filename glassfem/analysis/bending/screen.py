"""Two quick estimates for a case without `[bending]`, which warn when that table is needed.

Buckling is by Ritz's method on the pane's bounding rectangle, with the flat stress of the worst edge moment.
The cavity's pressure is by Annexes B and C of EN 16612, on a rectangle of the same area and perimeter. Since
the case says nothing of where the unit was sealed, the summer and the winter of DIN 18008 are allowed for.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
import shapely
from numpy.polynomial import legendre, polynomial
from scipy.linalg import eigh

from glassfem.analysis.bending.glass import rigidities, strength_of_faces, thicknesses
from glassfem.analysis.bending.moments import gas_temperatures
from glassfem.analysis.pane import Pane
from glassfem.analysis.results.pane import Fields, PaneResult
from glassfem.analysis.results.reason import pane_name
from glassfem.arrays import Floats
from glassfem.case.tables.bending import SEA_LEVEL, USUAL_SEALING
from glassfem.checks.out_of_plane import cavity_pressures, face_strength, plate_coefficients

# An estimate of the buckling factor under this gives a warning.
NEAR_BUCKLING = 1.5
# The polynomials along each axis. A pane with a free edge needs more for the same accuracy.
_TERMS, _TERMS_IF_FREE = 5, 8
# The isochoric pressure (Pa) of each kelvin, and of each metre of altitude.
_PER_KELVIN, _PER_METRE = 340.0, 12.0
# DIN 18008's summer and winter: the gas's warming (K), the air pressure's fall (Pa), and the climb (m).
_SUMMER, _WINTER = (20.0, 2e3, 600.0), (-25.0, -4e3, -300.0)

_Ends = tuple[bool, bool]


@cache
def _beam_functions(held: _Ends, terms: int) -> tuple[Floats, Floats]:
    """Polynomials on -1 to 1 that vanish at the held ends.

    Returns their coefficients with those of their slopes (2, powers, terms), and the integrals of the
    products of their derivatives of orders 0 to 2: (3, 3, terms, terms).
    """
    roots = polynomial.polyfromroots([end for end, holds in zip((-1, 1), held, strict=True) if holds])
    nodes, weights = legendre.leggauss(terms + 2)
    powers = polynomial.polyvander(nodes, terms + 1)
    functions = polynomial.polyval(nodes, roots)[:, None] * legendre.legvander(nodes, terms - 1)
    differentiate = np.diag(np.arange(1.0, terms + 2), 1)
    own = np.linalg.solve(powers, functions)
    coefficients = np.array([own, differentiate @ own, differentiate @ differentiate @ own])
    values = powers @ coefficients
    return coefficients[:2], np.einsum("api,bpj,p->abij", values, values, weights)


def _framed_sides(pane: Pane) -> tuple[_Ends, _Ends]:
    """Whether the frame holds the left and the right of the pane, and its bottom and top."""
    outer, framed = pane.outline.outer, pane.case.framed
    if framed.length > 0.99 * outer.stations[-1]:
        return (True, True), (True, True)
    sides = [pane.outline.edges([name]) for name in ("left", "right", "bottom", "top")]
    left, right, bottom, top = (
        not side.is_empty and shapely.dwithin(framed, side.interpolate(0.5, normalized=True), 1e-3)
        for side in sides
    )
    return (bool(left), bool(right)), (bool(bottom), bool(top))


def buckling_estimate(fields: Fields, held: tuple[_Ends, _Ends], rigidity: float, poisson: float) -> float:
    """About the multiple of this stress at which a pane buckles; infinite if it does not.

    `held` are its supported sides, and `rigidity` is D over its thickness of glass, in N.
    """
    terms = _TERMS if all(map(all, held)) else _TERMS_IF_FREE
    half = fields.points.max(axis=0) / 2
    (ax, bx), (ay, by) = (
        axis[fields.triangles.T[1:]] - axis[fields.triangles[:, 0]] for axis in fields.points.T
    )
    areas = np.bincount(fields.triangles.ravel(), np.repeat(ax * by - ay * bx, 3) / 6, len(fields.points))
    # The stress enters through its moments ∫ σ x^m y^n, which are far fewer than its nodes.
    x, y = (polynomial.polyvander(axis, 2 * terms + 2) for axis in (fields.points / half - 1).T)
    moments = (x.T * (fields.stress * areas)[:, None]) @ y
    sums = np.add.outer(np.arange(terms + 2), np.arange(terms + 2))
    (along, f), (up, g) = (_beam_functions(ends, terms) for ends in held)

    def softening(stress: int, first: tuple[int, int], second: tuple[int, int]) -> Floats:
        """∫ σ times two derivatives of the functions, each given by its order in x and in y."""
        pairs = moments[stress][sums][:, :, sums].transpose(0, 2, 1, 3).reshape(sums.size, -1)
        left, right = (np.kron(along[i] / half[0] ** i, up[j] / half[1] ** j) for i, j in (first, second))
        return -left.T @ pairs @ right

    twist = softening(2, (1, 0), (0, 1))
    lost = softening(0, (1, 0), (1, 0)) + softening(1, (0, 1), (0, 1)) + twist + twist.T
    a, b = half**2
    coupling = poisson * np.kron(f[2, 0], g[0, 2]) + (1 - poisson) * np.kron(f[1, 1], g[1, 1])
    bending = (
        np.kron(f[2, 2], g[0, 0]) / a**2
        + np.kron(f[0, 0], g[2, 2]) / b**2
        + (coupling + coupling.T) / (a * b)
    )
    weakest = eigh(lost, rigidity * half.prod() * bending, eigvals_only=True)[-1]
    return 1 / weakest if weakest > 0 else np.inf


def cavity_stress_estimate(pane: Pane, temperatures: Floats, altitude: float) -> Floats:
    """About the highest stress (Pa) on each pane's face from the gas in the cavities.

    `temperatures` (panes, moments) are the panes' means in kelvin, and `altitude` is the site's in metres.
    """
    case, area, half_perimeter = pane.case, pane.outline.area, pane.outline.outer.stations[-1] / 2
    # No rectangle is as compact as a disc, for which a square stands.
    excess = half_perimeter**2 - 4 * area
    short = (half_perimeter - np.sqrt(excess)) / 2 if excess > 0 else np.sqrt(area)
    k1, _, k5 = plate_coefficients(min(short**2 / area, 1.0), case.material.poisson_ratio)
    for_deflection, for_stress = np.array(thicknesses(case, 0.0)).T
    warming = gas_temperatures(temperatures) - USUAL_SEALING
    isochoric = [
        _PER_KELVIN * np.maximum(warming.max(axis=1), _SUMMER[0])
        + _SUMMER[1]
        + _PER_METRE * max(altitude, _SUMMER[2]),
        _PER_KELVIN * np.minimum(warming.min(axis=1), _WINTER[0]) + _WINTER[1] + _PER_METRE * _WINTER[2],
    ]
    give = k5 * short**4 / (case.material.youngs_modulus * for_deflection**3)
    widths = np.array([cavity.width for cavity in case.cavity])
    pressures = cavity_pressures(np.column_stack(isochoric), widths, give, SEA_LEVEL)
    return k1 * short**2 * np.abs(np.diff(pressures, axis=0, prepend=0, append=0)).max(axis=1) / for_stress**2


def screen(
    pane: Pane, results: tuple[PaneResult, ...], temperatures: Floats, altitude: float
) -> Iterator[str]:
    """The warnings. `temperatures` and `altitude` are as for `cavity_stress_estimate`."""
    case, count = pane.case, len(results)
    held = _framed_sides(pane)
    if sum(map(sum, held)) >= 2 and not case.support.points:
        relative = rigidities(case, 0.0) / [glass.glass_thickness for glass in case.glass]
        factors = [
            buckling_estimate(each.fields, held, rigidity, case.material.poisson_ratio)
            for each, rigidity in zip(results, relative, strict=True)
        ]
        if near := [
            f"{pane_name(k, count)} at about {f:.2g} times its thermal stress"
            for k, f in enumerate(factors)
            if f < NEAR_BUCKLING
        ]:
            yield (
                f"The sun may buckle {', and '.join(near)}. The verdict is for flat glass. "
                "Add a [bending] table to check the buckled shape."
            )
    if not case.cavity:
        return
    checks = [
        face_strength(stress, case.check.load_duration, strength_of_faces(case, k, results[k].strength))
        for k, stress in enumerate(cavity_stress_estimate(pane, temperatures, altitude).tolist())
    ]
    worst = max(range(count), key=lambda k: checks[k].utilisation)
    if not checks[worst].passes:
        yield (
            f"The pressure in the cavity may overstress {pane_name(worst, count)}: about "
            f"{checks[worst].demand / 1e6:.0f} MPa on its face in summer or winter, where it bears "
            f"{checks[worst].resistance / 1e6:.1f} MPa. The verdict leaves that out. Add a [bending] table, "
            "with sealed_c, sealed_kpa and ambient_kpa."
        )
