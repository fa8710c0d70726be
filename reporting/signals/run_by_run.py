"""An analysis of each of a set of runs, which must be alike enough to compare."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from formats.english import listed
from reporting.outcome import Outcome
from reporting.parameters import ChannelParameters
from reporting.refusing import refusing_in
from reporting.signals.common_unit import in_common_unit
from reporting.targets import Repeats, RunTarget
from tankstats.errors import MethodError

P = TypeVar("P", bound=ChannelParameters)


@dataclass(frozen=True)
class RunByRun:
    values: dict[str, Mapping[str, Any]]
    """Each run's own, under its name."""
    warnings: list[str]

    @property
    def first(self) -> Mapping[str, Any]:
        return next(iter(self.values.values()))

    @property
    def time_units(self) -> str | None:
        return "s" if self.first["has_time"] else None

    def column(self, key: str) -> list[Any]:
        return [values[key] for values in self.values.values()]


def run_by_run(
    repeats: Repeats, parameters: P, of_run: Callable[[RunTarget, P], Outcome]
) -> RunByRun:
    """Only numbers and warnings are kept, so one record at a time is in memory."""
    converted: list[str] = []
    if parameters.channel or all(len(run.recording.channels) == 1 for run in repeats.runs):
        repeats, converted = in_common_unit(repeats, parameters.channel)
    values: dict[str, Mapping[str, Any]] = {}
    warned: dict[str, list[str]] = {}
    for name, run in zip(_names(repeats), repeats.runs, strict=True):
        with refusing_in(run.label):
            outcome = replace(of_run(run, parameters), figures=())
        values[name] = {**outcome.values, "conclusion": outcome.conclusion}
        for warning in outcome.warnings:
            warned.setdefault(warning, []).append(name)
    _require_time_in_all_or_none(values)
    warnings = [f"{listed(names)}: {warning}" for warning, names in warned.items()]
    return RunByRun(values, unlike_repeats(repeats) + converted + warnings)


def _names(repeats: Repeats) -> list[str]:
    uses = Counter(run.name for run in repeats.runs)
    return [
        run.name if uses[run.name] == 1 else f"{run.name} ({number})"
        for number, run in enumerate(repeats.runs, start=1)
    ]


def _require_time_in_all_or_none(values: Mapping[str, Mapping[str, Any]]) -> None:
    (first, own), *others = values.items()
    for name, other in others:
        if other.get("has_time") != own.get("has_time"):
            raise MethodError(f"Only one of {first} and {name} has time. Give the sample rate.")


def differing_conditions(runs: Sequence[RunTarget]) -> list[str]:
    stated = [run.facts.conditions for run in runs]
    names = sorted({name for each in stated for name in each})
    return [name for name in names if len({each.get(name) for each in stated}) > 1]


def unlike_repeats(repeats: Repeats) -> list[str]:
    warnings = []
    if differing := differing_conditions(repeats.runs):
        names = listed(differing)
        warnings.append(f"The runs differ in {names}, so they may not be repeats.")
    return warnings + unfit_runs(repeats)


def unfit_runs(repeats: Repeats) -> list[str]:
    warnings = []
    if len({tuple(run.digests.values()) for run in repeats.runs}) < len(repeats.runs):
        warnings.append("A run is given twice, which makes the runs seem to agree better.")
    return warnings + [
        f"{run.name} is excluded from its campaign's results, but counts here."
        for run in repeats.runs
        if run.facts.exclude
    ]
