"""Finding the frequency of a periodic run."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from tankstats.errors import MethodError
from tankstats.fourier import fit_series, harmonic_rows, least_squares, resolved_order
from tankstats.series import Floats, present_in_time, require_variation, spans, usual_step

FEWEST_SAMPLES = 8
_PERIODIC_SHARE = 0.7
_PROMISING_SHARE = 0.25
_FEWEST_CYCLES = 4
_MOST_STEPS = 25
_SETTLED_CYCLES = 1e-10
_LARGEST_STEP_CYCLES = 0.2
_TOLERATED_LOSS = 0.005
_NEAR_A_MULTIPLE = 0.05


def estimate_frequency(seconds: ArrayLike, values: ArrayLike) -> float:
    """The frequency, near the highest spectral peak, whose Fourier series fits best."""
    times, samples = present_in_time(seconds, values, FEWEST_SAMPLES, "finding a period")
    require_variation(samples, "period to find")
    return _refined(times, samples, strongest_line(times, samples)[0])


def detect_frequency(seconds: Floats, values: Floats) -> float | None:
    """The frequency of a plainly periodic run: four cycles, and a series that explains 70 % of it.

    A random record may look periodic over fewer cycles, so it is left to a person to say so.
    """
    times, samples = present_in_time(seconds, values, 1, "an analysis")
    if (frequency := _prominent_frequency(times, samples)) is None:
        return None
    try:
        series = fit_series(times, samples, frequency)
    except MethodError:  # Its harmonics cannot be told apart.
        return None
    return frequency if series.explained >= _PERIODIC_SHARE else None


def better_frequency(seconds: Floats, values: Floats, stated: float) -> float | None:
    """The record's own frequency, if the `stated` one loses over 0.5 % of the amplitude.

    A stated frequency that is 0.3 % off loses 5 % over sixty cycles, and no repeat shows it.
    A record that is ruled by a harmonic of the stated frequency, or by none, gives None.
    """
    times, samples = present_in_time(seconds, values, 1, "an analysis")
    if (found := _prominent_frequency(times, samples)) is None:
        return None
    ratio = max(found / stated, stated / found)
    if round(ratio) > 1 and abs(ratio - round(ratio)) < _NEAR_A_MULTIPLE:
        return None
    at_stated, at_found = (fit_series(times, samples, f).amplitudes[0] for f in (stated, found))
    return found if at_stated < (1 - _TOLERATED_LOSS) * at_found else None


def _prominent_frequency(seconds: Floats, samples: Floats) -> float | None:
    if samples.size < 4 * _FEWEST_CYCLES or np.ptp(samples) == 0 or np.ptp(seconds) == 0:
        return None
    frequency, share = strongest_line(seconds, samples)
    if share < _PROMISING_SHARE or frequency * np.ptp(seconds) < _FEWEST_CYCLES - 0.1:
        return None
    try:
        return _refined(seconds, samples, frequency)
    except MethodError:  # A line at the Nyquist frequency, which no series can fit.
        return None


def strongest_line(seconds: Floats, samples: Floats) -> tuple[float, float]:
    """The frequency of the periodogram's peak, and the share of the variance in its main lobe."""
    gridded, step = _tapered_on_grid(seconds, samples)
    length = fft.next_fast_len(max(gridded.size, min(8 * gridded.size, 1 << 20)), real=True)
    bins_a_cycle = length / gridded.size
    power = np.abs(fft.rfft(gridded, length)) ** 2
    lowest, lobe = int(bins_a_cycle), round(2 * bins_a_cycle)
    peak = lowest + int(np.argmax(power[lowest:]))
    in_lobe = power[max(peak - lobe, 0) : peak + lobe + 1].sum()
    return peak / (length * step), float(in_lobe / power.sum()) if in_lobe else 0.0


def _tapered_on_grid(seconds: Floats, samples: Floats) -> tuple[NDArray[np.float32], float]:
    """The record less its slope, each sample at the nearest node and zero in the gaps; the step.

    Single precision is enough to find a peak, and halves the memory that a long record takes.
    """
    start, duration = seconds.min(), float(np.ptp(seconds))
    if not duration:
        raise MethodError(f"Every sample has the time {start:g} s. Correct the time column.")
    steps = min(round(duration / usual_step(seconds)), max(2 * samples.size, 1 << 20))
    middle, mean, scale = seconds.mean(), samples.mean(), float(np.ptp(samples)) or 1
    pieces = list(spans(samples.size))
    slope = sum((seconds[span] - middle) @ (samples[span] - mean) for span in pieces)
    slope /= seconds.var() * seconds.size
    gridded = np.zeros(steps + 1, dtype=np.float32)
    for span in pieces:
        nodes = np.rint((seconds[span] - start) / duration * steps).astype(np.intp)
        level = (samples[span] - mean - slope * (seconds[span] - middle)) / scale
        taper = np.sin(np.pi * (nodes + 1) / (steps + 2)) ** 2
        np.add.at(gridded, nodes, (level * taper).astype(np.float32))
    return gridded, duration / steps


def _refined(seconds: Floats, samples: Floats, frequency: float) -> float:
    """Gauss–Newton steps on the first harmonic, then on the whole series."""
    span = float(np.ptp(seconds))
    position = seconds - (seconds.min() + span / 2)
    position /= span
    cycles = frequency * span
    for order in sorted({1, resolved_order(seconds, frequency)}):
        cycles = _settled(position, samples, cycles, order)
    return cycles / span


def _settled(position: Floats, samples: Floats, cycles: float, order: int) -> float:
    weights, _ = least_squares(lambda span: harmonic_rows(position[span], cycles, order), samples)
    for _ in range(_MOST_STEPS):
        weights, change = _gauss_newton_step(position, samples, cycles, weights)
        cycles = max(1.0, cycles + min(max(change, -_LARGEST_STEP_CYCLES), _LARGEST_STEP_CYCLES))
        if abs(change) < _SETTLED_CYCLES * cycles:
            break
    return cycles


def _gauss_newton_step(
    position: Floats, samples: Floats, cycles: float, weights: Floats
) -> tuple[Floats, float]:
    """Fits the series together with its derivative by the number of cycles in the record."""
    order = len(weights) // 2
    slopes = np.column_stack([weights[2::2], -weights[1::2]]) * np.arange(1, order + 1)[:, None]
    if not (size := float(np.linalg.norm(slopes))):
        return weights, 0.0

    def rows_of(span: slice) -> Floats:
        rows = harmonic_rows(position[span], cycles, order)
        return np.vstack([rows, position[span] * (slopes.ravel() / size @ rows[1:])])

    solution, _ = least_squares(rows_of, samples)
    return solution[:-1], float(solution[-1] / (2 * np.pi * size))
