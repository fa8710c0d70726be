"""Numbers and units as people read them, alike in the terminal, on pages and in reports."""

import math
import re

from formats import units
from formats.facts import UNKNOWN, Condition
from reporting.outcome import Cell
from tankstats.statement import joined

ABSENT = "–"

_PLAIN_EXPONENTS = range(-4, 7)
_MOST_DIGITS = 10


def number(value: float, digits: int = 4) -> str:
    """To `digits` significant digits, but never fewer than stand before the decimal point."""
    if not math.isfinite(value):
        return ABSENT if math.isnan(value) else "−∞" if value < 0 else "∞"
    if value == 0:
        return "0"
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    if int(power) in _PLAIN_EXPONENTS:
        text = f"{value:.{max(digits - 1 - int(power), 0)}f}"
    else:
        text = f"{mantissa} × 10{str(int(power)).translate(units.SUPERSCRIPTS)}"
    return text.replace("-", "−")


def cell(value: Cell, digits: int = 4) -> str:
    if value is None:
        return ABSENT
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number(value, digits) if isinstance(value, float) else str(value)


def to_place_of(value: float, uncertainty: float, digits: int) -> str:
    """`value` down to the last place of an `uncertainty` that is shown to `digits` digits."""
    last = _exponent(uncertainty, digits) - digits + 1
    if not (rounded := round(value, -last)):
        return f"{0:.{max(-last, 0)}f}" if last >= _PLAIN_EXPONENTS.start - digits else "0"
    return number(rounded, min(_exponent(rounded, _MOST_DIGITS) - last + 1, _MOST_DIGITS))


def _exponent(value: float, digits: int) -> int:
    """The power of ten of the first digit, once it is rounded to `digits`."""
    return int(f"{value:.{digits - 1}e}".partition("e")[2])


def _unit(unit: str | None) -> str:
    return "" if unit == UNKNOWN else units.display(unit)


def quantity(value: float, unit: str | None, digits: int = 4) -> str:
    """Such as ``9.820 m/s²``."""
    return joined(number(value, digits), _unit(unit))


def labelled(name: str, unit: str | None) -> str:
    """A heading or an axis label, such as ``Sway force (N)``."""
    return f"{name} ({_unit(unit)})" if _unit(unit) else name


def words(key: str) -> str:
    """``wave_period`` as a heading. A symbol, such as ``k`` or ``C_T``, stays as it is."""
    is_english = re.match(r"[a-z]{4,}(?![A-Z\d])|[a-z]{3}[_ ][a-z]{2}", key)
    return key[0].upper() + key[1:].replace("_", " ") if is_english else key


def condition(setting: Condition) -> str:
    """A nominal value, with the digits that it was written with."""
    if isinstance(setting.value, str):
        return setting.value
    return joined(f"{setting.value:.12g}", _unit(setting.units)).replace("-", "−")
