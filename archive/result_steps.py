"""Results as described, turned into equations whose names and units are known to fit."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from archive.result_units import Scale, scale_of, seconds_per_cycle
from formats.facts import UNKNOWN
from formats.findings import Finding, error
from formats.plan import level_value
from formats.result_spec import InputSpec, ResultSpec
from formats.units import UnitError, convert, display
from formats.validation import suggestion
from tankstats.equations.dimension import TEMPERATURE
from tankstats.equations.parser import parse
from tankstats.equations.tree import Equation, EquationError
from tankstats.equations.unit_check import Kind, in_words, kind_of
from tankstats.errors import MethodError

Units = Mapping[str, str | None]
"""The UDUNITS string of each channel, or of each condition, by name."""


@dataclass(frozen=True)
class Input:
    name: str
    spec: InputSpec
    """Without its long name, since a description does not make it another quantity."""
    scale: Scale
    long_name: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Step:
    """One result, ready to evaluate."""

    name: str
    spec: ResultSpec
    equation: Equation
    inputs: Mapping[str, Input]
    """Those that the equation uses. Its other names are results."""
    scale: Scale


@dataclass
class Compiler:
    """Gathers every fault. A result that has one, or whose units are not known yet, is no step."""

    results: Mapping[str, ResultSpec]
    channels: Units | None
    conditions: Units | None
    steps: dict[str, Step] = field(default_factory=dict)
    """Each comes after those that it uses."""
    uses: dict[str, list[str]] = field(default_factory=dict)
    """For each equation that can be read, the results that it names."""
    equations: dict[str, Equation] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def compile(self) -> None:
        for name in self.results:
            with self._at(name, "equation"):
                self._read(name)
        for name in self._in_order():
            self._compile(name)

    def _read(self, name: str) -> None:
        spec = self.results[name]
        equation = parse(spec.equation)
        known = [*spec.inputs, *(other for other in self.results if other != name)]
        for used, span in equation.names.items():
            if used not in known:
                reason = f'"{used}" is neither an input nor another result.'
                raise EquationError(f"{reason} {suggestion(used, known)}", equation.text, span)
        self.equations[name] = equation
        self.uses[name] = [used for used in equation.names if used not in spec.inputs]

    def _in_order(self) -> list[str]:
        try:
            return [n for n in TopologicalSorter(self.uses).static_order() if n in self.equations]
        except CycleError as fault:
            circle = fault.args[1][::-1]
            message = f"Results use one another in a circle: {' → '.join(circle)}. Break it."
            self.findings.append(error("bad-equation", message, place=_key(circle[0], "equation")))
            return []

    def _compile(self, name: str) -> None:
        spec, equation = self.results[name], self.equations[name]
        with self._at(name, "period"):
            self._check_period(spec.period)
        inputs = {s: found for s in spec.inputs if (found := self._input(name, s))}
        scales = {used: self.steps[used].scale for used in self.uses[name] if used in self.steps}
        scales |= {symbol: found.scale for symbol, found in inputs.items()}
        kind = None
        with self._at(name, "equation"):
            kinds = {used: scales[used].kind if used in scales else None for used in equation.names}
            kind = kind_of(equation, kinds)
        with self._at(name, "units"):
            scale = _result_scale(spec.units, kind, scales)
            if scale and not equation.has_pi:
                _check_turns(scale, [scales[used] for used in equation.names if used in scales])
            if scale and set(equation.names) <= set(scales):
                used = {s: found for s, found in inputs.items() if s in equation.names}
                self.steps[name] = Step(name, spec, equation, used, scale)

    def _input(self, result: str, symbol: str) -> Input | None:
        spec = self.results[result].inputs[symbol]
        with self._at(result, "inputs", symbol, "period"):
            self._check_period(spec.period)
        with self._at(result, "inputs", symbol):
            if (units := self._units(spec)) is not None:
                scale = scale_of(units)
                is_level = spec.statistic in ("mean", "min", "max") and not spec.tare
                bare = spec.model_copy(update={"long_name": None})
                return Input(
                    symbol, bare, scale if is_level else scale.of_differences, spec.long_name
                )
        return None

    def _units(self, spec: InputSpec) -> str | None:
        if not spec.varies_by_run:
            return spec.units or "1"
        what, known = ("channel", self.channels) if spec.channel else ("condition", self.conditions)
        if known is None:
            return spec.units
        name = spec.channel or spec.condition or ""
        recorded = _look_up(what, name, known)
        if recorded not in (None, UNKNOWN) and spec.units:
            convert(1.0, recorded or "1", spec.units)
        elif spec.channel and recorded in (None, UNKNOWN) and not spec.units:
            raise UnitError(f'The unit of channel "{name}" is unknown. Give this input units.')
        return spec.units or recorded or "1"

    def _check_period(self, period: str | None) -> None:
        if period and isinstance(level_value(period), str) and self.conditions is not None:
            seconds_per_cycle(1.0, _look_up("condition", period, self.conditions))

    @contextmanager
    def _at(self, *path: str) -> Iterator[None]:
        try:
            yield
        except UnitError as fault:
            self.findings.append(error("bad-units", str(fault), place=_key(*path)))
        except MethodError as fault:
            code = "bad-equation" if isinstance(fault, EquationError) else "unknown-name"
            self.findings.append(error(code, str(fault), place=_key(*path)))


def _key(*path: str) -> str:
    return ".".join(("results", *path))


def _look_up(what: str, name: str, known: Units) -> str | None:
    if name not in known:
        raise MethodError(f'No run has a {what} "{name}". {suggestion(name, known)}')
    return known[name]


def _result_scale(units: str | None, kind: Kind | None, used: Mapping[str, Scale]) -> Scale | None:
    stated = scale_of(units) if units else None
    if kind is None:
        return None
    if stated is None:
        return _natural_scale(kind)
    if stated.dimension != kind.dimension:
        raise UnitError(
            f"The equation gives a result that is {in_words(kind.dimension)}, which cannot be "
            f"stated in {display(stated.units) or '1'}. Check the equation and its inputs' units."
        )
    if kind.zero_points or not stated.offset:
        return stated
    if any(scale.units == "K" for scale in used.values()):
        raise UnitError("From inputs in K, this can be a temperature or a difference. Write K.")
    return stated.of_differences


def _check_turns(result: Scale, used: Iterable[Scale]) -> None:
    """Both are 1/s in SI, so their dimension cannot tell turns from radians."""
    for scale in used:
        if any(
            a.counts_turns and b.is_angular_speed for a, b in ((scale, result), (result, scale))
        ):
            raise UnitError(
                f"{display(scale.units)} and {display(result.units)} differ by 2π. Write 2 * pi in "
                "the equation, or give the input the result's units."
            )


def _natural_scale(kind: Kind) -> Scale:
    if kind.zero_points and kind.dimension == TEMPERATURE:
        return scale_of("degree_Celsius")
    return Scale(str(kind.dimension), kind.dimension)
