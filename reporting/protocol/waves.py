"""The checks on waves: how finely they were sampled, how many there were, and how high."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from archive.result_units import scale_of
from formats.findings import RefusalError
from formats.recording import Channel
from formats.units import UnitError
from reporting.protocol.check import Evidence, Verdict
from reporting.reduction.signals import RunSignals
from reporting.targets import RunTarget
from tankstats.equations.dimension import LENGTH
from tankstats.errors import MethodError
from tankstats.periodicity import detect_frequency
from tankstats.waves import find_waves

FEWEST_SAMPLES = 20
WAVES_FOR_MEANS = 200
WAVES_FOR_EXTREMES = 500
SURVIVAL_RATIOS = (1.8, 2.0)

_STANDARD_NAME = re.compile(r"(water|sea)_surface_(height|elevation)")
_ELEVATION = re.compile(r"(?i)elevation|wave.?(probe|gauge)|^(wave|wp|wg|eta|zeta)[ _]?\d*$")
_PERIOD = re.compile(r"(?i)wave.?period")
_IN_WAVES = re.compile(r"(?i)wave|sea.?state|seakeeping")
_SURVIVAL = re.compile(r"(?i)surviv|extreme")


@dataclass(frozen=True)
class Sea:
    """The waves of one run, at its first probe."""

    run: str
    samples_per_wave: float
    count: int
    highest_over_hm0: float
    is_irregular: bool
    is_survival: bool


def seas(evidence: Evidence) -> list[Sea]:
    return [sea for run in evidence.used_runs for sea in _sea(evidence, run)]


def _sea(evidence: Evidence, run: RunTarget) -> Iterator[Sea]:
    """Nothing for a run with no probe, or with no whole wave in its window."""
    probes = [channel for channel in run.recording.channels if _is_a_probe(channel)]
    with suppress(MethodError, RefusalError, UnitError):
        for probe in sorted(probes, key=lambda channel: not channel.standard_name)[:1]:
            series, process = run.series(probe.name), run.facts.process or ""
            waves = find_waves(series.seconds, series.values)
            period = next(filter(_PERIOD.fullmatch, run.facts.conditions), None)
            frequency, rate = RunSignals(run, {}).frequency(period), series.timing.rate
            is_regular = re.search(r"(?i)\bregular", process) or (
                "irregular" not in process.lower()
                and detect_frequency(series.seconds, series.values)
            )
            yield Sea(
                run.name,
                rate / frequency if rate and frequency else waves.samples_per_wave,
                waves.count,
                float(waves.heights.max() / (4 * np.nanstd(series.values))),
                not is_regular,
                bool(_SURVIVAL.search(f"{evidence.description.objective} {process}")),
            )


def _is_a_probe(channel: Channel) -> bool:
    names = (channel.original_name, channel.long_name or "")
    if not (
        _STANDARD_NAME.match(channel.standard_name or "") or any(map(_ELEVATION.search, names))
    ):
        return False
    try:
        return scale_of(channel.units or "1").dimension == LENGTH
    except UnitError:
        return False


def _without_a_record(evidence: Evidence) -> Verdict:
    words = (" ".join([r.facts.process or "", *r.facts.conditions]) for r in evidence.used_runs)
    if any(map(_IN_WAVES.search, words)):
        return Verdict("not known", "No channel is named as a wave elevation.")
    return Verdict("not applicable", "The runs have no waves.")


def samples_per_wave(evidence: Evidence, found: list[Sea]) -> Verdict:
    if not found:
        return _without_a_record(evidence)
    worst = min(found, key=lambda sea: sea.samples_per_wave)
    fewest = round(worst.samples_per_wave, 1)
    finding = f"The fewest is {fewest:g} a wave, in run {worst.run}."
    return Verdict("met" if fewest >= FEWEST_SAMPLES else "not met", finding, fewest)


def wave_count(evidence: Evidence, found: list[Sea]) -> Verdict:
    if not found:
        return _without_a_record(evidence)
    if not (irregular := [sea for sea in found if sea.is_irregular]):
        return Verdict("not applicable", "The waves are regular.")
    inputs = (i for result in evidence.description.results.values() for i in result.inputs.values())
    takes_extremes = any(given.statistic in ("min", "max") for given in inputs)

    def needed(sea: Sea) -> int:
        return WAVES_FOR_EXTREMES if takes_extremes or sea.is_survival else WAVES_FOR_MEANS

    worst = min(irregular, key=lambda sea: sea.count / needed(sea))
    finding = f"Run {worst.run} has {worst.count} waves, and needs {needed(worst)}."
    return Verdict("met" if worst.count >= needed(worst) else "not met", finding, worst.count)


def survival_height(evidence: Evidence, found: list[Sea]) -> Verdict:
    processes = [run.facts.process or "" for run in evidence.used_runs]
    if not _SURVIVAL.search(" ".join([evidence.description.objective or "", *processes])):
        return Verdict("not applicable", "This is not a survival test.")
    if not found:
        return _without_a_record(evidence)
    if not (storms := [sea for sea in found if sea.is_survival and sea.is_irregular]):
        return Verdict("not applicable", "The survival runs have no irregular waves.")
    low, high = SURVIVAL_RATIOS
    worst = max(storms, key=lambda sea: abs(sea.highest_over_hm0 - (low + high) / 2))
    ratio = worst.highest_over_hm0
    finding = f"At worst {ratio:.2f}, in run {worst.run}."
    return Verdict("met" if low <= round(ratio, 2) <= high else "not met", finding, ratio)
