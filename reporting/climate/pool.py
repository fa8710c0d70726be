"""One channel, gathered from one run or from a set of repeats."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from formats.findings import RefusalError, error
from formats.selection import Window
from reporting.climate.words import count
from reporting.refusing import refusing_in
from reporting.series import Series
from reporting.signals.common_unit import in_common_unit
from reporting.signals.run_by_run import unfit_runs
from reporting.targets import Repeats
from tankstats import screening
from tankstats.series import Floats

_SMALLEST, _LARGEST = 1e-50, 1e50
"""Beyond these, fourth powers leave the range of floating point."""


@dataclass(frozen=True)
class Pool:
    parts: tuple[Series, ...]
    """One for each run."""
    repeats: Repeats
    converted: tuple[str, ...]
    """The warning, where the runs have different units."""

    @classmethod
    def of(cls, repeats: Repeats, channel: str | None, window: Window | None) -> Self:
        repeats, converted = in_common_unit(repeats, channel)
        parts = []
        for run in repeats.runs:
            with refusing_in(run.label):
                parts.append(_measurable(run.series(channel, window)))
        return cls(tuple(parts), repeats, tuple(converted))

    @property
    def name(self) -> str:
        return self.parts[0].name

    @property
    def units(self) -> str | None:
        return self.parts[0].units

    @property
    def label(self) -> str:
        return self.parts[0].label

    @cached_property
    def values(self) -> Floats:
        """Run after run. A missing sample is NaN."""
        if len(self.parts) == 1:
            return self.parts[0].values
        return np.concatenate([part.values for part in self.parts])

    @cached_property
    def missing(self) -> int:
        return int(np.count_nonzero(~np.isfinite(self.values)))

    @property
    def warnings(self) -> list[str]:
        warnings = [*unfit_runs(self.repeats), *self.converted]
        if self.missing:
            missing = count(self.missing, "sample")
            warnings.append(f"Left out as missing: {missing} of {len(self.values):,}.")
        for part in self.parts:
            if (piled := screening.locate(part.values).get("clipping", np.empty(0))).size:
                warnings.append(
                    f"{part.name} has {count(piled.size, 'value')} piled up at an extreme, the "
                    f"first {part.values[piled[0]]:g}. Check for clipping, or a code for no value."
                )
        return warnings


def _measurable(series: Series) -> Series:
    peak = np.max(np.abs(series.values), where=np.isfinite(series.values), initial=0)
    if peak and not _SMALLEST < peak < _LARGEST:
        message = (
            f"The largest magnitude in {series.name} is {peak:.3g}, which is no measurement. "
            "Check the file, or choose a window without it."
        )
        raise RefusalError(error("out-of-range", message))
    return series
