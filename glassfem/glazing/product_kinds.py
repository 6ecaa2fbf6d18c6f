"""What kind of product an optics file describes. Glass databases also hold plastics, films and blinds."""

import re
from typing import NamedTuple

from glassfem.errors import InputError
from glassfem.glazing.unit import Ply, interlayer

# In W/mK. Glass has about 1, glazing plastics 0.14 to 0.25, and laminates lie between.
_LEAST_OF_A_LAMINATE, _LEAST_OF_SOLID_GLASS = 0.3, 0.75
_THICKEST_FILM_MM, _THINNEST_GLASS_MM = 1.0, 0.3
_MOST_LONG_WAVE = 0.1  # glass passes none
_SHADING = r"shad(e|ing)|blind|venetian|louv|screen|woven|roller|cellular|pleated|fabric|drape|curtain"
_PLASTIC = (
    r"acryl|polycarb|polyest|polyeth|polyvinyl|polysty|plastic|plexi|perspex|lexan|makrolon|fib(er|re) ?glass"
    r"|\b(pmma|pc|pet|petg|pvc|pvb|etfe|grp|frp)\b"
)
_GLASS_ONLY = "glassfem checks glass alone, and the strength of glass says nothing of this product."


class Description(NamedTuple):
    """What a file says of its product, in small letters; empty or None where it says nothing.

    `kind` is its type, such as "monolithic" or "applied film", and `category` is "glazing" or "shading".
    `conductivity` is in W/mK, and `infrared_transmittance` is for long waves.
    """

    kind: str = ""
    category: str = ""
    material: str = ""
    coated_side: str = ""
    thickness_mm: float | None = None
    conductivity: float | None = None
    infrared_transmittance: float = 0.0

    @property
    def is_coated(self) -> bool:
        """Whether it has a coating or an applied film."""
        return bool(
            re.search("(?<!un)coat|film", self.kind) or re.search("front|back|both", self.coated_side)
        )

    @property
    def is_laminate(self) -> bool:
        """Whether it is called a laminate, or conducts like one without a film to account for that."""
        poor = self.conductivity is not None and self.conductivity < _LEAST_OF_SOLID_GLASS
        return "lamin" in self.kind or (poor and "film" not in self.kind)

    @property
    def interlayer_mm(self) -> float | None:
        """The thickness of PVB that, in series with glass, gives the product's conductivity."""
        if not (self.thickness_mm and self.conductivity):
            return None
        glass, pvb = 1 / Ply(1.0).conductivity, 1 / interlayer(1.0).conductivity
        found = self.thickness_mm * (1 / self.conductivity - glass) / (pvb - glass)
        return found if found > 0.1 else None


def refuse_all_but_glass(product: Description) -> None:
    """Raise an InputError that names the cause, unless the product is a pane of glass."""
    is_treated_glass = re.search(r"\bglass|frit|etch|sandblast|chromogenic", product.kind)
    if re.search(_SHADING, f"{product.kind} {product.category}") and not is_treated_glass:
        raise InputError(
            "this is a shading product, not glass. Give the pane's own file here, and an indoor blind or "
            "curtain as [blind], with its solar reflectance and transmittance."
        )
    thickness, conductivity = product.thickness_mm, product.conductivity
    if "interlayer" in product.kind or ("coating" in product.kind and (thickness or 0) < _THICKEST_FILM_MM):
        raise InputError(
            f"this is the bare {product.kind}, without its glass. Give the file of the finished pane."
        )
    conducts_like_glass = conductivity is not None and conductivity >= _LEAST_OF_SOLID_GLASS
    called_film = "film" in product.kind and (
        thickness < _THICKEST_FILM_MM if thickness else "applied" not in product.kind
    )
    if called_film or (thickness and thickness < _THINNEST_GLASS_MM and not conducts_like_glass):
        size = f" {thickness:g} mm thick" if thickness else ""
        raise InputError(
            f"this is a bare film{size}, not a pane of glass. For a film stuck to glass, give the file of "
            "the filmed glass, or the glass's own file and the film as a [[patch]]. A film that hangs in a "
            "cavity cannot be modelled."
        )
    least = _LEAST_OF_SOLID_GLASS if "monolithic" in product.kind else _LEAST_OF_A_LAMINATE
    if conductivity is not None and conductivity < least:
        raise InputError(
            f"its conductivity is {conductivity:.3g} W/mK, where glass has about 1, so it is a plastic. "
            f"{_GLASS_ONLY} If it is glass, correct the conductivity in the file."
        )
    if re.search(_PLASTIC, product.material) and not re.search("lamin|film", product.kind):
        raise InputError(f"its material is {product.material}, a plastic. {_GLASS_ONLY}")
    if product.infrared_transmittance > _MOST_LONG_WAVE and not conducts_like_glass:
        raise InputError(
            f"it passes {product.infrared_transmittance:.0%} of long-wave radiation, where glass passes "
            f"none, so it is a plastic or a fabric. {_GLASS_ONLY}"
        )
