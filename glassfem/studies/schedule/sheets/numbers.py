"""Numbers in a table's text, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable

from glassfem.errors import InputError

_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
# A number with each decimal mark, and the other mark between its thousands.
_WRITTEN = {
    mark: re.compile(rf"[-+]?(?=.*\d)([1-9]\d{{0,2}}(\{other}\d{{3}})+|\d*)(\{mark}\d*)?([eE][-+]?\d+)?")
    for mark, other in (".,", ",.")
}


def _bare(text: str) -> str:
    """Without a per cent sign, or spaces and apostrophes between thousands."""
    return re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))", "", text.replace("−", "-").removesuffix("%").strip())


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    texts = {_bare(cell) for cell in cells if isinstance(cell, str) and len(cell) < 40}
    fits = ([mark for mark, form in _WRITTEN.items() if form.fullmatch(text)] for text in texts)
    return {marks[0] for marks in fits if len(marks) == 1}


def number(text: str, marks: set[str], usual: str | None) -> float:
    """The number in a cell. 1,500 or 1.500 is read by the `marks` found elsewhere.

    Without any, it is a decimal only if its mark is the `usual` one for this kind of file.
    """
    bare = _bare(text)
    fits = [mark for mark, form in _WRITTEN.items() if form.fullmatch(bare)]
    if not fits:
        raise InputError("this is not a number. Write the number alone; the column's name carries the unit.")
    if doubtful := _AMBIGUOUS.fullmatch(bare):
        fits = list(marks or {doubtful[1]} & {usual})
        if len(fits) != 1:
            why = (
                "the table has both decimal points and decimal commas"
                if marks
                else "no other cell shows which"
            )
            raise InputError(
                f"this is ambiguous: it may be {re.sub('[.,]', '', bare)} or "
                f"{float(bare.replace(',', '.')):g}, and "
                f"{why}. Write it without a thousands separator, or with other than three decimals."
            )
    return float(bare.replace("," if fits[0] == "." else ".", "").replace(",", "."))


def decimal(text: str, unit: str | None = None) -> float:
    """A number that is never in the thousands, such as a thickness, with either decimal mark."""
    return number(text, {"," if "," in text else "."}, None)


def side(text: str, unit: str | None) -> float:
    """The number for a side of a pane. No pane is 1.5 mm or 1500 m wide, so the unit settles 1,500."""
    doubtful = _AMBIGUOUS.fullmatch(_bare(text))
    return float(re.sub("[.,]", "", doubtful[0])) if doubtful and unit == "mm" else decimal(text)
