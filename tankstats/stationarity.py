"""Run and trend tests on the means and variances of equal intervals (IIHR §4.1.2)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from tankstats.errors import MethodError
from tankstats.series import Floats, present, require_variation

INTERVALS = 20
FEWEST_INTERVALS = 10
REPORTED_LEVEL = 0.05
VERDICT_LEVEL = 0.01
"""Four tests at 5 % would fail a ninth of steady records."""

_ROUNDING = 1e-9
_STILL_SHARE = 0.01
_FEWEST_FOR_STILL = 20


@dataclass(frozen=True)
class SequenceTest:
    test: Literal["run", "trend"]
    of: Literal["mean", "variance"]
    statistic: float
    """Runs, or reverse arrangements: a whole number, unless it is a mean over repeats."""
    intervals: int

    def limits(self, significance: float) -> tuple[int, int]:
        limits_of = run_limits if self.test == "run" else trend_limits
        return limits_of(self.intervals, significance)

    def passes(self, significance: float = VERDICT_LEVEL) -> bool:
        lowest, highest = self.limits(significance)
        return lowest <= self.statistic <= highest


@dataclass(frozen=True)
class Stationarity:
    means: Floats
    variances: Floats
    tests: tuple[SequenceTest, ...]
    """A sequence that does not vary at all is steady, and has no tests."""
    envelope_holds: bool = True
    """False for a change so gross that it needs no test, such as calm water before the waves."""

    @property
    def is_steady(self) -> bool:
        return self.envelope_holds and all(test.passes() for test in self.tests)

    @property
    def has_steady_mean(self) -> bool:
        """Whether the mean can be used, though the scatter about it may vary."""
        return self.envelope_holds and all(
            each.passes() for each in self.tests if each.of == "mean"
        )


def assess_stationarity(values: ArrayLike, intervals: int = INTERVALS) -> Stationarity:
    """The four tests. Of a periodic run, pass what its Fourier series leaves.

    Missing samples keep their place, and the intervals differ in length by one sample at most.
    """
    if intervals < FEWEST_INTERVALS:
        raise MethodError(f"{intervals} intervals are too few. Use at least {FEWEST_INTERVALS}.")
    require_variation(present(values, 2 * intervals, "the run and trend tests"), "change to test")
    parts = np.array_split(np.asarray(values, dtype=np.float64), intervals)
    valid = [part[np.isfinite(part)] for part in parts]
    if sparse := [number for number, part in enumerate(valid, 1) if part.size < 2]:
        raise MethodError(
            f"Interval {sparse[0]} of {intervals} has fewer than two samples that are not missing. "
            "Choose a window without that gap."
        )
    means = np.array([part.mean() for part in valid])
    variances = np.array([part.var(ddof=1) for part in valid])
    tests = (
        *_tests("mean", means, math.sqrt(variances.mean())),
        *_tests("variance", variances, variances.mean()),
    )
    still = int(np.sum(variances < _STILL_SHARE * np.median(variances)))
    return Stationarity(means, variances, tests, still < 2 or parts[-1].size < _FEWEST_FOR_STILL)


def amplitude_holds(values: Floats, cycles: float) -> bool:
    """Whether a periodic record's deviation, over whole cycles, stays within a factor of two.

    What a Fourier series leaves can pass the tests even where the oscillation starts or stops.
    """
    width = round(values.size / cycles * math.ceil(cycles / INTERVALS))
    parts = (values[first : first + width] for first in range(0, values.size - width + 1, width))
    deviations = [part.std() for part in parts if np.isfinite(part).all()]
    return (
        width < _FEWEST_FOR_STILL or not deviations or bool(max(deviations) <= 2 * min(deviations))
    )


def averaged(of_repeats: Iterable[SequenceTest]) -> tuple[SequenceTest, ...]:
    """Each test with its mean statistic over repeats, judged by the limits for a single run."""
    alike: dict[tuple[str, str], list[SequenceTest]] = {}
    for test in of_repeats:
        alike.setdefault((test.test, test.of), []).append(test)
    return tuple(
        replace(tests[0], statistic=float(np.mean([test.statistic for test in tests])))
        for tests in alike.values()
    )


def count_runs(sequence: Floats, cut: float | None = None) -> int:
    """The stretches that stay on one side of `cut`, by default the mean."""
    above = sequence >= (sequence.mean() if cut is None else cut)
    return 1 + int(np.count_nonzero(above[1:] != above[:-1]))


def count_reverse_arrangements(sequence: Floats) -> int:
    """A, the number of pairs i < j with xᵢ > xⱼ (eq. 4.4 to 4.6)."""
    return int(np.triu(sequence[:, None] > sequence).sum())


def run_limits(count: int, significance: float) -> tuple[int, int]:
    """μ = N/2 + 1 and σ² = N(N − 2)/(4(N − 1)) (eq. 4.2, 4.3)."""
    return _limits(count / 2 + 1, count * (count - 2) / (4 * (count - 1)), significance)


def trend_limits(count: int, significance: float) -> tuple[int, int]:
    """μ = N(N − 1)/4 and σ² = N(2N + 5)(N − 1)/72 (eq. 4.7, 4.8)."""
    variance = count * (2 * count + 5) * (count - 1) / 72
    return _limits(count * (count - 1) / 4, variance, significance)


def _limits(mean: float, variance: float, significance: float) -> tuple[int, int]:
    """μ ± zσ, both rounded down."""
    reach = -ndtri(significance / 2) * math.sqrt(variance)
    return math.floor(mean - reach), math.floor(mean + reach)


def _tests(
    of: Literal["mean", "variance"], sequence: Floats, scale: float
) -> tuple[SequenceTest, ...]:
    if np.ptp(sequence) <= _ROUNDING * scale:
        return ()
    return (
        SequenceTest("run", of, count_runs(sequence), sequence.size),
        SequenceTest("trend", of, count_reverse_arrangements(sequence), sequence.size),
    )
