"""A result as it is written down: x ± U, with no more digits than U warrants (GUM 7.2.6)."""

import math
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal

from tankstats.errors import MethodError

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PLAIN_EXPONENTS = range(-4, 6)
_EXACT_DIGITS = 6
_ROUNDING = 1e-12
_ANY_FLOAT = Context(prec=700, rounding=ROUND_HALF_EVEN)


@dataclass(frozen=True)
class Statement:
    value: str
    uncertainty: str
    exponent: int = 0
    """Both numbers are to be multiplied by ten to this power."""

    def __str__(self) -> str:
        return self.with_units("")

    def with_units(self, units: str) -> str:
        """Such as ``0.715 ± 0.014``, ``(41.2 ± 1.3) N`` or ``(1.139 ± 0.012) × 10⁻⁶ m²/s``."""
        pair = f"{self.value} ± {self.uncertainty}"
        power = f"× 10{str(self.exponent).translate(_SUPERSCRIPTS)}" if self.exponent else ""
        return joined(f"({pair}) {power}".strip(), units) if power or units else pair


def joined(number: str, units: str) -> str:
    """A space parts a number from its unit, unless that is the degree of angle: 5 °C, but 5°."""
    return number + units if units in ("", "°") else f"{number} {units}"


def state(value: float, uncertainty: float) -> Statement:
    """The uncertainty to two significant digits, and the value to the same place.

    An uncertainty that is only the rounding of floating point is stated as zero.
    """
    if not (math.isfinite(value) and 0 <= uncertainty < math.inf):
        raise MethodError(f"{value} ± {uncertainty} cannot be stated: both must be finite.")
    if uncertainty <= _ROUNDING * abs(value):
        return Statement(f"{value + 0.0:.{_EXACT_DIGITS}g}", "0")
    rounded = Decimal(f"{uncertainty:.1e}")
    centre = _ANY_FLOAT.plus(Decimal(repr(float(value))).quantize(rounded, context=_ANY_FLOAT))
    leading = max(abs(centre), rounded).adjusted()
    exponent = 0 if leading in _PLAIN_EXPONENTS or _is_known_to_units(leading, rounded) else leading
    return Statement(_shifted(centre, exponent), _shifted(rounded, exponent), exponent)


def _is_known_to_units(leading: int, uncertainty: Decimal) -> bool:
    """A large number that is known to its last digit is clearer without a power of ten."""
    return leading > 0 and uncertainty < 100


def _shifted(number: Decimal, exponent: int) -> str:
    return f"{number.scaleb(-exponent, _ANY_FLOAT):f}"
