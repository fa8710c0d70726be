"""Where the start-up and the run-out of a record end. A suggestion, for a person to accept.

The record is reduced to a profile of a few hundred points, so that the uncertainty of the mean can
be had for every pair of ends. A transient inside a window inflates it; a shorter window does too.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from tankstats.mean_uncertainty import TERMS, slow_cosines
from tankstats.periodicity import strongest_line
from tankstats.series import Floats, Indices, present_in_time, require_rising, require_variation
from tankstats.stationarity import SequenceTest, count_reverse_arrangements

_POINTS = 200
_FEWEST_SAMPLES = 20
_SHORTEST_SHARE = 0.1
_FEWEST_CYCLES = 8
_PLATEAU_CONTRAST = 40
_TOLERATED_GROWTH = 2.0
_TRANSIENT_DEVIATIONS = 4.0
_NEGLIGIBLE = 1e-3
_DRIFT_SHARE = 0.08
_LINE_MARGIN = 1.4


def suggest_window(seconds: ArrayLike, values: ArrayLike) -> tuple[float, float] | None:
    """The first and last time of the steady part, or None if the record drifts throughout."""
    times, samples = present_in_time(seconds, values, _FEWEST_SAMPLES, "finding a steady window")
    require_variation(samples, "transient to find")
    require_rising(times)
    firsts, width, profile, floor = _profile(times, samples)
    first, stop = _trimmed(profile, *_scanned(profile, floor), floor)
    if _drifts(profile[first:stop], max(_DRIFT_SHARE * np.ptp(profile), floor)):
        return None
    if stop - first < profile.size / 2 and _is_one_slope(profile, profile[first:stop].std()):
        return None
    return float(times[firsts[first]]), float(times[firsts[stop - 1] + width - 1])


def _profile(seconds: Floats, samples: Floats) -> tuple[Indices, int, Floats, float]:
    """The mean of short stretches or, where it changes more, their deviation: a wave's envelope.

    Also the first sample of each stretch, their width, and the change too small to matter.
    """
    width = _stretch_width(seconds, samples)
    points = min(_POINTS, samples.size // 2)
    firsts = np.linspace(0, samples.size - width, points).round().astype(np.intp)
    levels = np.array([samples[first : first + width].mean() for first in firsts])
    spreads = np.array([samples[first : first + width].std() for first in firsts])
    profile = spreads if np.ptp(spreads) > np.ptp(levels) else levels
    return firsts, width, profile, _NEGLIGIBLE * max(np.ptp(profile), 10 * np.median(spreads))


def _stretch_width(seconds: Floats, samples: Floats) -> int:
    """In samples: whole periods, where the record oscillates."""
    least = max(2, math.ceil(samples.size / _POINTS))
    cycles = strongest_line(seconds, samples)[0] * (seconds[-1] - seconds[0])
    if cycles < _FEWEST_CYCLES:
        return least
    period = samples.size / cycles
    return round(period * math.ceil(least / period))


def _scanned(profile: Floats, floor: float) -> tuple[int, int]:
    """The longest window around the best one, whose uncertainty is not much greater.

    The best is the least uncertain. But a carriage at rest is steadier than any run, so a plateau
    that stands clear of the record's end nearer zero comes first. Among so many short windows one
    is always calm by chance, so each uncertainty is divided by the root of its window's length.
    """
    firsts, stops, means, uncertainties = _windows(profile)
    lengths = stops - firsts
    uncertainties = np.hypot(uncertainties, floor / np.sqrt(lengths))
    contrasts = np.abs(means - min(profile[0], profile[-1], key=abs)) / uncertainties
    costs = uncertainties / np.sqrt(lengths)
    has_plateau = contrasts.max() > _PLATEAU_CONTRAST
    best = np.argmax(contrasts * np.sqrt(lengths)) if has_plateau else costs.argmin()
    middle = (firsts[best] + stops[best]) // 2
    eligible = (firsts <= middle) & (middle < stops)
    eligible &= costs <= _TOLERATED_GROWTH * costs[best]
    chosen = np.argmax(lengths * eligible)
    return int(firsts[chosen]), int(stops[chosen])


def _windows(profile: Floats) -> tuple[Indices, Indices, Floats, Floats]:
    """Every window that is long enough: its first point, its stop, its mean and that mean's u."""
    found = []
    for length in range(max(TERMS + 1, round(_SHORTEST_SHARE * profile.size)), profile.size + 1):
        windows = sliding_window_view(profile, length)
        means, firsts = windows.mean(axis=1), np.arange(len(windows))
        coefficients = (windows - means[:, None]) @ slow_cosines(length)
        uncertainties = np.sqrt(np.mean(coefficients**2, axis=1) / length)
        found.append((firsts, firsts + length, means, uncertainties))
    firsts, stops, means, uncertainties = map(np.concatenate, zip(*found, strict=True))
    return firsts, stops, means, uncertainties


def _trimmed(profile: Floats, first: int, stop: int, floor: float) -> tuple[int, int]:
    """An end with nothing unusual beyond it is given back; any other gives up its last tail."""
    kept = profile[first:stop]
    offsets = profile - np.median(kept)
    scatter = np.hypot(kept.std(ddof=1), floor)
    unusual = np.abs(offsets) > _TRANSIENT_DEVIATIONS * scatter
    settled = first + np.flatnonzero(np.abs(offsets[first:stop]) <= scatter)
    return (
        int(settled[0]) if unusual[: settled[0]].any() else 0,
        int(settled[-1]) + 1 if unusual[settled[-1] :].any() else profile.size,
    )


def _drifts(profile: Floats, tolerated: float) -> bool:
    means = np.array([part.mean() for part in np.array_split(profile, min(20, profile.size))])
    trend = SequenceTest("trend", "mean", count_reverse_arrangements(means), means.size)
    return not trend.passes(1e-4) and bool(abs(means[-1] - means[0]) > tolerated)


def _is_one_slope(profile: Floats, scatter: float) -> bool:
    """Whether a line fits the whole record about as well as a level fits the window."""
    points = np.arange(profile.size)
    line = np.polynomial.Polynomial.fit(points, profile, 1)
    return bool(np.std(profile - line(points)) < _LINE_MARGIN * scatter)
