"""All fits and the Kolmogorov band on 80,000 synthetic wave heights, against scipy.stats.

Run as ``python benchmarks/fits.py``. It exits 1 if the answers differ. Tankbook's time also covers
the least-χ² Rayleigh fit and each fit's χ², which the baseline does not compute.
"""

import sys
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from tankstats.distributions.observations import Floats, of_sample
from tankstats.distributions.ranking import rank_fits

VALUES = 80_000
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


def seconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=5))


def main() -> int:
    heights = 0.1 + np.random.default_rng(0).weibull(1.5, VALUES)
    worst = 0.0
    print(f"{VALUES:,} values     Tankbook     scipy   ratio   greatest difference")
    for name, sample in {"all distinct": heights, "rounded to mm": heights.round(3)}.items():
        ours, theirs = with_tankbook(sample), with_scipy(sample)
        difference = max(abs(ours[key] - theirs[key]) for key in theirs)
        fast, slow = (seconds(partial(way, sample)) for way in (with_tankbook, with_scipy))
        print(f"{name:<16}{fast:8.3f} s{slow:8.3f} s{slow / fast:7.1f}×{difference:12.1e}")
        worst = max(worst, difference)
    return 0 if worst < AGREEMENT else 1


if __name__ == "__main__":
    sys.exit(main())
