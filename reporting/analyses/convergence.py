"""How well the mean of a record is known, and how much longer it would have to be."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Annotated

from pydantic import Field

from formats.english import listed
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Figure, Outcome, Table
from reporting.parameters import Confidence, TargetPercent
from reporting.plots.running import draw_errors, draw_running
from reporting.series import Series
from reporting.signals import soundness, wording
from reporting.signals.classical_errors import classical_errors, classical_table
from reporting.signals.comparison import Compared, compare
from reporting.signals.run_by_run import run_by_run
from reporting.signals.steady_part import PeriodicParameters, SteadyPart
from reporting.targets import Repeats, RunTarget
from tankstats.convergence import convergence_type, length_needed, running_statistics
from tankstats.mean_uncertainty import MeanEstimate

_RISING = (
    "The running deviation is still rising (Type III): the record is too short for its slowest "
    "fluctuations, and every interval here may be too narrow."
)
_STEADINESS = {
    True: "is steady",
    False: "is steady in level though not in scatter",
    None: "could not be tested for steadiness",
}
_FEWEST_EFFECTIVE = 20
_BETWEEN_OVER_WITHIN = 3


class Parameters(PeriodicParameters):
    confidence: Confidence = 0.95
    """Of the intervals."""
    target_percent: TargetPercent = 0.5
    """The half-width that is wanted for the mean, in per cent."""
    reference_value: Annotated[float, Field(ge=1e-30)] | None = None
    """What percentages are taken of, in the channel's units; by default the mean."""


@dataclass(frozen=True)
class _Target:
    """All None where the mean cannot be told from zero, and no other reference is given."""

    reference_value: float | None = None
    half_width_percent: float | None = None
    meets_target: bool | None = None
    more_needed: float | None = None
    """In seconds."""


def convergence(target: RunTarget | Repeats, parameters: Parameters) -> Outcome:
    if isinstance(target, Repeats):
        return _of_repeats(target, parameters)
    series, confidence = target.series(parameters.channel, parameters.window), parameters.confidence
    part = SteadyPart.of(series, parameters)
    estimate, verdicts = part.estimate, part.verdicts()
    running = running_statistics(series.values)
    goal, kind = _against_target(series, estimate, parameters), convergence_type(running)
    classical = classical_errors(
        series.values, goal.reference_value, parameters.target_percent, confidence
    )
    headline = estimate.mean, estimate.half_width(confidence)
    caption = f"The running mean and standard deviation of {series.name}, with their bands."
    figures = [
        Figure(
            "running", caption, partial(draw_running, series, running, headline, confidence), 0.62
        )
    ]
    if goal.reference_value:
        draw = partial(draw_errors, running, goal.reference_value, headline[1])
        figures.append(Figure("error", "The convergence error c·s/√N.", draw, aspect=0.38))
    return Outcome(
        values={
            **wording.identity(series),
            "n": estimate.count,
            "mean": running.means[-1],
            "std": running.stds[-1],
            "mean_estimate": part.estimate_values(confidence),
            **verdicts,
            "type": kind,
            **asdict(goal),
            "independent_samples": classical,
        },
        conclusion=_conclusion(series, estimate, verdicts, goal, parameters),
        tables=[
            _table(series, estimate, goal, kind, confidence),
            classical_table(classical, series),
        ],
        figures=figures,
        warnings=[
            *soundness.cautions(series),
            *part.cautions(),
            *_cautions(estimate, kind, goal),
            *_untared(target, parameters),
        ],
    )


def _of_repeats(repeats: Repeats, parameters: Parameters) -> Outcome:
    runs = run_by_run(repeats, parameters, _with_headline_on_top)
    unit, level = runs.first["units"], wording.level(parameters.confidence)
    quantities = [
        Compared("value", "mean", unit),
        Compared("half_width", f"Own ± at {level}", unit),
        Compared("std", "Standard deviation", unit),
        Compared("e_normal_percent", "E, c = 2 (%)"),
        Compared("e_tchebycheff_percent", "E, c = 4.5 (%)"),
    ]
    outcome = compare(runs, quantities, parameters.confidence)
    within = max(runs.column("standard_uncertainty"))
    warnings = list(outcome.warnings)
    if unsteady := [name for name, values in runs.values.items() if values["steady_mean"] is False]:
        warnings.append(f"Not steady: {listed(unsteady)}.")
    if outcome.values["over_repeats"]["value"].std > _BETWEEN_OVER_WITHIN * within:
        warnings.append(
            "The runs differ by more than their own uncertainties explain, so more repeats would "
            "help, and longer runs would not."
        )
    return replace(outcome, warnings=warnings)


