"""The trade's make-up of a unit, such as "6 grey HS / 16 argon / 44.2", read into a case file's keys.

Layers run from outdoors to indoors. Only what the words say is returned, and what they leave open to two
readings raises an InputError that names both. Thicknesses here are in mm, as in the keys.
"""

import re
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from glassfem.case.make_up.laminate_codes import (
    INCH_SIZES_MM,
    MM_PER_INCH,
    USUAL_INTERLAYER_MM,
    Laminate,
    from_code,
    from_glass_thickness,
    from_overall,
)
from glassfem.case.make_up.parts import MakeUpPart, parts_of
from glassfem.errors import InputError

Keys = dict[str, Any]

# Whether the library has each coated glass with its coating at the front.
COATED_AT_FRONT = {
    "low-e": True,
    "hard-low-e": False,
    "solar-control": False,
    "solar-control-tinted": False,
    "reflective-tinted": False,
}
_BODY_TINTS = ("grey", "bronze", "green")
WEAKEST_FIRST = ("annealed", "heat-strengthened", "toughened")
_OF_A_CAVITY = ("gas", "fill", "spacer", "cavity", "gas-filled")
_THINNEST_GLASS, _THICKEST_GLASS = 1.8, 25.4
_THINNEST_INTERLAYER, _THICKEST_INTERLAYER = 0.3, 3.1
_NARROWEST_CAVITY = 4.0
_OVERALL = r"(?P<mm>\d{2,3}(?:[.,]\d+)?) ?(?:mm)? ?(?:overall|unit|[idt]gu)?"
_WITH_OVERALL = (rf"{_OVERALL}[ :=(-]+(?P<layers>.+)", rf"(?P<layers>.+) ?[(=] ?{_OVERALL}\)?")
# No glass is made in these thicknesses, but many units are.
_UNIT_THICKNESSES = (14, 18, 20, 24)
_OR_OWN_DATA = ", or leave the word out and give that pane's optics_file or its solar figures."
_EXAMPLE = 'Write the panes and cavities from outdoors to indoors, as in "6 grey / 16 argon / 44.2".'


class MakeUp(NamedTuple):
    """The keys of each [[glass]] and each [[cavity]] that a make-up gives, outdoors first."""

    glass: tuple[Keys, ...]
    cavity: tuple[Keys, ...]


def read_make_up(text: str) -> MakeUp:
    """The panes and cavities of a make-up, or of one pane with its thickness."""
    # A unit's overall thickness may stand before or after its layers, if it is their sum.
    for pattern in _WITH_OVERALL:
        if found := re.fullmatch(pattern, " ".join(text.split()), re.IGNORECASE):
            with suppress(InputError):
                make_up = _read_layers(found["layers"])
                if (
                    make_up.cavity
                    and abs(unit_thickness_mm(make_up) - float(found["mm"].replace(",", "."))) < 1
                ):
                    return make_up
    return _read_layers(text)


def overall_mm(pane: Keys) -> float:
    """The thickness of a pane with its interlayers."""
    plies = pane.get("plies_mm") or [pane["thickness_mm"]]
    return float(sum(plies) + pane.get("interlayer_mm", USUAL_INTERLAYER_MM) * (len(plies) - 1))


def unit_thickness_mm(make_up: MakeUp) -> float:
    """The thickness of a whole unit: its panes with their interlayers, and its cavities."""
    return sum(map(overall_mm, make_up.glass), sum(cavity["width_mm"] for cavity in make_up.cavity))


def _read_layers(text: str) -> MakeUp:
    parts = parts_of(text)
    if not parts[0].number:
        raise InputError(f"there is no thickness in it. {_EXAMPLE}")
    layers = _layers(_with_foil_counts(parts))
    if len(layers) % 2 == 0:
        raise InputError(
            f"this has {len(layers)} layers, but a unit has a cavity between each two panes. Give the one "
            'that is missing, as in "6/16/6", or write a laminate as "66.2" or "6+6". Mark inches with ".'
        )
    panes, cavities = layers[::2], [layer[0] for layer in layers[1::2]]
    if any(len(layer) > 1 for layer in layers[1::2]):
        raise InputError(f"a laminate stands where a cavity should be. {_EXAMPLE}")
    for ply in (ply for pane in panes for ply in pane):
        _hand_gas_to_cavities(ply, cavities, at_an_end=ply is parts[0] or ply is panes[-1][-1])
    words = [_words_of(pane) for pane in panes]
    if "unit" in words[0] and not cavities:
        raise InputError(f"a unit's overall thickness does not say what its panes are. {_EXAMPLE}")
    _move_coatings_to_their_surfaces(words)
    _refuse_a_trailing_tint(words)
    glass = [_thickness(pane) | _glass(words[k], k + 1, len(panes)) for k, pane in enumerate(panes)]
    return MakeUp(tuple(glass), tuple(map(_cavity, cavities)))


