"""From lines to cells, one line at a time."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from formats.text.numbers import is_missing

SPACES = " "
"""As a separator: any run of spaces and tabs."""

SUMMARY = re.compile(r"(?i:(?:grand )?totals?|sum|mean|average|summe|gesamt|mittelwert):?")
"""The first cell of a row that sums up the others."""

_MOST_LINES_IN_A_CELL = 50
_COMMENT = re.compile(r"(?:#+|%+|//+|!|;)\s*")
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed, and without the empty ones at the end."""
    text: str = ""
    """As written, for a row of a text file."""


def trimmed(cells: Sequence[str]) -> list[str]:
    result = [cell.strip() for cell in cells]
    while result and not result[-1]:
        result.pop()
    return result


def split(text: str, separator: str) -> list[str]:
    if separator == SPACES:
        return trimmed([quoted or bare for quoted, bare in _WORD.findall(text)])
    if '"' in text:
        try:
            return trimmed(next(csv.reader([text], delimiter=separator, skipinitialspace=True)))
        except csv.Error:
            pass  # Its quotes are not those of CSV, so they are part of the text.
    return trimmed(text.split(separator))


def rows(lines: Sequence[str], separator: str, first_line: int = 1) -> Iterator[Row]:
    """The rows that are not empty. A quoted cell may run over several lines."""
    at = 0
    while at < len(lines):
        if not lines[at]:
            at += 1
            continue
        count = _lines_in_row(lines, at, separator)
        text = "\n".join(lines[at : at + count])
        if cells := split(text, separator):
            yield Row(first_line + at, cells, text)
        at += count


def _lines_in_row(lines: Sequence[str], at: int, separator: str) -> int:
    if separator == SPACES or lines[at].count('"') % 2 == 0:
        return 1
    following = (line + "\n" for line in lines[at : at + _MOST_LINES_IN_A_CELL])
    reader = csv.reader(following, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        next(reader)
    except csv.Error:
        return 1
    return reader.line_num


def is_comment(first_cell: str) -> bool:
    return bool(_COMMENT.match(first_cell)) and not is_missing(first_cell)


def uncommented(text: str) -> str:
    mark = _COMMENT.match(text)
    return text[mark.end() :] if mark else text
