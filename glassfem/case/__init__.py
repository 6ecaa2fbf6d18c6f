"""The validated, frozen case and its readers. Values are converted to SI here, once."""

from glassfem.case.model import Case, is_key, json_schema, load_case, parse_case

__all__ = ["Case", "is_key", "json_schema", "load_case", "parse_case"]
