"""The moments of a year at which bending is checked.

They are each pane's worst edge moment and its worst sudden sun, and the hours at which each cavity is
hottest and coldest. Those hours are held until the unit is at equilibrium.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from glassfem.analysis.bending.flat_state import FlatState
from glassfem.analysis.bending.moments import extreme_name, gas_temperatures, worst_edge_name
from glassfem.analysis.converge import converge
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.year.year_model import Moment, YearModel
from glassfem.arrays import Floats

_HOURS_AT_ONCE = 200


def _hourly_gas(year: YearModel, temperatures: Floats) -> Floats:
    """The gas temperatures (cavities, hours), from those of the parts (hours, parts, panes)."""
    return gas_temperatures(year.layout.overall(temperatures).T)


def _hottest_hour(year: YearModel, in_sun: Floats, in_shade: Floats) -> int:
    """The hour at which one cavity is hottest, with the share of the pane that the sun reaches then."""
    moments = year.mid_hours.moments
    hours = np.flatnonzero(moments.valid)
    hours = hours[np.argsort(-in_sun[hours])]
    hottest = (-np.inf, 0)
    for batch in np.split(hours, range(_HOURS_AT_ONCE, len(hours), _HOURS_AT_ONCE)):
        if in_sun[batch[0]] <= hottest[0]:
            break
        sunlit = year.site.scene.sunlit_fraction(moments.sun[batch])
        reached = in_shade[batch] + sunlit * (in_sun - in_shade)[batch]
        hottest = max(hottest, (float(reached.max()), int(batch[reached.argmax()])))
    return hottest[1]


def _gas(state: FlatState, cavity: int) -> float:
    return float(gas_temperatures(np.array([flat.mean_temperature for flat in state.panes]))[cavity])


def year_states(year: YearModel, panes: tuple[PaneResult, ...]) -> tuple[FlatState, ...]:
    """The unit at each of those moments. `panes` are the flat results of the year."""
    hours, count = year.mid_hours.moments, len(panes)
    states: dict[FlatState, str] = {}

    @cache
    def solved(moment: Moment) -> tuple[FlatState, ...]:
        return converge(year.pane, year.loads_at(*moment)).states

    def keep(state: FlatState, name: str, moment: Moment) -> None:
        states.setdefault(state, f"{name}, {year.site.weather.label(*moment)}")

    in_sun, in_shade = (
        _hourly_gas(year, each) for each in (year.hourly_loads.in_sun, year.hourly_loads.in_shade)
    )
    for cavity, (sunlit, shaded) in enumerate(zip(in_sun, in_shade, strict=True)):
        coldest = int(np.where(hours.valid, shaded, np.inf).argmin())
        for extreme, hour, sign in (
            ("hottest", _hottest_hour(year, sunlit, shaded), 1),
            ("coldest", coldest, -1),
        ):
            moment = int(hours.day[hour]), float(hours.seconds[hour])
            gases = [sign * _gas(state, cavity) for state in solved(moment)]
            keep(solved(moment)[int(np.argmax(gases))], extreme_name(extreme, count), moment)
    for index, pane in enumerate(panes):
        assert pane.year is not None and pane.flat is not None
        # The year's own worst moment is solved for this pane alone. The others are in that moment's sun.
        moment = pane.year.worst.day, pane.year.worst.seconds
        others = max(solved(moment), key=lambda state: _gas(state, 0)).panes
        unit = FlatState("", (*others[:index], pane.flat, *others[index + 1 :]))
        keep(unit, worst_edge_name(index, count), moment)
        moment = pane.year.sudden_sun_at.day, pane.year.sudden_sun_at.seconds
        peaks = [state.panes[index].edge_stress.max() for state in solved(moment)]
        keep(solved(moment)[int(np.argmax(peaks))], "a sudden sun", moment)
    return tuple(replace(state, name=name) for state, name in states.items())
