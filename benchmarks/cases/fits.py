"""All fits and the Kolmogorov band on synthetic wave heights, against scipy.stats.

Tankbook's time also covers the least-χ² Rayleigh fit and each fit's χ², which the baseline does
not compute.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.bench import Bench
from benchmarks.measuring import apart, repeated, require
from benchmarks.table import Row, Target
from tankstats.distributions.observations import Floats, of_sample
from tankstats.distributions.ranking import rank_fits

AGREEMENT = 1e-4
"""Between Kolmogorov distances. scipy's general optimiser stops at about this."""


def with_tankbook(sample: Floats) -> dict[str, float]:
    ranking = rank_fits(of_sample(sample))
    return {"band": ranking.half_width} | {fit.family: fit.ks_distance for fit in ranking.fits}


def with_scipy(sample: Floats) -> dict[str, float]:
    curves = {
        "lognormal": stats.lognorm(*stats.lognorm.fit(sample, floc=0)),
        "rayleigh": stats.rayleigh(*stats.rayleigh.fit(sample, floc=0)),
        "weibull_2p_mle": stats.weibull_min(*stats.weibull_min.fit(sample, floc=0)),
        "weibull_3p_mle": stats.weibull_min(*stats.weibull_min.fit(sample)),
        "normal": stats.norm(*stats.norm.fit(sample)),
        "pearson": beta_by_moments(sample),
    }
    distances = {name: stats.kstest(sample, curve.cdf).statistic for name, curve in curves.items()}
    return {"band": stats.kstwo.ppf(0.99, len(sample))} | distances


def beta_by_moments(sample: Floats) -> Any:
    """Type I in closed form, since scipy's own search by moments is far slower."""
    skewness, excess = stats.skew(sample), stats.kurtosis(sample)
    total = 3 * (excess - skewness**2 + 2) / (1.5 * skewness**2 - excess)
    lean = 1 / np.sqrt(1 + 16 * (total + 1) / ((total + 2) * skewness) ** 2)
    shapes = total / 2 * (1 - lean), total / 2 * (1 + lean)
    scale = sample.std() / stats.beta.std(*shapes)
    return stats.beta(*shapes, sample.mean() - scale * stats.beta.mean(*shapes), scale)


def run(bench: Bench) -> Iterator[Row]:
    heights = 0.1 + np.random.default_rng(0).weibull(1.5, bench.size(80_000))
    ways = (with_tankbook, with_scipy)
    ours, theirs = (apart(repeated, bench.rounds(5), way, heights) for way in ways)
    for name, value in theirs.answer.items():
        require(abs(ours.answer[name] - value) < AGREEMENT, f"{name} agrees with scipy's")
    work = f"All fits and the band, {heights.size:,} values"
    yield Row(work, "`scipy.stats` `fit` and `kstest`", ours, theirs, Target(1 / 3))
