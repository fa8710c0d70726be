"""The cells of an LVM file's rows. A row may end early, or go on with a comment."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from formats import limits
from formats.readers.lvm.scanner import Stretch
from formats.text.arrow_cells import trimmed_column
from formats.text.cells import SPACES
from formats.text.numbers import matches


class Cells:
    """Those of consecutive stretches of one shape, without the empty rows."""

    def __init__(self, stretches: Sequence[Stretch]) -> None:
        segment, blocks = stretches[0].segment, [each.block for each in stretches]
        self._separator = segment.separator
        counts = [block.data.count(b"\n") + 1 for block in blocks]
        data = b"\n".join(block.data for block in blocks).replace(b'"', b"")
        rows = pc.split_pattern(pa.array([data], pa.string()), "\n").flatten()
        filled = matches(rows, r"[^\s,;]")
        numbers = [np.arange(n) + block.first_line for block, n in zip(blocks, counts, strict=True)]
        self.lines = np.concatenate(numbers)[filled]
        self.stretch = np.repeat(np.arange(len(blocks)), counts)[filled]
        """Which stretch each row is from."""
        rows = rows.filter(filled)
        if self._separator == SPACES:
            cells = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(rows))
            self._lost = int(segment.traces[0].x_column is None)  # A blank x leaves no trace.
        else:
            cells, self._lost = pc.split_pattern(rows, self._separator), 0
        self._cells, self._offsets = cells.flatten(), cells.offsets.to_numpy()
        limits.check_padding(len(self._cells), len(rows) * len(segment.traces))

    def text(self, column: int) -> pa.Array:
        positions = self._offsets[:-1] + column - self._lost
        return trimmed_column(
            self._cells.take(pa.array(positions, mask=positions >= self._offsets[1:]))
        )

    def numeric(self, column: int) -> pa.Array:
        """With decimal points. LabVIEW separates no thousands, so a comma is always decimal."""
        return pc.replace_substring(self.text(column), ",", ".")
