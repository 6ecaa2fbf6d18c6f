"""[check] and [output]: what is asked of the solution."""

from typing import Annotated

import numpy as np
import shapely

from glassfem.case.schema.findings import Caution, Findings, Unused, WrongValue, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import Table
from glassfem.case.schema.units import (
    DURATION,
    HOUR,
    LENGTH,
    LIFE,
    STRESS_FACTOR,
    TEMPERATURE_DIFFERENCE,
    TOUGHNESS,
    YEAR,
)
from glassfem.case.schema.value_types import Choice, Fraction, ListOf, Number, PointValue
from glassfem.case.tables.analysis import AnalysisTable
from glassfem.case.tables.pane import XY, PaneTable
from glassfem.checks.fracture import DEEPEST_FLAW
from glassfem.geometry.loop import place
from glassfem.geometry.outline import MAX_POINTS

_METHOD = Choice(
    *("breakage", "tsf", "fracture", "en16612", "temperature-difference"),
    also=dict.fromkeys(("probability", "breakage-probability", "probability-of-breakage"), "breakage")
    | {"thermal-stress-factor": "tsf", "fracture-mechanics": "fracture", "delta-t": "temperature-difference"},
)
_UNUSUAL_PROBABILITY = 0.05
_ON_EDGE = 1e-5  # metres: a probe on a curved edge is given in rounded figures


class CheckTable(Table):
    """The settings of every check. All are reported, and `method` gives the verdict."""

    method: Annotated[str, Key(_METHOD, "The check that gives the verdict.")] = "breakage"
    probability: Annotated[float, Key(Fraction(1e-9, 0.5), "The accepted probability of breakage.")] = 0.008
    flaw: Annotated[
        float, Key(Number(LENGTH, 0.005, 50), "The depth of a known chip, which the pane must then bear too.")
    ] = 1e-3
    toughness: Annotated[float, Key(Number(TOUGHNESS, 0.1, 5), "The fracture toughness.")] = 0.7e6
    tsf: Annotated[float | None, Key(Number(STRESS_FACTOR, 0.1, 1000), "A factor for the hand method.")] = (
        None
    )
    load_duration: Annotated[
        float, Key(Number(DURATION, 1 / HOUR, 1e6), "The load duration for EN 16612.")
    ] = 8 * HOUR
    temperature_difference: Annotated[
        float | None,
        Key(
            Number(TEMPERATURE_DIFFERENCE, 1, 200),
            "The limit for annealed glass.",
            absent="the trade's limit",
        ),
    ] = None
    service_life: Annotated[float, Key(Number(LIFE, 0.01, 500), "How long the pane is to last.")] = 25 * YEAR
    period: Annotated[
        str,
        Key(Choice("life", "year", "hour"), "In a year's analysis, the time that the probability is for."),
    ] = "life"

    @property
    def methods(self) -> tuple[str, ...]:
        """The checks that a pane must pass: that of `method`, and fracture mechanics if a flaw is known."""
        return (self.method, "fracture") if self.given("flaw") else (self.method,)

    @rule
    def _is_within_its_formulas(self, analysis: AnalysisTable) -> Findings:
        if self.flaw > DEEPEST_FLAW:
            yield Caution(
                "flaw",
                f"the formula is for a flaw of up to {DEEPEST_FLAW * 1e3:g} mm, so this check is rough. "
                "Replace a pane with such a crack.",
            )
        if self.service_life < YEAR and analysis.kind == "year":
            yield Caution("service_life", "this counts as one year, since it may hold the worst season.")

    @rule
    def _unused_keys(self, analysis: AnalysisTable) -> Findings:
        if analysis.kind != "year":
            yield Unused(("service_life", "period"), f"in a {analysis.kind} analysis")

    @rule
    def _accepts_a_small_risk(self) -> Findings:
        if self.probability > _UNUSUAL_PROBABILITY:
            yield Caution(
                "probability",
                f"this accepts that {self.probability:.0%} of panes break. If it is a percentage, "
                f"write {self.probability / 100:g}.",
            )


class OutputTable(Table):
    """Results beyond the usual ones."""

    probes: Annotated[
        tuple[XY, ...],
        Key(ListOf(PointValue(), "probes", most=MAX_POINTS), "Where to report temperature and stress."),
    ] = ()

    @rule
    def _probes_are_on_the_glass(self, pane: PaneTable | None) -> Findings:
        if pane is None or not self.probes:
            return
        outline, probes = pane.outline, np.array(self.probes)
        shapely.prepare(outline.polygon)
        for item in np.flatnonzero(~shapely.dwithin(outline.polygon, shapely.points(probes), _ON_EDGE)):
            near = shapely.shortest_line(outline.polygon, shapely.Point(probes[item])).coords[0]
            yield WrongValue(
                "probes", f"this is outside the glass. Move it; the nearest is {place(near)}.", int(item)
            )
        if probes.any() and (probes * 1000 <= (outline.width, outline.height)).all():
            yield Caution("probes", "all are in the very corner of the pane. For metres, use probes_m.")
