"""A record less its oscillation: what stationarity and the uncertainty of a mean are judged on."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from reporting.parameters import ChannelParameters
from reporting.series import Series
from reporting.signals import wording
from tankstats.errors import MethodError
from tankstats.fourier import FourierSeries, fit_series
from tankstats.mean_uncertainty import MeanEstimate, estimate_mean
from tankstats.periodicity import detect_frequency
from tankstats.series import Floats
from tankstats.stationarity import INTERVALS, Stationarity, amplitude_holds, assess_stationarity

Period = Annotated[float, Field(ge=1e-9, le=1e12)]

_FEW_CYCLES = 3.9
_EXACT = 1e-9


class PeriodicParameters(ChannelParameters):
    period: Period | None = None
    """Of a periodic run, in seconds; by default it is found, where the run is plainly periodic."""
    aperiodic: bool = False
    """Treat the record as random, and remove no Fourier series."""


@dataclass(frozen=True)
class SteadyPart:
    series: Series
    oscillation: FourierSeries | None

    @classmethod
    def of(cls, series: Series, parameters: PeriodicParameters) -> "SteadyPart":
        if parameters.aperiodic:
            return cls(series, None)
        seconds, values, period = series.seconds, series.values, parameters.period
        frequency = 1 / period if period else detect_frequency(seconds, values)
        return cls(series, fit_series(seconds, values, frequency) if frequency else None)

    @property
    def period(self) -> float | None:
        return 1 / self.oscillation.frequency if self.oscillation else None

    @cached_property
    def values(self) -> Floats:
        if not self.oscillation:
            return self.series.values
        swing = replace(self.oscillation, mean=0.0)(self.series.seconds)
        return np.subtract(self.series.values, swing, out=swing)

    @cached_property
    def estimate(self) -> MeanEstimate:
        """A series that fits exactly leaves nothing but rounding, and so no uncertainty."""
        if self.oscillation and self._is_exact:
            count = int(np.isfinite(self.values).sum())
            is_zero = abs(self.oscillation.mean) < _EXACT * self.oscillation.amplitudes.max()
            mean = 0.0 if is_zero else self.oscillation.mean
            return MeanEstimate(mean, 0, 0, count, self.values.size - count)
        return estimate_mean(self.values)

    def stationarity(self, intervals: int = INTERVALS) -> Stationarity:
        if self.oscillation and self._is_exact:
            return Stationarity(np.full(intervals, self.oscillation.mean), np.zeros(intervals), ())
        result = assess_stationarity(self.values, intervals)
        if self.oscillation and not amplitude_holds(self.series.values, self._cycles):
            return replace(result, envelope_holds=False)
        return result

    def verdicts(self) -> dict[str, bool | None]:
        """None where it is too short, or too broken, to be tested."""
        try:
            result = self.stationarity()
        except MethodError:
            return {"steady": None, "steady_mean": None}
        return {"steady": result.is_steady, "steady_mean": result.has_steady_mean}

    def estimate_values(self, confidence: float) -> dict[str, Any]:
        """The headline mean, as every analysis gives it to programs."""
        return {
            "value": self.estimate.mean,
            "standard_uncertainty": self.estimate.standard_uncertainty,
            "half_width": self.estimate.half_width(confidence),
            "confidence": confidence,
            "dof": self.estimate.dof,
            "effective_samples": self.estimate.effective_samples,
            "period": self.period,
        }

    def cautions(self) -> list[str]:
        if not self.period:
            return []
        period = wording.duration(self.period, self.series)
        notes = [
            f"{self.series.name} is taken as periodic: its Fourier series of period {period} "
            "was removed before its mean was judged."
        ]
        if self._cycles < _FEW_CYCLES:
            notes.append(
                "With fewer than four cycles, the series takes up some of the slow scatter, so "
                "the uncertainty of the mean is too small. Rely on repeats."
            )
        return notes

    @property
    def _cycles(self) -> float:
        seconds = self.series.seconds
        return float(np.nanmax(seconds) - np.nanmin(seconds)) / (self.period or np.inf)

    @property
    def _is_exact(self) -> bool:
        return self.oscillation is not None and 1 - self.oscillation.explained < _EXACT
