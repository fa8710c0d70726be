"""The numbers of a vector file. A fault in them refuses the frame, and names its line."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.fields.frame import Floats
from formats.findings import RefusalError, error
from formats.text.cells import SPACES
from formats.text.numbers import numbers
from formats.text.source import Block

_COMMAS = re.compile(r',\s|[a-z"\]],|,[^\s,]*,|\.\d*,', re.IGNORECASE)


def separator_in(line: str) -> str:
    """Commas part the cells unless they can be decimal marks."""
    if ";" in line:
        return ";"
    return "," if _COMMAS.search(line.strip()) else SPACES


@dataclass(frozen=True)
class Cells:
    values: Floats
    lines: NDArray[np.intp]
    """The numbers of the lines that hold them."""
    counts: NDArray[np.intp]
    """How many each of those lines holds."""

    @classmethod
    def of(cls, block: Block, separator: str) -> Self:
        text = pc.split_pattern(pa.array([block.data.decode()]), "\n").flatten()
        text = pc.utf8_trim(text, " \t" + separator)
        wanted = pc.and_not(pc.not_equal(text, ""), pc.starts_with(text, "#"))
        lines = np.flatnonzero(wanted.to_numpy(zero_copy_only=False)) + block.first_line
        text = text.filter(wanted)
        if separator == SPACES:
            rows = pc.ascii_split_whitespace(text)
        else:
            rows = pc.split_pattern(text, separator)
        counts = pc.list_value_length(rows).to_numpy().astype(np.intp)
        cells = pc.ascii_trim(rows.flatten(), ' \t"')
        read = numbers(cells, "comma" if separator != "," and b"," in block.data else "point")
        if read.words.size:
            line = lines[np.searchsorted(np.cumsum(counts), read.words[0], side="right")]
            raise _damaged(f'"{cells[read.words[0]].as_py():.30}" is not a number.', line)
        return cls(read.values, lines, counts)

    def table(self, width: int) -> Floats:
        """A row for each line."""
        if not self.counts.size:
            raise RefusalError(error("no-measurements", "There are no vectors below the header."))
        if (wrong := np.flatnonzero(self.counts != width)).size:
            cause = f"The line has {self.counts[wrong[0]]} values, where {width} are expected."
            raise _damaged(cause, self.lines[wrong[0]])
        return self.values.reshape(-1, width)


def _damaged(cause: str, line: int) -> RefusalError:
    message = f"{cause} Export the frame again, or leave it out of the run."
    return RefusalError(error("damaged", message, place=f"line {line}"))
