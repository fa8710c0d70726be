"""The individual waves of a record, by zero crossings (EquiMar §2.2.1)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tankstats.errors import MethodError
from tankstats.periodicity import strongest_line
from tankstats.series import (
    Floats,
    Indices,
    present_in_time,
    require_rising,
    require_variation,
    time_steps,
    usual_step,
)

Crossing = Literal["up", "down"]

SAMPLES_A_WAVE = 20
"""The fewest that show its crest and trough."""

_GAP_OVER_STEP = 1.6
_REGULAR_SHARE = 0.8
_TOLERATED_SURPLUS = 0.08
_RIPPLE_HEIGHT = 0.1
_USUAL_RIPPLES = 0.2
_RIPPLE_PERIOD = 0.1
_USUAL_BRIEF = 0.1
_MERGED_PERIODS = 4
_USUAL_MERGED = 0.05


@dataclass(frozen=True)
class Waves:
    """One entry for each whole wave, in the order of the record."""

    starts: Floats
    periods: Floats
    crests: Floats
    """The highest sample, above the mean."""
    troughs: Floats
    """The lowest sample: negative."""
    samples_per_wave: float
    broken: int
    """Stretches between crossings that were left out, for a missing sample or a gap in time."""

    @property
    def count(self) -> int:
        return len(self.periods)

    @property
    def heights(self) -> Floats:
        return self.crests - self.troughs

    @property
    def mean_period(self) -> float:
        """Tz."""
        return float(self.periods.mean())

    def mean_of_highest(self, one_in: int) -> float | None:
        """H⅓ for 3: the mean of the highest ⌊N/3⌋ heights. None where there are too few waves."""
        taken = self.count // one_in
        return float(np.sort(self.heights)[-taken:].mean()) if taken else None


def find_waves(
    seconds: ArrayLike, values: ArrayLike, crossing: Crossing = "up", threshold: float = 0
) -> Waves:
    """The waves between crossings of the mean, whose times are interpolated linearly.

    With a `threshold`, only a passage from that far on one side to that far on the other counts.
    """
    times, samples = present_in_time(seconds, values, 4, "a wave")
    require_variation(samples, "wave to measure")
    require_rising(times)
    mean = float(samples.mean())
    before = _crossings(samples - mean if crossing == "up" else mean - samples, threshold)
    if before.size < 2:
        raise MethodError(
            f"There is no whole wave, which takes two {crossing}-crossings of the mean. "
            "Use a wider window, or a lower threshold."
        )
    share = (mean - samples[before]) / (samples[before + 1] - samples[before])
    crossings = times[before] + share * (times[before + 1] - times[before])
    periods = np.diff(crossings)
    whole = _unbroken(times, before, float(np.median(periods)))
    return Waves(
        starts=crossings[:-1][whole],
        periods=periods[whole],
        crests=np.maximum.reduceat(samples, before + 1)[:-1][whole] - mean,
        troughs=np.minimum.reduceat(samples, before + 1)[:-1][whole] - mean,
        samples_per_wave=float(np.diff(before)[whole].mean()),
        broken=int(np.count_nonzero(~whole)),
    )


def ripple_share(seconds: Floats, values: Floats, waves: Waves) -> float:
    """The share of the waves that noise or calm water added; zero for the few of any real sea.

    In regular waves they are those beyond the number of periods, and otherwise the very low or
    the very brief ones.
    """
    frequency, line_share = strongest_line(*present_in_time(seconds, values, 4, "a wave"))
    surplus = 1 - waves.mean_period * frequency
    if line_share >= _REGULAR_SHARE and waves.count >= 4 and surplus > _TOLERATED_SURPLUS:
        return surplus
    low = float(np.mean(waves.heights < _RIPPLE_HEIGHT * (waves.mean_of_highest(10) or 0)))
    highest = np.argsort(waves.heights)[-max(1, waves.count // 10) :]
    brief = float(np.mean(waves.periods < _RIPPLE_PERIOD * np.median(waves.periods[highest])))
    return max(low, brief) if low > _USUAL_RIPPLES or brief > _USUAL_BRIEF else 0.0


def merged_share(waves: Waves) -> float:
    """The share of the time in which waves miss the mean, as they do on a level that drifts."""
    is_merged = waves.periods > _MERGED_PERIODS * np.median(waves.periods)
    share = float(waves.periods[is_merged].sum() / waves.periods.sum())
    return share if share > _USUAL_MERGED else 0.0


def _crossings(rising: Floats, threshold: float) -> Indices:
    """The sample before each."""
    before = np.flatnonzero((rising[:-1] < 0) & (rising[1:] >= 0))
    return _clear_of_noise(before, rising, threshold) if threshold else before


def _unbroken(seconds: Floats, before: Indices, period: float) -> NDArray[np.bool_]:
    """Which waves have no hole that could hide a crest: one longer than a twentieth of a wave."""
    longest = max(_GAP_OVER_STEP * usual_step(seconds), period / SAMPLES_A_WAVE)
    holes = np.concatenate(
        [first + np.flatnonzero(steps > longest) for first, steps in time_steps(seconds)]
    )
    whole = np.searchsorted(holes, before[:-1]) == np.searchsorted(holes, before[1:], side="right")
    if 2 * whole.sum() < whole.size:
        raise MethodError(
            f"{whole.size - whole.sum()} of {whole.size} waves have missing samples or gaps in "
            "time, and the rest would be mostly the short ones. Choose a window without gaps."
        )
    return whole


def _clear_of_noise(before: Indices, rising: Floats, threshold: float) -> Indices:
    """Of the crossings within each passage through the band, the last."""
    outside = np.flatnonzero(np.abs(rising) > threshold)
    passages = np.flatnonzero(np.diff(np.sign(rising[outside])) > 0)
    return before[np.searchsorted(before, outside[passages + 1]) - 1]
