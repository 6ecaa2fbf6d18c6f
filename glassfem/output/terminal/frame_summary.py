"""The figures of a frame's sections, in words, for the terminal and the report."""

from collections.abc import Sequence

from glassfem.output import phrases
from glassfem.output.units import Units
from glassfem.studies.frame_ratings import RatedSection

GENERIC = "A built-in frame is generic: it is drawn from typical dimensions, and is no maker's product."
METHOD = "Uf and ψ follow ISO 10077-2, second-hand, between 0 °C outdoors and 20 °C indoors."


def section_name(section: RatedSection) -> str:
    """'pvc (generic)', or 'sill.dxf (sill)'."""
    traits = ["generic"] * section.generic + [key for key in section.keys if key != "section"]
    return phrases.printable(section.name) + (f" ({', '.join(traits)})" if traits else "")


def rating_rows(sections: Sequence[RatedSection], units: Units) -> list[tuple[str, ...]]:
    """A table's heading, and a row for each section and spacer."""
    rows = [
        (
            section_name(each),
            units.length(each.rating.width, 1),
            units.length(each.rating.view.bite, 1),
            units.conductance(each.rating.uf),
            units.linear_conductance(each.rating.psi),
            f"{each.spacer} spacer" if each.spacer else "",
        )
        for each in sections
    ]
    return [("Section", "Width", "Bite", "Uf", "ψ", ""), *rows]


def frame_summary(sections: Sequence[RatedSection], units: Units) -> str:
    """The text that `glassfem frame` prints."""
    notes = [METHOD, *[GENERIC] * any(each.generic for each in sections)]
    return "\n".join([*phrases.table(rating_rows(sections, units), (1, 2, 3, 4)), "", *notes])


def rating_pictures(sections: Sequence[RatedSection], named: bool, units: Units) -> dict[str, bytes]:
    """A PNG of each section, with the first of its spacers, by file name.

    The sections of a `named` frame are called after their keys in [frame], and others after themselves.
    """
    from glassfem.output.plots.section_plot import section_plot

    pictures = {}
    for each in sections:
        name = f"frame-{each.keys[0] if named else each.name}.png".replace("-section", "")
        if name not in pictures:
            spacer = f" with the {each.spacer} spacer" if each.spacer else ""
            figures = f"Uf {units.conductance(each.rating.uf)}, ψ {units.linear_conductance(each.rating.psi)}"
            pictures[name] = section_plot(each.rating.view, f"{section_name(each)}\n{figures}{spacer}", units)
    return pictures
