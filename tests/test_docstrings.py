"""The public API documents each parameter and each result."""

import inspect
import re
from dataclasses import fields, is_dataclass

import pytest

from glassfem import glazing
from glassfem.glazing import lamp_bench, library, optics_files


def defined_in(module):
    return [
        value
        for name, value in vars(module).items()
        if not name.startswith("_") and getattr(value, "__module__", None) == module.__name__
    ]


def methods_of(cls):
    return [value for name, value in vars(cls).items() if inspect.isfunction(value) and name[0] != "_"]


PUBLIC = [getattr(glazing, name) for name in glazing.__all__] + [
    value for module in (lamp_bench, library, optics_files) for value in defined_in(module)
]
CLASSES = [value for value in PUBLIC if inspect.isclass(value)]
FUNCTIONS = [value for value in PUBLIC if value not in CLASSES] + [
    method for cls in CLASSES for method in methods_of(cls)
]


def documented(value):
    """The names in the docstring's entries, such as `h_out, h_in : float` with a description under it."""
    entries = re.findall(r"^([\w, ]+) : .+\n    \S", inspect.getdoc(value), re.MULTILINE)
    return [name for entry in entries for name in entry.split(", ")]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_a_function_documents_each_parameter_and_its_result(function):
    assert documented(function) == [name for name in inspect.signature(function).parameters if name != "self"]
    assert "\nReturns\n-------\n" in inspect.getdoc(function)


@pytest.mark.parametrize("record", list(filter(is_dataclass, CLASSES)), ids=lambda record: record.__name__)
def test_a_record_documents_each_field(record):
    assert documented(record) == [field.name for field in fields(record)]
