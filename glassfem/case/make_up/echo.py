"""The sentence that tells the user how a make-up was understood.

It describes the case as it is solved, and marks whatever does not come from the make-up's own words.
"""

from collections.abc import Iterator

from glassfem.case.case_tables import CaseTables
from glassfem.case.make_up.laminate_codes import USUAL_INTERLAYER_MM, Laminate
from glassfem.case.make_up.parser import COATED_AT_FRONT, Keys, read_make_up
from glassfem.case.tables.cavity import CavityTable
from glassfem.case.tables.glass import EMISSIVITY_FIELDS, GlassTable

_ASSUMED, _FROM_CASE = " (assumed)", " (from the case)"


def reading_of(case: CaseTables) -> str:
    """The case's layers in words, from outdoors to indoors."""
    said = read_make_up(case.make_up)
    layers = []
    for index, glass in enumerate(case.glass):
        if index:
            layers.append(_cavity(case.cavity[index - 1], said.cavity[index - 1]))
        layers.append(_pane(glass, said.glass[index], index + 1))
    patches = dict.fromkeys(f"{patch.kind} on surface {patch.surface}" for patch in case.patch)
    covered = f"; with {' and '.join(patches)}" if patches else ""
    return f'The make-up "{case.make_up}" is read, from outdoors, as {"; ".join(layers)}{covered}.'


def doubts_about(case: CaseTables) -> Iterator[str]:
    """Where a make-up names some panes' glass, its writer may mean the others to be clear."""
    said = read_make_up(case.make_up).glass
    if any("name" in pane for pane in said):
        for number, (pane, glass) in enumerate(zip(said, case.glass, strict=True), 1):
            if "name" not in pane and glass.name is not None and glass.name.lower() != "clear":
                yield (
                    f"this names no glass for pane {number}, which is therefore the case's {glass.name}. If "
                    'that pane is clear, write "clear" beside its thickness.'
                )


def _origin(value: object, said: object, default: object = None) -> str:
    """Nothing if the make-up says this value, and otherwise where it comes from."""
    if value == said:
        return ""
    return _ASSUMED if said is None and value == default else _FROM_CASE


def _mm(metres: float) -> float:
    return round(metres * 1e3, 3)


def _pane(glass: GlassTable, said: Keys, number: int) -> str:
    if glass.plies:
        plies = [_mm(ply) for ply in glass.plies]
        size = f"a laminate of {Laminate(tuple(plies), _mm(glass.interlayer))}"
        if origin := _origin(plies, said.get("plies_mm")):
            size += origin
        elif origin := _origin(_mm(glass.interlayer), said.get("interlayer_mm"), USUAL_INTERLAYER_MM):
            size += origin.replace("(", "(interlayer ")
    else:
        size = f"{_mm(glass.thickness):g} mm{_origin(_mm(glass.thickness), said.get('thickness_mm'))}"
    words = [_optics(glass, said, number)]
    if glass.given(*EMISSIVITY_FIELDS):
        words.append(f"emissivities {glass.emissivity_front:.3g} and {glass.emissivity_back:.3g}{_FROM_CASE}")
    words.append(glass.treatment + _origin(glass.treatment, said.get("treatment"), "annealed"))
    if glass.kind != "float":
        words.append(glass.kind + _origin(glass.kind, said.get("kind")))
    if glass.edge != "as-cut":
        words.append(f"{glass.edge} edges{_origin(glass.edge, said.get('edge'))}")
    return f"{size} {', '.join(words)}"


def _optics(glass: GlassTable, said: Keys, number: int) -> str:
    if glass.optics_file:
        return f"glass of {glass.optics_file.name}{_FROM_CASE}"
    if glass.name is None:
        return "glass with the case's solar figures"
    origin = _origin(glass.name, said.get("name"), "clear")
    if glass.name not in COATED_AT_FRONT:
        return f"{glass.name} glass{origin}"
    at_front = COATED_AT_FRONT[glass.name] != glass.flipped
    return f"generic {glass.name} glass{origin} coated on surface {2 * number - int(at_front)}"


def _cavity(cavity: CavityTable, said: Keys) -> str:
    width = f"a {_mm(cavity.width):g} mm cavity{_origin(_mm(cavity.width), said.get('width_mm'))}"
    if cavity.conductance is not None:
        filling = f"{cavity.conductance:.3g} W/m²K{_FROM_CASE}"
    elif cavity.gases is not None:
        filling = f"mixed gases{_FROM_CASE}"
    else:
        share = "" if cavity.gas == "air" else f"{cavity.fill:.0%} "
        filling = share + cavity.gas + _origin(cavity.gas, said.get("gas"), "air")
    spacer = cavity.generic_spacer(None)
    return f"{width} of {filling}" + (
        f", {spacer} spacer{_origin(spacer, said.get('spacer'))}" if spacer else ""
    )
