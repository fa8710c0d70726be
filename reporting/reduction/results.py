"""A campaign's results as they are reported. The fields of these classes are the keys of JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from formats.facts import Condition
from formats.start import instant, precision
from reporting.reduction.campaign import Reduction
from reporting.reduction.chain import Chain
from reporting.reduction.conditions import Level, describe
from reporting.reduction.full_scale import MODEL_SCALE, Scaling
from reporting.reduction.one_run import RunResult
from reporting.reduction.repeats import Pooled, combine
from reporting.reduction.reported import Evaluated, Heading, Reported
from reporting.reduction.simulation import report_in_full
from reporting.targets import RunTarget
from tankstats.drift import Drift, find_drift
from tankstats.outliers import FEWEST_VALUES, grubbs
from tankstats.uncertainty.repeats import mean_of, pooled_deviation


@dataclass(frozen=True)
class RunValue:
    run: str
    order: int | None
    """Its place in time among the campaign's runs; None where their starts do not show it."""
    value: float
    inputs: Mapping[str, float]
    """Those that come from the run, in their own units and at model scale."""
    outlier: bool | None
    """By Grubbs's test at 5 %; None where the repeats are too few to test."""


@dataclass(frozen=True, kw_only=True)
class Point(Reported):
    """A result at one condition."""

    number: int
    """Of the condition, from 1. It is the same in every result."""
    condition: Mapping[str, Level]
    label: str
    random_part: str
    """Where it came from."""
    is_complete: bool
    """False where a single run leaves some of the random part unknown."""
    runs: tuple[RunValue, ...]


@dataclass(frozen=True)
class Result(Heading):
    conditions: tuple[Point, ...]
    pooled_deviation: float | None
    pooled_dof: int
    drift: Drift | None

    @property
    def least_certain(self) -> Point:
        return max(self.conditions, key=lambda point: (point.U_percent or 0, point.U))


@dataclass(frozen=True)
class Reporter:
    reduction: Reduction
    confidence: float = 0.95
    trials: int = 0
    pools: bool = False
    """A condition with one run takes its random part from the others' repeats."""
    scaling: Scaling = MODEL_SCALE

    def results(self) -> dict[str, Result]:
        """Those that some run gives."""
        order = _run_order(self.reduction.runs)
        found = (self._result(chain, order) for chain in self.reduction.chains.values())
        return {result.name: result for result in found if result.conditions}

    def _result(self, chain: Chain, order: Mapping[str, int]) -> Result:
        step, count = chain.result, len(self.reduction.grouping.groups)
        groups = {index: self.reduction.found[step.name, index] for index in range(count)}
        pooled = pooled_deviation([float(r.estimate.value) for r in g] for g in groups.values())
        points = tuple(
            self._point(chain, index, runs, pooled if self.pools else None, order)
            for index, runs in groups.items()
            if runs
        )
        magnification = self.scaling.factor(step.scale.dimension)
        per_si = magnification / step.scale.factor
        return Result(
            **vars(Heading.of(step, magnification)),
            conditions=points,
            pooled_deviation=pooled[0] * per_si if pooled else None,
            pooled_dof=pooled[1] if pooled else 0,
            drift=_drift(points) if order and points else None,
        )

    def _point(
        self,
        chain: Chain,
        index: int,
        runs: Sequence[RunResult],
        pooled: Pooled | None,
        order: Mapping[str, int],
    ) -> Point:
        estimate, random_part = combine(runs, pooled)
        inputs = {
            label: mean_of([run.inputs[label] for run in runs]).only(estimate.errors.__contains__)
            for label in chain.labels.values()
        }
        magnification = self.scaling.factor(chain.result.scale.dimension)
        tared = frozenset().union(*(run.tared for run in runs))
        evaluated = Evaluated(chain, estimate, inputs, len(runs), magnification, tared)
        levels = self.reduction.grouping.groups[index].levels
        scaled: dict[str, Condition] = {k: self.scaling.condition(v) for k, v in levels.items()}
        return Point(
            **vars(report_in_full(evaluated, self.confidence, self.trials)),
            number=index + 1,
            condition={name: level.value for name, level in scaled.items()},
            label=describe(scaled),
            random_part=random_part,
            is_complete=bool(pooled) or not runs[0].without_noise,
            runs=_run_values(evaluated, runs, order),
        )


def _run_values(
    evaluated: Evaluated, runs: Sequence[RunResult], order: Mapping[str, int]
) -> tuple[RunValue, ...]:
    values = [evaluated.scale.from_si(float(run.estimate.value)) for run in runs]
    flagged = grubbs(values).flagged if len(runs) >= FEWEST_VALUES else None
    varying = {label: g for g, label in evaluated.chain.labels.items() if g.spec.varies_by_run}
    return tuple(
        RunValue(
            run.run,
            order.get(run.run),
            value,
            {k: given.scale.from_si(float(run.inputs[k].value)) for k, given in varying.items()},
            None if flagged is None else index in flagged,
        )
        for index, (run, value) in enumerate(zip(runs, values, strict=True))
    )


def _run_order(runs: Mapping[str, RunTarget]) -> dict[str, int]:
    """Empty unless every run has a time of day, and they are not all the same."""
    starts = {name: run.facts.start or "" for name, run in runs.items()}
    if len(set(starts.values())) < 2 or any(
        not s or precision(s) != "time" for s in starts.values()
    ):
        return {}
    ordered = sorted(starts, key=lambda name: instant(starts[name], None))
    return {name: place for place, name in enumerate(ordered, start=1)}


def _drift(points: Sequence[Point]) -> Drift | None:
    runs = [run for point in points for run in point.runs]
    design = np.repeat(np.eye(len(points)), [point.repeats for point in points], axis=0)
    return find_drift([run.value for run in runs], design, [run.order or 0 for run in runs])
