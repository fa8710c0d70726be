"""Finding the headings and the first row of numbers among a table's first rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from formats import limits
from formats.findings import Finding, note, warning
from formats.text.cells import SPACES, Row, is_comment, split, uncommented
from formats.text.headings import Heading, headings, is_units_row, names_time
from formats.text.numbers import is_missing, is_number
from formats.text.stamps import is_stamp
from formats.units import split_heading

NUMBER, STAMP, WORD, EMPTY = "n", "s", "w", "-"
_RUN = 3
"""This many rows alike show that the table has begun."""
_RULE = re.compile(r"[-=_*+| ]*[-=_*]{3}[-=_*+| ]*")
_WITH_BRACKETS = re.compile(r"[^\s\[(]+(?:\s*(?:\[[^\]]*\]|\([^)]*\)))*|\S+")
_BRACKETED = re.compile(r"\[[^\]]*\]|\([^)]*\)|\S+")


@dataclass(frozen=True)
class Layout:
    first_line: int
    """Where the rows begin."""
    headings: tuple[Heading, ...]
    kinds: str
    """What each column mostly holds."""
    is_headed: bool
    """Whether there is a heading for each column, and no more."""
    findings: tuple[Finding, ...]

    @property
    def filled(self) -> int:
        """How many cells a row needs to reach its last number."""
        return len(self.kinds.rstrip(WORD + EMPTY))


@lru_cache(maxsize=4096)
def kind(cell: str) -> str:
    if is_number(cell):
        return NUMBER
    return EMPTY if is_missing(cell) else STAMP if is_stamp(cell) else WORD


def _shape(row: Row) -> str:
    return "" if is_comment(row.cells[0]) else "".join(map(kind, row.cells))


def _values(shape: str) -> int:
    return shape.count(NUMBER) + shape.count(STAMP)


def find_layout(rows: Sequence[Row], separator: str | None = None) -> Layout | None:
    """None if there are no numbers. The `separator` is None for a spreadsheet."""
    shapes = [_shape(row) for row in rows]
    if (anchor := _anchor(shapes)) is None:
        return None
    kinds = _kinds(shapes[anchor:])
    limits.check_channels(len(kinds.replace(EMPTY, "")) - 2)
    above = [row for row in rows[:anchor] if not _RULE.fullmatch("".join(row.cells))]
    header = _Header(kinds, separator)
    if found := header.find(above):
        top, last, named = found
        first_line = last.line + last.text.count("\n") + 1
        following = next(row for row in rows if row.line >= first_line)
        first_line += bool(_RULE.fullmatch("".join(following.cells)))
        findings = [*_skipped(rows, top.line), *_unnamed(top, named, kinds)]
    else:
        while anchor and _could_be_data(shapes[anchor - 1], kinds, rows[anchor - 1]):
            anchor -= 1
        first_line, named = rows[anchor].line, []
        findings = [*_skipped(rows, first_line), _headless(rows[:anchor], len(kinds))]
    width = max(len(kinds), len(named))
    is_headed = len(kinds.rstrip(WORD + EMPTY)) <= len(named) <= max(map(len, shapes[anchor:]))
    named += [Heading()] * (width - len(named))
    return Layout(first_line, tuple(named), kinds.ljust(width, EMPTY), is_headed, tuple(findings))


def _anchor(shapes: list[str]) -> int | None:
    """A row that surely belongs to the table: the first of a run of the commonest shape."""
    weights = Counter[str]()
    for shape in reversed(shapes):
        weights[shape] += _values(shape) ** 2 / max(len(shape.replace(EMPTY, "")), 1)
    if not any(weights.values()):
        return None
    usual = weights.most_common(1)[0][0]
    runs = (at for at in range(len(shapes)) if shapes[at : at + _RUN] == [usual] * _RUN)
    return next(runs, shapes.index(usual))


def _kinds(shapes: list[str]) -> str:
    data = [shape for shape in shapes if _values(shape)]
    widths = Counter(map(len, data))
    width = max(size for size, count in widths.items() if 4 * count >= max(widths.values()))
    kinds = ""
    for at in range(width):
        found = Counter(shape[at] for shape in data if at < len(shape) and shape[at] != EMPTY)
        kinds += max((NUMBER, STAMP, WORD), key=found.__getitem__) if found else EMPTY
    return kinds


def _could_be_data(shape: str, kinds: str, row: Row) -> bool:
    begins_well = shape[:1] != WORD or kinds[0] == WORD
    return (
        bool(shape) and begins_well and (WORD not in shape or 2 * _values(shape) >= len(row.cells))
    )


@dataclass(frozen=True)
class _Header:
    kinds: str
    separator: str | None

    def find(self, above: list[Row]) -> tuple[Row, Row, list[Heading]] | None:
        """The header's first and last row, and what they say."""
        cells = [self._cells(row) for row in above]
        fitting = [at for at, each in enumerate(cells) if self._fits(each)]
        if not fitting:
            return None
        at = max(fitting, key=lambda at: (*self._merit(above[at], cells[at]), at))
        at = cells.index(cells[at])
        if at - 1 in fitting and is_units_row(cells[at]):
            at -= 1
        elif at - 2 in fitting and is_units_row(cells[at - 1]) and len(cells[at]) > 2:
            return above[at - 2], above[at], headings(cells[at - 2], cells[at - 1])
        if at + 1 < len(above) and self._are_units(cells[at + 1]):
            return above[at], above[at + 1], headings(cells[at], cells[at + 1])
        return above[at], above[at], headings(cells[at])

    def _are_units(self, cells: list[str]) -> bool:
        placed = self.separator != SPACES or len(cells) == len(self.kinds)
        return (
            placed and is_units_row(cells) and 2 * _values("".join(map(kind, cells))) < len(cells)
        )

    def _merit(self, row: Row, cells: list[str]) -> tuple[bool, ...]:
        under = [kind(cell) for cell in self._over_values(cells)]
        words = 2 * under.count(WORD) > len(under)
        whole = len(cells) >= len(self.kinds.rstrip(WORD + EMPTY)) and all(
            self._over_values(cells)[1:]
        )
        timed = any(names_time(split_heading(cell)[0]) for cell in cells[:2])
        return words or timed, whole, timed or not is_comment(row.cells[0])

    def _over_values(self, cells: list[str]) -> list[str]:
        padded = cells + [""] * len(self.kinds)
        return [
            cell for cell, own in zip(padded, self.kinds, strict=False) if own in NUMBER + STAMP
        ]

    def _fits(self, cells: list[str]) -> bool:
        if self.separator == SPACES and not self._fits_spaced(cells):
            return False
        over = self._over_values(cells)
        words = sum(kind(cell) == WORD for cell in over)
        if 2 * words > len(over) or (words and not over[0] and len(over) == 2):
            return True
        counted = cells == ["", *map(str, range(len(cells) - 1))] and len(cells) > 1
        return counted or (all(over) and names_time(split_heading(over[0])[0]))

    def _fits_spaced(self, cells: list[str]) -> bool:
        return len(self.kinds.rstrip(WORD + EMPTY)) <= len(cells) <= len(self.kinds)

    def _cells(self, row: Row) -> list[str]:
        if self.separator != SPACES:
            first = row.cells[0]
            return [uncommented(first) if len(first) > 1 or first == "#" else first, *row.cells[1:]]
        text = uncommented(row.text.strip())
        readings = [
            split(text, SPACES) if '"' in text else _WITH_BRACKETS.findall(text),
            re.split(r"\s{2,}|\t", text),
            _BRACKETED.findall(text),
        ]
        if (stamp := self.kinds.find(STAMP * 2)) >= 0:  # One heading over a date and a time.
            readings += [[*each[: stamp + 1], *each[stamp:]] for each in readings]
        exact = (each for each in readings if len(each) == len(self.kinds))
        return next(exact, readings[0])


def _skipped(rows: Sequence[Row], line: int) -> list[Finding]:
    if not any(row.line < line for row in rows):
        return []
    return [note("title", "What stands above the table was not read.", place=f"above line {line}")]


def _unnamed(row: Row, named: list[Heading], kinds: str) -> list[Finding]:
    if len(named) >= (filled := len(kinds.rstrip(WORD + EMPTY))):
        return []
    message = (
        f"There are {len(named)} headings for {filled} columns. They were given from the left."
    )
    return [warning("few-headings", message, place=f"line {row.line}")]


def _headless(above: Sequence[Row], width: int) -> Finding:
    names = "The columns are named column_1, column_2 and so on."
    if not above or is_comment(above[-1].cells[0]):
        return note("no-headings", f"The table has no headings. {names}")
    message = f"This line does not hold a heading for each of the {width} columns. {names}"
    return warning("no-headings", message, place=f"line {above[-1].line}")
