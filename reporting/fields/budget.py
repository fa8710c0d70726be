"""The uncertainty of a plane: systematic from uniform flow, and random from repeats (Han)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from reporting.fields.run import FieldRun, is_uniform
from reporting.fields.subject import Subject
from tankstats.errors import MethodError
from tankstats.fields.ensemble import ensemble
from tankstats.fields.uncertainty import OverRuns, Representative, expanded, uniform_flow_errors
from tankstats.series import Floats


@dataclass(frozen=True)
class PlaneBudget:
    """Maps over (quantity, row, column), as shares of the carriage speed or of its square."""

    subject: Subject
    """The repeats; the uniform-flow runs where there are no others."""
    uniform: tuple[FieldRun, ...]
    repeats: OverRuns
    systematic: Floats | None
    scale_factor: float | None

    @classmethod
    def of(cls, whole: Subject, named: Sequence[str], speed_uncertainty: float = 0) -> Self:
        """`speed_uncertainty` is the carriage speed's relative standard uncertainty."""
        marks = _uniform(whole.runs, named)
        uniform = tuple(run for run, so in zip(whole.runs, marks, strict=True) if so)
        others = tuple(run for run, so in zip(whole.runs, marks, strict=True) if not so)
        subject = replace(whole, runs=others or uniform)
        subject.require_one_position()
        repeats = _over_runs(subject)
        if not uniform:
            return cls(subject, uniform, repeats, None, None)
        components = len(whole.plane.components)
        reference = _over_runs(replace(whole, runs=uniform)) if others else repeats
        errors, factor = uniform_flow_errors(reference.mean, components)
        systematic = np.hypot(errors, whole.powers * speed_uncertainty * repeats.mean)
        return cls(subject, uniform, repeats, systematic, factor * whole.parameters.scale_factor)

    @property
    def has_random(self) -> bool:
        return len(self.subject.runs) > 1

    def filter_warnings(self) -> Iterator[str]:
        """Those of the runs in uniform flow, which are often the shorter."""
        if self.uniform:
            yield from replace(self.subject, runs=self.uniform).filter_warnings()

    def expanded(self, *, of_mean: bool) -> Floats:
        """A part that was not measured is left out."""
        random = self.repeats.of_mean if of_mean else self.repeats.deviation
        systematic = 0 if self.systematic is None else self.systematic
        return expanded(systematic, random if self.has_random else 0)

    def representative(self, index: int) -> dict[str, float]:
        """Of one quantity over the plane, in percent; NaN for what was not measured."""
        absent = np.full(1, np.nan)
        systematic = Representative.of(
            100 * (absent if self.systematic is None else self.systematic[index])
        )
        random, of_mean = (
            Representative.of(100 * each[index]).value
            for each in (self.repeats.deviation, self.repeats.of_mean)
        )
        single, mean = (
            float(expanded(*np.nan_to_num([systematic.value, part]))) for part in (random, of_mean)
        )
        values = self.repeats.mean[index][np.isfinite(self.repeats.mean[index])]
        extent = 100 * float(np.ptp(values)) if values.size else math.nan
        return {
            "systematic_mean": systematic.mean,
            "systematic_deviation": systematic.deviation,
            "systematic": systematic.value,
            "random": random,
            "random_of_mean": of_mean,
            "expanded": single,
            "expanded_of_mean": mean,
            "dynamic_range": extent,
            "expanded_of_range": 100 * single / (extent or math.nan),
            "expanded_of_mean_of_range": 100 * mean / (extent or math.nan),
        }


def _uniform(runs: Sequence[FieldRun], named: Sequence[str]) -> list[bool]:
    """The named runs; by default those that say so."""

    def names(run: FieldRun) -> set[str]:
        return {run.target.name, run.target.label.rpartition("/")[2]}

    given = {name.rstrip("/").rpartition("/")[2] for name in named}
    if unknown := given - {name for run in runs for name in names(run)}:
        raise MethodError(
            f"{', '.join(sorted(unknown))} is named as uniform flow, but is not among the runs. "
            "Name it with the others too."
        )
    return [bool(names(run) & given) if named else is_uniform(run.target.facts) for run in runs]


def _over_runs(subject: Subject) -> OverRuns:
    """The runs are filtered together, since a short one hides its outliers, and averaged apart."""
    least = (replace(subject, runs=(run,)).least for run in subject.runs)
    pairs = zip(subject.frames(), least, strict=True)
    found = OverRuns.of([ensemble([run]).statistics(count).quantities for run, count in pairs])
    if not np.isfinite(found.mean).any():
        raise MethodError("No node has enough valid vectors. Loosen the filters, or min_valid.")
    return found
