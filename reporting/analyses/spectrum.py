"""The spectrum of a record, what is read from it, and whether the record was long enough."""

from dataclasses import asdict, replace
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from formats.english import counted
from reporting import display
from reporting.analysis import Analysis
from reporting.outcome import Cell, Column, Figure, Outcome, Table
from reporting.parameters import ChannelParameters, Confidence
from reporting.plots.spectrum import draw_moments, draw_spectra, draw_spectrum
from reporting.series import Series
from reporting.signals import soundness, wording
from reporting.signals.comparison import Compared, compare
from reporting.signals.run_by_run import run_by_run
from reporting.targets import Repeats, RunTarget
from tankstats.spectral_parameters import (
    SpectralParameters,
    common_peaks,
    find_peaks,
    spectral_parameters,
)
from tankstats.spectrum import SEGMENTS, Spectrum, suitable_segments, welch

_CONVERGED = 0.05
_MOST_LISTED = 4096
_LOWEST_RESOLVED = 2.4


class Parameters(ChannelParameters):
    segments: Annotated[int, Field(ge=1, le=10_000)] | None = None
    """How many segments are averaged; by default 30, or fewer for a short record."""
    max_frequency: Annotated[float, Field(gt=0)] | None = None
    """In Hz. What lies above is left out, since noise there inflates the higher moments."""
    confidence: Confidence = 0.95
    """Of the band."""


def spectrum(target: RunTarget | Repeats, parameters: Parameters) -> Outcome:
    if isinstance(target, Repeats):
        return _of_repeats(target, parameters)
    series = target.series(parameters.channel, parameters.window)
    segments = parameters.segments or suitable_segments(series.seconds, series.values)
    estimate = welch(series.seconds, series.values, segments, parameters.max_frequency or np.inf)
    read = spectral_parameters(estimate.frequencies, estimate.density, estimate.resolution)
    low, high = estimate.band(parameters.confidence)
    peaks = find_peaks(estimate.frequencies, estimate.density, estimate.chance_ratio())
    if peaks and abs(peaks[0].frequency - 1 / read.t_p) < estimate.resolution:
        read = replace(read, t_p=1 / peaks[0].frequency)
    changes = estimate.moment_changes()
    change = None if changes is None else float(changes.max())
    labels = _labels(series.units, series.has_time)
    caption = f"The spectrum of {series.name}, from {counted(estimate.segments, 'segment')}."
    figures = [
        Figure(
            "spectrum",
            caption,
            partial(draw_spectrum, estimate, peaks, parameters.confidence, labels),
            0.42,
        )
    ]
    if change is not None:
        draw = partial(draw_moments, estimate, _CONVERGED)
        figures.append(Figure("moments", "The moments as segments are added.", draw, 0.36))
    columns = [
        Column(labels[0]),
        Column(f"Period ({wording.time_units(series)})"),
        Column(labels[1]),
    ]
    rows = [(peak.frequency, 1 / peak.frequency, peak.density) for peak in peaks]
    peak_table = Table("peaks", "Peaks that stand clear of the scatter", columns, rows)
    return Outcome(
        values={
            **wording.identity(series),
            **asdict(read),
            "segments": estimate.segments,
            "resolution": estimate.resolution,
            "scatter_percent": 100 * estimate.scatter,
            "dof": estimate.dof,
            "band_factors": (low, high),
            "moment_changes_percent": None if changes is None else 100 * changes,
            "converged": None if change is None else change <= _CONVERGED,
            "peaks": peaks,
            **_curve(estimate),
        },
        conclusion=_conclusion(series, estimate, read, change),
        tables=[_table(series, estimate, read), *([peak_table] if peaks else [])],
        figures=figures,
        warnings=soundness.cautions(series) + _cautions(estimate, parameters),
    )


