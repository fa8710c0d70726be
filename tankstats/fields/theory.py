"""A measured first harmonic against the linear theory of a head wave (Longo §3)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from tankstats.fields.phase import Harmonics
from tankstats.series import Floats
from tankstats.wave_theory import encounter_frequency, orbital_velocities, wave_number


@dataclass(frozen=True)
class Water:
    depth: float
    gravity: float

    def wavelength_met(self, frequency: float, speed: float) -> float:
        """Of the head wave that is met at `frequency` by a carriage at `speed`."""
        at_rest = math.tau / wave_number(frequency, self.depth, self.gravity)

        def excess(length: float) -> float:
            return encounter_frequency(length, speed, math.pi, self.depth, self.gravity) - frequency

        return float(brentq(excess, at_rest / 2, 1e3 * (at_rest + speed / frequency)))

    def orbits(self, amplitude: float, wavelength: float, x: Floats, z: Floats) -> Harmonics:
        """u and w in m/s. x is downstream of where ζ = A cos θ, and z above the calm surface."""
        lag = math.tau * x / wavelength
        cosines, sines = (
            np.array(
                orbital_velocities(amplitude, wavelength, z, phase - lag, self.depth, self.gravity)
            )
            for phase in (0, math.pi / 2)
        )
        return Harmonics(np.stack([np.zeros_like(cosines), cosines, sines], axis=1))
