"""The shape of a row: a letter for what each of its cells holds."""

from collections import Counter, defaultdict
from functools import lru_cache

from formats.text.cells import Row, is_comment
from formats.text.numbers import is_missing, is_number
from formats.text.stamps import is_stamp

NUMBER, STAMP, WORD, EMPTY = "n", "s", "w", "-"
_RUN = 3
"""This many rows alike show that the table has begun."""


@lru_cache(maxsize=1024)
def kind(cell: str) -> str:
    if is_number(cell):
        return NUMBER
    return EMPTY if is_missing(cell) else STAMP if is_stamp(cell) else WORD


def shape_of(row: Row) -> str:
    return "" if is_comment(row.cells[0]) else "".join(map(kind, row.cells))


def count_values(shape: str) -> int:
    return shape.count(NUMBER) + shape.count(STAMP)


def filled(shape: str) -> int:
    """How many cells it takes to reach the last value."""
    return len(shape.rstrip(WORD + EMPTY))


def find_anchor(shapes: list[str]) -> int | None:
    """A row that surely belongs to the table: the first of a run of the commonest shape."""
    if (usual := _commonest(shapes)) is None:
        return None
    if usual[0] == WORD:  # It may be a long list of settings, with the table below.
        below = shapes[len(shapes) - shapes[::-1].index(usual) :]
        if (other := _commonest(below)) and other[0] != WORD and below.count(other) > 1:
            return len(shapes) - len(below) + _first_of_run(below, other)
    first = shapes.index(usual)
    if usual == NUMBER and first:  # In a lone column, a later word is a stray one.
        return first
    return _first_of_run(shapes, usual)


def _commonest(shapes: list[str]) -> str | None:
    weights = defaultdict[str, float](float)
    for shape in filter(count_values, reversed(shapes)):
        weights[shape] += count_values(shape) ** 2 / len(shape.replace(EMPTY, ""))
    return max(weights, key=weights.__getitem__, default=None)


def _first_of_run(shapes: list[str], usual: str) -> int:
    runs = (at for at in range(len(shapes)) if shapes[at : at + _RUN] == [usual] * _RUN)
    return next(runs, shapes.index(usual))


def column_kinds(shapes: list[str]) -> str:
    """What each column mostly holds. A rare row that is longer than the rest adds no column."""
    data = Counter(filter(count_values, shapes))
    widths = Counter(map(len, data.elements()))
    width = max(size for size, count in widths.items() if 4 * count >= max(widths.values()))
    columns = [Counter[str]() for _ in range(width)]
    for shape, count in data.items():
        for column, letter in zip(columns, shape, strict=False):
            column[letter] += count * (letter != EMPTY)
    return "".join(max((EMPTY, NUMBER, STAMP, WORD), key=each.__getitem__) for each in columns)
