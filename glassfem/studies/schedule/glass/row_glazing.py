"""The layers that a row's plain glass cells give together, as changes to the base case.

One cell may give the whole make-up. The others each add to a pane, or must agree with what is said of it.
Thicknesses here are in mm.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

from glassfem.case.make_up.laminate_codes import MM_PER_INCH
from glassfem.case.make_up.parser import WEAKEST_FIRST, Keys, overall_mm, read_pane, unit_thickness_mm
from glassfem.case.model import Case
from glassfem.case.schema.reading import remark
from glassfem.errors import InputError
from glassfem.studies.schedule.columns.headings import GLAZING, INNER, Subject
from glassfem.studies.schedule.glass.cell_reading import (
    THICKNESS_KEYS,
    cavity_keys,
    check_one_pane,
    pane_keys,
    said_in,
    speaks_of_a_unit,
    thicknesses_agree,
)
from glassfem.studies.schedule.glass.cells import GlassCell
from glassfem.studies.schedule.glass.pane_changes import not_keyed, pane_changes
from glassfem.studies.schedule.glass.row_make_up import find_make_up
from glassfem.studies.schedule.glass.unread_glass import keys_give, other_cells_give, refusal

Keyed = Collection[tuple[Subject | None, int]]
"""What a row's key columns give, each with the number of its pane."""

_OTHERWISE = "If it is meant otherwise, write it beside each pane in a Make-up column."
# The nominal thickness of a unit leaves out interlayers, and rounds inches.
_SAME_UNIT_MM = 1.6
_LOW_EMISSIVITY = 0.3


class _Disagreement(InputError):
    """A cell can be read, but contradicts another."""


