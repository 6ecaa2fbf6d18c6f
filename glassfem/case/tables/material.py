"""[material]: the defaults are the usual design values of soda-lime glass."""

from typing import Annotated

from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import Table
from glassfem.case.schema.units import CONDUCTIVITY, DENSITY, EXPANSION, MODULUS, PLAIN, SPECIFIC_HEAT
from glassfem.case.schema.value_types import Number


class MaterialTable(Table):
    """The elastic and thermal properties of every pane."""

    youngs_modulus: Annotated[float, Key(Number(MODULUS, 1, 500), "Young's modulus.")] = 70e9
    poisson_ratio: Annotated[float, Key(Number(PLAIN, 0, 0.49), "Poisson's ratio.")] = 0.23
    expansion: Annotated[float, Key(Number(EXPANSION, 1e-7, 1e-4), "Linear thermal expansion.")] = 9e-6
    conductivity: Annotated[float, Key(Number(CONDUCTIVITY, 0.05, 50), "Thermal conductivity.")] = 1.0
    density: Annotated[float, Key(Number(DENSITY, 500, 10_000), "Density.")] = 2500.0
    specific_heat: Annotated[float, Key(Number(SPECIFIC_HEAT, 100, 5000), "Specific heat.")] = 720.0
