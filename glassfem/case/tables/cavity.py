"""[[cavity]]: the sealed gap between two panes."""

from typing import Annotated

from glassfem.case.schema.findings import Default, Findings, Unused, WrongValue, rule
from glassfem.case.schema.keys import Key
from glassfem.case.schema.table import OneTable, Table
from glassfem.case.schema.units import CONDUCTANCE, CONDUCTIVITY, LENGTH
from glassfem.case.schema.value_types import Choice, Fraction, Number
from glassfem.glazing import unit

_USUAL_FILL = 0.9
_USUAL_WIDTH = 0.012
_GAS = Choice(*unit.GASES, also={"ar": "argon", "kr": "krypton", "xe": "xenon", "dry-air": "air"})
_SPACER = Choice(
    "aluminium", "warm-edge", also={"aluminum": "aluminium", "alu": "aluminium", "warm": "warm-edge"}
)


class GasesTable(Table):
    """A mixture, in fractions by volume. The rest is air."""

    air: Annotated[float | None, Key(Fraction(), "The fraction of air.")] = None
    argon: Annotated[float | None, Key(Fraction(), "The fraction of argon.")] = None
    krypton: Annotated[float | None, Key(Fraction(), "The fraction of krypton.")] = None
    xenon: Annotated[float | None, Key(Fraction(), "The fraction of xenon.")] = None

    @property
    def shares(self) -> dict[str, float]:
        """The fractions that the file gives."""
        return {gas: getattr(self, gas) for gas in unit.GASES if getattr(self, gas) is not None}


class CavityTable(Table):
    """One cavity. With neither `spacer` nor `spacer_conductance`, the solver tries each spacer."""

    alternatives = ((("gas", "fill"), ("gases",)),)

    width: Annotated[float, Key(Number(LENGTH, 0.1, 1000), "The distance between the panes.", derived=True)]
    gas: Annotated[str, Key(_GAS, "The gas.")] = "air"
    fill: Annotated[float, Key(Fraction(), "The fraction of that gas; the rest is air.", derived=True)]
    gases: Annotated[GasesTable | None, Key(OneTable(GasesTable), "A mixture; the rest is air.")] = None
    conductance: Annotated[
        float | None, Key(Number(CONDUCTANCE, 0.01, 1000), "Total, in place of the gas and radiation.")
    ] = None
    spacer: Annotated[str | None, Key(_SPACER, "The kind of spacer.", absent="the worse of the two")] = None
    spacer_conductance: Annotated[
        float | None,
        Key(Number(CONDUCTIVITY, 0, 100), "Heat flow between the panes, per length of edge.", stem="spacer"),
    ] = None

    @property
    def gap(self) -> unit.Cavity:
        """The cavity as the energy balance takes it."""
        shares = {self.gas: self.fill} if self.gases is None else self.gases.shares
        noble = {gas: share for gas, share in shares.items() if gas != "air"}
        mixture = noble | {"air": round(1 - sum(noble.values()), 9)}
        return unit.Cavity(
            self.width, tuple(part for part in mixture.items() if part[1] > 0), self.conductance
        )

    def generic_spacer(self, assumed: str | None) -> str | None:
        """The spacer that is named, or else the `assumed` one; None if its heat flow is given as a figure."""
        return (self.spacer or assumed) if self.spacer_conductance is None else None

    @rule
    def _has_a_width(self) -> Findings:
        if self.given("width"):
            return
        if self.given("conductance"):
            yield Default("width", _USUAL_WIDTH)
        else:
            yield WrongValue("width", "this is missing. Add the distance between the panes.")

    @rule
    def _gas(self) -> Findings:
        if not self.given("fill"):
            yield Default("fill", 1.0 if self.gas == "air" else _USUAL_FILL)
        if self.conductance is not None:
            yield Unused(("gas", "fill", "gases"), "when the cavity's conductance is given")
        elif self.gases is not None:
            yield Unused(("gas", "fill"), "with gases")
        elif self.given("fill") and self.gas == "air" and self.fill < 1:
            yield Unused(("fill",), "while the gas is air")
        if self.gases is not None and (total := sum(self.gases.shares.values())) > 1 + 1e-9:
            yield WrongValue("gases", f"the fractions add up to {total:.4g}. Make their sum 1 or less.")

    @rule
    def _spacer(self) -> Findings:
        if self.spacer_conductance is not None:
            yield Unused(("spacer",), "when the spacer's heat flow is given")
