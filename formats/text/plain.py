"""The short way through the commonest table: nothing but numbers with a decimal point."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv

from formats.text.source import count_lines

_NUMBER = r" ?[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?"
_ROWS = {separator: re.compile(f"{_NUMBER}(?:{separator}{_NUMBER})+") for separator in ",\t;"}
_SURELY_A_POINT = re.compile(r"\.(?![0-9]{3}(?![0-9]))")
"""Any but the point in ``1.234``, which may part thousands."""
_BYTES_A_THREAD = 1 << 20


def plain_separator(lines: Sequence[str]) -> str | None:
    """What separates the cells, if each of these lines is a row of plain numbers."""
    if not any(map(_SURELY_A_POINT.search, lines)):
        return None
    return next((each for each, row in _ROWS.items() if all(map(row.fullmatch, lines))), None)


def plain_columns(data: bytes, separator: str, width: int) -> list[NDArray[np.float64]] | None:
    """None unless every line of the block is `width` numbers."""
    names = [str(at) for at in range(width)]
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(
                column_names=names,
                use_threads=len(data) > _BYTES_A_THREAD,
                block_size=_BYTES_A_THREAD,
            ),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.float64()), null_values=[]),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != count_lines(data) + (not data.endswith(b"\n")):
        return None
    # Through DLPack, since Arrow's to_numpy imports pandas, which takes longer than most files.
    return [np.concatenate(list(map(np.from_dlpack, column.chunks))) for column in table]
