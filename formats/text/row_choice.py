"""Keeping the same rows of several columns."""

from collections.abc import Sequence

import numpy as np

from formats.samples import PIECE, Samples, pieces
from formats.spool import Spool
from formats.text.tally import Tally


class RowChoice:
    def __init__(self, kept: Samples) -> None:
        """`kept` is true for each row to keep."""
        self._kept = kept
        self.count = sum(int(piece.sum()) for piece in pieces(kept))

    def of(self, column: Samples) -> Samples:
        if self.count == len(self._kept):
            return column
        chosen = Spool(column.dtype)
        for piece, kept in zip(pieces(column), pieces(self._kept), strict=True):
            chosen.append(piece[kept])
        return chosen

    def left_out(self, lines: Samples, columns: Sequence[Samples]) -> Tally:
        """The lines that are not kept, although one of `columns` has a number there."""
        tally = Tally()
        for first in range(0, len(lines) if self.count < len(lines) else 0, PIECE):
            span = slice(first, first + PIECE)
            numbered = np.zeros(len(lines[span]), bool)
            for column in columns:
                numbered |= ~np.isnan(column[span])
            tally.add(lines[span][numbered & ~self._kept[span]])
        return tally
