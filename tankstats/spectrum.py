"""Welch's estimate of a spectrum, with its confidence band (EquiMar §2.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import fft
from scipy.special import chdtri

from tankstats.errors import MethodError
from tankstats.periodicity import strongest_line
from tankstats.series import Floats, even_step, present, present_in_time, require_variation

SEGMENTS = 30
SHORTEST_SEGMENT = 16
_PERIODS_A_SEGMENT = 8
_PERIODS_BETWEEN_GAPS = 3
_LINE_SHARE = 0.5
_CERTAIN_RATIO = 1e4
_FEWEST_CYCLES = 4
_SAMPLES_AT_ONCE = 3_000_000
_LONG_HOP = 100_000
"""Beyond it, segments are cut by under 1 % to a length that transforms several times faster."""
_OVERLAP_CORRELATION = 1 / 6
"""Of two Hann tapers that overlap by half."""


@dataclass(frozen=True)
class Spectrum:
    frequencies: Floats
    density: Floats
    """One-sided, per hertz: its sum times the resolution is the variance."""
    segments: int
    """Those that were averaged."""
    skipped: int
    """Segments left out because they lack a sample."""
    running_moments: Floats
    """m₀, m₁ and m₂ of the first 1, 2, … segments, a row each."""

    @property
    def resolution(self) -> float:
        return float(self.frequencies[1])

    @property
    def scatter(self) -> float:
        """The standard deviation of an estimate over its value, 1/√P (EquiMar eq. 6)."""
        return self.segments**-0.5

    @property
    def dof(self) -> float:
        """2P, less a little since segments overlap."""
        return 2 * self.segments / (1 + 2 * (1 - 1 / self.segments) * _OVERLAP_CORRELATION**2)

    def band(self, confidence: float = 0.95) -> tuple[float, float]:
        """The factors ν/χ² that turn the density into its lower and upper limit."""
        lower, upper = self.dof / chdtri(self.dof, [(1 - confidence) / 2, (1 + confidence) / 2])
        return float(lower), float(upper)

    def chance_ratio(self) -> float:
        """How far the highest and lowest estimates of a flat spectrum may differ by chance."""
        low, high = self.band(1 - 0.1 / self.density.size)
        return min(high / low, _CERTAIN_RATIO)

    def moment_changes(self) -> Floats | None:
        """By what share m₀, m₁ and m₂ of the first half differ from those of the whole."""
        if self.segments < 2:
            return None
        return np.abs(self.running_moments[self.segments // 2 - 1] / self.running_moments[-1] - 1)


def welch(
    seconds: ArrayLike, values: ArrayLike, segments: int = SEGMENTS, highest: float = np.inf
) -> Spectrum:
    """The mean periodogram of Hann-tapered segments, overlapped by half, of x less its mean.

    Tapers slight the ends of the record, so the whole is scaled to hold the record's variance.
    Frequencies above `highest` are then left out.
    """
    record = np.asarray(values, dtype=np.float64)
    valid = present(record, SHORTEST_SEGMENT, "a spectrum")
    require_variation(valid, "spectrum")
    step = even_step(np.asarray(seconds, dtype=np.float64))
    mean, variance = valid.mean(), valid.var()
    whole = _whole_segments(record, segments)
    length = whole[0].size
    densities = _periodograms(whole, float(mean))
    frequencies = fft.rfftfreq(length, step)
    if (kept := int(np.searchsorted(frequencies, highest, side="right"))) < 3:
        raise MethodError(
            f"The resolution is {frequencies[1]:.3g} Hz, too coarse for a spectrum that ends at "
            f"{highest:g} Hz. Raise that limit, or use fewer segments."
        )
    area = densities.sum(axis=1).mean() * frequencies[1]
    frequencies, densities = frequencies[:kept], densities[:, :kept]
    moments = densities @ np.vander(frequencies, 3, increasing=True) * frequencies[1]
    if not moments.any(axis=0).all():
        raise MethodError("The segments that lack no sample are constant. Choose another window.")
    scale = variance / area
    return Spectrum(
        frequencies=frequencies,
        density=scale * densities.mean(axis=0),
        segments=len(whole),
        skipped=segments - len(whole),
        running_moments=np.cumsum(scale * moments, axis=0) / np.arange(1, len(whole) + 1)[:, None],
    )


def suitable_segments(seconds: ArrayLike, values: ArrayLike) -> int:
    """Thirty, or fewer where they would be too short for a spectrum or for a regular wave."""
    times, samples = present_in_time(seconds, values, SHORTEST_SEGMENT, "a spectrum")
    frequency, share = strongest_line(times, samples)
    lengths, cycles = samples.size / SHORTEST_SEGMENT, frequency * float(np.ptp(times))
    if share >= _LINE_SHARE and cycles >= _FEWEST_CYCLES:
        is_whole = samples.size == np.size(values)
        lengths = min(lengths, cycles / (_PERIODS_A_SEGMENT if is_whole else _PERIODS_BETWEEN_GAPS))
    return max(1, min(SEGMENTS, int(2 * lengths) - 1))


def _periodograms(segments: list[Floats], mean: float) -> Floats:
    """One-sided and unscaled. Transforming several at once uses vector units and a second core."""
    length = segments[0].size
    taper, together = np.hanning(length + 1)[:-1], max(1, _SAMPLES_AT_ONCE // length)
    powers = np.empty((len(segments), length // 2 + 1))
    for first in range(0, len(segments), together):
        rows = np.array(segments[first : first + together])
        rows -= mean
        rows *= taper
        np.abs(fft.rfft(rows, workers=2), out=powers[first : first + together])
    powers **= 2
    powers[:, 1:-1] *= 2
    return powers


def _whole_segments(record: Floats, segments: int) -> list[Floats]:
    """The segments that lack no sample."""
    if not 1 <= segments <= (most := 2 * record.size // SHORTEST_SEGMENT - 1):
        raise MethodError(
            f"{record.size} samples cannot make {segments} segments. Choose from 1 to {most}."
        )
    hop = record.size // (segments + 1)
    if hop > _LONG_HOP:
        hop = fft.prev_fast_len(hop)
    rows = sliding_window_view(record, 2 * hop)[::hop][:segments]
    is_whole = np.isfinite(rows).all(axis=1)
    if 2 * is_whole.sum() < segments:
        raise MethodError(
            f"{segments - is_whole.sum()} of {segments} segments have missing samples, and a "
            "spectrum cannot close them up. Choose a window without them, or more segments."
        )
    return [rows[index] for index in np.flatnonzero(is_whole)]
