"""Finding what separates the cells of a text table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from formats.findings import RefusalError, error
from formats.text.cells import SPACES, Row, rows
from formats.text.layout import Layout, find_layout
from formats.text.numbers import Mark
from formats.text.shapes import NUMBER, STAMP, kind

ONE_COLUMN = "\x1f"
"""As a separator: none. No text holds this character."""
_SEPARATORS = ("\t", ";", "|", ",", SPACES, ONE_COLUMN)
_REMEDY = "Pass --decimal comma or --decimal point, or set reading: {decimal: …} in campaign.yaml."


class Dialect(NamedTuple):
    separator: str
    layout: Layout
    rows: list[Row]
    """The first rows below the headings."""

    def digits(self, first_line: int = 1) -> int:
        """How many digits fall in cells that are numbers or dates."""
        found = (row for row in self.rows if row.line >= first_line)
        cells = (cell for row in found for cell in row.cells if kind(cell) in NUMBER + STAMP)
        return len(re.sub(r"\D", "", "".join(cells)))


def find_dialect(lines: Sequence[str], decimal: Mark | None = None) -> Dialect | None:
    """The reading of a file's first `lines` that fits its headings and gives most numbers."""
    found = [each for separator in _SEPARATORS if (each := dialect_with(lines, separator))]
    if not found:
        return None
    headed = (each.layout for each in found if each.layout.is_headed and len(each.rows) > 1)
    below_titles = max((layout.first_line for layout in headed), default=1)
    digits = {each.separator: each.digits(below_titles) for each in found}
    most = max(digits.values())

    def merit(each: Dialect) -> tuple[bool, int]:
        own = digits[each.separator]
        has_columns = each.separator not in (SPACES, ONE_COLUMN) and all(each.layout.names[:2])
        return each.layout.is_headed and (2 * own >= most or (has_columns and own > 0)), own

    best = max(found, key=merit)
    if best.separator != "," or best.layout.is_headed:
        return best
    return _unless_commas_are_decimal(best, found, decimal)


def dialect_with(lines: Sequence[str], separator: str) -> Dialect | None:
    if separator not in (SPACES, ONE_COLUMN) and not any(separator in line for line in lines):
        return None
    found = list(rows(lines, separator))
    if (layout := find_layout(found, separator)) is None:
        return None
    body = [row for row in found if row.line >= layout.first_line]
    parted = sum(len(row.cells) > 1 or separator in row.text.strip(" ") for row in body)
    if separator != ONE_COLUMN and 2 * parted < len(body):
        return None
    return Dialect(separator, layout, body)


def _unless_commas_are_decimal(best: Dialect, found: list[Dialect], mark: Mark | None) -> Dialect:
    """Commas between whole numbers may be decimal marks, where no headings show the columns."""
    first = best.rows[0]
    if mark == "point" or not all(re.fullmatch(r"[-+\d,eE]+", row.text) for row in best.rows):
        return best
    rivals = [
        each for each in found if each.separator == ONE_COLUMN and each.digits() == best.digits()
    ]
    if rivals and mark == "comma":
        return rivals[0]
    if rivals:
        message = f'"{first.text}" can be one number or two. {_REMEDY}'
        raise RefusalError(
            error("ambiguous-number", message, place=f"line {first.line}", setting="decimal")
        )
    if mark == "comma" or any(each.severity == "warning" for each in best.layout.findings):
        message = (
            "The rows have more cells than the headings, so commas seem to be both separators and "
            "decimal marks. Save the file with semicolons or tabs. If the cells are whole numbers, "
            "pass --decimal point, or set reading: {decimal: point} in campaign.yaml."
        )
        raise RefusalError(
            error("ambiguous-number", message, place=f"line {first.line}", setting="decimal")
        )
    return best
