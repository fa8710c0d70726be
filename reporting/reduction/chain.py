"""One result with all that it rests on: the results that it uses, and their inputs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from archive.result_steps import Input, Step
from formats.result_spec import SourceSpec, split_amount
from tankstats.equations.evaluation import evaluate
from tankstats.uncertainty.estimate import TYPE_B, Array, Estimate, Kind, Source, one_part
from tankstats.uncertainty.propagation import Correlation, correlate, propagate
from tankstats.uncertainty.repeats import errors_of_mean


@dataclass(frozen=True)
class Chain:
    steps: tuple[Step, ...]
    """Each comes after those that it uses; the result itself is the last."""
    kind_of_readings: Kind
    """Readings are the precision of a stand-alone budget. In a campaign no repeat renews them."""

    @classmethod
    def of(cls, name: str, steps: Mapping[str, Step], kind_of_readings: Kind) -> Self:
        needed = {name}
        for step in reversed(list(steps.values())):
            if step.name in needed:
                needed |= set(step.equation.names) - set(step.inputs)
        return cls(tuple(step for step in steps.values() if step.name in needed), kind_of_readings)

    @property
    def result(self) -> Step:
        return self.steps[-1]

    @cached_property
    def labels(self) -> dict[Input, str]:
        """An input goes by its name, unless the name has two meanings: then by result.name."""
        labels: dict[Input, str] = {}
        for step in reversed(self.steps):
            for name, given in step.inputs.items():
                labels.setdefault(given, f"{step.name}.{name}" if name in labels.values() else name)
        return labels

    def long_name(self, given: Input) -> str | None:
        """From whichever result describes it."""
        alike = (step.inputs.get(given.name) for step in self.steps)
        return next((e.long_name for e in alike if e == given and e and e.long_name), None)

    def stated(self, given: Input) -> Estimate:
        """An input that is a value or readings, in SI."""
        readings = given.spec.readings
        if readings is None:
            return self.in_si(given, Estimate(np.asarray(given.spec.value, dtype=float)))
        names = ", ".join(self._together.get(given, [self.labels[given]]))
        source = Source(
            f"readings {names}",
            f"{names}: scatter of the readings",
            self.kind_of_readings,
            evaluation="A",
            dof=len(readings) - 1,
            basis=f"{len(readings)} readings",
        )
        mean = np.asarray(np.mean(readings))
        return self.in_si(given, Estimate(mean, {source: errors_of_mean(readings)}))

    def in_si(self, given: Input, measured: Estimate) -> Estimate:
        """`measured`, which is in the input's units, in SI and with the errors that are stated."""
        whole = measured.plus(self._stated_errors(given, measured.value))
        converted = whole.scaled(given.scale.factor, given.scale.offset)
        return Estimate(converted.value, converted.errors, {self.labels[given]: np.ones(())})

    def propagate(self, inputs: Mapping[str, Estimate]) -> Estimate:
        """The result in SI, from the inputs by label."""
        results: dict[str, Estimate] = {}
        for step in self.steps:
            own = {name: inputs[self.labels[given]] for name, given in step.inputs.items()}
            results[step.name] = propagate(step.equation, results | own)
        return results[self.result.name]

    def evaluate(self, inputs: Mapping[str, Array]) -> Array:
        """The value alone, in SI."""
        results: dict[str, Array] = {}
        for step in self.steps:
            own = {name: inputs[self.labels[given]] for name, given in step.inputs.items()}
            results[step.name] = evaluate(step.equation, results | own)
        return results[self.result.name]

    def correlations(self, inputs: Mapping[str, Estimate]) -> list[Correlation]:
        """Between stated sources. Where two results give one pair, the later one holds."""
        pairs = {
            frozenset(self.labels[step.inputs[name]] for name in (first, second)): coefficient
            for step in self.steps
            for first, second, coefficient in step.spec.correlations
            if first in step.inputs and second in step.inputs
        }
        found = []
        for pair, coefficient in pairs.items():
            one, other = (inputs[label].only(_is_stated) for label in sorted(pair))
            found += correlate(one, other, coefficient)
        return found

    @cached_property
    def _together(self) -> dict[Input, list[str]]:
        """For each input that is named as simultaneous, the labels of its whole group."""
        groups: dict[Input, set[Input]] = {}
        for step in self.steps:
            named = [step.inputs[name] for name in step.spec.simultaneous if name in step.inputs]
            group = {member for given in named for member in groups.get(given, {given})}
            groups |= dict.fromkeys(group, group)
        return {given: sorted(self.labels[m] for m in group) for given, group in groups.items()}

    def _stated_errors(self, given: Input, value: Array) -> Iterator[tuple[Source, Array]]:
        for number, spec in enumerate(given.spec.uncertainty, start=1):
            size, amount = spec.size
            width, is_percentage = split_amount(amount)
            error = (value * width / 100 if is_percentage else width) / TYPE_B[size][0]
            yield self._source(given, spec, number), one_part(error)

    def _source(self, given: Input, spec: SourceSpec, number: int) -> Source:
        key = f"stated {self.labels[given]} {number}"
        acts_on = [self.labels[given]]
        if spec.shared:
            key = f"stated as shared {spec.shared}"
            acts_on = [
                label
                for other, label in self.labels.items()
                if any(source.shared == spec.shared for source in other.spec.uncertainty)
            ]
        unnamed = spec.kind + (f" {number}" if len(given.spec.uncertainty) > 1 else "")
        return Source(
            key,
            f"{', '.join(acts_on)}: {spec.name or spec.shared or unnamed}",
            spec.kind,
            evaluation="A" if spec.kind == "precision" and spec.dof else "B",
            dof=spec.dof or math.inf,
            distribution=TYPE_B[spec.size[0]][1],
            basis=spec.source,
        )


def _is_stated(source: Source) -> bool:
    return source.key.startswith("stated ")
