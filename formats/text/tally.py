"""Counting the lines on which something was noticed, so that it is reported once."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

_LISTED = 5


@dataclass
class Tally:
    count: int = 0
    example: str = ""
    """What stood on the first of the lines."""
    lines: list[int] = field(default_factory=list)
    """The first few."""

    def __bool__(self) -> bool:
        return self.count > 0

    def add(self, lines: ArrayLike, example: str = "") -> None:
        numbers = np.atleast_1d(lines)
        if numbers.size and not self:
            self.example = example if len(example) <= 60 else f"{example[:59]}…"
        self.count += numbers.size
        self.lines += numbers[: _LISTED - len(self.lines)].tolist()

    @property
    def place(self) -> str:
        """Such as ``line 7``, or ``lines 7, 9, 12, 13, 20 and 31 more``."""
        listed = ", ".join(map(str, self.lines))
        more = f" and {self.count - len(self.lines):,} more" if self.count > _LISTED else ""
        return f"line {listed}" if self.count == 1 else f"lines {listed}{more}"
