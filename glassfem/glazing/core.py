"""Glazing cores: the interface through which the finite-element solver gets its loads, and their loading."""

import math
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from glassfem.errors import InputError, SolverError
from glassfem.glazing.heat.steady import balance
from glassfem.glazing.light.stack import solar_optics
from glassfem.glazing.unit import Balance, Conditions, Optics, Unit

BUILT_IN = "built-in"
_GROUP = "glassfem.cores"


@runtime_checkable
class GlazingCore(Protocol):
    """What a plugin implements to supply the optics and the energy balance far from the edges."""

    def balance(self, unit: Unit, conditions: Conditions) -> Balance:
        """Solve the steady energy balance.

        Parameters
        ----------
        unit : Unit
            The glazing, with what is on or near it.
        conditions : Conditions
            The weather and the room.

        Returns
        -------
        Balance
            Absorbed sun [W/m²], temperatures [K] and conductances [W/m²K] of the unit's own panes.

        Raises
        ------
        InputError
            For any field of the unit or the conditions that this core cannot model.
        """

    def optics(self, unit: Unit, incidence: float) -> Optics:
        """Find where a beam of sun goes.

        Parameters
        ----------
        unit : Unit
            The glazing, with what is on or near it.
        incidence : float
            The beam's angle from the normal of the glass [rad].

        Returns
        -------
        Optics
            The fractions that each pane absorbs, and that the unit transmits and reflects.

        Raises
        ------
        InputError
            For any field of the unit that this core cannot model.
        """


@dataclass(frozen=True)
class BuiltInCore:
    """glassfem's own optics and energy balance."""

    def balance(self, unit: Unit, conditions: Conditions) -> Balance:
        return balance(unit, conditions)

    def optics(self, unit: Unit, incidence: float = 0.0) -> Optics:
        return solar_optics(unit, incidence)


@dataclass(frozen=True)
class _Checked:
    """Another package's core, with its answers checked before they can reach a verdict."""

    name: str
    core: GlazingCore

    def balance(self, unit: Unit, conditions: Conditions) -> Balance:
        state, count = self.core.balance(unit, conditions), len(unit.layers)
        positive = math.ulp(0.0)
        self._check("absorbed heat", state.absorbed, count, 0.0, math.inf)
        self._check("surface temperatures", state.surface_temperatures, 2 * count, 100.0, math.inf)
        self._check("mean temperatures", state.mean_temperatures, count, 100.0, math.inf)
        self._check("conductances", state.conductances, count + 1, positive, math.inf)
        return state

    def optics(self, unit: Unit, incidence: float = 0.0) -> Optics:
        optics = self.core.optics(unit, incidence)
        self._check("absorptances", optics.absorptances, len(unit.layers), 0.0, 1.0 + 1e-9)
        totals = (optics.transmittance or 0.0, optics.reflectance or 0.0)
        self._check("transmittance and reflectance", totals, 2, 0.0, 1.0 + 1e-9)
        return optics

    def _check(self, what: str, values: tuple[float, ...], count: int, low: float, high: float) -> None:
        if len(values) != count or not all(low <= value < high for value in values):
            raise SolverError(
                f"The core {self.name!r} gave the {what} {tuple(values)}, not {count} physical values in SI "
                f"units: report it to the core's author, or choose the core {BUILT_IN!r}."
            )


def load_core(name: str = BUILT_IN) -> GlazingCore:
    """Find a glazing core by its name.

    Parameters
    ----------
    name : str
        "built-in", or the name of an entry point in the group glassfem.cores.

    Returns
    -------
    GlazingCore
        The core. A plugin's is wrapped, so that an answer that is not physical raises `SolverError`.

    Raises
    ------
    InputError
        If no core has this name, it cannot be imported, or it lacks one of the two methods.
    """
    if name == BUILT_IN:
        return BuiltInCore()
    from importlib.metadata import entry_points

    installed = entry_points(group=_GROUP)
    if name not in installed.names:
        choices = ", ".join([BUILT_IN, *sorted(installed.names)])
        raise InputError(
            f"No glazing core is called {name!r}: install its package, or choose from {choices}."
        )
    try:
        core = installed[name].load()()
    except (ImportError, AttributeError) as error:
        raise InputError(
            f"The core {name!r} cannot be loaded ({error}): reinstall its package, or choose {BUILT_IN!r}."
        ) from error
    if not isinstance(core, GlazingCore):
        raise InputError(f"The core {name!r} lacks the method balance or optics: add it, or choose another.")
    return _Checked(name, core)
