"""A result from a simulated force history, reduced as the experiment's own force was."""

from dataclasses import dataclass, field

import numpy as np

from archive.result_steps import Input
from archive.result_units import scale_of
from formats.findings import Finding, RefusalError, error, warning
from formats.reading import read
from formats.selection import select
from formats.units import convert, display
from formats.validation import suggestion
from reporting import display as shown
from reporting.reduction.campaign import Reduction
from reporting.reduction.chain import Chain
from reporting.reduction.results import Point
from reporting.reduction.signals import RunSignals
from reporting.series import Series
from reporting.targets import Comparison
from reporting.validation.cases import naming
from reporting.validation.parameters import ValidationParameters
from tankstats.errors import MethodError
from tankstats.series import present_in_time, require_rising
from tankstats.uncertainty.estimate import Array, Estimate
from tankstats.uncertainty.single_run import take

_UNSETTLED = 0.01
"""By what share the means of a window's halves may differ unremarked."""


@dataclass(frozen=True)
class Taken:
    """What a force file gave. The fields are keys of JSON."""

    file: str
    channel: str
    window: tuple[float, float]
    statistic: str
    value: float
    units: str | None
    input: str | None
    """The input of the equation that it stood for; None where it is the result itself."""


@dataclass
class Forces:
    target: Comparison
    parameters: ValidationParameters
    reduction: Reduction
    findings: list[Finding] = field(default_factory=list)
    _series: dict[str, Series] = field(default_factory=dict)

    def results_of(self, file: str) -> list[str]:
        """The results that this file can give."""
        series, chains = self._read(file), self.reduction.chains
        names = [name for name, chain in chains.items() if self._inputs(chain, series)]
        if not names and self.parameters.result and self._is_like(series, self.parameters.result):
            return [self.parameters.result]
        if not names:
            unit = display(series.units) or "a pure number"
            wanted = f'no input "{self.parameters.input}"' if self.parameters.input else "no input"
            message = (
                f"{series.name} is {unit}, and {', '.join(chains)} has {wanted} from a channel in "
                "such units. Choose another channel, or name a result that it can be converted to."
            )
            raise RefusalError(error("bad-units", message, file=file))
        return names

    def result(self, file: str, name: str, point: Point) -> tuple[float, Taken]:
        """The equation's other inputs keep the values that they had in the experiment."""
        series, chain = self._read(file), self.reduction.chains[name]
        inputs = self._inputs(chain, series)
        if len(inputs) > 1:
            message = f"In {name}, it could stand for {' or '.join(inputs)}. Name one as the input."
            raise RefusalError(error("ambiguous", message, file=file))
        label, given = next(iter(inputs.items()), (None, None))
        taken = self._take(file, series, point, given, label)
        if label is None or given is None:
            return convert(taken.value, str(series.units), chain.result.scale.units), taken
        values = {row.name: row.value for row in point.inputs}
        values[label] = convert(taken.value, str(series.units), given.scale.units)
        scales = {each: source.scale for source, each in chain.labels.items()}
        in_si = {k: np.asarray(s.factor * values[k] + s.offset) for k, s in scales.items()}
        return chain.result.scale.from_si(float(chain.evaluate(in_si))), taken

    def _is_like(self, series: Series, result: str) -> bool:
        dimension = self.reduction.chains[result].result.scale.dimension
        return not self.parameters.input and scale_of(str(series.units)).dimension == dimension

    def _inputs(self, chain: Chain, series: Series) -> dict[str, Input]:
        """A coefficient is no measured input, whatever angles and ratios an equation has."""
        dimension = scale_of(str(series.units)).dimension
        return {
            label: given
            for given, label in chain.labels.items()
            if given.spec.channel and given.scale.dimension == dimension
            if (label == self.parameters.input if self.parameters.input else series.units != "1")
        }

    def _read(self, file: str) -> Series:
        if file not in self._series:
            with naming(file):
                self._series[file] = self._windowed(file)
        return self._series[file]

    def _windowed(self, file: str) -> Series:
        recording = read(self.target.files[file], self.target.hints)
        if self.parameters.channel is None:
            names = [channel.name for channel in recording.channels]
            raise RefusalError(error("no-channel", f"Name a channel. {suggestion('', names)}"))
        whole = Series(*recording.find(self.parameters.channel))
        if whole.units is None:
            message = f"The units of {whole.name} are not known. State them."
            raise RefusalError(error("no-units", message, setting="units"))
        self.findings += [f.model_copy(update={"file": file}) for f in recording.findings]
        first, last = np.nanmin(whole.seconds), np.nanmax(whole.seconds)
        window = self.parameters.window or (float(first + last) / 2, float(last))
        return Series(*select(recording, [whole.channel.name], window).find(whole.channel.name))

    def _take(
        self, file: str, series: Series, point: Point, given: Input | None, label: str | None
    ) -> Taken:
        statistic = given.spec.statistic if given else "mean"
        run = RunSignals(self.reduction.runs[point.runs[0].run], self.reduction.runs)
        try:
            frequency = run.frequency(given.spec.period if given else None)
            seconds, values = _evenly(series)
            values = values * self.parameters.multiplier
            value = float(take(statistic, seconds, Estimate(values), frequency).value)
        except MethodError as fault:
            raise RefusalError(error("no-answer", str(fault), file=file)) from None
        early, late = (float(half.mean()) for half in np.array_split(values, 2))
        if statistic == "mean" and not frequency and abs(late - early) > _UNSETTLED * abs(value):
            message = (
                f"The mean of {series.name} goes from {shown.quantity(early, series.units)} to "
                f"{shown.quantity(late, series.units)} between the halves of the window. If it has "
                "not settled, U_SN should allow for that."
            )
            self.findings.append(warning("unsettled", message, file=file))
        window = (float(seconds[0]), float(seconds[-1]))
        return Taken(file, series.name, window, statistic, value, series.units, label)


def _evenly(series: Series) -> tuple[Array, Array]:
    """A solver shortens its steps where the flow is violent, which would weight those times."""
    if not np.isfinite(series.values).all():
        raise MethodError(f"{series.name} is not finite throughout the window. Choose another.")
    seconds, values = present_in_time(series.seconds, series.values, 2, "a simulated force")
    require_rising(seconds)
    even = np.linspace(seconds[0], seconds[-1], seconds.size)
    return even, np.interp(even, seconds, values)
