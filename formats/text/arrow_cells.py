"""From a block of regular lines to columns of cells, at the speed of Arrow's CSV parser."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from formats.text.cells import SPACES
from formats.text.numbers import matches
from formats.text.source import count_lines


def split_block(data: bytes, separator: str, width: int) -> list[pa.Array] | None:
    """`width` columns with a cell for each line; None unless the lines are all alike."""
    if separator == SPACES:
        if b'"' in data:
            return None
        data = _single_spaced(data)
    first = data[: data.find(b"\n") + 1 or None]
    count = first.count(separator.encode()) + 1  # With any separators that trail.
    if b'"' in first or not width <= count <= 2 * width:
        count = width
    lines = count_lines(data) + (not data.endswith(b"\n"))
    if lines * (count - 1) > 2 * len(data):  # Most lines are empty.
        return None
    columns = _parsed(data, separator, count)
    if columns is None or len(columns[0]) != lines:
        return None
    if any(extra.null_count < lines for extra in columns[width:]):
        return None
    if separator == SPACES or not _has_gaps(data, separator):
        return columns[:width]
    if b'"' in data and any(matches(each, r'^\s+"').any() for each in columns):
        return None
    return [trimmed_column(each) for each in columns[:width]]


def trimmed_column(column: pa.Array) -> pa.Array:
    """Without spaces round the cells, and with null for an empty one."""
    column = pc.utf8_trim_whitespace(column)
    blank = pc.equal(column, "")
    return pc.if_else(blank, None, column) if pc.any(blank).as_py() else column


def _has_gaps(data: bytes, separator: str) -> bool:
    return b" " in data or (separator != "\t" and b"\t" in data) or not data.isascii()


def _single_spaced(data: bytes) -> bytes:
    text = np.frombuffer(data.replace(b"\t", b" "), np.uint8)
    follows_gap = np.concatenate(([True], text[:-1] <= ord(" ")))
    return text[(text != ord(" ")) | ~follows_gap].tobytes().replace(b" \n", b"\n").rstrip(b" ")


def _parsed(data: bytes, separator: str, count: int) -> list[pa.Array] | None:
    """As strings, since Arrow's own guesses at numbers and dates are not a lab's."""
    names = [str(at) for at in range(count)]
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    return [each.chunk(0) if each.num_chunks == 1 else each.combine_chunks() for each in table]