class RowGlazing:
    """Reads the cells at once, and raises InputError if any cannot be read or two disagree.

    `changes` are for `Case.changed`, and `notes` say what was passed over or had to be assumed.
    """

    def __init__(self, base: Case, cells: Sequence[GlassCell], keyed: Keyed) -> None:
        self._base, self._keyed = base, keyed
        self._text, self._make_up, rest, self._unread, self.notes = find_make_up(cells)
        panes = [number for subject, number in keyed if subject in GLAZING and subject != Subject.CAVITY]
        self._count = max([len(self._make_up.glass or base.glass), *panes])
        self._panes: list[Keys] = [{} for _ in range(self._count)]
        self._cavities: list[Keys] = [{} for _ in range(self._count - 1)]
        self._annealed: set[int] = set()
        for cell in sorted(rest, key=lambda cell: cell.meaning.subject == Subject.COATING):
            try:
                self._add(cell)
            except _Disagreement as error:
                raise InputError(refusal(cell, str(error))) from None
            except InputError as error:
                self._unread.append((cell, str(error)))
        self._check_laminates(rest)
        self._check_unread()
        self.changes = self._changes()

    def _said(self, number: int) -> Keys:
        """All that the row has said so far of a pane."""
        own = self._make_up.glass[number - 1] if number <= len(self._make_up.glass) else {}
        return own | self._panes[number - 1]

    def _number(self, cell: GlassCell) -> int:
        """The pane that a cell is about: the outer one, but for low-e glass the inner, unless it says."""
        said, pane = said_in(cell.text), cell.meaning.pane
        if pane is None and "surface" in said:
            pane = max((int(said["surface"]) + 1) // 2, 1)
        if pane is None:
            return self._count if "low-e" in said.get("coating", "") and "tint" not in said else 1
        if pane > self._count or (pane == INNER and self._count == 1 and cell.text):
            raise InputError(self._no_such_layer())
        return self._count if pane == INNER else pane

    def _no_such_layer(self) -> str:
        return (
            f"the row has {self._count} pane{'s' * (self._count > 1)}, and so no such layer. Give the "
            "thickness of every pane and cavity, or a Make-up column."
        )

    def _add(self, cell: GlassCell) -> None:
        if cell.meaning.subject == Subject.CAVITY:
            self._add_cavity(cell)
            return
        if not cell.text:
            every = range(1, self._count + 1) if Subject.TREATMENT not in self._keyed_of(1) else ()
            self._annealed.update(every if cell.meaning.pane is None else [self._number(cell)])
            return
        texts = re.split(" ?/ ?", cell.text)
        if cell.meaning.pane is None and len(texts) == self._count > 1 and all(map(said_in, texts)):
            for number, text in enumerate(texts, 1):
                self._state(number, pane_keys(text, number, self._count))
            return
        number, text = self._number(cell), cell.text
        if cell.meaning.pane is None and self._is_overall_thickness(text):
            return
        keys = pane_keys(text, number, self._count)
        described = cell.meaning.subject != Subject.THICKNESS and not keys.keys().isdisjoint(THICKNESS_KEYS)
        if (cell.complete or described) and "treatment" not in keys:
            self._annealed.add(number)
        if cell.meaning.pane is None:
            check_one_pane(keys, in_a_unit=self._count > 1)
            keys = self._for_the_unit(cell, not_keyed(keys, self._keyed_of(1)), number)
        if cell.meaning.subject == Subject.COATING and number == 1 and "name" not in self._said(1):
            keys = keys | self._on_the_base_glass(keys.get("name"))
        self._state(number, keys)

    def _on_the_base_glass(self, name: str | None) -> Keys:
        """A coating does not take away the tint of the base case's outer pane, nor a tint its coating."""
        own = self._base.glass[0].name
        if name and own and "clear" not in (name, own):
            with suppress(InputError):
                return read_pane(f"{own} {name}", 1, self._count)
        return {}

    def _is_overall_thickness(self, text: str) -> bool:
        """Whether the text is only the thickness of the whole unit that the row has already."""
        found = re.fullmatch(r'(\d+\.?\d*)(")?(?: laminated)?', text)
        if not found or self._count == 1:
            return False
        overall = 1e3 * sum(pane.thickness for pane in self._base.glass)
        overall += 1e3 * sum(cavity.width for cavity in self._base.cavity)
        if self._text:
            overall = unit_thickness_mm(self._make_up)
        return abs(float(found[1]) * (MM_PER_INCH if found[2] else 1) - overall) <= _SAME_UNIT_MM

    def _for_the_unit(self, cell: GlassCell, keys: Keys, number: int) -> Keys:
        """Those keys, of a cell that names no pane, which the make-up does not give one of its panes."""
        panes = self._make_up.glass
        known: tuple[str, ...] = ()
        if not keys.keys().isdisjoint(THICKNESS_KEYS) and any(
            thicknesses_agree(keys, pane) for pane in panes
        ):
            known += THICKNESS_KEYS
        if keys.get("name") != "clear" and any(pane.get("name") == keys.get("name") for pane in panes):
            known += ("name", "flipped")
        if cell.meaning.subject == Subject.COATING and "low-e" in keys.get("name", "") and self._is_low_e():
            known += ("name", "flipped")
        treatments = {pane["treatment"] for pane in panes if "treatment" in pane}
        if keys.get("treatment") in treatments:
            known += ("treatment",)
        elif "treatment" in keys and treatments:
            raise _Disagreement(f"the make-up has {' and '.join(sorted(treatments))} glass. Keep one.")
        keys = {key: value for key, value in keys.items() if key not in known}
        if self._count > 1 and "treatment" in keys:
            self._weaken_the_others(keys["treatment"], number)
        if self._count > 1 and keys and keys != {"treatment": "annealed"}:
            which = {1: "outer", self._count: "inner"}.get(number, "middle")
            self.notes.append(
                remark(cell.heading, cell.cell, f"this is taken for the {which} pane alone. {_OTHERWISE}")
            )
        return keys

    def _is_low_e(self) -> bool:
        """Whether a pane that the row leaves as it is in the base case has a low-e coating already."""
        kept = [] if self._text else enumerate(self._base.glass, 1)
        return any(
            min(glass.emissivity_front, glass.emissivity_back) < _LOW_EMISSIVITY
            for number, glass in kept
            if "name" not in self._said(number)
        )

    def _weaken_the_others(self, treatment: str, number: int) -> None:
        """A treatment may be meant for all panes, so none of them stays stronger than that."""
        for other, glass in enumerate(() if self._text else self._base.glass, 1):
            stronger = WEAKEST_FIRST.index(glass.treatment) > WEAKEST_FIRST.index(treatment)
            if other != number and stronger:
                self._panes[other - 1].setdefault("treatment", treatment)

    def _state(self, number: int, keys: Keys) -> None:
        """Add keys to a pane. Two cells may name its tint and its coating, but must agree in all else."""
        said, keys = self._said(number), dict(keys)
        if not (keys.keys().isdisjoint(THICKNESS_KEYS) or said.keys().isdisjoint(THICKNESS_KEYS)):
            if not thicknesses_agree(said, keys):
                raise _Disagreement(
                    f"another column makes this pane {overall_mm(said):.4g} mm thick. Keep one."
                )
            if "plies_mm" in said or "plies_mm" not in keys:
                keys = {key: value for key, value in keys.items() if key not in THICKNESS_KEYS}
        if "name" in said and keys.get("name") in ("clear", said["name"]):
            del keys["name"]
        elif "name" in keys and said.get("name", "clear") != "clear":
            try:
                keys |= read_pane(f"{said['name']} {keys['name']}", number, self._count)
            except InputError:
                raise _Disagreement(f"another column makes this pane {said['name']}. Keep one.") from None
        if said.get("treatment", keys.get("treatment")) != keys.get("treatment", said.get("treatment")):
            raise _Disagreement(f"another column makes this pane {said['treatment']}. Keep one.")
        self._panes[number - 1] |= keys

    def _add_cavity(self, cell: GlassCell) -> None:
        keys, place = cavity_keys(cell.text), cell.meaning.pane
        numbers = range(1, self._count) if place is None else [self._count - 1 if place == INNER else place]
        if not 0 < max(numbers, default=0) < self._count:
            raise InputError(self._no_such_layer())
        for number in numbers:
            said = self._make_up.cavity[number - 1] if number <= len(self._make_up.cavity) else {}
            if clash := [key for key in keys if said.get(key, keys[key]) != keys[key]]:
                raise _Disagreement(f"the make-up has {said[clash[0]]} in its place. Keep one.")
            self._cavities[number - 1] |= keys

    def _check_laminates(self, cells: list[GlassCell]) -> None:
        """A cell that only says "laminated" needs plies, from another cell or from the base case."""
        panes = [self._said(number) for number in range(1, self._count + 1)]
        in_base = any(glass.plies for glass in self._base.glass) and not any(
            "thickness_mm" in each for each in panes
        )
        if in_base or any("plies_mm" in pane for pane in panes) or Subject.THICKNESS in self._keyed_of(1):
            return
        for cell in (cell for cell in cells if "laminate" in said_in(cell.text)):
            raise InputError(
                refusal(cell, 'a laminate needs its plies. Write them as in "44.2" or "4+0.76+4".')
            )

    def _keyed_of(self, number: int) -> set[Subject | None]:
        return {subject for subject, place in self._keyed if place == number}

    def _check_unread(self) -> None:
        """A cell that cannot be read stops the row, unless other columns give what it is about."""
        errors = []
        for cell, cause in self._unread:
            pane = cell.meaning.pane
            number = max(self._count, 2) if pane == INNER else pane or 1
            has_its_layers = number <= self._count and not (self._count == 1 and speaks_of_a_unit(cell.text))
            if has_its_layers and keys_give(cell, self._keyed_of(number)):
                continue
            numbers = [number] if pane else range(1, self._count + 1)
            if has_its_layers and other_cells_give(cell, list(map(self._said, numbers)), bool(self._text)):
                self.notes.append(remark(cell.heading, cell.cell, "this is not read. Other columns give it."))
            else:
                errors.append(refusal(cell, cause))
        if errors:
            raise InputError(" ".join(errors))

    def _changes(self) -> dict[str, Any]:
        changes: dict[str, Any] = {"make_up": self._text} if self._text else {}
        old = {} if self._text else dict(enumerate(self._base.glass, 1))
        for number, keys in enumerate(self._panes, 1):
            if number in self._annealed and number in old:
                keys = {"treatment": "annealed"} | keys
            changes |= pane_changes(number, keys, self._keyed_of(number), old.get(number))
        for number, keys in enumerate(self._cavities, 1):
            if Subject.CAVITY not in self._keyed_of(number):
                changes |= {f"cavity.{number}.{key}": value for key, value in keys.items()}
        if self._base.make_up and not self._text and changes:
            changes["make_up"] = None  # The base's make-up becomes plain tables, whose keys can be removed.
        return changes
