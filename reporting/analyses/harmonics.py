"""The amplitudes and phases of a periodic run."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Column, Figure, Outcome, Table
from reporting.parameters import ChannelParameters, Confidence
from reporting.plots.harmonics import draw_cycles, draw_fit
from reporting.series import Series
from reporting.signals import soundness, wording
from reporting.signals.comparison import Compared, compare
from reporting.signals.run_by_run import run_by_run
from reporting.signals.steady_part import Period
from reporting.targets import Repeats, RunTarget
from tankstats.cycles import Cycles, circular_spread, fit_cycles
from tankstats.fourier import FourierSeries, fit_series
from tankstats.mean_uncertainty import student_factor
from tankstats.periodicity import estimate_frequency

_POOR_FIT = 0.8
_UNSTEADY = 0.1


class Parameters(ChannelParameters):
    period: Period | None = None
    """Of the first harmonic, in seconds; by default found from the reference or the channel."""
    order: Annotated[int, Field(ge=1, le=20)] | None = None
    """How many harmonics; by default 5, or as many as the sampling resolves."""
    reference: str | None = None
    """A channel to take phases against, such as the incident wave."""
    confidence: Confidence = 0.95
    """Of the intervals."""


@dataclass(frozen=True)
class _Harmonic:
    order: int
    frequency: float
    amplitude: float
    amplitude_half_width: float | None
    """From the scatter of the cycles; None with fewer than two."""
    phase_deg: float
    relative_phase_deg: float | None


def harmonics(target: RunTarget | Repeats, parameters: Parameters) -> Outcome:
    if isinstance(target, Repeats):
        return _of_repeats(target, parameters)
    series = target.series(parameters.channel, parameters.window)
    lead = (
        target.series(parameters.reference, parameters.window) if parameters.reference else series
    )
    period = parameters.period or 1 / estimate_frequency(lead.seconds, lead.values)
    fit = fit_series(series.seconds, series.values, 1 / period, parameters.order)
    reference = fit_series(lead.seconds, lead.values, 1 / period) if parameters.reference else None
    cycles = [
        fit_cycles(series.seconds, series.values, 1 / period, n + 1) for n in range(fit.order)
    ]
    terms = _terms(fit, cycles, reference, parameters.confidence)
    caption = f"The cycles of {series.name} overlaid, with its Fourier series and amplitudes."
    figures = [Figure("series", caption, partial(draw_fit, series, fit), aspect=0.42)]
    if cycles[0].starts.size > 1:
        draw = partial(draw_cycles, series, fit, cycles[0])
        figures.append(Figure("cycles", "The first harmonic, cycle by cycle.", draw, aspect=0.36))
    warnings = soundness.cautions(series) + _cautions(series, fit)
    tables = [_table(series, fit, terms, parameters)]
    if own_period := soundness.own_period(series, period) if parameters.period else None:
        warnings.insert(0, soundness.period_caution(series, own_period, period))
        tables.append(_period_table(series, fit, own_period))
    if reference:
        warnings += soundness.cautions(lead) + _cautions(lead, reference)
    return Outcome(
        values={
            **wording.identity(series),
            "period": period,
            "own_period": own_period,
            "frequency": fit.frequency,
            "cycles": cycles[0].starts.size,
            "mean": fit.mean,
            "amplitude": terms[0].amplitude,
            "relative_phase_deg": terms[0].relative_phase_deg,
            "explained": fit.explained,
            "harmonics": terms,
        },
        conclusion=_conclusion(series, fit, cycles[0], terms[0], parameters, bool(own_period)),
        tables=tables,
        figures=figures,
        warnings=warnings,
    )


def _of_repeats(repeats: Repeats, parameters: Parameters) -> Outcome:
    runs = run_by_run(repeats, parameters, harmonics)
    unit = runs.first["units"]
    quantities = [
        Compared("amplitude", "first-harmonic amplitude", unit),
        Compared("mean", "Mean", unit),
        Compared("period", "Period", runs.time_units),
    ]
    if parameters.reference:
        centre, _ = circular_spread(np.radians(runs.column("relative_phase_deg")))
        runs = replace(
            runs,
            values={
                name: {
                    **own,
                    "relative_phase_deg": _nearest(own["relative_phase_deg"], math.degrees(centre)),
                }
                for name, own in runs.values.items()
            },
        )
        quantities.append(
            Compared("relative_phase_deg", f"Phase against {parameters.reference} (°)")
        )
    outcome = compare(runs, quantities, parameters.confidence)
    if any(runs.column("own_period")):
        return replace(outcome, conclusion=f"{soundness.WRONG_PERIOD} {outcome.conclusion}")
    return outcome


def _nearest(degrees: float, centre: float) -> float:
    """The same phase within half a turn of `centre`, so that 179° and −179° average to 180°."""
    return centre + math.remainder(degrees - centre, 360)


def _terms(
    fit: FourierSeries, cycles: list[Cycles], reference: FourierSeries | None, confidence: float
) -> list[_Harmonic]:
    relative = np.degrees(fit.phases_against(reference)).tolist() if reference else None
    return [
        _Harmonic(
            order=index + 1,
            frequency=(index + 1) * fit.frequency,
            amplitude=float(fit.amplitudes[index]),
            amplitude_half_width=_half_width(own, float(fit.phases[index]), confidence),
            phase_deg=math.degrees(fit.phases[index]),
            relative_phase_deg=relative[index] if relative else None,
        )
        for index, own in enumerate(cycles)
    ]


def _half_width(cycles: Cycles, phase: float, confidence: float) -> float | None:
    """Of each cycle, the part that is in step with the whole run counts towards its amplitude."""
    if (count := cycles.starts.size) < 2:
        return None
    in_step = cycles.amplitudes * np.cos(cycles.phases - phase)
    return student_factor(count - 1, confidence) * float(in_step.std(ddof=1)) / math.sqrt(count)


def _table(
    series: Series, fit: FourierSeries, terms: list[_Harmonic], parameters: Parameters
) -> Table:
    columns = {
        "order": Column("Harmonic"),
        "frequency": Column(f"Frequency ({wording.frequency_units(series)})"),
        "amplitude": Column("Amplitude", series.units),
        "amplitude_half_width": Column(
            f"± at {wording.level(parameters.confidence)}", series.units, 2
        ),
        "phase_deg": Column("Phase at t = 0 (°)"),
    }
    if parameters.reference:
        columns["relative_phase_deg"] = Column(f"Phase against {parameters.reference} (°)")
    rows = [[getattr(term, key) for key in columns] for term in terms]
    mean = display.quantity(fit.mean, series.units)
    caption = f"Harmonics X cos(nωt + γ) about the mean of {mean}"
    return Table("harmonics", caption, list(columns.values()), rows)


def _period_table(series: Series, stated: FourierSeries, own_period: float) -> Table:
    own = fit_series(series.seconds, series.values, 1 / own_period, stated.order)
    columns = [
        Column("Period"),
        Column(f"Value ({wording.time_units(series)})", digits=7),
        Column("First-harmonic amplitude", series.units),
    ]
    rows = [
        (label, 1 / fit.frequency, float(fit.amplitudes[0]))
        for label, fit in (("As stated", stated), ("The record's own, to be used", own))
    ]
    return Table("period", "The stated period does not fit the record", columns, rows)


def _cautions(series: Series, fit: FourierSeries) -> list[str]:
    warnings = []
    if fit.explained < _POOR_FIT:
        warnings.append(
            f"The series explains only {wording.percent(fit.explained)} of the variance of "
            f"{series.name}. Check the period and the window."
        )
    if series.timing.even and 2 * fit.order * fit.frequency >= (series.timing.rate or 1):
        warnings.append(
            f"Harmonic {fit.order} lies beyond half the sample rate, where it cannot be told from "
            "a lower frequency. Check the period, or lower the order."
        )
    return warnings


def _conclusion(
    series: Series,
    fit: FourierSeries,
    cycles: Cycles,
    first: _Harmonic,
    parameters: Parameters,
    is_mistuned: bool,
) -> str:
    amplitude = display.quantity(first.amplitude, series.units)
    if first.amplitude_half_width is not None:
        amplitude = wording.stated(first.amplitude, first.amplitude_half_width, series.units)
        amplitude += f" ({wording.level(parameters.confidence)})"
    lead = ""
    if (phase := first.relative_phase_deg) is not None:
        sense = "leading" if phase >= 0 else "lagging"
        lead = f", {sense} {parameters.reference} by {abs(phase):.1f}°"
    found = (
        f"{series.name} has a first harmonic of {amplitude} at a period of "
        f"{wording.duration(1 / fit.frequency, series)}{lead}"
    )
    if is_mistuned:
        return f"{soundness.WRONG_PERIOD} {found}."
    if fit.explained < _POOR_FIT:
        verdict = "the series fits poorly, so check the period and the window"
    elif first.amplitude_half_width is None:
        verdict = "an uncertainty takes two whole cycles"
    elif (spread := cycles.amplitudes.std() / cycles.amplitudes.mean()) > _UNSTEADY:
        verdict = f"it varies by {wording.percent(spread)} between cycles, so check the window"
    else:
        verdict = f"it holds steady over {cycles.starts.size} cycles"
    return f"{found}; {verdict}."


ANALYSIS = Analysis(
    name="harmonics",
    title="Harmonics",
    method=(
        "A Fourier series fitted by least squares at a given or estimated period. The interval of "
        "each amplitude comes from its scatter between cycles."
    ),
    takes=("run", "repeats"),
    parameters=Parameters,
    function=harmonics,
    position=60,
)
