"""A record less its oscillation: what stationarity and the uncertainty of a mean are judged on."""

from dataclasses import dataclass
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
from tankstats.stationarity import INTERVALS, Stationarity, assess_stationarity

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
        return self.series.values - (self.oscillation(self.series.seconds) - self.oscillation.mean)

    @cached_property
    def estimate(self) -> MeanEstimate:
        """A series that fits exactly leaves nothing but rounding, and so no uncertainty."""
        if self.oscillation and self._is_exact:
            count = int(np.isfinite(self.values).sum())
            return MeanEstimate(self.oscillation.mean, 0, 0, count, self.values.size - count)
        return estimate_mean(self.values)

    def stationarity(self, intervals: int = INTERVALS) -> Stationarity:
        if self.oscillation and self._is_exact:
            return Stationarity(np.full(intervals, self.oscillation.mean), np.zeros(intervals), ())
        return assess_stationarity(self.values, intervals)

    def verdict(self) -> bool | None:
        """Whether it is steady; None where it is too short, or too broken, to be tested."""
        try:
            return self.stationarity().is_steady
        except MethodError:
            return None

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
        if np.nanmax(self.series.seconds) - np.nanmin(self.series.seconds) < (
            _FEW_CYCLES * self.period
        ):
            notes.append(
                "With fewer than four cycles, the series takes up some of the slow scatter, so "
                "the uncertainty of the mean is too small. Rely on repeats."
            )
        return notes

    @property
    def _is_exact(self) -> bool:
        return self.oscillation is not None and 1 - self.oscillation.explained < _EXACT
