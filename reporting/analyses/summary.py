"""The plain statistics of a run's channels, and how well each mean is known."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from formats import units
from formats.english import counted, listed
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Cell, Column, Figure, Outcome, Table
from reporting.parameters import Confidence
from reporting.plots.history import Trace, draw_histories
from reporting.series import Series
from reporting.signals import soundness, wording
from reporting.signals.comparison import Compared, compare
from reporting.signals.run_by_run import run_by_run
from reporting.signals.steady_part import PeriodicParameters, SteadyPart
from reporting.targets import Repeats, RunTarget
from tankstats.description import Description, describe
from tankstats.errors import MethodError

_MOST_DRAWN = 12
_JUDGED = ("mean_estimate", "steady", "steady_mean")
_STATISTICS = {"std": "Standard deviation", "min": "Minimum", "max": "Maximum", "rms": "RMS"}


class Parameters(PeriodicParameters):
    channel: str | None = None
    """The channel's original or cleaned name; by default, every channel of a single run."""
    confidence: Confidence = 0.95
    """Of the interval of the mean."""


def summary(target: RunTarget | Repeats, parameters: Parameters) -> Outcome:
    if isinstance(target, Repeats):
        runs = run_by_run(target, parameters, _of_repeat)
        labels = {"value": "mean"} | _STATISTICS
        compared = [Compared(key, label, runs.first["units"]) for key, label in labels.items()]
        return compare(runs, compared, parameters.confidence)
    if parameters.channel or len(target.recording.channels) == 1:
        return _of_named_channel(target, parameters)
    return _of_every_channel(target, parameters)


def _of_repeat(run: RunTarget, parameters: Parameters) -> Outcome:
    """The ``value`` that runs are compared by is the best estimate of the mean."""
    outcome = _of_named_channel(run, parameters)
    (own,) = outcome.values["channels"].values()
    return replace(outcome, values=own | (own["mean_estimate"] or {"value": own["mean"]}))


def _of_named_channel(run: RunTarget, parameters: Parameters) -> Outcome:
    series = run.series(parameters.channel, parameters.window)
    values, warnings = _statistics(series, parameters)
    return Outcome(
        values={**values, "channels": {series.channel.name: values}},
        conclusion=_conclusion(values),
        tables=[_table(run, [values], parameters.confidence)],
        figures=[_histories([Trace.of(series)], f"The record of {series.name} in the window.")],
        warnings=warnings,
    )


def _of_every_channel(run: RunTarget, parameters: Parameters) -> Outcome:
    channels: dict[str, dict[str, Any]] = {}
    warnings: list[str] = []
    traces: list[Trace] = []
    for series in run.all_series(parameters.window):
        if not np.isfinite(series.values).any():
            blank = dict.fromkeys([*Description.__annotations__, *_JUDGED])
            counts = {"n": 0, "missing": series.values.size}
            channels[series.channel.name] = wording.identity(series) | blank | counts
            warnings.append(f"{series.name} has no values in the window.")
            continue
        channels[series.channel.name], own = _statistics(series, parameters, remark_period=False)
        warnings += own
        if len(traces) < _MOST_DRAWN:
            traces.append(Trace.of(series))
    which = "The" if len(traces) == len(channels) else f"The first {len(traces)}"
    return Outcome(
        values={"channels": channels},
        conclusion=_overview(list(channels.values())),
        tables=[_table(run, list(channels.values()), parameters.confidence)],
        figures=[_histories(traces, f"{which} channels over the window.")] if traces else [],
        warnings=warnings,
    )


def _statistics(
    series: Series, parameters: Parameters, remark_period: bool = True
) -> tuple[dict[str, Any], list[str]]:
    values: dict[str, Any] = wording.identity(series) | asdict(describe(series.values))
    warnings = soundness.cautions(series)
    values |= dict.fromkeys(_JUDGED)
    if not values["std"]:
        return values, warnings
    try:
        part = SteadyPart.of(series, parameters)
        values["mean_estimate"] = part.estimate_values(parameters.confidence)
    except MethodError as fault:
        return values, [*warnings, f"{series.name}: {fault}"]
    values |= part.verdicts()
    return values, warnings + (part.cautions() if remark_period else [])


def _table(run: RunTarget, channels: list[dict[str, Any]], confidence: float) -> Table:
    labels = ["Channel", "Unit", "Samples", "Mean", f"± at {wording.level(confidence)}"]
    caption = (
        f"Statistics over the window{', with no tare subtracted' if run.facts.has_tare else ''}"
    )
    columns = [Column(label) for label in (*labels, *_STATISTICS.values(), "Steady mean")]
    columns[4] = replace(columns[4], digits=2)
    if any((each["mean_estimate"] or {}).get("period") for each in channels):
        caption += "; the mean of a periodic channel is that of its Fourier series"
    return Table("statistics", caption, columns, [_row(each) for each in channels])


def _row(values: dict[str, Any]) -> list[Cell]:
    estimate = values["mean_estimate"] or {"value": values["mean"], "half_width": None}
    described = [values["channel"], units.display(values["units"]), values["n"]]
    rest = [values[key] for key in (*_STATISTICS, "steady_mean")]
    return [*described, estimate["value"], estimate["half_width"], *rest]


def _histories(traces: list[Trace], caption: str) -> Figure:
    aspect = max(0.4, 0.06 + 0.105 * len(traces))
    return Figure("history", caption, partial(draw_histories, traces), aspect)


def _conclusion(values: dict[str, Any]) -> str:
    name, unit, estimate = values["channel"], values["units"], values["mean_estimate"]
    mean, samples = display.quantity(values["mean"], unit), counted(values["n"], "sample")
    if values["std"] == 0:
        return f"{name} is {mean} in all {samples}: check the sensor, unless that is expected."
    if not estimate:
        return f"{name} has a mean of {mean} over {samples}, with no uncertainty to be had."
    stated = wording.stated(estimate["value"], estimate["half_width"], unit)
    advice = (
        "; it is not steady, so choose a window first" if values["steady_mean"] is False else ""
    )
    return (
        f"{name} has a mean of {stated} ({wording.level(estimate['confidence'])}) and a standard "
        f"deviation of {display.quantity(values['std'], unit, 3)} over {samples}{advice}."
    )


def _overview(channels: list[dict[str, Any]]) -> str:
    dead = [each["channel"] for each in channels if not each["n"] or each["std"] == 0]
    unsteady = [each["channel"] for each in channels if each["steady_mean"] is False]
    steady = sum(each["steady_mean"] is True for each in channels)
    findings = [f"The mean is steady in {steady} of {counted(len(channels), 'channel')}"]
    if unsteady:
        findings.append(f"in {listed(unsteady)} it depends on the window")
    if dead:
        findings.append(f"there is no signal in {listed(dead)}")
    if untested := len(channels) - steady - len(unsteady) - len(dead):
        findings.append(f"{untested} could not be tested")
    return f"{'; '.join(findings)}."


ANALYSIS = Analysis(
    name="summary",
    title="Summary",
    method=(
        "Moments and extremes of the samples in the window. The interval of the mean allows for "
        "correlation, from the eight slowest cosine coefficients of the record."
    ),
    takes=("run", "repeats"),
    parameters=Parameters,
    function=summary,
    position=10,
)
