"""A result in one run: evaluated once, for each sample, or for each cycle."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np

from archive.result_steps import Input, Step
from reporting.reduction.chain import Chain
from reporting.reduction.signals import RunSignals
from tankstats.errors import MethodError
from tankstats.series import require_rising
from tankstats.uncertainty.estimate import Array, Estimate
from tankstats.uncertainty.propagation import propagate
from tankstats.uncertainty.single_run import (
    Noise,
    cycle_edges,
    noise_of,
    noise_of_cycles,
    take,
    take_per_cycle,
)


@dataclass(frozen=True)
class RunResult:
    run: str
    estimate: Estimate
    """In SI."""
    inputs: Mapping[str, Estimate]
    """By label, in SI; the mean, of one that enters by the sample or by the cycle."""
    tared: frozenset[str]
    without_noise: tuple[str, ...]
    """Of a run with no repeat: the quantities whose random part its record cannot show."""


def reduce_run(chain: Chain, signals: RunSignals) -> RunResult:
    reduction = _Reduction(chain, signals)
    for step in chain.steps:
        reduction.evaluate(step)
    return RunResult(
        signals.run.name,
        reduction.means[chain.result.name],
        reduction.inputs,
        frozenset(label for given, label in chain.labels.items() if signals.is_tared(given)),
        tuple(dict.fromkeys(reduction.without_noise)),
    )


@dataclass
class _Reduction:
    chain: Chain
    signals: RunSignals
    means: dict[str, Estimate] = field(default_factory=dict)
    histories: dict[tuple[str, str | None], dict[str, Estimate]] = field(default_factory=dict)
    """Results before averaging, for those that use them and are evaluated in the same way."""
    inputs: dict[str, Estimate] = field(default_factory=dict)
    without_noise: list[str] = field(default_factory=list)

    def evaluate(self, step: Step) -> None:
        per = step.spec.per
        alike = self.histories.setdefault((per, step.spec.period if per == "cycle" else None), {})
        own = {name: self._input(step, given) for name, given in step.inputs.items()}
        for name, given in step.inputs.items():
            self.inputs[self.chain.labels[given]] = own[name].averaged()
        alike[step.name] = history = propagate(step.equation, self.means | alike | own)
        self.means[step.name] = self._mean(step, history) if history.value.ndim else history

    def _input(self, step: Step, given: Input) -> Estimate:
        if given.spec.channel:
            return self.chain.in_si(given, self._measured(step, given))
        if given.spec.condition:
            number, _ = self.signals.condition(given.spec.condition, given.scale.units)
            return self.chain.in_si(given, Estimate(np.asarray(number)))
        return self.chain.stated(given)

    def _measured(self, step: Step, given: Input) -> Estimate:
        signal, statistic = self.signals.signal(given), given.spec.statistic
        if _is_by_sample(step, given):
            return signal.samples.at(np.searchsorted(signal.seconds, self._clock))
        if step.spec.per == "cycle":
            return take_per_cycle(statistic, signal.seconds, signal.samples, self._edges(step))
        frequency = self.signals.frequency(given.spec.period or step.spec.period)
        taken = take(statistic, signal.seconds, signal.samples, frequency)
        if statistic == "amplitude" and frequency:
            self.signals.check_period(given, frequency)
        if not self.signals.is_alone:
            return taken
        noise = noise_of(statistic, signal.seconds, signal.samples.value, frequency)
        return self._with_noise(taken, noise, f"the {statistic} of {given.spec.channel}")

    def _mean(self, step: Step, history: Estimate) -> Estimate:
        mean, values = history.averaged(), history.value
        frequency = self.signals.frequency(step.spec.period)
        if step.spec.per == "sample":
            value = take("mean", self._clock, Estimate(values), frequency).value
            mean = Estimate(value, mean.errors, mean.sensitivities)
        if not self.signals.is_alone:
            return mean
        if step.spec.per == "cycle":
            return self._with_noise(mean, noise_of_cycles(values), step.name)
        return self._with_noise(mean, noise_of("mean", self._clock, values, frequency), step.name)

    def _with_noise(self, estimate: Estimate, noise: Noise | None, what: str) -> Estimate:
        if noise is None:
            self.without_noise.append(what)
        return estimate.plus([noise] if noise else [])

    @cached_property
    def _clock(self) -> Array:
        """The times at which every input that enters by the sample has one."""
        clocks = [
            self.signals.signal(given).seconds
            for step in self.chain.steps
            for given in step.inputs.values()
            if _is_by_sample(step, given)
        ]
        common = reduce(np.intersect1d, clocks)
        if any(np.any(np.diff(clock) <= 0) for clock in clocks):
            raise MethodError("per: sample needs times that rise. Correct the time column.")
        if common.size < max(clock.size for clock in clocks) / 2:
            raise MethodError(
                "per: sample needs channels that were sampled at the same times, and these were "
                "not. Use per: cycle or per: run."
            )
        return common

    def _edges(self, step: Step) -> Array:
        clocks = [
            self.signals.signal(given).seconds
            for other in self.chain.steps
            for given in other.inputs.values()
            if other.spec.per == "cycle" and given.spec.channel
        ]
        for clock in clocks:
            require_rising(clock)
        return cycle_edges(clocks, 1 / (self.signals.frequency(step.spec.period) or 1))


def _is_by_sample(step: Step, given: Input) -> bool:
    return step.spec.per == "sample" and bool(given.spec.channel) and given.spec.statistic == "mean"
