"""A channel as an equation sees it: in the window, tared, and with its calibration's errors."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from archive.result_steps import Input
from archive.result_units import seconds_per_cycle
from formats.facts import UNKNOWN
from formats.plan import level_value
from formats.selection import WHOLE, Window
from formats.units import convert
from reporting.reduction.record_doubts import record_doubts, tare_doubts
from reporting.series import Series
from reporting.targets import RunTarget
from tankstats.calibration import curve_errors
from tankstats.equations.dimension import TEMPERATURE
from tankstats.errors import MethodError
from tankstats.periodicity import better_frequency
from tankstats.uncertainty.estimate import Array, Estimate, Source, linear_combination
from tankstats.uncertainty.single_run import noise_of

_EXTRAPOLATION = 0.05
"""How far beyond its points a calibration may be used unremarked, as a share of their range."""


@dataclass(frozen=True)
class Signal:
    seconds: Array
    samples: Estimate
    """In the input's units. Missing samples are left out, and the rest keep their times."""


@dataclass
class RunSignals:
    """What one run gives the inputs of equations. Raises `MethodError` or `RefusalError`."""

    run: RunTarget
    campaign_runs: Mapping[str, RunTarget]
    is_alone: bool = False
    """It has no repeat, so the random part is to come from its record."""
    shares_its_tare: bool = False
    """A repeat has the same tare run, whose error therefore does not show in their scatter."""
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    """Each follows the names of the runs that it holds for."""
    _signals: dict[tuple[str | None, bool, str], Signal] = field(default_factory=dict)

    def condition(self, name: str, units: str | None) -> tuple[float, str | None]:
        """The number, in `units` if they are given, and the units that it is then in."""
        if (found := self.run.facts.conditions.get(name)) is None:
            raise MethodError(f"The run log gives it no {name}.")
        number = level_value(str(found.value))
        if isinstance(number, str):
            raise MethodError(f'Its {name} is "{number}", which is not a number.')
        if units and found.units:
            return convert(number, found.units, units), units
        return number, units or found.units

    def frequency(self, period: str | None) -> float | None:
        """In Hz, of a period that is in seconds or is the name of a condition."""
        if period is None:
            return None
        if all(axis.seconds is None for axis in self.run.recording.axes):
            raise MethodError("It has no time, so a period means nothing. Give its sample rate.")
        seconds = level_value(period)
        if isinstance(seconds, str):
            seconds = seconds_per_cycle(*self.condition(period, None))
        return 1 / seconds

    def check_period(self, given: Input, frequency: float) -> None:
        """An amplitude at a period that is slightly off is too low in every repeat alike."""
        signal = self.signal(given)
        if found := better_frequency(signal.seconds, signal.samples.value, frequency):
            off = float(f"{frequency / found - 1:.1g}")  # Rounded, so that repeats share the doubt.
            period, stated = (f"{seconds / frequency:.4g} s" for seconds in (1 + off, 1))
            self.doubts.append(
                f"{given.spec.channel} oscillates with a period of about {period}, "
                f"{100 * abs(off):g} % {'longer' if off > 0 else 'shorter'} than the stated "
                f"{stated}, so its amplitude comes out too low. The harmonics analysis finds the "
                "period."
            )

    def is_tared(self, given: Input) -> bool:
        has_tare = self.run.facts.has_tare
        if given.spec.tare and not has_tare:
            raise MethodError(
                f"{given.name} needs a tare. Give the run tare_start and tare_end, or tare_run."
            )
        if given.spec.tare is None:
            return has_tare and bool(given.spec.channel) and given.scale.dimension != TEMPERATURE
        return given.spec.tare

    def signal(self, given: Input) -> Signal:
        key = given.spec.channel, self.is_tared(given), given.scale.units
        if key not in self._signals:
            signal = self._read(self.run, given, self.run.facts.window, "window")
            if self.is_tared(given):
                tare = self._tare(given, signal)
                terms = [(1.0, signal.samples), (-1.0, tare)]
                samples = linear_combination(signal.samples.value - tare.value, terms)
                signal = Signal(signal.seconds, samples)
            self._signals[key] = signal
        return self._signals[key]

    def _tare(self, given: Input, signal: Signal) -> Estimate:
        facts = self.run.facts
        run = self.campaign_runs.get(facts.tare_run) if facts.tare_run else self.run
        if run is None:
            raise MethodError(f'Its tare run "{facts.tare_run}" is not in the campaign.')
        if run is not self.run and run.facts.exclude:
            self.warnings.append(f"The tare run {run.name} is excluded: {run.facts.exclude}")
        window = (facts.tare_start, facts.tare_end)
        zero = self._read(run, given, run.facts.window if window == WHOLE else window, "tare")
        if run is self.run:
            self.doubts += tare_doubts(signal.seconds, zero.seconds)
        tare = zero.samples.averaged()
        is_wanted = self.is_alone or self.shares_its_tare
        if not is_wanted or not (noise := noise_of("mean", zero.seconds, zero.samples.value)):
            return tare
        source = replace(
            noise[0],
            key=f"tare {run.name} {noise[0].key}",
            name="scatter within the tare" if run is self.run else f"tare run {run.name}",
            kind="bias" if self.shares_its_tare else "precision",
        )
        return tare.plus([(source, noise[1])])

    def _read(self, run: RunTarget, given: Input, window: Window, part: str) -> Signal:
        series = run.series(given.spec.channel, window)
        if not (series.units or given.spec.units):
            raise MethodError(f"The unit of {series.name} in {run.name} is unknown. State it.")
        present = np.isfinite(series.values) & np.isfinite(series.seconds)
        if not present.any():
            raise MethodError(f"{series.name} of {run.name} has only missing samples there.")
        if missing := int(np.count_nonzero(~present)):
            self.warnings.append(
                f"Run {run.name}: {missing} of {present.size} samples of {series.name} are "
                "missing, and the rest were used."
            )
        self.doubts += record_doubts(series, window, part)
        samples = Estimate(series.values, self._calibration_errors(run, series, window))
        if series.units not in (None, given.scale.units):
            zero, one = (convert(x, series.units or "1", given.scale.units) for x in (0.0, 1.0))
            samples = samples.scaled(one - zero, zero)
        return Signal(series.seconds[present], samples.at(present))

    def _calibration_errors(
        self, run: RunTarget, series: Series, window: Window
    ) -> dict[Source, Array]:
        name = series.channel.calibration
        if name is None or run.manifest is None:
            return {}
        calibration = run.manifest.calibrations[name]
        raw = run.series(series.channel.calibrated_from, window)
        readings = _converted(raw.values, raw.units, calibration.x_units)
        low, high = calibration.x_range
        slack = _EXTRAPOLATION * (high - low)
        if np.any((readings < low - slack) | (readings > high + slack)):
            self.warnings.append(
                f"Run {run.name}: {raw.name} goes beyond the range of calibration {name}, "
                f"{low:.4g} to {high:.4g}, so the curve is extrapolated."
            )
        spec = calibration.spec
        source = Source(
            f"calibration {name} {calibration.sha512} {spec.x} {spec.y} {spec.degree}",
            f"calibration {name}",
            dof=calibration.dof,
            basis=f"{spec.sensor}, {spec.date}",
        )
        return {source: curve_errors(calibration.covariance, readings)}


def _converted(values: Array, units: str | None, wanted: str) -> Array:
    return convert(values, units, wanted) if units and wanted != UNKNOWN else values
