"""A checked schedule as a table, ranked by utilisation."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from glassfem.output import phrases
from glassfem.output.units import Units
from glassfem.studies.schedule.columns.meanings import ID, QUANTITY
from glassfem.studies.schedule.journal import Journal, Record
from glassfem.studies.schedule.rows import Schedule
from glassfem.studies.schedule.sheets.groups import Row

_SHOWN = 10


def report_folder(row: Row) -> str:
    """Where a row's report goes, within the output folder, whatever its id holds."""
    return f"reports/line-{row.line}-{re.sub(r'[^A-Za-z0-9]+', '-', row.id)[:40]}".rstrip("-")


class Ranking:
    """The table. `reports` are the links to the reports that were written, by line.

    `glasses` counts the rows for each way in which the plain glass columns were read.
    """

    def __init__(self, schedule: Schedule, journal: Journal, units: Units) -> None:
        self.schedule, self.journal, self.units = schedule, journal, units
        self.reports: dict[int, str] = {}
        self._given = [
            k
            for k, column in enumerate(schedule.columns)
            if column.heading and column.role not in (ID, QUANTITY)
        ]
        own = ["rank", "id", "line", "quantity", "verdict", "utilisation", "governing_pane"]
        own += [f"edge_stress_{units.stress.suffix.name}", "error_pct", "probability", "place"]
        given = [schedule.columns[k].heading for k in self._given]
        self.rows_by: Counter[str] = Counter()
        self.panes_by: Counter[str] = Counter()
        self.glasses: Counter[str] = Counter()
        self._echoes = False
        for _, record in journal.records():
            self._echoes |= "read_as" in record
            self.glasses.update(filter(None, [record.get("glass_read_as")]))
            self.rows_by.update([record["verdict"], record.get("cause", "")])
            self.panes_by[record["verdict"]] += record["quantity"] or 0
        last = ["read_as"] * self._echoes + ["notes"]
        self.header = [*own, *(name + " (given)" * (name.lower() in own + last) for name in given), *last]

    def _figures(self, record: Record) -> list[Any]:
        if record["verdict"] == "error":
            return [None] * 6
        pane = record["panes"][record["governing_pane"] - 1]
        bent = record.get("out_of_plane", {}).get("governing")
        return [
            float(phrases.utilisation(record["utilisation"], 3)),
            record["governing_pane"],
            float(self.units.stress.number(pane["edge_stress_mpa"] * 1e6, 1)),
            round(pane["edge_stress_error_pct"], 2),
            float(f"{pane['checks']['breakage']['probability']:.3g}"),
            f"{bent['place']}, in bending" if bent else pane["place"],
        ]

    def rows(self, numbered_glass: bool = False) -> Iterator[list[Any]]:
        """The rows under `header`. Those that could not be checked come first, without a rank.

        With `numbered_glass`, a row gives its glass by its place in `glasses`, from 1, and not in words.
        """
        numbers = {reading: number for number, reading in enumerate(self.glasses, 1)}
        for rank, (place, record) in enumerate(self.journal.records(ranked=True), 1 - self.rows_by["error"]):
            cells = self.schedule.rows[place].cells
            notes = record.get("error") or self.units.message(" ".join(record["warnings"]))
            read_as = record.get("read_as", "")
            if numbered_glass and (glass := record.get("glass_read_as")):
                read_as = f"{read_as.removesuffix(glass)}glass {numbers[glass]}"
            own = [record[key] for key in ("id", "line", "quantity", "verdict")]
            yield [
                rank if rank > 0 else None,
                *own,
                *self._figures(record),
                *(cells[k] for k in self._given),
                *[read_as] * self._echoes,
                notes,
            ]

    @property
    def verdict(self) -> str:
        """The worst of the rows: "fail", else "error" if any could not be checked, else "pass"."""
        return next((word for word in ("fail", "error") if self.rows_by[word]), "pass")

    @property
    def headline(self) -> str:
        """How many rows and panes fail, pass and could not be checked."""
        counts = self.rows_by
        unchecked = f" {counts['error']:,} could not be checked." * bool(counts["error"])
        return (
            f"Of {len(self.schedule.rows):,} rows, {counts['fail']:,} fail and {counts['pass']:,} pass."
            f"{unchecked} By quantity, {self.panes_by['fail']:,} panes fail and "
            f"{self.panes_by['pass']:,} pass."
        )

    def summary(self) -> str:
        """The headline and the top of the table, for the terminal."""
        rows = [["id", "line", "verdict", "utilisation", "pane", self.units.stress.symbol, "place"]]
        for row in self.rows():
            if row[0] and row[0] <= _SHOWN:
                rows.append(
                    [
                        phrases.printable(row[1])[:40],
                        str(row[2]),
                        row[4],
                        phrases.utilisation(row[5]),
                        str(row[6]),
                        f"{row[7]:g}",
                        row[10],
                    ]
                )
        return "\n".join([f"{self.verdict.upper()}  {self.headline}", "", *phrases.table(rows, (1, 3, 4, 5))])