def read_pane(text: str, number: int = 1, count: int = 1) -> Keys:
    """The keys of [[glass]] that one pane's words give, such as "6mm bronze toughened" or just "ESG".

    The pane is the `number`th of `count`, from 1 outdoors; that decides which way a coating faces.
    """
    layers = _layers(_with_foil_counts(parts_of(text)))
    if len(layers) > 1 or any(topic in ply.said for ply in layers[0] for topic in (*_OF_A_CAVITY, "unit")):
        raise InputError("this describes more than one pane. Give it as the make-up.")
    plies = layers[0]
    if not plies[0].number and {"laminate", "interlayer"} & plies[0].said.keys():
        raise InputError('a laminate needs its plies. Write them as in "44.2" or "4+0.76+4".')
    keys = (_thickness(plies) if plies[0].number else {}) | _glass(_words_of(plies), number, count)
    if not keys:
        raise InputError('this says nothing of a pane. Write it as in "6 bronze toughened".')
    return keys


def _with_foil_counts(parts: list[MakeUpPart]) -> list[MakeUpPart]:
    """Join the halves of a laminate's code where it is written 44/2 or 44-2. In 4/24/4, 24 is a cavity."""
    joined: list[MakeUpPart] = []
    for part in parts:
        is_pane = len(joined) % 2 == 1
        if is_pane and joined[-1].number.isdecimal() and from_code(f"{joined[-1].number}.{part.number}"):
            joined[-1].number += f".{part.number}"
            for topic, value in part.said.items():
                joined[-1].say(topic, value)
        else:
            joined.append(part)
    return joined


def _is_interlayer(part: MakeUpPart) -> bool:
    """Whether a part between two others is an interlayer."""
    if part.number.count(".") > 1 or "gas" in part.said:
        return False
    return part.mm < _NARROWEST_CAVITY and (
        "interlayer" in part.said or part.mm < _THINNEST_GLASS or part.mm in (1.9, 2.28, 3.04)
    )


def _layers(parts: list[MakeUpPart]) -> list[list[MakeUpPart]]:
    """The parts of each pane and each cavity. An interlayer or a plus sign joins plies into one pane."""
    interlayers = [0 < k < len(parts) - 1 and _is_interlayer(part) for k, part in enumerate(parts)]
    cavities = [
        0 < k < len(parts) - 1 and not part.said.keys().isdisjoint(_OF_A_CAVITY)
        for k, part in enumerate(parts)
    ]
    layers = [[parts[0]]]
    for k, part in enumerate(parts[1:], 1):
        if interlayers[k - 1] or interlayers[k] or (part.after_plus and not (cavities[k - 1] or cavities[k])):
            layers[-1].append(part)
        else:
            layers.append([part])
    for layer in layers:
        plain_run = any(not any(map(_is_interlayer, layer[k : k + 3])) for k in range(len(layer) - 2))
        if plain_run and not any("laminate" in part.said for part in layer):
            raise InputError(
                "plus signs may join the plies of a laminate, or part panes from a cavity. Write a unit as "
                '"6/12/6" or "6+12A+6", and a laminate as "6+0.76+12+0.76+6".'
            )
    return layers


def _hand_gas_to_cavities(ply: MakeUpPart, cavities: list[MakeUpPart], at_an_end: bool) -> None:
    """A gas or a spacer at either end, as in "4/16/4 argon", is that of every cavity."""
    for topic in [topic for topic in _OF_A_CAVITY if topic in ply.said]:
        if not (cavities and at_an_end):
            raise InputError(f"the {ply.number} mm layer is a pane, but has a cavity's words. {_EXAMPLE}")
        value = ply.said.pop(topic)
        for cavity in cavities:
            cavity.say(topic, value)


