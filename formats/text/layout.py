"""Where a table begins among a file's first rows, and what its columns are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from formats import limits
from formats.findings import Finding, note, warning
from formats.text.cells import SPACES, Row, is_comment
from formats.text.header import Header, HeaderSearch
from formats.text.headings import Heading, names_time
from formats.text.shapes import (
    EMPTY,
    WORD,
    column_kinds,
    count_values,
    filled,
    find_anchor,
    shape_of,
)

_HEADING_ROWS = 2
_RULE = re.compile(r"(?=.*[-=_]{3})[-=_+|: ]+")


@dataclass(frozen=True)
class Layout:
    first_line: int
    """Where the rows begin."""
    headings: tuple[Heading, ...]
    kinds: str
    """What each column mostly holds, as the letters of `formats.text.shapes`."""
    is_headed: bool
    """Whether there is a heading for each column, and no more."""
    findings: tuple[Finding, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(heading.name for heading in self.headings)


def find_layout(rows: Sequence[Row], separator: str | None = None) -> Layout | None:
    """None if there is no table of numbers. The `separator` is None for a spreadsheet."""
    shapes = [shape_of(row) for row in rows]
    if (anchor := find_anchor(shapes)) is None:
        return None
    limits.check_channels(len(shapes[anchor]) - limits.OTHER_COLUMNS)
    kinds = column_kinds(shapes[anchor:])
    if separator == SPACES and kinds[0] == WORD and _is_prose(shapes, anchor, kinds):
        return None
    header = HeaderSearch(kinds, separator).among(
        [row for row in rows[:anchor] if not _is_rule(row)]
    )
    if header and len(header.headings) == filled(kinds) - 1 and _lacks_index(header, rows[anchor:]):
        header = header._replace(headings=[Heading(), *header.headings])
    if header and (separator != SPACES or len(header.headings) >= filled(kinds)):
        return _headed(header, rows, kinds, max(map(len, shapes[anchor:])))
    while anchor and _could_be_data(shapes[anchor - 1], kinds):
        anchor -= 1
    if _is_prose(shapes, anchor, kinds):
        return None
    findings = (*_title(rows, rows[anchor].line), _no_headings(rows[:anchor], len(kinds)))
    return Layout(rows[anchor].line, (Heading(),) * len(kinds), kinds, False, findings)


def _is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(row.cells)[:1000])) and all(len(c) != 1 for c in row.cells)


def _lacks_index(header: Header, rows: Sequence[Row]) -> bool:
    """R, for one, numbers the rows and leaves that column's cell out of the header."""
    firsts = [row.cells[0] for row in rows[:20]]
    if len(firsts) < 2 or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in firsts):
        return False
    if all(re.fullmatch(r"[-+\d,]+", row.text) for row in rows[:20]):
        return False  # The extra cell may come from a decimal comma.
    counts = all(int(b) - int(a) == 1 for a, b in pairwise(firsts))
    return counts and (firsts[0] == "1" or not names_time(header.headings[0].name))


def _headed(header: Header, rows: Sequence[Row], kinds: str, longest: int) -> Layout:
    first_line = header.last.line + header.last.text.count("\n") + 1
    if _is_rule(following := next(row for row in rows if row.line >= first_line)):
        first_line = following.line + 1
    named, findings = header.headings, _title(rows, header.first.line)
    if sum(header.first.line <= row.line <= header.last.line for row in rows) > _HEADING_ROWS:
        message = "Of the rows that describe the channels, only names and units were read."
        findings.append(note("title", message, place=f"above line {first_line}"))
    if len(named) < filled(kinds):
        message = f"There are {len(named)} headings for {filled(kinds)} columns, from the left."
        findings.append(warning("few-headings", message, place=f"line {header.first.line}"))
    width = max(len(kinds), len(named))
    padded = (*named, *[Heading()] * (width - len(named)))
    is_headed = filled(kinds) <= len(named) <= longest
    return Layout(first_line, padded, kinds.ljust(width, EMPTY), is_headed, tuple(findings))


def _could_be_data(shape: str, kinds: str) -> bool:
    if not shape or (shape[0] == WORD and kinds[0] != WORD):
        return False
    return WORD not in shape or 2 * count_values(shape) >= len(shape)


def _is_prose(shapes: Sequence[str], first: int, kinds: str) -> bool:
    """A number here and there among words is not a table."""
    rows = sum(_could_be_data(shape, kinds) for shape in shapes[first:])
    others = sum(map(bool, shapes[first:])) - rows
    lone = rows == 1 and sum(map(bool, shapes)) > 1
    return lone or rows <= others or kinds.count(WORD) > count_values(kinds)


def _title(rows: Sequence[Row], line: int) -> list[Finding]:
    if rows[0].line >= line:
        return []
    shapes = ((row.line, shape_of(row)) for row in rows if row.line < line)
    if numeric := [at for at, shape in shapes if len(shape) == count_values(shape) > 1]:
        message = (
            f"These numbers stand above the table, which begins at line {line}, and were not read."
        )
        return [warning("title", message, place=f"line {numeric[0]}")]
    return [note("title", "What stands above the table was not read.", place=f"above line {line}")]


def _no_headings(above: Sequence[Row], width: int) -> Finding:
    names = "The columns are named column_1, column_2 and so on."
    if not above or is_comment(above[-1].cells[0]):
        return note("no-headings", f"The table has no headings. {names}")
    message = f"This does not hold a heading for each of the {width} columns. {names}"
    return warning("no-headings", message, place=f"line {above[-1].line}")
