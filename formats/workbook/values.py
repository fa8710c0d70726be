"""The values of a spreadsheet's cells, as the text that a table in a text file would hold."""

import re
from datetime import datetime, timedelta
from typing import Literal

from openpyxl.styles.numbers import is_date_format, is_timedelta_format

Shown = Literal["number", "date", "date and time", "duration"]

_TICKS_A_SECOND = 100_000  # A date near 2025 is only stored to about a microsecond.
_TICKS_A_DAY = 86_400 * _TICKS_A_SECOND


class Exact(str):
    """The text of a cell that is a number, whose decimal mark is beyond doubt."""

    def without_mark(self) -> str:
        """``1234e-3`` for 1.234: the same under either decimal mark, and evidence for neither."""
        digits, _, exponent = self.partition("e")
        whole, _, fraction = digits.partition(".")
        return f"{whole}{fraction}e{int(exponent or 0) - len(fraction)}" if fraction else self


def unmistakable(cell: str) -> str:
    return cell.without_mark() if isinstance(cell, Exact) else cell


def shown_as(number_format: str) -> Shown:
    if not is_date_format(number_format):
        return "number"
    letters = re.sub(r'"[^"]*"|\[[^\]]*\]|\\.', "", number_format).lower()
    if is_timedelta_format(number_format):
        return "duration"
    return "date and time" if re.search("[hs]", letters) else "date"


def as_text(value: float, shown: Shown, epoch: datetime) -> str:
    if shown == "number" or not 0 <= value < 100_000:
        return Exact(repr(value).removesuffix(".0"))
    ticks = round(value * _TICKS_A_DAY)
    if shown == "duration" or value < 1:
        seconds, fraction = divmod(ticks, _TICKS_A_SECOND)
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{fraction:05}"
    moment = epoch + timedelta(microseconds=ticks * (10**6 // _TICKS_A_SECOND))
    whole_day = shown == "date" and ticks % _TICKS_A_DAY == 0
    return moment.date().isoformat() if whole_day else moment.isoformat(" ")
