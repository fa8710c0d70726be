"""Numbers as people and programs spell them, read exactly as `float` would."""

import re
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.findings import Finding, error

Mark = Literal["point", "comma"]
"""A decimal mark. The other of the two may separate thousands."""

OTHER: dict[Mark, Mark] = {"point": "comma", "comma": "point"}
SIGN: dict[Mark, str] = {"point": ".", "comma": ","}

_GAPS = " '’\u00a0\u2009\u202f"
_MINUS = "−–"
_PLUS_OR_MINUS = rf"(?:[+{_MINUS}-] *)?"
"""Some loggers pad between the sign and the digits."""
_INFINITE = r"[+-]?(?i:inf|infinity)"


def _grammar(mark: str, other: str) -> str:
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][+{_MINUS}-]?\d+)?"
    grouped = rf"[1-9]\d{{0,2}}(?:[{other}{_GAPS}]\d{{3}})+(?:[{mark}]\d*)?"
    return rf"^(?:{_PLUS_OR_MINUS}(?:{plain}|{grouped})|{_INFINITE})$"


# These patterns serve both Python's re and Arrow's RE2.
_NUMBER = {mark: _grammar(SIGN[mark], SIGN[OTHER[mark]]) for mark in SIGN}
_TWO_WAYS = rf"^{_PLUS_OR_MINUS}[1-9]\d{{0,2}}[.,]\d{{3}}$"
_MISSING = (
    r"(?i)^(?:|[+-]?nan|n/?a|n\.a\.|<na>|null|none|nat|missing|[-–—]{1,3}|\*+|\?|#{2,}|err:\d+"
    r"|-?1\.#(?:ind|qnan|snan)\d*|-?nan\(ind\)|#(?:n/[adb]|nv|i/t)|#[^ ]{2,14}[!?])$"
)
_ANY_NUMBER = re.compile("|".join(_NUMBER.values()), re.ASCII)
_NO_VALUE = re.compile(_MISSING, re.ASCII)


def is_number(cell: str) -> bool:
    return bool(_ANY_NUMBER.match(cell))


def is_missing(cell: str) -> bool:
    """Whether `cell` is empty, a spreadsheet's error, or a usual word for no value."""
    return bool(_NO_VALUE.match(cell))


def matches(cells: pa.Array, pattern: str) -> NDArray[np.bool_]:
    return pc.match_substring_regex(cells, pattern).fill_null(False).to_numpy(zero_copy_only=False)


def missing(cells: pa.Array) -> NDArray[np.bool_]:
    return matches(cells.fill_null(""), _MISSING)


def two_ways(cells: pa.Array) -> NDArray[np.bool_]:
    """Which cells are like ``1,234``: a thousand times larger under one mark than the other."""
    return matches(cells, _TWO_WAYS)


def mark_shown(cells: pa.Array) -> Mark | None:
    """The decimal mark of most of the cells that can be read in only one way."""
    point, comma = matches(cells, _NUMBER["point"]), matches(cells, _NUMBER["comma"])
    if (point == comma).all():
        return None
    return "point" if point.sum() >= comma.sum() else "comma"


def ambiguous_number(cell: str, place: str) -> Finding:
    whole, rest = re.split(r"[.,]", cell)
    message = (
        f'"{cell}" can be {whole}.{rest} or {whole}{rest}. Say which is the decimal mark: pass '
        "--decimal comma or --decimal point, or set reading: {decimal: …} in campaign.yaml."
    )
    return error("ambiguous-number", message, place=place, setting="decimal")


class Numbers(NamedTuple):
    """Cells as numbers, and the positions of those that were not plain."""

    values: NDArray[np.float64]
    words: NDArray[np.intp] = np.empty(0, np.intp)
    """Neither a number nor missing. Their values are NaN."""
    other_mark: NDArray[np.intp] = np.empty(0, np.intp)
    """Numbers that can only have the other decimal mark, and were read with it."""
    thousands: NDArray[np.intp] = np.empty(0, np.intp)
    """Like ``1,234``, and read as 1234."""


def numbers(cells: pa.Array, mark: Mark) -> Numbers:
    """`cells`, which are trimmed strings or null, as numbers with the decimal `mark`."""
    try:
        if mark == "point":
            return Numbers(_floats(cells))
        if not pc.any(pc.match_substring(cells, ".")).as_py():
            return Numbers(_floats(pc.replace_substring(cells, ",", ".")))
    except pa.ArrowInvalid:
        pass
    return _in_any_spelling(cells, mark)


def _floats(cells: pa.Array) -> NDArray[np.float64]:
    return pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False)


def _in_any_spelling(cells: pa.Array, mark: Mark) -> Numbers:
    values = np.full(len(cells), np.nan)
    own = matches(cells, _NUMBER[mark])
    values[own] = _floats(_plain(cells.filter(own), mark))
    rest = np.flatnonzero(~own)
    others = cells.take(rest)
    foreign = matches(others, _NUMBER[OTHER[mark]])
    values[rest[foreign]] = _floats(_plain(others.filter(foreign), OTHER[mark]))
    thousands = matches(cells, _TWO_WAYS.replace(".,", SIGN[OTHER[mark]]))
    words = rest[~foreign & ~missing(others)]
    return Numbers(values, words, rest[foreign], np.flatnonzero(thousands))


def _plain(cells: pa.Array, mark: Mark) -> pa.Array:
    changes = {f"[{SIGN[OTHER[mark]]}{_GAPS}]": "", "[dD]": "e", f"[{_MINUS}]": "-", ",": "."}
    for pattern, replacement in changes.items():
        if pc.any(pc.match_substring_regex(cells, pattern)).as_py():
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    return cells
