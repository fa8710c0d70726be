"""Which distribution describes a channel's values, the heights of its waves, or a histogram."""

from functools import partial

from pydantic import Field

from reporting.analysis import Analysis
from reporting.climate import subject as subjects
from reporting.climate.fit_tables import fit_tables
from reporting.climate.fit_values import fit_values
from reporting.climate.fit_verdict import conclusion, doubts
from reporting.climate.histogram_file import is_histogram
from reporting.climate.pool import Pool
from reporting.climate.subject import Source, Subject
from reporting.outcome import Figure, Outcome
from reporting.parameters import Confidence
from reporting.plots import densities, probability_paper
from reporting.signals.crossings import CrossingParameters
from reporting.signals.wording import level
from reporting.targets import Repeats
from tankstats.distributions.ranking import Ranking, rank_fits
from tankstats.errors import MethodError

_MOST_DRAWN = 10**8
"""Values in all the records of a bootstrap: about a minute's work."""


class Parameters(CrossingParameters):
    of: Source | None = None
    """What is fitted: the channel's values, the heights of its waves, or a histogram file with
    the columns lower, upper and count. By default values, unless the headings show a histogram."""
    confidence: Confidence = 0.99
    """The level of the Kolmogorov band."""
    bootstrap: int | None = Field(default=None, ge=19, le=2000)
    """How many records to draw from each fit for its p-value; without it there is none."""


def distribution(repeats: Repeats, parameters: Parameters) -> Outcome:
    subject, draws = _subject(repeats, parameters), parameters.bootstrap or 0
    _require_affordable(subject, draws)
    ranking = rank_fits(subject.observations, parameters.confidence, draws)
    values = fit_values(subject, ranking) | {"repeats": len(repeats.runs)}
    return Outcome(
        values=values,
        conclusion=conclusion(subject, ranking),
        tables=fit_tables(subject, ranking, values),
        figures=_figures(subject, ranking),
        warnings=list(doubts(subject, ranking, draws)),
    )


def _subject(repeats: Repeats, parameters: Parameters) -> Subject:
    unsaid = parameters.of is None and parameters.channel is None
    if parameters.of == "histogram" or (unsaid and is_histogram(repeats.runs[0])):
        if parameters.window or parameters.channel:
            raise MethodError("A histogram is fitted whole. Leave out the window and the channel.")
        return subjects.histogram(repeats)
    pool = Pool.of(repeats, parameters.channel, parameters.window)
    if parameters.of == "waves":
        return subjects.wave_heights(pool, parameters.crossing, parameters.threshold)
    return subjects.channel_values(pool)


def _require_affordable(subject: Subject, draws: int) -> None:
    n = subject.observations.n
    if subject.source != "histogram" and draws * n > _MOST_DRAWN:
        raise MethodError(
            f"A bootstrap of {draws} records of {n:,} values would draw more than "
            f"{_MOST_DRAWN:,}. Ask for fewer records, or choose a shorter window."
        )


def _figures(subject: Subject, ranking: Ranking) -> list[Figure]:
    band = f"the {level(ranking.confidence)} Kolmogorov band"
    logarithmic = probability_paper.is_logarithmic(subject.observations)
    paper, straight = (
        ("Log-probability", "log-normal") if logarithmic else ("Probability", "normal")
    )
    return [
        Figure(
            "histogram",
            f"Observed and fitted probability densities of {subject.name}.",
            partial(densities.draw_fits, subject=subject, ranking=ranking),
            aspect=0.45,
        ),
        Figure(
            "probability-paper",
            f"{paper} paper with {band}. A {straight} distribution is a straight line.",
            partial(probability_paper.draw, subject=subject, ranking=ranking),
            aspect=0.62,
        ),
        Figure(
            "class-band",
            f"The probability of each class, with the limits that {band} sets on it.",
            partial(densities.draw_class_band, subject=subject, ranking=ranking),
            aspect=0.36,
        ),
    ]


ANALYSIS = Analysis(
    name="distribution",
    title="Distribution",
    method=(
        "Log-normal, Rayleigh, Weibull and normal distributions are fitted by maximum likelihood, "
        "the Rayleigh also by least χ², and Pearson's system by moments; they are ranked by their "
        "greatest distance from the observed distribution, and set against Kolmogorov's "
        "confidence band (Mathewson, 1955)."
    ),
    takes=("repeats",),
    parameters=Parameters,
    function=distribution,
    position=90,
)
