"""Units: from what a lab writes to UDUNITS strings, and conversion between those."""

import math
import re
from collections import defaultdict
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

from numpy.typing import NDArray

from formats.facts import UNKNOWN
from formats.unit_table import AMBIGUOUS, DECIBEL, FOR_PEOPLE, PHRASES, PRODUCTS, SYMBOLS
from formats.unit_terms import Terms, plain, terms

if TYPE_CHECKING:
    import pint

Values = TypeVar("Values", float, NDArray[Any])

_LONGEST = 80
_LONGEST_HEADING = 500
_TEMPERATURES = ("K", "degree_Celsius", "degree_Fahrenheit")
_ANGLES = ("rad", "mrad", "urad", "degree", "revolution")
_CYCLES = ("Hz", "mHz", "kHz", "MHz", "rpm", "rps")
_IN_PINT = {
    "rpm": "turn_count_per_minute",
    "rps": "turn_count_per_second",
    "standard_free_fall": "standard_gravity",
    "kgf": "force_kilogram",
    "gf": "force_gram",
}
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SQUARE = re.compile(r"(.*?)(\s*)\[([^\[\]]*)\]", re.DOTALL)
_ROUND = re.compile(r"(.+?)\s*\(((?:[^()]|\([^()]*\))+)\)", re.DOTALL)
_DURATION = re.compile(r"(?i)time|zeit|durat|period|elapsed|^t$")


class UnitError(ValueError):
    """A unit is unknown, ambiguous, or of the wrong kind. The message gives the remedy."""


class AmbiguousUnitError(UnitError):
    """A spelling has several meanings, and the channel's name does not show which."""


def udunits(written: str, *, channel: str = "") -> str:
    """The UDUNITS string for what a lab wrote. `channel` settles spellings such as ``g``."""
    return _normalised(written, channel, ask_pint=True)


def is_unit(written: str) -> bool:
    """Whether the alias table knows `written`, even if it has several meanings."""
    try:
        _normalised(written, "", ask_pint=False)
    except UnitError as fault:
        return isinstance(fault, AmbiguousUnitError)
    return True


@lru_cache(maxsize=4096)
def _normalised(written: str, channel: str, *, ask_pint: bool) -> str:
    text = re.sub(r"^\[(.*)\]$", r"\1", plain(written)).strip()
    if text.lower() == UNKNOWN:
        return UNKNOWN
    phrase = PHRASES.get(re.sub(r"[\s^]", "", text).lower())
    if phrase and not re.match(r"(Ms|mS|S/)", text):
        return phrase
    try:
        if len(text) > _LONGEST:
            raise ValueError(text)
        text = SYMBOLS.get(text, text)
        return str(terms(text, lambda word, power: _word(word, power, channel, ask_pint)))
    except AmbiguousUnitError:
        raise
    except (ValueError, ArithmeticError):
        raise UnitError(
            f'"{written[:_LONGEST]}" is not a unit that Tankbook knows. Write it with symbols, '
            "such as N, m/s or kg/m3; a pure number is 1."
        ) from None


def _word(word: str, power: int, channel: str, ask_pint: bool) -> Terms:
    if word in AMBIGUOUS:
        return _terms(_meant(word, channel)) ** power
    if word == "ms" and power < 0:
        return Terms((("m", 1), ("s", power)))
    if known := SYMBOLS.get(word) or PRODUCTS.get(word) or _in_any_case().get(word.lower()):
        *first, last = known.split()
        return Terms((*((symbol, 1) for symbol in first), (last, power)))
    if ask_pint and len(word) > 4 and word[0].isalpha() and word[-1].isalpha():
        return _in_base_units(word) ** power  # Short words are the ones that libraries misread.
    raise ValueError(word)


def _meant(word: str, channel: str) -> str:
    meanings = AMBIGUOUS[word]
    shown = [meaning.units for meaning in meanings if meaning.shown_by.search(channel)]
    if len(shown) == 1:
        return shown[0]
    choices = " or ".join(
        meaning.units.replace("standard_free_fall", "gravity") for meaning in meanings
    )
    raise AmbiguousUnitError(f'"{word}" can mean {choices}. Write the one that is meant.')


@cache
def _in_any_case() -> dict[str, str]:
    """The spellings that mean one thing whatever their case."""
    meanings = defaultdict(set, k={"kilo"})
    for word, symbol in (SYMBOLS | PRODUCTS).items():
        meanings[word.lower()].add(symbol)
    return {word: found.pop() for word, found in meanings.items() if len(found) == 1}


def _in_base_units(word: str) -> Terms:
    if word not in registry() or registry().Quantity(0.0, word).to_base_units().magnitude:
        raise ValueError(word)
    base = registry().Quantity(1.0, word).to_base_units()
    items: list[tuple[str, Any]] = list(base.unit_items())
    powers = tuple((SYMBOLS.get(name, ""), int(power)) for name, power in items)
    if not all(symbol for symbol, _ in powers) or any(power % 1 for _, power in items):
        raise ValueError(word)
    return Terms(powers, float(base.magnitude))


