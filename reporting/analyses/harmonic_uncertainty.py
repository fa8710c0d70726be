"""Bias and precision limits of the harmonics of repeated runs, after Longo et al."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from formats.findings import RefusalError, error
from formats.units import display as shown_units
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Column, Outcome, Table
from reporting.parameters import ChannelParameters
from reporting.plots.harmonic_limits import history_figure
from reporting.series import Series
from reporting.signals import soundness
from reporting.signals.common_unit import in_common_unit
from reporting.signals.run_by_run import unlike_repeats
from reporting.targets import Repeats, RunTarget
from tankstats.fourier import FourierSeries, fit_series, wrapped
from tankstats.statement import state
from tankstats.uncertainty.budget import CLASSICAL_COVERAGE, level_of_confidence
from tankstats.uncertainty.harmonics import (
    HarmonicLimits,
    bias_limits,
    history_limit,
    mean_of_repeats,
    phase_bias,
    precision_limits,
)

_POINTS_IN_A_PERIOD = 360


class Parameters(ChannelParameters):
    period: PositiveFloat
    """Of the first harmonic, in seconds."""
    reference: str | None = None
    """The channel that phases are taken against; by default the channel itself."""
    order: int = Field(2, ge=1, le=20)
    """How many harmonics."""
    gain_limit_percent: float = Field(0, ge=0, lt=100)
    """The 95 % limit of the sensor's gain error, in per cent."""
    offset_limit: NonNegativeFloat = 0
    """The 95 % limit of the sensor's offset, in the channel's units."""
    probe_distance: tuple[float, NonNegativeFloat] = (0, 0)
    """How far up-wave the reference probe is, and the 95 % limit of that, in metres."""
    wavelength: tuple[PositiveFloat, NonNegativeFloat] | None = None
    """The wavelength and its 95 % limit, in metres; needed with a distance."""
    time_limit: NonNegativeFloat = 0
    """The 95 % limit of the timing between channel and reference, in seconds."""
    period_limit: NonNegativeFloat = 0
    """The 95 % limit of the period, in seconds. It acts over one period."""

    @model_validator(mode="after")
    def _distance_has_a_wave(self) -> Self:
        if any(self.probe_distance) and not (self.wavelength and self.reference):
            raise ValueError("A probe distance needs a wavelength and a reference channel.")
        return self


@dataclass(frozen=True)
class _Row:
    quantity: str
    value: float
    units: str | None
    bias_limit: float
    precision_limit: float
    U: float


def harmonic_uncertainty(repeats: Repeats, parameters: Parameters) -> Outcome:
    repeats, converted = in_common_unit(repeats, parameters.channel)
    records = [run.series(parameters.channel, parameters.window) for run in repeats.runs]
    _require_time(records)
    fits = [
        _fit(run, record, parameters) for run, record in zip(repeats.runs, records, strict=True)
    ]
    series, precision = mean_of_repeats(fits), precision_limits(fits)
    bias = _bias(series, parameters)
    rows = list(_rows(series, bias, precision, records[0].units))
    seconds = np.linspace(0, parameters.period, _POINTS_IN_A_PERIOD, endpoint=False)
    limits = [history_limit(series, each, seconds) for each in (bias, precision)]
    total = np.hypot(*limits)
    means = (float(each.mean()) for each in (*limits, total))
    rows.append(_Row("history, mean over a period", series.mean, records[0].units, *means))
    first = state(rows[1].value, rows[1].U).with_units(shown_units(rows[1].units))
    found = f"The first harmonic of {records[0].name} is {first}, with k = 2."
    own_periods = [soundness.own_period(record, parameters.period) for record in records]
    return Outcome(
        values={"repeats": len(fits), "limits": rows},
        conclusion=f"{soundness.WRONG_PERIOD} {found}" if any(own_periods) else found,
        tables=[_table(rows)],
        figures=[history_figure(seconds, series(seconds), total, records[0])],
        warnings=[
            *unlike_repeats(repeats),
            *converted,
            *_record_doubts(repeats, records, own_periods, parameters.period),
            *_doubts(len(fits), parameters),
        ],
    )


