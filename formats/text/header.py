"""Finding the headings among the rows that stand above a table's numbers."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from formats.text.cells import SPACES, Row, is_comment, split, uncommented
from formats.text.headings import Heading, headings, is_units_row, names_time
from formats.text.shapes import NUMBER, STAMP, WORD, count_values, filled, kind
from formats.units import split_heading

_WITH_BRACKETS = re.compile(r"[^\s\[(]+(?:\s*(?:\[[^\[\]]*\]|\([^()]*\)))*|\S+")
_BRACKETED = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|\S+")
_FAULT = re.compile(r"(?i)err(or)?|over(load|flow|range)?|ovl|fault|fail(ed)?|invalid|lost|bad")
_NAMES_LABEL = re.compile(r"(?i)(?:(?:channel|signal|trace) ?)?names?:?|channels?:?")
_UNITS_LABEL = re.compile(r"(?i)(?:units?|einheit):?")


class Header(NamedTuple):
    first: Row
    last: Row
    headings: list[Heading]


@dataclass(frozen=True)
class HeaderSearch:
    kinds: str
    """What each column holds."""
    separator: str | None

    def among(self, rows: list[Row]) -> Header | None:
        cells = [self._cells(row) for row in rows]
        if not (header := self._labelled(rows, cells) or self._likeliest(rows, cells)):
            return None
        return header._replace(last=_last_setting(rows[rows.index(header.last) :]))

    def _labelled(self, rows: list[Row], cells: list[list[str]]) -> Header | None:
        """Where each row begins with what it holds: ``Name``, ``Unit``, ``Range`` and so on."""
        whole = [at for at, each in enumerate(cells) if len(each) == len(self.kinds) > 1]
        names = [at for at in whole if _NAMES_LABEL.fullmatch(cells[at][0])]
        units = [at for at, each in enumerate(cells) if _UNITS_LABEL.fullmatch(each[0])]
        if not (names and units) or any(names_time(split_heading(c[0])[0]) for c in cells):
            return None
        last = max(names[-1], units[-1])
        while last + 1 < len(rows) and kind(cells[last + 1][0]) == WORD:
            last += 1
        found = headings(["", *cells[names[-1]][1:]], ["", *cells[units[-1]][1:]])
        return Header(rows[min(names[-1], units[-1])], rows[last], found)

    def _likeliest(self, rows: list[Row], cells: list[list[str]]) -> Header | None:
        fitting = [at for at, each in enumerate(cells) if self._fits(each)]
        if not fitting:
            return None
        best = max(fitting, key=lambda at: (*self._merit(rows[at], cells[at]), at))
        best = cells.index(cells[best])  # A logger that is restarted repeats its header.
        # The best row may be the units below the names, or a third row below both.
        for at in (best, best - 1, best - 2):
            if at in fitting and at + 1 < len(rows) and self._are_units(rows, cells, at + 1):
                if at < best - 1 and not 2 < len(cells[best]) == len(cells[at + 1]):
                    break
                return Header(rows[at], rows[max(best, at + 1)], headings(*cells[at : at + 2]))
        # Or it is the last of many that describe each channel, as catman exports them.
        for at in reversed([each for each in fitting if each < best - 2]):
            if self._heads_block(cells[at : best + 1]):
                return Header(rows[at], rows[best], headings(*cells[at : at + 2]))
        return Header(rows[best], rows[best], headings(cells[best]))

    def _heads_block(self, block: list[list[str]]) -> bool:
        names, units, *_, last = block
        are_whole = len(names) == len(self.kinds) > 1 and all(len(each) > 1 for each in block)
        is_timed = any(map(names_time, names)) and not any(
            names_time(split_heading(cell)[0]) for cell in last
        )
        return are_whole and is_timed and is_units_row(units)

    def _are_units(self, rows: list[Row], cells: list[list[str]], at: int) -> bool:
        own, above = cells[at], cells[at - 1]
        if is_comment(rows[at].cells[0]) and not is_comment(rows[at - 1].cells[0]):
            return len(own) == len(above) > 1 and is_units_row(own)
        placed = self.separator != SPACES or len(own) == len(self.kinds)
        wordy = 2 * count_values("".join(map(kind, own))) < len(own)
        under_time = names_time(above[0]) and own[0].lower() in ("s", "sec", "ms")
        return placed and wordy and (under_time or is_units_row(own))

    def _merit(self, row: Row, cells: list[str]) -> tuple[bool, ...]:
        over = self._over_values(cells)
        words = 2 * sum(map(_is_name, over)) > len(over)
        whole = len(cells) >= filled(self.kinds) and all(over[1:])
        timed = any(names_time(split_heading(cell)[0]) for cell in cells[:2])
        return words or timed, whole, timed or not is_comment(row.cells[0])

    def _over_values(self, cells: list[str]) -> list[str]:
        """The cells that stand over columns of numbers or dates."""
        pairs = zip(cells + [""] * len(self.kinds), self.kinds, strict=False)
        return [cell for cell, own in pairs if own in NUMBER + STAMP]

    def _fits(self, cells: list[str]) -> bool:
        if self.separator == SPACES and not filled(self.kinds) - 1 <= len(cells) <= len(self.kinds):
            return False
        if not (over := self._over_values(cells)):
            return False
        words = sum(map(_is_name, over))
        if 2 * words > len(over) or (words and not over[0] and len(over) == 2):
            return True
        counted = len(cells) > 2 and cells == ["", *map(str, range(len(cells) - 1))]
        labelled = names_time(split_heading(over[0])[0]) or (len(over) > 2 and _is_name(over[0]))
        return counted or (all(over) and labelled)

    def _cells(self, row: Row) -> list[str]:
        if self.separator != SPACES:
            first = row.cells[0]
            return [first if first == "%" else uncommented(first), *row.cells[1:]]
        text = uncommented(row.text.strip())
        readings = [
            split(text, SPACES) if '"' in text else _WITH_BRACKETS.findall(text),
            re.split(r"\s{2,}|\t", text),
            re.split(r"(?<=[\])])\s+", text),
            _BRACKETED.findall(text),
        ]
        if (stamp := self.kinds.find(STAMP * 2)) >= 0:  # One heading over a date and a time.
            readings += [[*each[: stamp + 1], *each[stamp:]] for each in readings]
        return next((each for each in readings if len(each) == len(self.kinds)), readings[0])


def _last_setting(rows: list[Row]) -> Row:
    """Below the headings, ``Rate:,100,100`` holds no samples; nor does the row under ``dt:``."""
    last = rows[0]
    for above, row in pairwise(rows):
        if row.cells[0].endswith(":"):
            last = row
        elif not (len(above.cells) == 1 and above.cells[0].endswith(":")):
            break
    return last


def _is_name(cell: str) -> bool:
    return kind(cell) == WORD and not (cell.isupper() and _FAULT.fullmatch(cell))
