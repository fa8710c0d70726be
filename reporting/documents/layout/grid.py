"""A table as it is printed, in as many parts as it takes to fit the width of the page."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from markupsafe import Markup

from reporting import display
from reporting.outcome import Table
from reporting.record import TableRecord, plain

_PAGE_WIDTH = 98
"""In digits of a table's type."""
_TIGHT = 1.16
"""How much more fits in smaller type."""
_GAP = 2.2
_LONGEST_WORD = 24
_SHORT_CELL = 16
_TEXT_WIDTH = 16
_FIGURES = re.compile(r"[-−+(<>≤≥± ]*[\d∞].{0,36}")
_WORDS = re.compile(r"[^\W\d_]{4,} [^\W\d_]")


@dataclass(frozen=True)
class GridColumn:
    heading: str
    cells: Sequence[str]
    is_numeric: bool = False

    @cached_property
    def _lengths(self) -> list[list[int]]:
        """Of each word of each cell."""
        plain = (cell.striptags() if isinstance(cell, Markup) else cell for cell in self.cells)
        return [[len(word) for word in cell.split()] for cell in plain]

    @cached_property
    def longest(self) -> int:
        return max((sum(cell) + len(cell) - 1 for cell in self._lengths), default=0)

    @cached_property
    def style(self) -> str:
        """A ``number`` or ``short`` cell stays on one line; ``long`` words may break anywhere."""
        if self.is_numeric and self.longest <= 40:
            return "number"
        if self.longest <= _SHORT_CELL:
            return "short"
        return "long" if self._longest_word > _LONGEST_WORD else "text"

    @property
    def width(self) -> float:
        """The least that it can do with."""
        wrapped = {"text": max(self._longest_word, _TEXT_WIDTH), "long": _TEXT_WIDTH}
        cells = wrapped.get(self.style, self.longest) * (0.95 if self.is_numeric else 0.9)
        heading = min(max(map(len, self.heading.split()), default=0), _LONGEST_WORD)
        return max(cells, 0.95 * heading) + _GAP

    @property
    def has_long_heading(self) -> bool:
        return any(len(word) > _LONGEST_WORD for word in self.heading.split())

    @property
    def _longest_word(self) -> int:
        return max((max(cell, default=0) for cell in self._lengths), default=0)


@dataclass(frozen=True)
class Grid:
    caption: str
    columns: Sequence[GridColumn]

    @classmethod
    def of(cls, table: Table | TableRecord) -> Self:
        record = TableRecord(**plain(table))
        return cls.from_rows(record.caption, record.shown_headings(), record.shown_rows())

    @classmethod
    def from_rows(
        cls,
        caption: str,
        headings: Sequence[str],
        rows: Sequence[Sequence[str | None]],
        names: Collection[str] = ("Run", "Channel", "Basis"),
    ) -> Self:
        """A column with nothing in it is left out. Those headed as in `names` hold no numbers."""
        columns = []
        for index, heading in enumerate(headings):
            cells = [row[index] or display.ABSENT for row in rows]
            if filled := [cell for cell in cells if cell != display.ABSENT]:
                is_numeric = heading not in names and 2 * sum(map(_is_figure, filled)) > len(filled)
                columns.append(GridColumn(heading, cells, is_numeric))
        return cls(caption, columns)

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    @property
    def rows(self) -> list[list[tuple[GridColumn, str]]]:
        return [[(c, c.cells[index]) for c in self.columns] for index in range(len(self))]

    @property
    def is_narrow(self) -> bool:
        """Spread across the page, its columns would lie too far apart to be read as rows."""
        widths = (max(column.longest, len(column.heading)) + 3 * _GAP for column in self.columns)
        return sum(widths) < 0.9 * _PAGE_WIDTH

    @property
    def is_tight(self) -> bool:
        """It fits the page only in smaller type."""
        return self._width > _PAGE_WIDTH

    @property
    def _width(self) -> float:
        return sum(column.width for column in self.columns)

    def parts(self) -> list[Self]:
        """Each repeats the first column, and they are about equally wide."""
        if self._width <= _TIGHT * _PAGE_WIDTH:
            return [self]
        first, *others = self.columns
        room = _PAGE_WIDTH - first.width
        count = len(_packed(others, room))
        while room > 1 and len(_packed(others, room - 1)) == count > 1:
            room -= 1
            if room <= max(column.width for column in others):
                break
        return [replace(self, columns=[first, *part]) for part in _packed(others, room)]


def _packed(columns: Sequence[GridColumn], room: float) -> list[list[GridColumn]]:
    parts: list[list[GridColumn]] = [[]]
    for column in columns:
        if parts[-1] and sum(each.width for each in parts[-1]) + column.width > room:
            parts.append([])
        parts[-1].append(column)
    return parts


def _is_figure(cell: str) -> bool:
    is_date = re.match(r"\d{4}-\d\d", cell)
    return bool(_FIGURES.fullmatch(cell)) and not is_date and not _WORDS.search(cell)
