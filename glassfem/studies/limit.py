"""The value of one input at which a case stops passing."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from scipy.optimize import brentq

from glassfem.analysis.progress import Progress
from glassfem.analysis.results.warnings import UNDECIDED
from glassfem.analysis.run import solve
from glassfem.case import Case
from glassfem.case.changes import number_at, steps_to
from glassfem.case.make_up.laminate_codes import from_code
from glassfem.case.schema.keys import spellings_of
from glassfem.case.tables.glass import GlassTable
from glassfem.errors import InputError

_FIGURES = 4


@dataclass(frozen=True)
class Limit:
    """The outcome of a search from `low` to `high`, in the key's own unit.

    `kind` is "largest" or "smallest" for the passing `value` next to a failing one, "all" if every value
    tried passes, and "none" if none does. `value` is then the highest tried, or None.
    """

    key: str
    kind: str
    value: float | None
    utilisation: float | None
    low: float
    high: float
    warnings: tuple[str, ...] = ()


def _at(case: Case, key: str, value: float) -> Case:
    """The case at one value. A search that lands on 44.2 mm means that thickness, not the laminate's code."""
    is_code = key.lower().endswith("thickness_mm") and from_code(str(value))
    return case.changed({key: math.nextafter(value, math.inf) if is_code else value})


def _thickest_known(case: Case, key: str) -> float:
    """If the key is the thickness of a pane known only by its absorptance, the thickness (in the key's
    unit) that this is for. Otherwise infinity."""
    steps = steps_to(Case, key)
    if steps[-1][0] is not GlassTable or (index := int(steps[1][1])) >= len(case.glass):
        return math.inf
    (name, unit), glass = spellings_of(GlassTable)[str(steps[-1][1])], case.glass[index]
    if name != "thickness" or glass.absorptance is None:
        return math.inf
    return unit.from_si(glass.optics_thickness or glass.thickness)


def _accepts(case: Case, key: str, value: float) -> bool:
    try:
        _at(case, key, value)
    except InputError:
        return False
    return True


def _furthest(accepts: Callable[[float], bool], start: float, end: float) -> float:
    """How far from `start` towards `end` the rest of the case lets the value go."""
    if accepts(end):
        return end
    for _ in range(30):
        middle = (start + end) / 2
        start, end = (middle, end) if accepts(middle) else (start, middle)
    return float(f"{start:.6g}") if accepts(float(f"{start:.6g}")) else start


def _strides(start: float, end: float, span: float) -> list[float]:
    """Values from beside `start` to `end`, each twice as far as the last."""
    step, values = max(abs(start) / 4, span / 1000), []
    while step < abs(end - start):
        values.append(start + math.copysign(step, end - start))
        step *= 2
    return [*values, end] if end != start else []


def _boundary(utilisation: Callable[[float], float], passing: float, failing: float) -> float:
    """The passing value nearest to the boundary, in four figures; solved, like all the others."""
    root = brentq(
        lambda value: utilisation(value) - 1, passing, failing, xtol=1e-6 * abs(failing - passing), rtol=5e-5
    )
    unit = 10.0 ** (math.floor(math.log10(max(abs(root), 1e-3 * abs(failing - passing)))) - _FIGURES + 1)
    side = 1 if failing > passing else -1
    count, back = math.floor(side * root / unit), 1
    while side * (value := float(f"{side * count * unit:.12g}")) > side * passing:
        if utilisation(value) <= 1:
            return value
        count, back = count - back, 2 * back
    return passing


def find_limit(
    case: Case, key: str, between: tuple[float, float] | None = None, progress: Progress | None = None
) -> Limit:
    """Search outwards from the case's own value for the nearest change of verdict.

    The largest passing value is looked for first. Where raising the input only helps, the smallest is
    found. The search spans the key's whole range, or only `between` two values. Glass is never tried thicker
    than it is given on optics that cannot be scaled.
    """
    own, low, high = number_at(case, key)
    if between is not None:
        low, high = sorted(between)
        for end in between:
            _at(case, key, end)
    cut_short: tuple[str, ...] = ()
    if (thickest := _thickest_known(case, key)) < high:
        cut_short = (
            f"{key} is not tried above {thickest:.6g}: thicker glass absorbs more, and the absorptance "
            "cannot be scaled. To search further, give transmittance and reflectances, or a name.",
        )
        if thickest < low:
            raise InputError(cut_short[0])
        high = thickest
    seeds = [min(max(own, low), high)] if own is not None else []
    seeds += [low + share * (high - low) for share in (0.5, 0.1, 0.01, 0.0)]
    start = next((seed for seed in seeds if _accepts(case, key, seed)), seeds[0])
    if idle := [
        note
        for note in _at(case, key, start).warnings
        if "no effect" in note and key.lower().split(".")[-1] in note
    ]:
        raise InputError(idle[0])
    low, high = (_furthest(lambda value: _accepts(case, key, value), start, end) for end in (low, high))

    warnings: dict[float, tuple[str, ...]] = {}

    @cache
    def utilisation(value: float) -> float:
        if progress:
            progress(f"Solving at {value:.4g}", 1 - 0.85 ** utilisation.cache_info().currsize)
        result = solve(_at(case, key, value))
        # A limit is, by design, within its error of the other verdict.
        warnings[value] = tuple(note for note in result.warnings if UNDECIDED not in note) + cut_short
        return result.check.utilisation

    passes = utilisation(start) <= 1
    for end in (high, low) if passes else (low, high):
        before = start
        for value in _strides(start, end, high - low):
            if (utilisation(value) <= 1) != passes:
                passing, failing = (before, value) if passes else (value, before)
                found = _boundary(utilisation, passing, failing)
                kind = "largest" if failing > passing else "smallest"
                return Limit(key, kind, found, utilisation(found), low, high, warnings[found])
            before = value
    # The answer covers the whole span, so it carries what reading the case says of its top end too.
    notes = tuple(dict.fromkeys((*warnings[start], *_at(case, key, high).warnings)))
    if passes:
        return Limit(key, "all", high, utilisation(high), low, high, notes)
    return Limit(key, "none", None, None, low, high, notes)
