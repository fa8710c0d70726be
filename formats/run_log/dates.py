"""A run log that has the day in one column and the time of day in another."""

import re

from formats.run_log.headings import key_of
from formats.text.cells import Row
from formats.units import split_heading

_DATE_HEADINGS = ("date", "start_date", "datum", "dato")
_TIME_OF_DAY = re.compile(r"(?i)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?")
_MIDNIGHT = re.compile(r"[T ]00:00(?::00(?:\.0+)?)?$")
"""How a workbook's date comes with it."""


def with_dates_in_starts(header: Row, body: list[Row]) -> tuple[Row, list[Row]]:
    """If ``start`` holds times of day, each takes the date in its row, whose column goes."""
    keys = [key_of(split_heading(cell)[0]) for cell in header.cells]
    dates = next((at for at, key in enumerate(keys) if key in _DATE_HEADINGS), None)
    if dates is None or "start" not in keys:
        return header, body
    starts = keys.index("start")
    if not any(_TIME_OF_DAY.fullmatch(_cell(row, starts)) for row in body):
        return header, body

    def joined(row: Row) -> Row:
        cells = row.cells + [""] * (len(keys) - len(row.cells))
        if _TIME_OF_DAY.fullmatch(cells[starts]):
            day = _MIDNIGHT.sub("", cells[dates])
            cells[starts] = f"{day} {cells[starts]}".strip()
        cells[dates] = ""
        return row._replace(cells=cells)

    unheaded = ["" if at == dates else cell for at, cell in enumerate(header.cells)]
    return header._replace(cells=unheaded), list(map(joined, body))


def _cell(row: Row, at: int) -> str:
    return row.cells[at] if at < len(row.cells) else ""
