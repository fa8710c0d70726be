"""Whether a record is steady, and where its steady part lies."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from formats.english import listed
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Cell, Column, Figure, Outcome, Table
from reporting.plots.history import draw_window
from reporting.plots.intervals import draw_intervals, draw_intervals_of_runs
from reporting.series import Series
from reporting.signals import soundness, wording
from reporting.signals.run_by_run import run_by_run
from reporting.signals.steady_part import PeriodicParameters, SteadyPart
from reporting.targets import Repeats, RunTarget
from tankstats import stationarity as method
from tankstats.stationarity import REPORTED_LEVEL, VERDICT_LEVEL, SequenceTest, Stationarity
from tankstats.steady_window import suggest_window

Span = tuple[float, float]

_SLIGHT = 0.01


class Parameters(PeriodicParameters):
    intervals: Annotated[int, Field(ge=method.FEWEST_INTERVALS, le=200)] = method.INTERVALS
    """How many equal intervals the record is cut into."""


def stationarity(target: RunTarget | Repeats, parameters: Parameters) -> Outcome:
    if isinstance(target, Repeats):
        return _of_repeats(target, parameters)
    series = target.series(parameters.channel, parameters.window)
    part = SteadyPart.of(series, parameters)
    result = part.stationarity(parameters.intervals)
    window = suggest_window(series.seconds, series.values)
    cuts = window is not None and window != _span(series)
    if not (cuts or result.is_steady):
        window = None
    about = f"{series.name}{', less its Fourier series,' if part.period else ''}"
    return Outcome(
        values={
            **wording.identity(series),
            "steady": result.is_steady,
            "steady_mean": result.has_steady_mean,
            "suggested_window": window,
            "period": part.period,
            "tests": [_test_values(test) for test in result.tests],
            "interval_means": result.means,
            "interval_variances": result.variances,
        },
        conclusion=_conclusion(part, result, window if cuts else None),
        tables=[_test_table(result.tests, "Run and trend tests")] if result.tests else [],
        figures=[
            Figure(
                "intervals",
                f"The mean and variance of {about} in {parameters.intervals} intervals.",
                partial(draw_intervals, series, result),
            ),
            Figure(
                "window",
                f"The record of {series.name}{', with its steady part' if cuts else ''}.",
                partial(draw_window, series, window if cuts else None),
                aspect=0.38,
            ),
        ],
        warnings=soundness.cautions(series) + part.cautions(),
    )


def _of_repeats(repeats: Repeats, parameters: Parameters) -> Outcome:
    runs = run_by_run(repeats, parameters, stationarity)
    tests = method.averaged(
        SequenceTest(test["test"], test["of"], test["statistic"], parameters.intervals)
        for own in runs.column("tests")
        for test in own
    )
    steady, name = all(test.passes() for test in tests), runs.first["channel"]
    unsteady = [run for run, values in runs.values.items() if not values["steady"]]
    verdict = "is steady" if steady else f"is not steady, as {_failure(tests)}"
    singly = f"check the window of {listed(unsteady)}" if unsteady else "each run passes"
    columns = [Column("Run"), Column("Steady")]
    columns += [Column(f"Suggested {end}", runs.time_units) for end in ("start", "end")]
    rows = [
        [run, values["steady"], *(values["suggested_window"] or (None, None))]
        for run, values in runs.values.items()
    ]
    means = dict(zip(runs.values, runs.column("interval_means"), strict=True))
    label = display.labelled(f"Mean of {name}", runs.first["units"])
    return Outcome(
        values={
            "channel": name,
            "repeats": len(rows),
            "steady": steady,
            "suggested_window": None,
            "tests": [_test_values(test) for test in tests],
            "runs": runs.values,
        },
        conclusion=f"On average over {len(rows)} runs, {name} {verdict}; {singly}.",
        tables=[
            _test_table(tests, "Run and trend tests, averaged over the runs"),
            Table("runs", "Each run alone", columns, rows),
        ],
        figures=[
            Figure(
                "intervals",
                f"The interval means of {name} in each run.",
                partial(draw_intervals_of_runs, means, label),
            )
        ],
        warnings=runs.warnings,
    )


def _span(series: Series) -> Span:
    seconds = series.seconds[np.isfinite(series.values + series.seconds)]
    return float(seconds[0]), float(seconds[-1])


def _test_values(test: SequenceTest) -> dict[str, Any]:
    return {
        "test": test.test,
        "of": test.of,
        "statistic": test.statistic,
        "limits_5_percent": test.limits(REPORTED_LEVEL),
        "passes_5_percent": test.passes(REPORTED_LEVEL),
        "limits_1_percent": test.limits(VERDICT_LEVEL),
        "passes_1_percent": test.passes(VERDICT_LEVEL),
    }


def _test_table(tests: Sequence[SequenceTest], caption: str) -> Table:
    labels = ("Test", "Statistic", "Limits at 5 %", "Passes", "Limits at 1 %", "Passes at 1 %")
    rows: list[list[Cell]] = [
        [
            f"{'Runs' if test.test == 'run' else 'Reverse arrangements'} of the {test.of}s",
            test.statistic,
            "{} to {}".format(*test.limits(REPORTED_LEVEL)),
            test.passes(REPORTED_LEVEL),
            "{} to {}".format(*test.limits(VERDICT_LEVEL)),
            test.passes(VERDICT_LEVEL),
        ]
        for test in tests
    ]
    columns = [Column(label, digits=3) for label in labels]
    return Table("tests", f"{caption}; the verdict rests on 1 %", columns, rows)


def _failure(tests: Sequence[SequenceTest]) -> str:
    """The most telling of the failed tests, in words."""
    failed = min((test for test in tests if not test.passes()), key=lambda test: test.test == "run")
    too_few = failed.statistic < failed.limits(VERDICT_LEVEL)[0]
    if failed.test == "trend":
        return f"its {failed.of} {'rises' if too_few else 'falls'}"
    return f"its {failed.of} {'wanders' if too_few else 'alternates, as if it had a period'}"


def _conclusion(part: SteadyPart, result: Stationarity, cut: Span | None) -> str:
    name, unit = part.series.name, wording.time_units(part.series)
    advice = (
        f"use the window from {wording.instant(cut[0])} to {wording.instant(cut[1])} {unit}"
        if cut
        else None
    )
    if result.is_steady and advice:
        return (
            f"{name} passes the run and trend tests. Slow random swings can pass for a transient, "
            f"so only if the figure shows a start-up or a run-out, {advice}."
        )
    if result.is_steady:
        return f"{name} is steady over the whole window, which can be used as it stands."
    reason = (
        _failure(result.tests) if result.envelope_holds else "its fluctuations grow or die away"
    )
    if not advice and part.oscillation and (rest := 1 - part.oscillation.explained) < _SLIGHT:
        return (
            f"What the Fourier series of {name} leaves is not steady, as {reason}, but that is "
            f"only {wording.percent(rest)} of the variance, so the harmonics can be used."
        )
    advice = advice or "no steadier part was found, so judge whether the change matters"
    return f"{name} is not steady, as {reason}: {advice}."


ANALYSIS = Analysis(
    name="stationarity",
    title="Stationarity",
    method=(
        "Run and trend tests on the means and variances of equal intervals, judged at 1 %, after "
        "any Fourier series is removed. The window comes from a scan of the "
        "uncertainty of the mean."
    ),
    takes=("run", "repeats"),
    parameters=Parameters,
    function=stationarity,
    position=30,
)
