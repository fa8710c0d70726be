"""What a case yields, and its Markdown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from benchmarks.measuring import Cost


@dataclass(frozen=True)
class Target:
    ratio: float | None = None
    """The most that Tankbook's time may be, over the baseline's."""
    megabytes: float | None = None
    growth: float | None = None
    """The most megabytes beyond those of the same work at a small size."""

    def __str__(self) -> str:
        parts = (
            self.ratio and f"≤ {_ratio(self.ratio)}",
            self.megabytes and f"under {self.megabytes:,.0f} MB",
            self.growth and "flat memory",
        )
        return ", ".join(str(part) for part in parts if part)


@dataclass(frozen=True)
class Row:
    work: str
    baseline: str
    ours: Cost
    theirs: Cost
    target: Target = Target()
    small: Cost | None = None
    """The same work at a small size, for a target of growth."""

    @property
    def ratio(self) -> float:
        return self.ours.seconds / self.theirs.seconds

    @property
    def is_met(self) -> bool:
        peak, target = self.ours.megabytes or 0, self.target
        growth = peak - ((self.small and self.small.megabytes) or 0)
        limits = ((self.ratio, target.ratio), (peak, target.megabytes), (growth, target.growth))
        return all(value <= limit for value, limit in limits if limit is not None)


@dataclass(frozen=True)
class Figure:
    """A measurement that has no baseline."""

    what: str
    value: str


def markdown(found: Sequence[Row | Figure]) -> str:
    headings = ("Work", "Baseline", "Time", "Baseline's", "Ratio", "Target", "Met", "Peak memory")
    rows = [_cells(each) for each in found if isinstance(each, Row)]
    figures = [(each.what, each.value) for each in found if isinstance(each, Figure)]
    tables = ((headings, rows), (("What", "Measured"), figures))
    return "\n\n".join(_table(heads, lines) for heads, lines in tables if lines)


def size(count: float) -> str:
    """Of so many bytes."""
    return f"{count / 1e9:.2g} GB" if count >= 0.995e9 else f"{count / 1e6:.3g} MB"


def _table(headings: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    rule = ["---"] * len(headings)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, rule, *lines))


def _cells(row: Row) -> tuple[str, ...]:
    memory = f"{row.ours.megabytes:,.0f} MB" if row.ours.megabytes else ""
    if row.small:
        memory += f" ({row.small.megabytes:,.0f} MB when small)"
    met = ("yes" if row.is_met else "**no**") if str(row.target) else ""
    times = (_time(row.ours.seconds), _time(row.theirs.seconds))
    return (row.work, row.baseline, *times, _ratio(row.ratio), str(row.target), met, memory)


def _ratio(ratio: float) -> str:
    if ratio < 0.5:
        return f"{ratio:.2g}× ({1 / ratio:.3g}× faster)"
    return f"{round(ratio, 2):.3g}×"


def _time(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"
