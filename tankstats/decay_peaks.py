"""The crests and troughs of a free decay, from its release until noise or a disturbance ends it."""

import numpy as np
from numpy.polynomial import polynomial

from tankstats.errors import MethodError
from tankstats.series import Floats, Indices, usual_step

FEWEST_PEAKS = 4
_MOST_PEAKS = 2000
_SMALLEST_SHARE = 0.01
_NOISE_MARGIN = 4
_GAP_OVER_STEP = 1.6
_IRREGULAR = 0.3
_REGROWTH = 1.2
_PARABOLA_REACH = 0.25
"""To each side of a peak, in half periods."""


def free_peaks(seconds: Floats, samples: Floats) -> tuple[Floats, Floats]:
    """The times and values of the extremes after the largest, at which the model may be held."""
    swings = _swings(samples - np.median(samples[-(samples.size // 3) :]))
    _require_enough(swings.size)
    half_period = float(np.median(np.diff(seconds[swings[:10]])))
    reach = _PARABOLA_REACH * half_period
    times = seconds[swings][seconds[swings] + reach <= seconds[-1]]
    times = _before_a_hole(seconds, times, reach)
    _require_enough(times.size if reach else 0)
    times, peaks = _summits(seconds, samples, _summits(seconds, samples, times, reach)[0], reach)
    count = _regular_count(times, peaks, half_period)
    _require_enough(count)
    return times[:count], peaks[:count]


def _swings(offsets: Floats) -> Indices:
    """The extreme sample of each passage to one side, clear of the noise."""
    release = int(np.abs(offsets).argmax())
    noise = np.median(np.abs(np.diff(offsets[-(offsets.size // 3) :], 4))) / (0.6745 * 70**0.5)
    band = max(_SMALLEST_SHARE * abs(offsets[release]), _NOISE_MARGIN * noise)
    outside = release + np.flatnonzero(np.abs(offsets[release:]) > band)
    turns = 1 + np.flatnonzero(np.diff(offsets[outside] > 0))
    passages = np.split(outside, turns[: _MOST_PEAKS + 1])[1 : _MOST_PEAKS + 1]
    return np.array([each[np.abs(offsets[each]).argmax()] for each in passages], dtype=np.intp)


def _before_a_hole(seconds: Floats, times: Floats, reach: float) -> Floats:
    """The peaks up to the first that missing samples may have hidden."""
    holes = np.flatnonzero(np.diff(seconds) > max(reach / 2, _GAP_OVER_STEP * usual_step(seconds)))
    begun = np.searchsorted(seconds[holes], times + reach)
    hidden = begun > np.searchsorted(seconds[holes + 1], times - reach)
    return times[: hidden.argmax()] if hidden.any() else times


def _summits(seconds: Floats, samples: Floats, near: Floats, reach: float) -> tuple[Floats, Floats]:
    """The vertex of a parabola through the samples around each peak, which averages the noise."""
    centres = np.searchsorted(seconds, near).clip(1, seconds.size - 2)
    firsts = np.minimum(np.searchsorted(seconds, near - reach), centres - 1)
    stops = np.maximum(np.searchsorted(seconds, near + reach), centres + 2)
    summits = [
        _vertex((seconds[first:stop] - time) / reach, samples[first:stop])
        for time, first, stop in zip(near, firsts, stops, strict=True)
    ]
    shifts, peaks = np.transpose(summits)
    return near + reach * shifts, peaks


def _vertex(positions: Floats, samples: Floats) -> tuple[float, float]:
    parabola = np.linalg.lstsq(polynomial.polyvander(positions, 2), samples)[0]
    shift = np.clip(-parabola[1] / (2 * parabola[2]), -1, 1) if parabola[2] else 0.0
    return float(shift), float(polynomial.polyval(shift, parabola))


def _regular_count(times: Floats, peaks: Floats, half_period: float) -> int:
    """How many peaks come before the beat is lost or the swing grows again."""
    swings = np.abs(np.diff(peaks))
    faulty = np.abs(np.diff(times) / half_period - 1) > _IRREGULAR
    faulty |= (swings > _REGROWTH * np.minimum.accumulate(swings)) | (swings == 0)
    return 1 + int(faulty.argmax()) if faulty.any() else times.size


def _require_enough(count: int) -> None:
    if count < FEWEST_PEAKS:
        raise MethodError(
            f"No free decay was found: it takes {FEWEST_PEAKS} regular crests and troughs after "
            f"the largest, and there are {count}. Choose a window with one release and no gap."
        )
