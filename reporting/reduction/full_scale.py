"""Froude scaling of results and conditions."""

from dataclasses import dataclass

from archive.result_units import scale_of
from formats.facts import Condition
from formats.units import UnitError
from tankstats.equations.dimension import Dimension
from tankstats.tank_physics import froude_scale_factor

_MECHANICAL = ("kg", "m", "s")


@dataclass(frozen=True)
class Scaling:
    length_ratio: float = 1.0
    density_ratio: float = 1.0

    @property
    def note(self) -> str:
        """To follow the name of what is scaled; empty at model scale."""
        ratios = f"1:{self.length_ratio:g}, density ratio {self.density_ratio:g}"
        return "" if self == MODEL_SCALE else f" at full scale (Froude's law, {ratios})"

    def factor(self, dimension: Dimension) -> float:
        """Full scale over model scale. A temperature or a voltage does not scale."""
        if any(unit not in _MECHANICAL for unit, _ in dimension.powers):
            return 1.0
        mass, length, time = (float(dimension.power_of(unit)) for unit in _MECHANICAL)
        return froude_scale_factor(
            self.length_ratio, self.density_ratio, mass=mass, length=length, time=time
        )

    def condition(self, level: Condition) -> Condition:
        if isinstance(level.value, str) or not level.units or self == MODEL_SCALE:
            return level
        try:
            factor = self.factor(scale_of(level.units).dimension)
        except UnitError:  # Such as decibels, which do not scale.
            return level
        return Condition(value=float(f"{level.value * factor:.6g}"), units=level.units)


MODEL_SCALE = Scaling()