def _terms(units: str) -> Terms:
    """The terms of a string that `udunits` gave."""
    return terms(units, lambda word, power: Terms(((word, power),)))


@cache
def registry() -> "pint.UnitRegistry[Any]":
    """The one pint registry. Get its units from `parse`, in which 60 rpm is 1 Hz."""
    import pint

    units: pint.UnitRegistry[Any] = pint.UnitRegistry()
    units.define("turn_count_per_minute = 1 / minute")
    units.define("turn_count_per_second = 1 / second")
    return units


@lru_cache(maxsize=1024)
def parse(units: str) -> "pint.Unit":
    """The pint unit of a UDUNITS string. In it rpm and rps count turns as Hz does, with no 2π."""
    normal = udunits(units)
    if normal == UNKNOWN:
        raise UnitError("The unit is unknown, so nothing can be computed from it. State the unit.")
    if normal == DECIBEL:
        return registry().Unit("decibel")
    found = _terms(normal)
    factors = [f"{_IN_PINT.get(symbol, symbol)} ** {power}" for symbol, power in found.powers]
    if found.scale != 1:
        name = "times_" + re.sub(r"\W", "_", repr(found.scale).replace("-", "minus"))
        if name not in registry():
            registry().define(f"{name} = {found.scale!r}")
        factors.append(name)
    return registry().parse_units(" * ".join(factors))


def convert(values: Values, from_units: str, to_units: str) -> Values:
    """`values` in other units. One turn a second is 60 rpm, 1 Hz and 2π rad/s."""
    if from_units == to_units or udunits(from_units) == udunits(to_units):
        return values
    source, target = parse(from_units), parse(to_units)
    try:
        converted = registry().convert(values, source, target)
    except TypeError:  # pint's errors of dimension and offset
        raise UnitError(
            f"{display(from_units) or 'A pure number'} cannot be converted to "
            f"{display(to_units) or 'a pure number'}. Give a unit of the same kind."
        ) from None
    return converted * math.tau ** _turns(udunits(from_units), udunits(to_units))


def _turns(from_units: str, to_units: str) -> int:
    """How many times a count of turns becomes an angle in this conversion."""
    if DECIBEL in (from_units, to_units):
        return 0
    source, target = _terms(from_units), _terms(to_units)
    angles = target.power_of(*_ANGLES) - source.power_of(*_ANGLES)
    cycles = source.power_of(*_CYCLES) - target.power_of(*_CYCLES)
    if angles in (0, cycles):
        return angles
    if cycles or dict(parse(from_units).dimensionality) == {"[time]": -1}:
        raise UnitError(
            f"{display(from_units)} and {display(to_units)} differ by 2π if one counts turns, and "
            "not if it counts radians. Write Hz or rpm for turns, and rad/s for radians."
        )
    return 0


def display(units: str | None) -> str:
    """A UDUNITS string as people write it: m/s, °C, and nothing for a pure number."""
    if units == DECIBEL:
        return "dB"
    try:
        found = _terms(units or "1")
    except (ValueError, ArithmeticError):
        return units or ""
    above = [_shown(symbol, power) for symbol, power in found.powers if power > 0]
    below = [_shown(symbol, -power) for symbol, power in found.powers if power < 0]
    if found.scale != 1:
        exponent = round(math.log10(found.scale))
        decade = math.isclose(found.scale, 10.0**exponent)
        above.insert(0, _shown("10", exponent) if decade else f"{found.scale:g}")
    if not below:
        return "·".join(above)
    divisor = below[0] if len(below) == 1 else f"({'·'.join(below)})"
    return f"{'·'.join(above) or 1}/{divisor}"


def _shown(symbol: str, power: int) -> str:
    shown = FOR_PEOPLE.get(symbol) or re.sub(r"^u(?=[a-zA-Z]{1,3}$)", "µ", symbol)
    return shown if power == 1 else shown + str(power).translate(SUPERSCRIPTS)


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit, if any, of ``Fx [N]`` or ``Fx (N)``.

    Round brackets hold a unit only when it is one, and ``u[1]`` is an index.
    """
    heading = heading.strip()
    if len(heading) > _LONGEST_HEADING:
        return heading, None
    if square := _SQUARE.fullmatch(heading):
        name, space, units = square.groups()
        if not units.isdigit() or (space and units == "1"):
            return name, units.strip() or None
    elif (round_ := _ROUND.fullmatch(heading)) and _bracketed_unit(round_[1], round_[2].strip()):
        return round_[1], round_[2].strip()
    return heading, None


def _bracketed_unit(name: str, text: str) -> bool:
    if text.lower() == "min":
        return bool(_DURATION.search(name))
    if len(text) == 1 and text.isalpha():
        return text in "msNVAWJKCFLlhg" or (text in "dS" and bool(_DURATION.search(name)))
    return bool(text) and not text.isdigit() and is_unit(text)


def is_temperature(units: str | None) -> bool:
    """Whether a UDUNITS string involves a temperature, for which CF wants ``units_metadata``."""
    return any(word.rstrip("-0123456789") in _TEMPERATURES for word in (units or "").split())