def _require_time(records: list[Series]) -> None:
    if not all(record.has_time for record in records):
        message = "The repeats must have time. Give the sample rate."
        raise RefusalError(error("not-repeats", message))


def _fit(run: RunTarget, record: Series, parameters: Parameters) -> FourierSeries:
    """Its phases are against the reference wave where the channel was measured."""
    frequency = 1 / parameters.period
    series = reference = fit_series(record.seconds, record.values, frequency, parameters.order)
    if parameters.reference:
        probe = run.series(parameters.reference, parameters.window)
        reference = fit_series(probe.seconds, probe.values, frequency)
    travel = math.tau * parameters.probe_distance[0] / (parameters.wavelength or (1, 0))[0]
    shift = travel * np.arange(1, series.order + 1)
    return replace(series, phases=wrapped(series.phases_against(reference) + shift))


def _bias(series: FourierSeries, parameters: Parameters) -> HarmonicLimits:
    gradient = parameters.gain_limit_percent / 100
    of_mean = math.hypot(parameters.offset_limit, gradient / (1 + gradient) * series.mean)
    of_phase = phase_bias(
        distance=parameters.probe_distance,
        wavelength=parameters.wavelength or (1, 0),
        time=(parameters.period, parameters.time_limit),
        period=(parameters.period, parameters.period_limit),
    )
    return bias_limits(series, gradient, of_mean, of_phase)


def _rows(
    series: FourierSeries, bias: HarmonicLimits, precision: HarmonicLimits, units: str | None
) -> Iterator[_Row]:
    limits = (bias, precision, bias.combined_with(precision))
    yield _Row("X0", 2 * series.mean, units, *(each.zeroth for each in limits))
    for n in range(series.order):
        yield _Row(f"X{n + 1}", series.amplitudes[n], units, *(e.amplitudes[n] for e in limits))
        angles = np.degrees([series.phases[n], *(each.phases[n] for each in limits)])
        yield _Row(f"phase {n + 1}", angles[0], "degree", *angles[1:])


def _table(rows: list[_Row]) -> Table:
    limits = (Column(label, digits=2) for label in ("Bias limit B", "Precision limit P", "U"))
    return Table(
        "limits",
        "Limits at k = 2 of the series x = X0/2 + Σ Xn cos(nωt + phase n), with U = √(B² + P²).",
        (Column("Quantity"), Column("Value", digits=5), *limits),
        [
            (display.labelled(r.quantity, r.units), r.value, r.bias_limit, r.precision_limit, r.U)
            for r in rows
        ],
    )


def _record_doubts(
    repeats: Repeats, records: list[Series], own_periods: list[float | None], stated: float
) -> Iterator[str]:
    for run, record, own in zip(repeats.runs, records, own_periods, strict=True):
        if own:
            yield f"{run.name}: {soundness.period_caution(record, own, stated)}"
        for doubt in soundness.cautions(record):
            yield f"{run.name}: {doubt}"


def _doubts(repeats: int, parameters: Parameters) -> Iterator[str]:
    if not (parameters.gain_limit_percent or parameters.offset_limit):
        yield "No gain or offset limit was given, so U holds only the scatter."
    if repeats < 10:
        level = 100 * level_of_confidence(CLASSICAL_COVERAGE, repeats - 1)
        yield f"From {repeats} repeats, P = 2s/√M has a level of only {level:.0f} %."


ANALYSIS = Analysis(
    name="harmonic-uncertainty",
    title="Uncertainty of harmonics",
    method=(
        "A Fourier series is fitted to each repeat; bias limits follow from the sensor's gain and "
        "offset and from the phase reference, and precision limits from the scatter of the repeats "
        "(Longo et al., 2002)."
    ),
    takes=("repeats",),
    parameters=Parameters,
    function=harmonic_uncertainty,
    position=125,
)
