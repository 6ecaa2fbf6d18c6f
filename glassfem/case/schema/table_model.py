"""What pydantic knows of a table. The modules that only look at a table's keys need no more than this."""

from typing import ClassVar

from pydantic import BaseModel, ConfigDict


class TableModel(BaseModel):
    """A frozen model with one field for each key of a table.

    Each entry of `alternatives` lists ways to say one thing, each way as its fields. A file may use only
    one of them, and an override in one way drops the others.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, defer_build=True)
    alternatives: ClassVar[tuple[tuple[tuple[str, ...], ...], ...]] = ()
