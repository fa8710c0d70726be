"""What a distribution is fitted to: a channel's values, its waves' heights, or a histogram."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reporting.climate.histogram_file import read_histogram
from reporting.climate.pool import Pool
from reporting.climate.words import count
from reporting.display import labelled
from reporting.signals.crossings import wave_cautions
from reporting.targets import Repeats
from tankstats import screening
from tankstats.distributions.independence import serial_correlation
from tankstats.distributions.observations import FEWEST_VALUES, Observations, of_sample
from tankstats.errors import MethodError
from tankstats.waves import Crossing, find_waves, ripple_share

Source = Literal["values", "waves", "histogram"]


@dataclass(frozen=True)
class Subject:
    source: Source
    name: str
    """As it stands within a sentence."""
    label: str
    units: str | None
    observations: Observations
    serial_correlation: float | None = None
    """Of each value with the next; a histogram has no order."""
    missing: int = 0
    warnings: tuple[str, ...] = ()


def channel_values(pool: Pool) -> Subject:
    return Subject(
        source="values",
        name=pool.name,
        label=pool.label,
        units=pool.units,
        observations=of_sample(pool.values),
        serial_correlation=serial_correlation([part.values for part in pool.parts]),
        missing=pool.missing,
        warnings=tuple(pool.warnings),
    )


def wave_heights(pool: Pool, crossing: Crossing, threshold: float) -> Subject:
    """Each run's waves are found about its own mean."""
    found = [find_waves(part.seconds, part.values, crossing, threshold) for part in pool.parts]
    heights = [waves.heights for waves in found]
    if (total := sum(map(len, heights))) < FEWEST_VALUES:
        raise MethodError(
            f"A distribution needs at least {FEWEST_VALUES} waves, and {pool.name} has {total}. "
            "Give a longer record, or several repeats."
        )
    warnings = pool.warnings
    for run, part, waves in zip(pool.repeats.runs, pool.parts, found, strict=True):
        doubts = wave_cautions(waves, ripple_share(part.seconds, part.values, waves))
        if spikes := screening.locate(part.values).get("spike", np.empty(0)).size:
            doubts.append(f"{part.name} has {count(spikes, 'spike')}, which can pass for crests.")
        warnings += doubts if len(found) == 1 else [f"{run.name}: {doubt}" for doubt in doubts]
    return Subject(
        source="waves",
        name=f"the wave heights in {pool.name}",
        label=labelled(f"Wave height in {pool.name}", pool.units),
        units=pool.units,
        observations=of_sample(np.concatenate(heights)),
        serial_correlation=serial_correlation(heights),
        missing=pool.missing,
        warnings=tuple(warnings),
    )


def histogram(repeats: Repeats) -> Subject:
    observations, units = read_histogram(repeats)
    return Subject("histogram", "the histogram", labelled("Value", units), units, observations)
