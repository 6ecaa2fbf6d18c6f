"""The error estimate, from solving each mesh twice.

The result comes from cubic temperature and quartic displacement. The same mesh is also solved one order
lower, and the difference, which is mostly the lower order's error, stands for the error of the higher.
"""

import numpy as np

from glassfem.analysis.response import Response
from glassfem.arrays import Floats
from glassfem.errors import SolverError
from glassfem.fem.space import Places

ORDER = 3
TARGET = 0.01
# Errors are relative to the peak, or to this stress (Pa) if the peak is lower: 1% of what glass bears.
LEAST_STRESS = 1e5
# On edges that are all but wholly in compression, they are relative to this share of that compression.
_COMPRESSED = 0.2
# How far the two orders may differ at a probe: in kelvin, and as a share of the pane's largest stress.
PROBE_TEMPERATURE = 0.3
PROBE_STRESS = 0.02


def edge_error(fine: Response, coarse: Response) -> float:
    """How far the peak edge stress could rise, relatively, if each point were out by the difference."""
    stress = fine.edge_stress
    peak = max(float(stress.max()), 0.0)
    highest = float((stress + np.abs(stress - coarse.edge_stress)).max())
    return max(highest - peak, 0.0) / max(peak, LEAST_STRESS, -_COMPRESSED * float(stress.min()))


def probe_errors(fine: Response, coarse: Response, probes: Places) -> Floats:
    """The difference at each probe, over the difference that is accepted."""
    (temperature, stress), (other, others) = (each.at(probes, fine.worst) for each in (fine, coarse))
    scale = max(float(fine.edge_stress.max()), float(np.abs(stress).max(initial=0.0)), LEAST_STRESS)
    in_stress = np.abs(stress - others).max(axis=0) / (PROBE_STRESS * scale)
    return np.maximum(np.abs(temperature - other) / PROBE_TEMPERATURE, in_stress)


def require_converged(error: float, unknowns: int) -> None:
    """Refuse a verdict from a finest mesh whose error is still over 5%."""
    if not error <= 0.05:
        raise SolverError(
            f"The edge stress did not converge: its error is still {error:.0%} with {unknowns:,} unknowns, "
            "so there is no verdict. Simplify the finest details of the outline, shadows or supports."
        )
