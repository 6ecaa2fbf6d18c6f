"""The words that schedules use in their headings, in English, German and French.

They are written in small letters, without accents, and with ß as ss.
"""

import re
from functools import cache

from glassfem.studies.schedule.sheets.lengths import UNITS, plain_text

_WORDS = {
    "width": "width widths wide w wd wdth breite b largeur larg",
    "height": "height heights high h ht hgt hght hohe hoehe hauteur haut",
    "length": "length len l lg long lange laenge longueur",
    "size": "size sizes dimension dimensions dim dims abmessung abmessungen grosse groesse taille cotes",
    "diameter": "diameter dia durchmesser diametre ø ⌀",
    "thickness": "thickness thick thk thck t dicke starke staerke epaisseur ep epais",
    "glass": "glass glazing glas verglasung verglasungs verre verres vitrage vitrages vitre",
    "pane": "pane panes lite lites leaf scheibe scheiben",
    "make-up": "makeup buildup composition compo aufbau igu dgu tgu mig",
    "treatment": "treatment treated temper tempering toughening strengthening behandlung vorspannung "
    "veredelung traitement",
    "coating": "coating coatings tint tinting beschichtung tonung toenung couche teinte",
    "colour": "colour color farbe farbton couleur coloris",
    "cavity": "cavity airspace airgap gap spacer gas szr lzr zwischenraum abstandhalter fullung fuellung "
    "lame intercalaire gaz",
    "frame": "frame framing rahmen cadre chassis menuiserie dormant",
    "orientation": "orientation facing aspect azimuth exposure ausrichtung orientierung himmelsrichtung "
    "azimut exposition",
    "quantity": "quantity quantities qty qnty count pcs pieces off anzahl anz menge stuck stueck stk stck "
    "stuckzahl stueckzahl quantite qte nombre nb nbre",
    "mark": "id mark tag pos position item kennzeichen kennzeichnung repere rep marque identifiant",
    "reference": "ref reference code label",
    "number": "no nr number num nummer numero n",
    "name": "name bezeichnung designation nom",
    "outer": "outer outboard outside external exterior ext aussen aussere exterieur exterieure",
    "inner": "inner inboard inside internal interior int innen innere interieur interieure",
    "middle": "middle mid centre center mittel mittlere mitte median intermediaire",
    # These say nothing alone, so the column's cells must show what it is.
    "description": "type types typ art sorte kind nature description desc beschreibung product produkt "
    "produit article artikel material materiau matiere spec specification family",
    "window": "window fenster fenetre overall total gesamt element panel",
    "unit": "unit units uom einheit unite",
    "filler": "of the and in de du des d la le en et x by nominal nom finished actual net cut order "
    "heat thermal thermische thermique warme required insulating insulated isolier isolant sealed fertig "
    "bestell nenn zuschnitt",
    # A size beside one of these is not the pane's, but may be all that a table says of it.
    "opening": "rough opening structural daylight sight clear rohbau offnung oeffnung lichte licht baie "
    "tableau ouverture door site",
    # A heading with one of these is about something else, whatever other words it has.
    "other": "sill cill head wall floor level storey room ceiling building mullion transom bar bars "
    "bead stop trim gasket seal sealant rebate bite cover edge edges edgework surface hole holes notch "
    "handle lintel parapet reveal overhang fin shadow blind mounting installation above offset "
    "interlayer pvb foil film area weight price cost supplier manufacturer maker note notes remark remarks "
    "comment comments status date value u ug uw g shgc vlt rating class ratio method tolerance sqm sqft sf "
    "kg safety schedule list project "
    "brustung bruestung sturz wand geschoss raum einbau einstand falz leiste kante kanten rand bohrung griff "
    "folie flache flaeche qm gewicht preis lieferant hersteller bemerkung wert anteil sprosse liste projekt "
    "allege linteau mur etage niveau plafond pose feuillure parclose bord bords trou poignee poids prix "
    "fournisseur fabricant remarque remarques observations projet",
}
_GROUPS = {word: group for group, words in _WORDS.items() for word in words.split()}
_PHRASES = {
    r"\b(make|build)[\s_-]*up\b": "makeup",
    r"\b(?:([wbl])x(h)|(h)x([wbl]))\b": r"\1\3 x \2\4",
    r"\b(?:ft|feet)\W*(?:and )?(?:in|inches)\b": "",
    r"\b(?:m|mm|ft)\.?2\b|\bsq\b": "area",
    r"\bn°": "no",
}
_SHORTEST_STEM = 3


def group_of(word: str) -> str | None:
    """What a word is about, such as "width" for "largeur"; None if it is not known."""
    return _GROUPS.get(word)


@cache
def _stems(word: str) -> tuple[str, ...] | None:
    """The known words that make up a compound such as "glasdicke", which an s or an n may link."""
    if word in _GROUPS:
        return (word,)
    for cut in range(len(word) - _SHORTEST_STEM + 1, _SHORTEST_STEM - 1, -1):
        first, rest = word[:cut], word[cut:]
        if first in _GROUPS:
            for tail in (rest, rest[1:]) if rest[0] in "sn" else (rest,):
                if len(tail) >= _SHORTEST_STEM and (others := _stems(tail)):
                    return first, *others
    return None


def _split(word: str) -> tuple[str, ...]:
    if len(word) > 40 or (stems := _stems(word)) is None:
        compound = re.fullmatch("(.{3,})(breite|hohe|hoehe|dicke|starke|glas|aufbau)|(glas)([^s].{2,})", word)
        return tuple(part for part in compound.groups() if part) if compound else (word,)
    return stems


def words_and_unit(heading: str) -> tuple[list[str], str | None]:
    """A heading's words, with compounds taken apart, and the unit of length that it gives, if any."""
    # Maße are dimensions, but without the ß they are a mass.
    text = re.sub("[Mm]aße?|(?<=[a-z])masse?\\b", " size ", heading)
    text = plain_text(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)).replace("_", " ")
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, word, text)
    words = re.findall(r"""[a-zø⌀]+|\d+|"|(?<![a-z])'""", text)
    units = [
        UNITS[word] for k, word in enumerate(words) if word in UNITS and (word != "in" or k == len(words) - 1)
    ]
    stems = [stem for word in words if word not in UNITS for stem in _split(word)]
    return stems, units[-1] if len(set(units)) == 1 else None
