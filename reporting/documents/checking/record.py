"""What a PDF records of how it was made."""

import datetime
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict

from reporting.documents.checking.randomness import standard_errors
from reporting.documents.options import Kind
from reporting.record import Record


class Entry(Record):
    """One analysis, as ``tankbook analyze --json`` prints it."""

    standard_errors: dict[str, float] = {}
    """Of the values that come from random draws, by dotted key."""

    @classmethod
    def of(cls, record: Record) -> Self:
        return cls(**dict(record), standard_errors=standard_errors(record))


class DocumentRecord(BaseModel):
    model_config = ConfigDict(frozen=True)

    record_version: Literal[1] = 1
    kind: Kind
    campaign: str
    number: str
    revision: str | None
    date: datetime.date
    draft: bool
    software: dict[str, str]
    inputs: dict[str, dict[str, str]]
    """The SHA-512 of each file of each version used."""
    analyses: tuple[Entry, ...]
