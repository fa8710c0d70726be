"""Whether a record is sound: its faults, its four-plot and its outliers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from formats.english import counted, listed
from reporting.analysis import Analysis
from reporting.outcome import Column, Figure, Outcome, Table
from reporting.parameters import ChannelParameters, Confidence
from reporting.plots.four_plot import draw_four_plot
from reporting.series import Series
from reporting.signals import soundness, wording
from reporting.signals.comparison import Compared, compare
from reporting.signals.run_by_run import run_by_run
from reporting.signals.sample_tests import judge_samples
from reporting.signals.soundness import Flag
from reporting.targets import Repeats, RunTarget
from tankstats.description import describe
from tankstats.screening import FEWEST_SAMPLES

_CHECKED = "missing values, clipping, flat stretches, spikes or faults of time"


class Parameters(ChannelParameters):
    channel: str | None = None
    """The channel's original or cleaned name; by default, every channel is screened."""
    confidence: Confidence = 0.95
    """Of the tests for outliers and normality."""


def quality(target: RunTarget | Repeats, parameters: Parameters) -> Outcome:
    if isinstance(target, RunTarget):
        return _of_run(target, parameters)
    runs = run_by_run(target, parameters, _of_run)
    faults = {name: values["faults"] for name, values in runs.values.items()}
    screened = Outcome(
        values={"sound": not any(faults.values()), "runs": runs.values},
        conclusion=_overview(faults, "run"),
        tables=_fault_tables(faults, "Run"),
        warnings=runs.warnings,
    )
    if not all("mean" in values for values in runs.values.values()):
        return screened
    unit = runs.first["units"]
    quantities = [Compared("mean", "mean", unit), Compared("std", "Standard deviation", unit)]
    compared = compare(runs, quantities, parameters.confidence)
    sound = screened.values["sound"]
    agreement_clause = f"of the means, {compared.values['over_repeats']['mean'].verdict}"
    return replace(
        compared,
        values={**compared.values, "sound": sound},
        conclusion=f"{screened.conclusion[:-1]}; {agreement_clause}.",
        tables=[*screened.tables, *compared.tables],
    )


def _of_run(run: RunTarget, parameters: Parameters) -> Outcome:
    if parameters.channel or len(run.recording.channels) == 1:
        return _of_channel(run.series(parameters.channel, parameters.window), parameters)
    faults: dict[str, list[Flag]] = {}
    warnings = []
    for series in run.all_series(parameters.window):
        faults[series.channel.name] = soundness.flags(series, soundness.locate(series))
        warnings += soundness.timing_cautions(series) + _too_short(series)
    every = [flag for flags in faults.values() for flag in flags]
    return Outcome(
        values={"sound": not every, "faults": every},
        conclusion=_overview(faults, "channel"),
        tables=_fault_tables(faults, "Channel"),
        warnings=warnings,
    )


def _of_channel(series: Series, parameters: Parameters) -> Outcome:
    described = describe(series.values)
    located = soundness.locate(series)
    if described.std == 0:
        located["constant"] = np.flatnonzero(np.isfinite(series.values))
    faults = soundness.flags(series, located)
    tests = judge_samples(series, described, 1 - parameters.confidence)
    values: dict[str, Any] = {"sound": not faults, "faults": faults}
    values |= {key: getattr(described, key) for key in ("n", "mean", "std", "autocorrelation")}
    caption = f"Four-plot of {series.name}."
    figure = Figure("four-plot", caption, partial(draw_four_plot, series, located), aspect=0.72)
    return Outcome(
        values={**wording.identity(series), **values, **tests.values},
        conclusion=_conclusion(series, faults, tests.conclusion),
        tables=[*_fault_tables({series.name: faults}, "Channel"), *tests.tables],
        figures=[figure] if described.std else [],
        warnings=[*soundness.timing_cautions(series), *_too_short(series), *tests.warnings],
    )


def _too_short(series: Series) -> list[str]:
    if np.isfinite(series.values).sum() >= FEWEST_SAMPLES:
        return []
    return [f"{series.name} has too few samples to show clipping, flat stretches or spikes."]


def _fault_tables(faults: Mapping[str, Sequence[Flag]], heading: str) -> list[Table]:
    rows = [
        [name, flag.description if heading == "Channel" else f"{flag.channel}: {flag.description}"]
        for name, flags in faults.items()
        for flag in flags
    ]
    caption = "Faults found; no sample is changed"
    return [Table("faults", caption, [Column(heading), Column("Finding")], rows)] if rows else []


def _overview(faults: Mapping[str, Sequence[Flag]], noun: str) -> str:
    among = counted(len(faults), noun)
    if doubtful := [name for name, flags in faults.items() if flags]:
        return f"Of {among}, look at {listed(doubtful)}, where faults were found."
    return f"None of the {among} shows {_CHECKED}."


def _conclusion(series: Series, faults: Sequence[Flag], on_outliers: str) -> str:
    if faults:
        found = "; ".join(flag.description for flag in faults)
        return f"{series.name} has {found}: find the cause, or choose a window that is clear of it."
    if _too_short(series):
        return f"{series.name} is too short to be screened, and {on_outliers}."
    return f"{series.name} shows no {_CHECKED}, and {on_outliers}."


ANALYSIS = Analysis(
    name="quality",
    title="Quality",
    method=(
        "Screening for faults of the sensor and the clock, the four-plot, and the outlier tests of "
        "Chauvenet, Grubbs, Student and Rosner. Samples are flagged, never removed."
    ),
    takes=("run", "repeats"),
    parameters=Parameters,
    function=quality,
    position=20,
)
