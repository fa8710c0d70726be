"""Columns that take a table's cells piece by piece, and settle their meaning at the end."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from formats.findings import Finding, RefusalError, note, warning
from formats.samples import pieces
from formats.spool import Spool
from formats.text import numbers, stamps
from formats.text.numbers import OTHER, Mark
from formats.text.tally import Tally

Lines = NDArray[np.int64]
_GLANCE = 32


def _count(tally: Tally, positions: NDArray[Any], cells: pa.Array, lines: Lines) -> None:
    if len(positions):
        tally.add(lines[positions], cells[int(positions[0])].as_py())


class NumberColumn:
    """Until a cell shows the decimal mark, cells like ``1,234`` are kept in both readings."""

    def __init__(self, mark: Mark | None = None) -> None:
        self.values = Spool()
        self.mark = mark
        self.count = 0
        """How many cells are numbers."""
        self.is_blank = True
        self.words = Tally()
        self.two_ways = Tally()
        """Cells like ``1,234`` that came while the mark was not known."""
        self._stated = mark is not None
        self._with_comma: Spool | None = None
        self._other_mark = Tally()
        self._thousands = Tally()

    def add(self, cells: pa.Array | NDArray[np.float64], lines: Lines) -> None:
        if isinstance(cells, np.ndarray):
            self._add_plain(cells)
            return
        if self.mark is None:
            self._look_for_mark(cells, lines)
        found = numbers.numbers(cells, self.mark or "point")
        self.values.append(found.values)
        self.count += len(cells) - int(np.isnan(found.values).sum())
        self.is_blank &= cells.null_count == len(cells)
        _count(self.words, found.words, cells, lines)
        if self.mark:
            _count(self._other_mark, found.other_mark, cells, lines)
            _count(self._thousands, found.thousands, cells, lines)

    def _add_plain(self, values: NDArray[np.float64]) -> None:
        """Numbers that were read with a decimal point. Whole ones show no mark."""
        if self.mark is None and (self.two_ways or (values != np.rint(values)).any()):
            self.settle("point")
        self.values.append(values)
        self.count += len(values) - int(np.isnan(values).sum())
        self.is_blank = False

    def _look_for_mark(self, cells: pa.Array, lines: Lines) -> None:
        glance = cells[:_GLANCE]
        if mark := numbers.mark_shown(glance):
            return self.settle(mark)
        if not numbers.matches(cells, "[.,]").any():
            doubtful = np.empty(0, np.intp)
        elif mark := numbers.mark_shown(cells):
            return self.settle(mark)
        else:
            doubtful = np.flatnonzero(numbers.two_ways(cells))
        _count(self.two_ways, doubtful, cells, lines)
        if self.two_ways:
            if self._with_comma is None:
                self._with_comma = Spool()
                for piece in pieces(self.values):
                    self._with_comma.append(piece)
            self._with_comma.append(numbers.numbers(cells, "comma").values)
        return None

    def settle(self, mark: Mark) -> None:
        if mark == "comma" and self._with_comma is not None:
            self.values = self._with_comma
        if numbers.SIGN[OTHER[mark]] in self.two_ways.example:
            self._thousands = self.two_ways
        self.mark, self._with_comma = mark, None

    def findings(self, name: str) -> Iterator[Finding]:
        """What was repaired. Raises `RefusalError` if the cells contradict each other."""
        if self.words:
            message = f'"{self.words.example}" in {name} is not a number, and counts as missing.'
            yield warning("not-a-number", message, place=self.words.place)
        if self._thousands and self._other_mark and not self._stated:
            doubt = self._thousands
            raise RefusalError(numbers.ambiguous_number(doubt.example, f"line {doubt.lines[0]}"))
        if self._other_mark:
            message = f'"{self._other_mark.example}" in {name} has the other decimal mark.'
            yield warning("mixed-decimal", message, place=self._other_mark.place)
        if self._thousands:
            cell = self._thousands.example
            message = (
                f'"{cell}" in {name} was read as {cell.replace(".", "").replace(",", "")}, since '
                f"the decimal mark is a {self.mark}. If it is not, pass --decimal, or set "
                "reading: {decimal: …} in campaign.yaml."
            )
            severity = warning if self._thousands is self.two_ways else note
            yield severity("thousands", message, place=self._thousands.place, setting="decimal")


class StampColumn:
    """Dates, times of day, or both."""

    def __init__(self) -> None:
        self.values = Spool(stamps.STAMP)
        self.example = ""
        self.has_dates = False
        self.has_times = False
        self._orders: set[bool] = set()
        self._two_ways = Tally()

    def add(self, cells: pa.Array, lines: Lines) -> None:
        found = stamps.stamps(cells)
        self.example = self.example or next((c.as_py() for c in cells.drop_null()[:1]), "")
        self.extend(found)
        _count(self._two_ways, np.flatnonzero(stamps.two_ways(found)), cells, lines)

    def extend(self, found: stamps.Stamps) -> None:
        self.values.append(found)
        self.has_dates |= not stamps.is_undated(found).all()
        self.has_times |= bool((found["nanos"] > 0).any())
        self._orders |= stamps.orders_shown(found)

    def day_first(self, stated: bool | None) -> bool:
        """The order that the dates show, or else a person states. Raises `RefusalError`."""
        if len(self._orders) == 1:
            return True in self._orders
        if stated is None and self._two_ways:
            place = f"line {self._two_ways.lines[0]}"
            raise RefusalError(stamps.ambiguous_date(self._two_ways.example, place))
        return bool(stated)


Column = NumberColumn | StampColumn


def settle_marks(columns: list[NumberColumn], default: Mark | None = "point") -> None:
    """Give the mark that the other columns show to those that show none.

    Where none does, ``1.234`` has the `default` mark. Raises `RefusalError` if a doubt remains.
    """
    shown = {column.mark for column in columns if column.mark}
    for column in columns:
        if column.mark or not (doubt := column.two_ways):
            continue
        if len(shown) == 1:
            column.settle(*shown)
        elif default and not shown and numbers.SIGN[default] in doubt.example:
            column.settle(default)
        else:
            raise RefusalError(numbers.ambiguous_number(doubt.example, f"line {doubt.lines[0]}"))
