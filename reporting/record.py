"""An outcome as data, with all that is needed to compute it again."""

import dataclasses
import math
from collections.abc import Mapping
from datetime import date
from enum import Enum
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from reporting import display
from reporting.outcome import Cell, Column


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class TableRecord(_Part):
    name: str
    caption: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]

    def headings(self) -> list[str]:
        """For files, where a label that is a key stays one."""
        return [display.labelled(column.label, column.units) for column in self.columns]

    def shown_headings(self) -> list[str]:
        return [display.labelled(display.words(each.label), each.units) for each in self.columns]

    def shown_rows(self) -> list[list[str]]:
        """The cells as people are shown them."""
        return [[self._shown(row, index) for index in range(len(row))] for row in self.rows]

    def _shown(self, row: tuple[Cell, ...], index: int) -> str:
        """A value ends at the same place as its uncertainty, if the next column is headed ±."""
        value, following = row[index], index + 1
        if following < len(row) and self.columns[following].label.startswith("±"):
            uncertainty = row[following]
            if isinstance(value, float) and isinstance(uncertainty, float) and uncertainty > 0:
                return display.to_place_of(value, uncertainty, self.columns[following].digits)
        return display.cell(value, self.columns[index].digits)

    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers, which align on the right."""
        return [
            any(type(row[index]) in (int, float) for row in self.rows)
            for index in range(len(self.columns))
        ]


class FigureRecord(_Part):
    name: str
    caption: str
    aspect: float


class FileRecord(_Part):
    name: str
    caption: str


class Record(_Part):
    """What ``--json`` prints and the API returns."""

    analysis: str
    title: str
    target: str
    conclusion: str
    values: dict[str, Any]
    warnings: tuple[str, ...]
    tables: tuple[TableRecord, ...]
    figures: tuple[FigureRecord, ...]
    files: tuple[FileRecord, ...] = ()
    method: str
    parameters: dict[str, Any]
    inputs: dict[str, dict[str, str]]
    """The SHA-512 of each file used, under its reference or file name."""
    software: dict[str, str]


def plain(value: Any) -> Any:
    """`value` as JSON holds it, in which a number that is not finite is null."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return np.where(np.isfinite(value), value.astype(object), np.array(None)).tolist()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Enum):
        return plain(value.value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        value = {name: getattr(value, name) for name in names if not name.startswith("_")}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value]
