"""The checks of one pane's year. Three things are checked, and the worst gives the verdict.

1. The year's worst moment, held for an hour.
2. The worst of the sudden suns that were tried.
3. The damage ∫ σ¹⁶ dt of a year or of the service life, by the rule in `checks.duration`. Each year counts
   as at least one hour of its worst moment, and one of the sudden sun.

The stresses do not depend on the glass's strength, so a solved year can be checked again for another.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from glassfem.analysis.assess import checked_again
from glassfem.analysis.loads import seeks_worst_shadow
from glassfem.analysis.pane import Pane
from glassfem.analysis.results.pane import Checks, PaneResult
from glassfem.analysis.results.result import Result
from glassfem.arrays import Floats
from glassfem.case import Case
from glassfem.checks.breakage import Breakage
from glassfem.checks.duration import YEAR, accumulated, equivalent_lengths, repeated
from glassfem.fem.edges import Perimeter


class YearAlongEdge(NamedTuple):
    """At each point of the `perimeter`: the year's highest stress in Pa, and its damage in MPa¹⁶ hours."""

    perimeter: Perimeter
    envelope: Floats
    damage: Floats


@dataclass(frozen=True)
class YearVerdict:
    """The worst `checks` by each method, and their relative `error`. The rest is as in `PaneYear`.

    `sudden_sun` is the index of the worst of the sudden suns.
    """

    checks: Checks
    error: float
    governs: str
    sudden_sun: int
    probability_hour: float
    probability_year: float
    probability_life: float


class _LongTermBreakage(NamedTuple):
    """The breakage in some years: from all their damage, and from a sudden sun once in each."""

    from_damage: Breakage
    from_sudden_sun: Breakage

    @property
    def probability(self) -> float:
        return max(self.from_damage.probability, self.from_sudden_sun.probability)


def year_verdict(
    case: Case, worst: PaneResult, sudden_suns: Sequence[PaneResult], along_edge: YearAlongEdge
) -> YearVerdict:
    """Check a pane from its result at its `worst` moment, in each sudden sun, and through the whole year."""

    def utilisation(checks: Checks) -> float:
        return checks.deciding(case.check.methods).utilisation

    chosen = max(range(len(sudden_suns)), key=lambda index: utilisation(sudden_suns[index].checks))
    sudden = sudden_suns[chosen]

    def breakage_in(years: float) -> _LongTermBreakage:
        return _LongTermBreakage(_from_damage(years, worst, along_edge), _once_a_year(years, sudden))

    long_term = {"year": breakage_in(1.0), "life": breakage_in(max(case.check.service_life / YEAR, 1.0))}
    candidates = {"year": worst.checks, "sudden-sun": sudden.checks}
    if for_verdict := long_term.get(case.check.period):
        candidates["sudden-sun"] = replace(sudden.checks, breakage=for_verdict.from_sudden_sun)
        candidates[f"{case.check.period}-damage"] = replace(worst.checks, breakage=for_verdict.from_damage)
    governs = max(candidates, key=lambda name: utilisation(candidates[name]))
    in_an_hour = max(worst.checks.breakage.probability, sudden.checks.breakage.probability)
    in_a_year = max(long_term["year"].probability, in_an_hour)
    return YearVerdict(
        checks=_worst_by_each_method(list(candidates.values())),
        error=max(worst.error, sudden.error) if governs == "sudden-sun" else worst.error,
        governs=governs,
        sudden_sun=chosen,
        probability_hour=in_an_hour,
        probability_year=in_a_year,
        probability_life=max(long_term["life"].probability, in_a_year),
    )


def verdicts_for_other_strength(result: Result, case: Case) -> list[YearVerdict] | None:
    """Each pane's verdict for a `case` that differs from the solved year's in the glass's strength alone.

    It is None if the case must be solved again: the worst frame, the worst shadow and the worst moments for
    bending are all chosen by the strength.
    """
    if result.frames_tried or seeks_worst_shadow(case) or case.bending is not None:
        return None
    pane, verdicts = Pane(case), []
    for index, each in enumerate(result.panes):
        assert each.year is not None
        worst, *sudden_suns = (checked_again(pane, own, index) for own in (each, *each.year.sudden_suns))
        along_edge = YearAlongEdge(each.year.perimeter, each.year.envelope, each.year.damage)
        verdicts.append(year_verdict(case, worst, sudden_suns, along_edge))
    return verdicts


def _once_a_year(years: float, hour: PaneResult) -> Breakage:
    """The breakage from an hour of this result in each of so many years."""
    return repeated(hour.checks.breakage, hour.edge.stress, hour.edge.lengths, hour.strength, years)


def _from_damage(years: float, worst: PaneResult, along_edge: YearAlongEdge) -> Breakage:
    """The breakage from the damage of so many years, or from the worst hour once in each if that is more."""
    perimeter, envelope, yearly_damage = along_edge
    # Where the confirmed peak is above the search's, the whole year is taken to be as much higher.
    searched_peak = float(envelope.max())
    scale = max(worst.edge_stress / searched_peak, 1.0) if searched_peak > 0 else 1.0
    lengths = equivalent_lengths(perimeter.lengths * worst.strength.plies, envelope, years * yearly_damage)
    of_all_hours = accumulated(worst.checks.breakage, scale * envelope, lengths, worst.strength)
    return max(of_all_hours, _once_a_year(years, worst), key=lambda check: check.utilisation)


def _worst_by_each_method(candidates: list[Checks]) -> Checks:
    """For each method of checking, the candidate's check with the highest utilisation."""
    highest: dict[str, Any] = {
        method: max((each.by(method) for each in candidates), key=lambda check: check.utilisation)
        for method in candidates[0].all
    }
    return replace(candidates[0], **highest)
