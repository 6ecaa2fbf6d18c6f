"""The glass trade's words in English, German and French, and what each says of a pane or a cavity.

Words are written here as `folded` leaves them. A hyphen stands for a hyphen, a space or nothing.
"""

import re
import unicodedata
from functools import cache

from glassfem.case.schema.reading import squeezed

_WORDS = {
    "treatment": {
        "annealed": "annealed ann an recuit non-trempe untoughened non-tempered nicht-vorgespannt",
        "heat-strengthened": "heat-strengthened hs hsg semi-tempered half-tempered tvg teilvorgespannt "
        "teilvorgespanntes durci thermodurci semi-trempe",
        "toughened": "toughened thermally-toughened tough tgh tuff tempered fully-tempered temp ft t esg "
        "esg-h esg-hf einscheibensicherheitsglas vorgespannt vorgespanntes gehartet trempe securit",
    },
    "tint": {
        "clear": "clear clr klar klarglas farblos clair incolore planiclear planilux",
        "low-iron": "low-iron extra-clear ultra-clear optiwhite weissglas eisenarm extra-clair extra-blanc",
        "grey": "grey gray grau grauglas gris",
        "bronze": "bronze bronzeglas",
        "green": "green grun gruen grunglas vert",
    },
    "coating": {
        "low-e": "low-e lo-e low-emissivity soft-coat soft-coat-low-e low-e-soft-coat soft-low-e "
        "warmeschutz waermeschutz warmeschutzglas waermeschutzglas wsg "
        "faible-emissivite basse-emissivite peu-emissif bas-emissif fe itr vir",
        "hard-low-e": "hard-low-e hard-coat hard-coat-low-e low-e-hard-coat pyrolytic pyrolytic-low-e "
        "k-glass pyrolytisch pyrolytique",
        "solar-control": "solar-control solar-control-low-e low-e-solar-control sonnenschutz "
        "sonnenschutzglas controle-solaire",
        "solar-control-tinted": "solar-control-tinted",
        "reflective-tinted": "reflective reflective-tinted reflektierend reflechissant",
    },
    "kind": {
        "float": "float floatglas fl",
        "patterned": "patterned textured rolled obscure ornament ornamentglas gussglas imprime",
        "patterned-wired": "wired patterned-wired georgian-wired drahtglas drahtornamentglas arme",
        "polished-wired": "polished-wired gwpp drahtspiegelglas arme-poli",
    },
    "edge": {
        "as-cut": "as-cut clean-cut geschnitten schnittkante brut-de-coupe",
        "seamed": "seamed arrissed arrised gesaumt gesaeumt kgs aretes-abattues",
        "polished": "polished poliert kpo poli polis jpp",
    },
    "laminate": {
        "laminated": "laminated laminate lami lam vsg verbundglas verbundsicherheitsglas feuillete stadip"
    },
    "interlayer": {"interlayer": "pvb eva sgp sentryglas ionoplast interlayer folie"},
    "gas": {
        "air": "air dry-air a luft lame-d'air",
        "argon": "argon ar arg",
        "krypton": "krypton kr",
        "xenon": "xenon xe",
    },
    "spacer": {
        "aluminium": "aluminium aluminum alu",
        "warm-edge": "warm-edge we warme-kante bord-chaud swisspacer tgi thermix super-spacer",
    },
    "cavity": {"cavity": "cavity gap space airspace spacer szr lzr abstandhalter lame"},
    "gas-filled": {"gas": "gas gaz"},
    # These say that there is a tint, a coating or a cavity, but not which.
    "tinted": {"tinted": "tint tinted body-tinted body-tint teinte getont getoent"},
    "coated": {"coated": "coated coating beschichtet couche a-couche"},
    "unit": {
        "unit": "unit igu dgu tgu double-glazed double-glazing triple-glazed triple-glazing insulated "
        "insulating mig iso isolierglas double-vitrage triple-vitrage"
    },
    # A heat-soak test sorts out flawed toughened panes, and changes nothing in those that pass it.
    "filler": {
        "": "mm glass glas verre vitrage edge edges kante kanten bords filled fill with mit avec aus on auf "
        "en de safety heat-soaked heat-soak-tested hst"
    },
}


def folded(text: str) -> str:
    """The text in small letters, without accents, and with plain hyphens, spaces and quotes."""
    text = re.sub("[‐‑‒–—−]", "-", text).replace("²", ".2").replace("×", "x").replace("’", "'")
    text = re.sub(r"(\d)([¼½¾⅛⅜⅝⅞])", r"\1 \2", re.sub("[″”“]|''", '"', text))
    letters = unicodedata.normalize("NFKD", text.casefold()).replace("⁄", "/")
    return "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))


def spellings() -> list[str]:
    """Every word, longest first."""
    words = [word for values in _WORDS.values() for listed in values.values() for word in listed.split()]
    return sorted(words, key=len, reverse=True)


@cache
def _meanings() -> dict[str, tuple[str, str]]:
    return {
        squeezed(word): (topic, value)
        for topic, values in _WORDS.items()
        for value, listed in values.items()
        for word in listed.split()
    }


def meaning(word: str) -> tuple[str, str] | None:
    """What a word is about and what it says, such as ("treatment", "toughened") for "ESG"."""
    return _meanings().get(squeezed(folded(word)))
