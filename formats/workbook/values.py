"""The values of a spreadsheet's cells, as the text that a table in a text file would hold."""

import re
from datetime import datetime, timedelta
from typing import Literal

Shown = Literal["number", "date", "date and time", "duration"]

BUILT_IN_FORMATS = {
    **dict.fromkeys(map(str, [*range(14, 18), *range(27, 32), 36, *range(50, 59)]), "y-m-d"),
    **dict.fromkeys(map(str, [*range(18, 23), *range(32, 36), 45, 47]), "h:m:s"),
    "46": "[h]:m:s",
}
"""The kinds of the number formats that a workbook uses without defining them."""

_LITERALS = re.compile(r'"[^"]*"|\[(?![hms]+\])[^\]]*\]|[\\_*].', re.IGNORECASE)
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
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
    letters = _LITERALS.sub("", number_format).partition(";")[0].lower()
    if "[" in letters:
        return "duration"
    if re.search("[hs]", letters):
        return "date and time"
    return "date" if re.search("[dmy]", letters) and "0" not in letters else "number"


def unescaped(text: str) -> str:
    """XML cannot hold control characters, so a workbook has ``_x000D_`` and the like."""
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text).strip()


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
