"""The error estimate, from solving each mesh twice.

The result comes from cubic temperature and quartic displacement. The same mesh is also solved one order
lower. If the higher order leaves at most 3/8 of the lower's error, its own error is at most 0.6 of their
difference; typically it leaves a sixth. On a side that is too long, both orders can err alike. The stress
then jumps where that side meets the next, so a joint's error is taken as at least its jump.
benchmarks/accuracy.py measures how well this holds.
"""

import numpy as np

from glassfem.analysis.response import Response
from glassfem.arrays import Floats
from glassfem.errors import SolverError
from glassfem.fem.boundary import STEPS
from glassfem.fem.probes import Probes

ORDER = 3
TARGET = 0.01
SHARE_OF_DIFFERENCE = 0.6
# Errors are relative to the peak, or to this stress (Pa) if the peak is lower: 4% of what glass bears.
LEAST_STRESS = 5e5
# In a solved frame a lower peak than this (Pa) is what remains of far larger stresses that nearly cancel.
_LEAST_IN_SECTION = 3e6
# A bolt that barely touches does so at a point, so on its rim they are relative to at least this (Pa).
_LEAST_AT_BOLT = 1e7
# On edges that are all but wholly in compression, they are relative to this share of that compression.
_COMPRESSED = 0.25
# The error accepted at a probe: in kelvin, and as a share of the pane's largest stress.
PROBE_TEMPERATURE = 0.25
PROBE_STRESS = 0.02


def stress_scale(edge_stress: Floats, in_section: bool = False) -> float:
    """The stress that errors are relative to: nearly always the peak. `in_section` is for a solved frame."""
    least = _LEAST_IN_SECTION if in_section else LEAST_STRESS
    return max(float(edge_stress.max()), least, -_COMPRESSED * float(edge_stress.min()))


def edge_errors(fine: Response, coarse: Response) -> Floats:
    """How far each point of the edge would pass the peak, relatively, if it were out by its own estimate."""
    stress = fine.edge_stress
    doubt = SHARE_OF_DIFFERENCE * np.abs(
        stress - fine.from_pressure - coarse.edge_stress + coarse.from_pressure
    )
    # The two orders cross here and there, so the peak takes at least the mean of its side.
    point = int(stress[:, fine.worst].argmax())
    side = doubt[:, fine.worst].reshape(-1, len(STEPS))[point // len(STEPS)]
    if stress[point, fine.worst] > 0:
        doubt[point, fine.worst] = max(doubt[point, fine.worst], side.mean())
    rims = fine.edges.on_bolts
    doubt[rims] = np.maximum(doubt[rims], _cusps(stress[rims]))
    highest = (stress + np.maximum(doubt, np.abs(fine.edge_jumps()))).max(axis=1)
    scale = np.maximum(stress_scale(stress, bool(fine.framed)), _LEAST_AT_BOLT * rims)
    return np.maximum(highest - max(float(stress.max()), 0.0), 0.0) / scale


def _cusps(stress: Floats) -> Floats:
    """At each peak of the stress (points, moments), its lesser fall over half a side of the mesh.

    Round a bolt, the stress peaks in a cusp where the contact ends. Both orders may miss its tip alike.
    """
    half = len(STEPS) // 2
    falls = np.minimum(*(stress - np.roll(stress, shift, axis=0) for shift in (-half, half)))
    peaks = (stress >= np.roll(stress, 1, axis=0)) & (stress >= np.roll(stress, -1, axis=0))
    return falls * peaks


def probe_errors(fine: Response, coarse: Response, probes: Probes) -> Floats:
    """The estimated error at each probe, over the error that is accepted."""
    if not len(probes.places.cells):
        return np.zeros(0)
    (temperature, stress), (other, others) = (each.at(probes, fine.worst) for each in (fine, coarse))
    scale = max(stress_scale(fine.edge_stress, bool(fine.framed)), float(np.abs(stress).max()))
    doubt = np.abs(stress - others).max(axis=0)
    on_sides = (
        np.abs(fine.edge_stress - coarse.edge_stress)[:, fine.worst].reshape(-1, len(STEPS)).mean(axis=1)
    )
    for probe in probes.beside:
        nearest = np.hypot(*(fine.edges.perimeter.points - probes.points[probe]).T).argmin()
        doubt[probe] = max(doubt[probe], on_sides[nearest // len(STEPS)])
    in_stress = doubt / (PROBE_STRESS * scale)
    return SHARE_OF_DIFFERENCE * np.maximum(np.abs(temperature - other) / PROBE_TEMPERATURE, in_stress)


def require_converged(error: float, unknowns: int) -> None:
    """Refuse a verdict from a finest mesh whose error is still over 5%."""
    if not error <= 0.05:
        raise SolverError(
            f"The edge stress did not converge: its error is still {error:.0%} with {unknowns:,} unknowns, "
            "so there is no verdict. Simplify the finest details of the outline, shadows or supports."
        )