def _cavity(part: MakeUpPart) -> Keys:
    if stray := [value for topic, value in part.said.items() if topic not in _OF_A_CAVITY]:
        raise InputError(
            f'the {part.number} mm layer is a cavity, so it cannot be "{stray[0]}". Write that beside '
            "its pane's thickness."
        )
    if part.mm < _NARROWEST_CAVITY or from_code(part.number):
        raise InputError(f"{part.number} stands where a cavity should be, and is not one. {_EXAMPLE}")
    keys: Keys = {"width_mm": part.mm} | {
        key: part.said[key] for key in ("gas", "spacer") if key in part.said
    }
    if "gas-filled" in part.said and "gas" not in keys:
        raise InputError("this does not say which gas. Write air, argon, krypton or xenon.")
    if "fill" in part.said:
        if keys.get("gas", "air") == "air" or int(part.said["fill"]) > 100:
            raise InputError(f'{part.said["fill"]}% is no fill of a gas. Write it as in "16 argon 90%".')
        keys["fill"] = int(part.said["fill"]) / 100
    return keys


def _thickness(parts: list[MakeUpPart]) -> Keys:
    """The keys for a pane's thickness, or for its plies."""
    laminate = _listed_plies(parts) if len(parts) > 1 else _named_laminate(parts[0])
    for thickness in laminate.plies_mm if laminate else (parts[0].mm,):
        if not _THINNEST_GLASS <= thickness <= _THICKEST_GLASS or thickness in _UNIT_THICKNESSES:
            raise InputError(
                f"no pane or ply is made {thickness:g} mm thick. Give each layer by itself, as in "
                '"4/20/4", a laminate with its foils, as in "44.2", and inches with their mark (").'
            )
    if laminate is None:
        return {"thickness_mm": parts[0].mm}
    between = {} if laminate.interlayer_mm is None else {"interlayer_mm": laminate.interlayer_mm}
    return {"plies_mm": list(laminate.plies_mm), **between}


def _listed_plies(parts: list[MakeUpPart]) -> Laminate:
    """The laminate of 4+4 or 4/0.76/4."""
    marks = [0 < k < len(parts) - 1 and _is_interlayer(part) for k, part in enumerate(parts)]
    plies = tuple(part.mm for part, is_interlayer in zip(parts, marks, strict=True) if not is_interlayer)
    between = [part.mm for part, is_interlayer in zip(parts, marks, strict=True) if is_interlayer]
    if not between:
        return Laminate(plies, None)
    if not all(_THINNEST_INTERLAYER <= each <= _THICKEST_INTERLAYER for each in between):
        raise InputError(
            f"an interlayer is {_THINNEST_INTERLAYER:g} to {_THICKEST_INTERLAYER:g} mm thick. For vacuum "
            "glazing give [[glass]] tables, and a [[cavity]] with its conductance_w_m2k."
        )
    if any(first == second for first, second in pairwise(marks)):
        raise InputError('plies and interlayers do not take turns. Write them as in "4+0.76+4+0.76+4".')
    return Laminate(plies, round(sum(between) / len(between), 3))


def _named_laminate(part: MakeUpPart) -> Laminate | None:
    """The laminate that one number stands for, or None for solid glass."""
    if pair := re.fullmatch(r"(\d+)\.\1\.0", part.number):
        return Laminate((float(pair[1]),) * 2, None)
    if not part.in_inches and (coded := from_code(part.number)):
        return coded
    overall = None if part.in_inches else from_overall(part.mm)
    if {"laminate", "interlayer"} & part.said.keys():
        if found := overall or from_glass_thickness(part.mm):
            return found
        raise InputError(
            f'the plies of a {part.mm:g} mm laminate are not plain. Write them as in "44.2" or "4+0.76+4".'
        )
    if overall and part.mm in INCH_SIZES_MM:
        raise InputError(
            f"{part.number} may be a laminate of {overall}, or solid glass in an inch size. Write "
            f'"{part.number} laminated", or for solid glass {part.mm / MM_PER_INCH:.3g}" or its size in '
            "whole mm."
        )
    return overall


