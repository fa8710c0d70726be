"""The phase of every frame, from the wave probe or the motion that was recorded beside it."""

import math
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat

from formats.fields.field import VALID_VECTORS
from reporting.fields.parameters import PointParameters, RangeFilter
from reporting.fields.run import FieldRun
from reporting.series import Series
from tankstats.fields.phase import frame_phases
from tankstats.fields.theory import Water
from tankstats.fourier import FourierSeries, fit_series
from tankstats.periodicity import estimate_frequency
from tankstats.series import Floats
from tankstats.tank_physics import STANDARD_GRAVITY

_WAVE = "water_surface_height_above_reference_datum"


class PhaseParameters(PointParameters):
    range_filter: RangeFilter = 3.5
    """Drop vectors this many standard deviations from the fitted series, in stages; 0 for none."""
    channel: str | None = None
    """The wave probe or motion that gives the phase; optional where there is only one."""
    period: PositiveFloat | None = None
    """Of encounter, in seconds; by default found from the channel in each run."""
    probe_distance: float | None = None
    """How far the probe is upstream of the plane's middle, in metres; by default the run's
    condition of that name, or 0."""
    wavelength: PositiveFloat | None = None
    """In metres; by default the run's condition of that name, or that of a head wave."""
    depth: PositiveFloat | None = None
    """Of the water, in metres; by default the run's condition of that name, or deep."""
    gravity: PositiveFloat = STANDARD_GRAVITY
    """In m/s²."""
    order: Annotated[int, Field(ge=1, le=5)] = 2
    """How many harmonics."""
    polynomial: bool = False
    """Take the series of a fifth-order polynomial in the phase, as Longo et al. do."""
    bins: Annotated[int, Field(ge=2, le=36)] | None = None
    """Average in this many bins of phase instead, as for a forced motion."""
    phase_deg: float = 0
    """The phase at which the field is rebuilt, in degrees; 0 is a crest at the plane's middle."""
    theory: bool = False
    """Compare the first harmonic with linear wave theory. x points downstream, and z up."""
    surface: float = 0
    """The z of the calm surface, in metres."""
    gain_limit_percent: NonNegativeFloat = 0
    """The 95 % bias limit of the velocities' scale, in %."""
    offset_limit: NonNegativeFloat = 0
    """The 95 % bias limit of the velocities' zero, in m/s."""
    phase_limit_deg: NonNegativeFloat = 0
    """The 95 % bias limit of the frames' phase, in degrees."""


@dataclass(frozen=True)
class Phasing:
    run: FieldRun
    parameters: PhaseParameters
    frequency: float
    probe: Series | None = None
    fit: FourierSeries | None = None

    @classmethod
    def of(cls, run: FieldRun, parameters: PhaseParameters) -> Self:
        if not run.valid.has_time:
            raise run.refusal("The frames have no time, and so no phase. Give the run its rate.")
        probe = _probe(run, parameters)
        if probe is None and parameters.period:
            return cls(run, parameters, 1 / parameters.period)
        if probe is None:
            raise run.refusal(
                "No wave probe or motion stands beside the frames. Name its file with theirs in "
                "the run log, or pass --period to count the phase from time zero."
            )
        period = parameters.period or 1 / estimate_frequency(probe.seconds, probe.values)
        return cls(
            run, parameters, 1 / period, probe, fit_series(probe.seconds, probe.values, 1 / period)
        )

    def phases(self) -> Floats:
        distance = self.parameters.probe_distance
        if distance is None:
            distance = self.run.condition("probe_distance", "m")
        lag = math.tau * distance / self.wavelength() if distance else 0.0
        start = float(self.fit.phases[0]) if self.fit else 0.0
        phases = frame_phases(self.run.valid.seconds, self.frequency, start, lag)
        if not np.isfinite(phases).all():
            raise self.run.refusal("Some frames have no time, and so no phase.")
        return phases

    def water(self) -> Water:
        depth = self.parameters.depth or self.run.condition("depth", "m") or math.inf
        return Water(depth, self.parameters.gravity)

    def wavelength(self) -> float:
        if stated := self.parameters.wavelength or self.run.condition("wavelength", "m"):
            return stated
        if (speed := self.run.speed) is None:
            raise self.run.refusal(
                "The wavelength is not known. Pass --wavelength; or for head waves --speed, which "
                "is 0 for a carriage at rest."
            )
        return self.water().wavelength_met(self.frequency, speed)

    def wave_amplitude(self) -> float:
        """In metres."""
        if self.probe is None or self.fit is None:
            raise self.run.refusal("Wave theory needs a wave probe beside the frames.")
        amplitude = float(self.fit.amplitudes[0])
        return self.run.converted(amplitude, self.probe.units, "m", f"Channel {self.probe.name}")


def _probe(run: FieldRun, parameters: PhaseParameters) -> Series | None:
    recording, name = run.target.recording, parameters.channel
    if name in (None, VALID_VECTORS):
        beside = [
            each
            for each in recording.channels[1:]
            if parameters.speed_channel not in (each.name, each.original_name)
        ]
        beside = [each for each in beside if each.standard_name == _WAVE] or beside
        if len(beside) > 1:
            names = ", ".join(each.name for each in beside)
            raise run.refusal(f"Say with --channel which gives the phase: {names}.")
        name = beside[0].name if beside else None
    return run.target.series(name, parameters.window) if name else None
