"""What a case is given."""

from dataclasses import dataclass
from pathlib import Path

QUICK_DIVISOR = 20


@dataclass(frozen=True)
class Bench:
    folder: Path
    """Empty at first, and removed afterwards. TANKBOOK_HOME names its `home`."""
    is_quick: bool

    @property
    def home(self) -> Path:
        return self.folder / "home"

    def size(self, full: float) -> int:
        return int(full) // (QUICK_DIVISOR if self.is_quick else 1)

    def rounds(self, full: int) -> int:
        return 1 if self.is_quick else full
