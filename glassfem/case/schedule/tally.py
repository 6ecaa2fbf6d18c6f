"""Counts taken straight from a worksheet's XML. Reading 100,000 rows as cells takes ten seconds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


def filled_rows(xml: bytes) -> int:
    """At least this many rows hold a value."""
    return sum(1 for _ in re.finditer(rb"</(?:v|is)></c>(?:<c [^>]*/>)*</row>", xml))


@dataclass(frozen=True)
class Tally:
    """A worksheet, and the texts that its workbook shares."""

    xml: bytes
    shared: Sequence[str]

    def numbers(self, column: int) -> int:
        """At least this many cells of a column, counted from 0, are numbers."""
        from openpyxl.utils import get_column_letter

        letters = get_column_letter(column + 1).encode()
        return len(re.findall(rb'<c r="%s\d+"(?: s="\d+")?(?: t="n")?><v>[-\d]' % letters, self.xml))

    def texts(self, pattern: re.Pattern[str]) -> int:
        """The cells whose text is a match."""
        wanted = {index for index, text in enumerate(self.shared) if pattern.fullmatch(str(text).strip())}
        used = re.findall(rb't="s"[^>]*><v>(\d+)', self.xml) if wanted else []
        # Text that is written in its cell, and the saved values of formulas.
        own = re.findall(rb"(?:<t>|<t [^>]*>|</f><v>|/><v>)([^<]*)", self.xml)
        return sum(int(index) in wanted for index in used) + sum(
            bool(pattern.fullmatch(text.decode(errors="replace").strip())) for text in own
        )
