"""Whether a file that ends without a line end was cut short in its last row."""

import re

from formats.text.cells import SPACES, split
from formats.text.numbers import is_missing


def is_cut(last: str, before: bytes, separator: str, width: int, evidence: int = 10) -> bool:
    """Whether the line `last` lacks cells that the rows `before` it have, or lacks digits.

    Digits are judged only if that many rows, the `evidence`, all end in one format.
    """
    tail = (
        split(line.decode(), separator)[:width]
        for line in before.rsplit(b"\n", evidence + 1)[-evidence - 1 : -1]
    )
    earlier = [cells for cells in tail if any(re.match(r"[-+.,]?\d", cell) for cell in cells)]
    cells = split(last, separator)[:width]
    if not earlier or not cells or not re.search(r"\d|^[-+]$", last.strip()):
        return False
    if len(cells) < min(map(len, earlier)):
        return (
            separator == SPACES
            or last.count(separator) + 1 < len(earlier[-1])
            or _fixed(earlier, evidence) is not None
        )
    usual, own = _fixed(earlier, evidence), _ending(cells[-1])
    if usual is None or len(cells) != len(earlier[-1]):
        return False
    return (
        usual != own and usual.startswith(own) and (cells[-1] == "-" or not is_missing(cells[-1]))
    )


def _fixed(rows: list[list[str]], evidence: int) -> str | None:
    endings = {_ending(cells[-1]) for cells in rows}
    return endings.pop() if len(rows) >= evidence and len(endings) == 1 else None


def _ending(cell: str) -> str:
    """The shape of a number from its decimal mark on: ``.000e-00`` for ``12.345e+01``."""
    return re.sub(r"\d", "0", re.sub(r"^[-+]?\d*", "", cell)).replace("+", "-")
