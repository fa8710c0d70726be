"""A statistic of one record, the errors that reach it, and the random part that one run shows."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Literal

import numpy as np

from tankstats.cycles import fit_cycles
from tankstats.errors import MethodError
from tankstats.fourier import fit_series
from tankstats.mean_uncertainty import TERMS, slow_cosines
from tankstats.periodicity import detect_frequency
from tankstats.series import spans
from tankstats.uncertainty.estimate import Array, Estimate, Source
from tankstats.uncertainty.repeats import errors_of_mean

Statistic = Literal["mean", "std", "rms", "min", "max", "amplitude"]
Noise = tuple[Source, Array]

_STEP = 1e-6


def take(
    statistic: Statistic, seconds: Array, samples: Estimate, frequency: float | None = None
) -> Estimate:
    """The statistic, and how it moves when each of the samples' errors acts on all of them.

    With a `frequency`, the mean is that of the Fourier series, which a part cycle does not shift.
    """
    values = samples.value
    if values.size < (2 if statistic == "std" else 1):
        raise MethodError(f"There are too few samples for the {statistic}. Widen the window.")

    def function(record: Array) -> float:
        return _statistic(statistic, seconds, record, frequency)

    errors = {
        source: error * _slope(function, values, np.ones(values.size))
        if error.ndim == 1
        else np.array([_slope(function, values, part) for part in error.T])
        for source, error in samples.errors.items()
    }
    return Estimate(np.asarray(function(values)), errors)


def _statistic(
    statistic: Statistic, seconds: Array, values: Array, frequency: float | None
) -> float:
    match statistic:
        case "std":
            return float(values.std(ddof=1))
        case "rms":
            return math.sqrt(np.mean(values**2))
        case "min" | "max":
            return float(values.min() if statistic == "min" else values.max())
    if frequency is None or np.ptp(values) == 0:
        return float(values.mean()) if statistic == "mean" else 0.0
    series = fit_series(seconds, values, frequency)
    return series.mean if statistic == "mean" else float(series.amplitudes[0])


def _slope(function: Callable[[Array], float], values: Array, direction: Array) -> float:
    if not (size := np.abs(direction).max()):
        return 0.0
    step = _STEP * (np.abs(values).max() or size) / size
    return (function(values + step * direction) - function(values - step * direction)) / (2 * step)


def noise_of(
    statistic: Statistic, seconds: Array, values: Array, frequency: float | None = None
) -> Noise | None:
    """The Type A error that one record shows; None for an extreme, or for too short a record.

    Records on one clock share a source, so that what fluctuates together is counted together.
    """
    if statistic == "amplitude" and frequency:
        varies = np.ptp(values) > 0
        return (
            noise_of_cycles(fit_cycles(seconds, values, frequency).amplitudes) if varies else None
        )
    if statistic in ("min", "max") or values.size <= TERMS:
        return None
    key = f"record {values.size} {seconds[0]} {seconds[-1]}"
    source = Source(key, "scatter within the record", "precision", "A", TERMS, basis="DCT interval")
    if statistic == "mean":
        return source, _errors_of_record_mean(seconds, values, frequency)
    squares = (values - (values.mean() if statistic == "std" else 0)) ** 2
    root = math.sqrt(squares.mean()) or 1.0
    return source, _errors_of_record_mean(seconds, squares, None) / (2 * root)


def noise_of_cycles(values: Array) -> Noise | None:
    """s/√n over n cycles, on n − 1 degrees of freedom."""
    if (count := values.size) < 2:
        return None
    name, basis = "scatter between cycles", f"{count} cycles"
    source = Source(f"cycles {count}", name, "precision", "A", count - 1, basis=basis)
    return source, errors_of_mean(values)


def _errors_of_record_mean(seconds: Array, values: Array, frequency: float | None) -> Array:
    """cₖ/√(8N) of what any Fourier series leaves, then what a part cycle adds to a plain mean."""
    if np.ptp(values) == 0:
        return np.zeros(TERMS + 1)
    rest, part_cycle = values - values.mean(), 0.0
    if found := frequency or detect_frequency(seconds, values):
        series = fit_series(seconds, values, found)
        rest, part_cycle = values - series(seconds), 0 if frequency else values.mean() - series.mean
    coefficients = sum(rest[span] @ slow_cosines(rest.size, span) for span in spans(rest.size))
    return np.append(coefficients / math.sqrt(TERMS * rest.size), part_cycle)


def cycle_edges(clocks: Sequence[Array], period: float) -> Array:
    """The limits of the whole cycles that all the clocks cover, from their common start."""
    step = max(float(np.ptp(seconds)) / max(seconds.size - 1, 1) for seconds in clocks)
    start, end = max(seconds[0] for seconds in clocks), min(seconds[-1] for seconds in clocks)
    count = math.floor((end - start + 1.5 * step) / period)
    if count < 1 or period < 2 * step:
        raise MethodError(
            f"The window, of {end - start:.4g} s in steps of {step:.4g} s, holds no whole cycle of "
            f"{period:.4g} s with two samples in it. Check the period, or widen the window."
        )
    return start - step / 2 + period * np.arange(count + 1)


def take_per_cycle(
    statistic: Statistic, seconds: Array, samples: Estimate, edges: Array
) -> Estimate:
    """The statistic in each cycle."""
    frequency = 1 / (edges[1] - edges[0]) if statistic == "amplitude" else None
    bounds = np.searchsorted(seconds, edges)
    cycles = [
        take(statistic, seconds[first:stop], samples.at(slice(first, stop)), frequency)
        for first, stop in pairwise(bounds)
    ]
    errors = {source: np.array([c.errors[source] for c in cycles]) for source in samples.errors}
    return Estimate(np.array([cycle.value for cycle in cycles]), errors)
