"""Physical dimensions, as powers of the SI base units."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

_ORDER = ("kg", "m", "s", "A", "K")
_LARGEST_DENOMINATOR = 1000


@dataclass(frozen=True)
class Dimension:
    powers: frozenset[tuple[str, Fraction]] = frozenset()

    @staticmethod
    def of(powers: Mapping[str, float | Fraction]) -> "Dimension":
        """From the symbols of base units and their exponents."""
        exact = {
            unit: Fraction(power).limit_denominator(_LARGEST_DENOMINATOR)
            for unit, power in powers.items()
        }
        return Dimension(frozenset((unit, power) for unit, power in exact.items() if power))

    def power_of(self, unit: str) -> Fraction:
        return dict(self.powers).get(unit, Fraction())

    def __mul__(self, other: "Dimension") -> "Dimension":
        units = {unit for unit, _ in self.powers | other.powers}
        return Dimension.of({unit: self.power_of(unit) + other.power_of(unit) for unit in units})

    def __truediv__(self, other: "Dimension") -> "Dimension":
        return self * other**-1

    def __pow__(self, exponent: float) -> "Dimension":
        return Dimension.of({unit: power * Fraction(exponent) for unit, power in self.powers})

    def __str__(self) -> str:
        """The coherent SI unit as UDUNITS writes it, by its own name where tanks use one."""
        if self in _NAMED:
            return _NAMED[self]
        others = sorted(unit for unit, _ in self.powers if unit not in _ORDER)
        powers = [(unit, self.power_of(unit)) for unit in (*_ORDER, *others)]
        return " ".join(unit + _exponent(power) for unit, power in powers if power)


def _exponent(power: Fraction) -> str:
    """UDUNITS has no fractional powers, and would read m1/2 as half a metre."""
    if power.denominator > 1:
        return f"^{float(power):.4g}"
    return "" if power == 1 else str(power)


NUMBER = Dimension()
MASS = Dimension.of({"kg": 1})
LENGTH = Dimension.of({"m": 1})
TIME = Dimension.of({"s": 1})
TEMPERATURE = Dimension.of({"K": 1})
SPEED = LENGTH / TIME
ACCELERATION = SPEED / TIME
DENSITY = MASS / LENGTH**3
VISCOSITY = LENGTH**2 / TIME

_FORCE = MASS * ACCELERATION
_CURRENT = Dimension.of({"A": 1})
_NAMED = {
    NUMBER: "1",
    _FORCE: "N",
    _FORCE * LENGTH: "N m",
    _FORCE / LENGTH: "N m-1",
    _FORCE / LENGTH**2: "Pa",
    _FORCE * SPEED: "W",
    _FORCE * SPEED / _CURRENT: "V",
    _FORCE * SPEED / _CURRENT**2: "ohm",
}