def _with_headline_on_top(run: RunTarget, parameters: Parameters) -> Outcome:
    outcome = convergence(run, parameters)
    values, classical = outcome.values, outcome.values["independent_samples"]
    errors = {
        "e_normal_percent": classical.e_normal_percent,
        "e_tchebycheff_percent": classical.e_tchebycheff_percent,
    }
    return replace(outcome, values={**values, **values["mean_estimate"], **errors})


def _against_target(series: Series, estimate: MeanEstimate, parameters: Parameters) -> _Target:
    half_width = estimate.half_width(parameters.confidence)
    is_zero = abs(estimate.mean) <= half_width
    if not (reference := parameters.reference_value or (None if is_zero else abs(estimate.mean))):
        return _Target()
    share = 100 * half_width / reference
    length = estimate.count / (series.timing.rate or 1)
    more = max(0.0, length_needed(length, share, parameters.target_percent) - length)
    return _Target(reference, share, share <= parameters.target_percent, more)


def _table(
    series: Series, estimate: MeanEstimate, goal: _Target, kind: str, confidence: float
) -> Table:
    level, unit = wording.level(confidence), series.units
    rows = [
        (display.labelled("Mean", unit), estimate.mean),
        (display.labelled("Standard uncertainty", unit), estimate.standard_uncertainty),
        (display.labelled(f"Half-width at {level}", unit), estimate.half_width(confidence)),
        (f"Half-width at {level} (%)", goal.half_width_percent),
        ("Samples", estimate.count),
        ("Effective samples", estimate.effective_samples),
        ("Type of convergence", kind),
    ]
    return wording.value_table("mean", "The mean, allowing for correlation", rows)


def _untared(run: RunTarget, parameters: Parameters) -> list[str]:
    if not run.facts.has_tare or parameters.reference_value:
        return []
    return [
        "The run's tare is not subtracted here, so percentages are of the mean as recorded. For "
        "those of the tared mean, give it as the reference value."
    ]


def _cautions(estimate: MeanEstimate, kind: str, goal: _Target) -> list[str]:
    warnings = [_RISING] if kind == "III" else []
    if estimate.effective_samples < min(_FEWEST_EFFECTIVE, estimate.count / 4):
        warnings.append(
            f"The record is worth only about {estimate.effective_samples:.0f} independent samples, "
            "so even the interval that allows for correlation may be too narrow."
        )
    if goal.reference_value is None:
        warnings.append("The mean is too near zero for percentages. Give a reference value.")
    return warnings


def _conclusion(
    series: Series,
    estimate: MeanEstimate,
    verdicts: dict[str, bool | None],
    goal: _Target,
    parameters: Parameters,
) -> str:
    mean = wording.stated(estimate.mean, estimate.half_width(parameters.confidence), series.units)
    level, wanted = wording.level(parameters.confidence), f"±{parameters.target_percent:g} %"
    if verdicts["steady_mean"] is False:
        return (
            f"{series.name} is not steady, so its mean of {mean} ({level}) depends on the window: "
            "see stationarity for a better one."
        )
    opening = f"{series.name} {_STEADINESS[verdicts['steady']]}"
    if goal.half_width_percent is None:
        return f"{opening}, and its mean of {mean} ({level}) cannot be told from zero."
    known = f"its mean, {mean}, is known to ±{display.number(goal.half_width_percent, 2)} %"
    if not goal.more_needed:
        return f"{opening}, and {known} ({level}), which meets the target of {wanted}."
    more = wording.rough_duration(goal.more_needed, series)
    return f"{opening}, and {known} ({level}); {wanted} would take about {more} more."


ANALYSIS = Analysis(
    name="convergence",
    title="Convergence",
    method=(
        "The uncertainty of the mean from the eight slowest cosine coefficients of the record, "
        "which allows for correlation, beside the classical errors that assume none."
    ),
    takes=("run", "repeats"),
    parameters=Parameters,
    function=convergence,
    position=40,
)
