"""The frame, and the way that the pane faces, as a schedule's Frame and Orientation columns give them."""

import re
from collections.abc import Iterable
from typing import Any

from glassfem.case.schema.reading import choose_from, squeezed
from glassfem.errors import InputError
from glassfem.studies.schedule.sheets.lengths import plain_text
from glassfem.studies.schedule.sheets.numbers import decimal

_SECTIONS = {
    "timber": "timber wood wooden softwood hardwood oak holz bois",
    "pvc": "pvc upvc pvcu vinyl plastic kunststoff",
    "aluminium": "aluminium aluminum alu alum ali al",
    "thermal-break": "thermal-break thermally-broken thermisch-getrennt thermisch-getrennte warmegedammt "
    "rupture-de-pont-thermique rupture-thermique rpt tb",
    "curtain-wall": "curtain-wall curtain-walling pfosten-riegel pfosten-riegel-fassade vorhangfassade "
    "mur-rideau facade-rideau",
    "steel": "steel stainless-steel hollow-metal stahl edelstahl acier inox",
    "masonry": "masonry concrete brick stone mauerwerk beton maconnerie pierre",
    "structural-silicone": "structural-silicone structural-glazing structural-silicone-glazing ssg sg vec "
    "silicone-structurel geklebt",
}
_TYPES = {
    "heat-sink": "heat-sink high-heat-sink",
    "conventional": "conventional standard normal konventionell conventionnel",
    "insulated": "insulated insulating adiabatic",
    "none": "none frameless unframed no-frame rahmenlos ohne sans aucun",
    "worst": "worst",
}
_FRAMES = {
    squeezed(word): (key, name)
    for key, listed in (("frame.section", _SECTIONS), ("frame.type", _TYPES))
    for name, words in listed.items()
    for word in words.split()
}
_FILLER = r"\b(?:with|mit|aus|avec|en|a|system)\b|(?:frames?|rahmen|fenster|window|cadre|chassis|profile?)\b"
_METAL = "alumin?i?um|alu"


def frame_keys(text: str) -> dict[str, Any]:
    """The key of [frame] that a built-in frame or a simple type stands for, in any of the three languages."""
    bare = re.sub(_FILLER, "", plain_text(text[:200]))
    found = _FRAMES.get(squeezed(plain_text(text[:200]))) or _FRAMES.get(squeezed(bare))
    # These three are of aluminium, whether or not that is said.
    besides = _FRAMES.get(squeezed(re.sub(_METAL, "", bare)))
    if not found and besides and besides[1] in ("thermal-break", "curtain-wall", "structural-silicone"):
        found = besides
    if found:
        return {found[0]: found[1]}
    if text.lower().endswith((".toml", ".dxf", ".thmx", ".thmz")):
        return {"frame.section": text}
    raise InputError(f"there is no such frame. {choose_from(text, (*_SECTIONS, *_TYPES))}")


_POINTS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_DIRECTIONS = {"north(?:ern)?|nord(?:en)?": "n", "south(?:ern)?|sue?d(?:en)?": "s"}
_DIRECTIONS |= {"west(?:ern|en)?|ouest": "w", "east(?:ern)?|ost(?:en)?|est": "e"}
_DEGREES = re.compile(r"([-+]?[\d.,]*\d) ?(?:°|o|deg|degrees?|degres?|grad)?")
_GERMAN = re.compile("breite|hohe|ausrichtung|richtung|orientierung|anzahl|aufbau")
_FRENCH = re.compile("largeur|hauteur|exposition|repere|vitrage|quantite|epaisseur")


def _initials(text: str) -> str:
    """South-west as sw. An O stays as it is."""
    letters = re.sub("facing|elevation|facade|fassade|seite", "", plain_text(text[:100]))
    for words, initial in _DIRECTIONS.items():
        letters = re.sub(words, initial.upper(), letters)
    return squeezed(letters)


def is_a_direction(text: str) -> bool:
    """Whether the text is a point of the compass, or an angle."""
    return _initials(text).replace("o", "e") in _POINTS or bool(_DEGREES.fullmatch(plain_text(text)))


def meaning_of_o(cells: Iterable[str], headings: Iterable[str]) -> str | None:
    """O is east in German and west in French. The column's other initials tell which, or the headings."""
    letters = "".join(squeezed(cell) for cell in cells if re.fullmatch("[nsewo]{1,3}", squeezed(cell)))
    words = plain_text(" ".join(headings))
    for german, french in (("w" in letters, "e" in letters), (_GERMAN.search(words), _FRENCH.search(words))):
        if bool(german) != bool(french):
            return "e" if german else "w"
    return None


def azimuth(text: str, o_means: str | None) -> float:
    """The way that a pane faces, in degrees clockwise from north."""
    if found := _DEGREES.fullmatch(plain_text(text)):
        if not 0 <= (degrees := decimal(found[1])) <= 360:
            raise InputError("give an angle from 0 to 360, with north at 0 and east at 90.")
        return degrees
    initials = _initials(text)
    if initials.replace("o", "e") not in _POINTS:
        raise InputError("this is no direction. Write it as in south, SW or 225.")
    if "o" in initials and o_means is None:
        raise InputError("O is east in German and west in French. Write the word in full, or the degrees.")
    return 22.5 * _POINTS.index(initials.replace("o", o_means or ""))
