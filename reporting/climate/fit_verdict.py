"""What to make of the fitted distributions, and what to doubt."""

from collections.abc import Iterator

from reporting.climate.fit_values import non_positive
from reporting.climate.subject import Subject
from reporting.climate.words import count
from reporting.display import number
from reporting.signals.wording import level, percent
from tankstats.distributions import independence
from tankstats.distributions.ranking import FAMILIES, Ranking

_POOR_DISTANCE = 0.1
_FEW_VALUES = 30
_REJECTION = 0.05


def conclusion(subject: Subject, ranking: Ranking) -> str:
    best, n = ranking.fits[0], subject.observations.n
    title, band = best.fit.title, f"the {level(ranking.confidence)} band"
    miss = f"{number(100 * best.ks_distance, 2)} percentage points"
    if n < _FEW_VALUES:
        return (
            f"The {title} distribution is the closest to {subject.name}, but {n} values are too "
            f"few to choose between distributions: record at least {_FEW_VALUES}."
        )
    rejected = best.p_value is not None and best.p_value <= _REJECTION
    if best.inside_band and not rejected:
        return (
            f"Use the {title} distribution for {subject.name}: it is the closest of "
            f"{count(len(ranking.fits), 'fit')}, with probabilities within {miss} of those "
            f"observed, and stays inside {band}."
        )
    if best.ks_distance > _POOR_DISTANCE:
        return (
            f"No fitted distribution describes {subject.name}: even the closest, the {title}, "
            f"misses the observed probabilities by {miss}, so use the observed quantiles."
        )
    doubt = "the bootstrap rejects it" if best.inside_band else f"it leaves {band}"
    return (
        f"The {title} distribution is the closest to {subject.name}, with probabilities within "
        f"{miss} of those observed, but {doubt}: use it as an approximation, and take extremes "
        "from the observed quantiles."
    )


def doubts(subject: Subject, ranking: Ranking, draws: int) -> Iterator[str]:
    yield from subject.warnings
    yield from _broken_assumptions(subject, ranking)
    if below := non_positive(subject.observations):
        yield (
            f"Zero or negative: {count(below, 'value')} of {subject.observations.n:,}. The "
            "log-normal and 2-parameter Weibull fits use only values above zero, and the "
            "Rayleigh none below it; every fit is judged against all values."
        )
    if (best := ranking.fits[0]).outside_support:
        yield (
            f"The closest fit holds {percent(best.outside_support)} of the values impossible: "
            "they lie outside its range."
        )
    for family, reason in ranking.not_fitted.items():
        yield f"The {FAMILIES[family][0]} distribution was not fitted. {reason}"
    for judged in ranking.fits:
        if draws and judged.p_value is None:
            yield f"The {judged.fit.title} has no p-value: most records drawn from it had no fit."


def _broken_assumptions(subject: Subject, ranking: Ranking) -> Iterator[str]:
    observations, serial = subject.observations, subject.serial_correlation
    if serial is None:
        return
    if independence.is_correlated(serial, observations.n):
        effect = ", so the band is too narrow and rejects too readily" if serial > 0 else ""
        yield (
            f"Successive values are correlated (r = {number(serial, 2)}). The band, χ² and any "
            f"p-value assume independent values{effect}."
        )
    if independence.ties_matter(observations, ranking.half_width):
        yield (
            f"There are ties: {percent(independence.tied_share(observations))} of the values "
            "repeat another, as rounded readings do. The band assumes none, and their steps add "
            "to every fit's distance."
        )
