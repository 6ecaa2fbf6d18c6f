"""What a glass's kind and treatment add to, or take from, the strength of an annealed float edge.

    net tension = (edge stress - prestress) / factor
    prestress = (f_treated - f_annealed) (fb - 45) / (fb_float - 45),    f = f_3s (3 s / 1 h)^(1/n)

f_3s is the allowable edge stress of ASTM E1300 for 3 seconds, and n its duration exponent. fb is the bending
strength in EN 16612 of this glass, in MPa, and fb_float that of plain float with the same treatment. The
factor is that standard's ksp.

The figures of both standards are second-hand: seen in guides and code that cite them.
"""

from dataclasses import dataclass

from glassfem.errors import InputError

ANNEALED_STRENGTH = 45e6
# EN 16612: ke by edge finish, ksp by kind, and the strength fb of float, patterned and enamelled glass.
EDGE_FACTORS = {"as-cut": 0.8, "seamed": 0.9, "polished": 1.0}
KIND_FACTORS = {"float": 1.0, "patterned": 0.75, "polished-wired": 0.75, "patterned-wired": 0.6}
BENDING_STRENGTHS = {
    "annealed": (45e6, 45e6, 45e6),
    "heat-strengthened": (70e6, 55e6, 45e6),
    "toughened": (120e6, 90e6, 75e6),
}
# ASTM E1300: the allowable edge stress for 3 s at a probability of 0.008, and the duration exponent.
EDGE_ALLOWABLES = {"annealed": (18.3e6, 16.0), "heat-strengthened": (36.5e6, 31.7), "toughened": (73e6, 47.5)}


def _for_an_hour(treatment: str) -> float:
    allowable, exponent = EDGE_ALLOWABLES[treatment]
    return allowable * (3 / 3600) ** (1 / exponent)


@dataclass(frozen=True)
class Strength:
    """The kind of glass at an edge. The defaults are the weakest float glass.

    Each of a laminate's `plies` has an edge of its own, with its own flaws.
    """

    treatment: str = "annealed"
    edge: str = "as-cut"
    kind: str = "float"
    enamelled: bool = False
    plies: int = 1

    def __post_init__(self) -> None:
        for name, table in (("treatment", BENDING_STRENGTHS), ("edge", EDGE_FACTORS), ("kind", KIND_FACTORS)):
            if getattr(self, name) not in table:
                raise InputError(f"The {name} {getattr(self, name)!r} is unknown: use {', '.join(table)}.")
        if self.kind.endswith("wired") and self.treatment != "annealed":
            raise InputError(
                f"Wired glass cannot be {self.treatment}: make it annealed, or use another kind."
            )

    @property
    def edge_factor(self) -> float:
        """ke of EN 16612. Only annealed float glass gains from its finish."""
        if self.treatment != "annealed":
            return 1.0
        return EDGE_FACTORS[self.edge if self.kind == "float" else "as-cut"]

    @property
    def factor(self) -> float:
        """The share of an annealed float edge's strength that the glass has without its prestress.

        No figure is published for enamel on annealed glass, which is given toughened glass's loss.
        """
        plain, _, enamelled = BENDING_STRENGTHS["toughened"]
        weakened = self.enamelled and self.treatment == "annealed"
        return KIND_FACTORS[self.kind] * (enamelled / plain if weakened else 1.0)

    @property
    def bending_strength(self) -> float:
        """The characteristic bending strength fb."""
        return BENDING_STRENGTHS[self.treatment][2 if self.enamelled else int(self.kind != "float")]

    @property
    def prestress_share(self) -> float:
        """How much of its treatment's gain on plain float this glass keeps: 0 to 1."""
        gain = BENDING_STRENGTHS[self.treatment][0] - ANNEALED_STRENGTH
        return (self.bending_strength - ANNEALED_STRENGTH) / gain if gain else 0.0

    @property
    def prestress(self) -> float:
        """The edge compression that is credited: 17.4 MPa heat-strengthened, 51.1 MPa toughened.

        It is the gain over annealed glass in the allowable edge stress of ASTM E1300 for an hour's load,
        and less than the design values of EN 16612, 20.8 and 62.5 MPa.
        """
        return (_for_an_hour(self.treatment) - _for_an_hour("annealed")) * self.prestress_share
