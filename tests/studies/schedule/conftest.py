"""Reading a table that a test writes, on a base case of single or double glazing."""

from pathlib import Path

import openpyxl
import pytest

from glassfem import load_case
from glassfem.studies.schedule.columns.meanings import Choices
from glassfem.studies.schedule.rows import Schedule


@pytest.fixture(scope="session")
def data():
    return Path(__file__).parent / "data"


@pytest.fixture
def base(data):
    """6 mm clear annealed glass, 1000 by 1500 mm, in a conventional frame."""
    return load_case(data / "base.toml")


@pytest.fixture
def table(tmp_path, base):
    """Reads text as CSV, or rows as a workbook that `change` may alter. `on` changes the base case."""

    def read(content, on=None, change=lambda sheet: None, **choices):
        if isinstance(content, str):
            path = tmp_path / "table.csv"
            path.write_text(content, encoding="utf-8")
        else:
            path, book = tmp_path / "table.xlsx", openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            change(book.active)
            book.save(path)
        return Schedule(path, base.changed(on or {}), None, Choices(**choices))

    return read


@pytest.fixture
def assert_panes():
    """Asserts that a schedule's rows are the base case with these keys, one mapping for each row."""

    def values(case):
        return case.model_dump(exclude={"make_up"})

    def flat(value, at=""):
        if not isinstance(value, dict | tuple | list):
            return {at: float(f"{value:.9g}") if isinstance(value, float) else value}
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {key: leaf for name, item in items for key, leaf in flat(item, f"{at}.{name}").items()}

    def check(schedule, *keys):
        assert len(schedule.rows) == len(keys)
        for row, changes in zip(schedule.rows, keys, strict=True):
            assert flat(values(schedule.read(row)[0])) == flat(values(schedule.base.changed(changes)))

    return check
