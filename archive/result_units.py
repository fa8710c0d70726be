"""The bridge between the units that people write and the SI in which equations are evaluated."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from formats.units import UnitError, display, parse, registry, udunits
from tankstats.equations.dimension import TIME, Dimension
from tankstats.equations.unit_check import Kind

_BASE_UNITS = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[current]": "A",
    "[temperature]": "K",
    "[substance]": "mol",
}


@dataclass(frozen=True)
class Scale:
    """A value x in these units is ``factor * x + offset`` in SI."""

    units: str
    """As UDUNITS writes them."""
    dimension: Dimension
    factor: float = 1.0
    offset: float = 0.0

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.factor

    @property
    def kind(self) -> Kind:
        return Kind(self.dimension, zero_points=1 if self.offset else 0)

    @property
    def of_differences(self) -> "Scale":
        return Scale(self.units, self.dimension, self.factor)

    @property
    def counts_turns(self) -> bool:
        return self.dimension == TIME**-1 and self.units.endswith(("rpm", "rps", "Hz"))

    @property
    def is_angular_speed(self) -> bool:
        angles = ("rad", "degree", "revolution")
        return self.dimension == TIME**-1 and any(angle in self.units for angle in angles)


@lru_cache(maxsize=1024)
def scale_of(written: str) -> Scale:
    """Raises `UnitError`. An angle is in radians in SI, and rpm counts turns, as Hz does."""
    unit, units = parse(written), udunits(written)
    zero, one = (registry().Quantity(x, unit) for x in (0.0, 1.0))
    exponents: dict[str, Any] = dict(unit.dimensionality)
    if "lg(" in units or not set(exponents) <= set(_BASE_UNITS):
        raise UnitError(f"An equation cannot use {display(units)}. Give a linear unit.")
    powers = {_BASE_UNITS[name]: power for name, power in exponents.items()}
    factor, offset = (float(x.to_base_units().magnitude) for x in (one - zero, zero))
    return Scale(units, Dimension.of(powers), factor, offset)


def seconds_per_cycle(value: float, units: str | None) -> float:
    """A period, from a time or from a rate of revolution. A bare number is in seconds."""
    scale = scale_of(units or "s")
    if scale.dimension not in (TIME, TIME**-1):
        raise UnitError(
            f"A period cannot be in {display(scale.units) or 'no unit'}. Name a condition that is "
            "a time, or a rate in Hz, rpm or rad/s."
        )
    if value <= 0 and (scale.dimension == TIME or value == 0):
        raise UnitError(f"{value:g} {display(scale.units)} gives no period. Correct the run log.")
    if scale.dimension == TIME:
        return value * scale.factor
    return (scale_of("revolution").factor if scale.is_angular_speed else 1) / abs(
        value * scale.factor
    )