def _of_repeats(repeats: Repeats, parameters: Parameters) -> Outcome:
    runs = run_by_run(repeats, parameters, spectrum)
    periods = {"t_p": "Tp", "t_e": "Te", "t_m01": "Tm01", "t_m02": "Tm02"}
    quantities = [Compared("hm0", "Hm0", runs.first["units"])]
    quantities += [Compared(key, label, runs.time_units) for key, label in periods.items()]
    outcome = compare(runs, quantities, parameters.confidence)
    shared = common_peaks(runs.column("peaks"), max(runs.column("resolution")))
    labels = _labels(runs.first["units"], runs.first["has_time"])
    columns = [Column(labels[0]), Column("Runs with the peak"), Column(labels[1])]
    rows = [(peak.frequency, peak.runs, peak.density) for peak in shared]
    curves = {name: (own["frequencies"], own["density"]) for name, own in runs.values.items()}
    overlay = Figure("spectra", "The spectra of the runs.", partial(draw_spectra, curves, labels))
    return replace(
        outcome,
        values={**outcome.values, "peaks": shared},
        tables=[*outcome.tables, Table("peaks", "Peaks across the runs", columns, rows)],
        figures=[overlay, *outcome.figures],
    )


def _labels(units: str | None, has_time: bool) -> tuple[str, str]:
    if has_time:
        return "Frequency (Hz)", wording.named("Density", wording.squared(units, per="Hz"))
    return "Frequency (cycles a sample)", wording.named(
        "Density", wording.squared(units, per="(cycle a sample)")
    )


def _curve(estimate: Spectrum) -> dict[str, Any]:
    """The spectrum itself. That of a very long record is averaged over bands, keeping its area."""
    size = estimate.density.size
    width = -(-size // _MOST_LISTED)
    firsts = np.arange(0, size, width)
    return {
        "frequencies": (firsts + (width - 1) / 2) * estimate.resolution,
        "density": np.add.reduceat(estimate.density, firsts) / width,
    }


def _table(series: Series, estimate: Spectrum, read: SpectralParameters) -> Table:
    time = wording.time_units(series)
    rows: list[tuple[str, Cell]] = [
        (display.labelled("Significant height, Hm0", series.units), read.hm0),
        (f"Peak period, Tp ({time})", read.t_p),
        (f"Energy period, Te ({time})", read.t_e),
        (f"Mean period, Tm01 ({time})", read.t_m01),
        (f"Zero-crossing period, Tm02 ({time})", read.t_m02),
        ("Width, ν", read.width),
        (wording.named("Variance, m₀", wording.squared(series.units)), read.m0),
        ("Segments", estimate.segments),
        (f"Resolution ({wording.frequency_units(series)})", estimate.resolution),
        ("Scatter of an estimate (%)", 100 * estimate.scatter),
    ]
    return wording.value_table("parameters", "Spectral parameters", rows)


def _cautions(estimate: Spectrum, parameters: Parameters) -> list[str]:
    warnings = []
    if estimate.skipped:
        warnings.append(f"Left out, for missing samples: {counted(estimate.skipped, 'segment')}.")
    if not parameters.segments and estimate.segments + estimate.skipped < SEGMENTS:
        warnings.append(
            f"The record is too short for {SEGMENTS} segments that resolve its peak, so it was cut "
            f"into {estimate.segments + estimate.skipped}."
        )
    return warnings


def _conclusion(
    series: Series, estimate: Spectrum, read: SpectralParameters, change: float | None
) -> str:
    if 1 / read.t_p < _LOWEST_RESOLVED * estimate.resolution:
        verdict = "that peak is too low to be resolved, so look for a drift, or use fewer segments"
    elif change is None:
        verdict = "one segment cannot show whether the moments have converged"
    elif change <= _CONVERGED:
        verdict = "m₀ to m₂ have converged to 5 %, so the record is long enough"
    else:
        verdict = (
            f"m₀ to m₂ change by up to {wording.percent(change)} from the first half to the whole, "
            "so 5 % takes a longer or steadier record"
        )
    return (
        f"{series.name} peaks at {display.number(1 / read.t_p, 3)} "
        f"{wording.frequency_units(series)} (Tp {wording.duration(read.t_p, series, 3)}), with Hm0 "
        f"{display.quantity(read.hm0, series.units, 3)}; {verdict}."
    )


ANALYSIS = Analysis(
    name="spectrum",
    title="Spectrum",
    method=(
        "Welch's mean of Hann-tapered segments that overlap by half, scaled to the record's "
        "variance, with a χ² band and the heights and periods that its moments give."
    ),
    takes=("run", "repeats"),
    parameters=Parameters,
    function=spectrum,
    position=50,
)