def _words_of(parts: list[MakeUpPart]) -> dict[str, str]:
    """What is said of a pane. A laminate is as weak as its weakest ply, and has the tint of any ply."""
    pane = MakeUpPart()
    plies = [part for k, part in enumerate(parts) if not (0 < k < len(parts) - 1 and _is_interlayer(part))]
    tinted = any(part.said.get("tint") in _BODY_TINTS for part in parts)
    for part in parts:
        for topic, value in part.said.items():
            if topic != "treatment" and not (topic == "tint" and tinted and value not in _BODY_TINTS):
                pane.say(topic, value)
    treatments = [ply.said.get("treatment", "annealed" if "kind" in ply.said else None) for ply in plies]
    named = [treatment for treatment in treatments if treatment]
    if len(named) < len(treatments) and set(named) - {"annealed"}:
        strongest = max(named, key=WEAKEST_FIRST.index)
        raise InputError(
            f'"{strongest}" may mean one ply or all. Write it beside each ply, with "annealed" beside any '
            f'other, or after the laminate\'s code, as in "66.2 {strongest}".'
        )
    if any("treatment" in ply.said for ply in plies):
        pane.say("treatment", min(named, key=WEAKEST_FIRST.index))
    return pane.said


def _move_coatings_to_their_surfaces(panes: list[dict[str, str]]) -> None:
    """In "6/16/4 low-e #2" the coating is on the outer pane, though it is written last."""
    for words in panes:
        owner = (int(words.get("surface", 0)) - 1) // 2
        if "coating" in words and 0 <= owner < len(panes) and "coating" not in panes[owner]:
            words.pop("coated", None)
            panes[owner].update(coating=words.pop("coating"), surface=words.pop("surface"))


def _refuse_a_trailing_tint(panes: list[dict[str, str]]) -> None:
    """Tints and solar coatings are mostly on the outer pane, and often written after the whole unit."""
    outer, inner = panes[0], panes[-1]
    if outer is inner or {"tint", "coating"} & outer.keys() or outer.get("kind") == "float":
        return
    coating = "" if "surface" in inner else inner.get("coating", "")
    word = inner["tint"] if inner.get("tint") in _BODY_TINTS else "" if "low-e" in coating else coating
    if word:
        raise InputError(
            f'"{word}" at the end may mean the inner pane, or the unit and so its outer pane. Name the '
            f'outer pane\'s glass too, as in "6 {word} / 16 / 4" or "6 clear / 16 / 4 {word}".'
        )


def _glass(words: dict[str, str], number: int, count: int) -> Keys:
    """The keys for a pane's glass and strength."""
    keys: Keys = {topic: words[topic] for topic in ("treatment", "edge", "kind") if topic in words}
    tint, coating = words.get("tint"), words.get("coating")
    if "tinted" in words and tint not in _BODY_TINTS:
        if coating is None:
            raise InputError(f"this does not say which tint. Write {', '.join(_BODY_TINTS)}{_OR_OWN_DATA}")
        tint = _BODY_TINTS[0]  # The library has one tint under a coating.
    if "coated" in words and coating is None:
        raise InputError(f"this does not say which coating. Write low-e, solar control{_OR_OWN_DATA}")
    if coating:
        if tint in _BODY_TINTS and coating != "reflective-tinted":
            coating = "solar-control-tinted"
        at_front = _is_coated_at_front(words.get("surface"), number, count)
        return keys | {"name": coating, "flipped": at_front != COATED_AT_FRONT[coating]}
    if "surface" in words:
        raise InputError(f'surface {words["surface"]} has no coating. Name it, as in "low-e #2".')
    return keys | ({"name": tint} if tint else {})


def _is_coated_at_front(surface: str | None, number: int, count: int) -> bool:
    """A coating faces the cavity unless its surface is given. On single glass it faces the room."""
    front, back = 2 * number - 1, 2 * number
    if surface is None and number in (1, count):
        return number > 1
    if surface is None or int(surface) not in (front, back):
        raise InputError(
            f"the coating of pane {number} may be on surface {front} or {back}, counted from outdoors. "
            f'Write "#{front}" or "#{back}" after it.'
        )
    return int(surface) == front
