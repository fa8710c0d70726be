"""Rows of fixed columns in which a cell is blank, or two cells touch."""

import re
from collections.abc import Sequence

Spans = tuple[tuple[int, int], ...]

_TOUCHING = re.compile(r"(?<=\d)(?=-\d*\.\d)")


def _words(line: str) -> list[re.Match[str]]:
    return list(re.finditer(r"\S+", line.expandtabs()))


def column_spans(lines: Sequence[str], width: int) -> Spans | None:
    """The stretch of the line that each column takes, if the full rows stand in columns."""
    full = [words for line in lines if len(words := _words(line)) == width]
    if not full or not any("  " in line or "\t" in line for line in lines):
        return None
    spans = tuple(
        (min(word.start() for word in column), max(word.end() for word in column))
        for column in zip(*full, strict=True)
    )
    apart = all(spans[at][1] <= spans[at + 1][0] for at in range(width - 1))
    return spans if apart else None


def parted(line: str) -> list[str]:
    """The words of a line in which a minus sign may fill the gap between two numbers."""
    return _TOUCHING.sub(" ", line).split()


def placed(line: str, width: int, spans: Spans | None) -> list[str] | None:
    """The `width` cells of a line that has fewer words; None if their places are not clear."""
    if len(cells := parted(line)) == width:
        return cells
    if spans is None:
        return None
    cells = [""] * width
    for word in _words(line):
        under = [at for at, (a, b) in enumerate(spans) if word.start() < b and a < word.end()]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = word[0]
    return cells
