"""A unit as a scale times a product of powers, and the grammar that gets there from text."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

_TOKEN = re.compile(
    r"""\s*(?:
        (?P<divide>/|per\b) | (?P<times>[*.·⋅×]|-(?=[^\W\d])) | (?P<open>\()
      | (?P<number>\d+(?:\.\d+)?(?:e[-+]?\d+)?)
      | (?:(?P<close>\)) | (?P<word>(?:[^\W\d]|[°%])+))
        (?:\^?(?P<power>[-+]?[1-9]\d?)(?!\d|\.\d) | \^\((?P<bracketed>[-+]?[1-9]\d?)\))?
    )""",
    re.VERBOSE,
)
_LOOKALIKES = str.maketrans({"º": "°", "˚": "°", "µ": "u", "μ": "u", "−": "-", "–": "-", "—": "-"})
_TEMPERATURE = re.compile(r"(?i)(?:°|\bdeg(?:rees?)?\.?) *(celsius|fahrenheit|kelvin|[CFK])\b")


@dataclass(frozen=True)
class Terms:
    powers: tuple[tuple[str, int], ...] = ()
    scale: float = 1.0

    def __mul__(self, other: "Terms") -> "Terms":
        return Terms(self.powers + other.powers, self.scale * other.scale)

    def __pow__(self, power: int) -> "Terms":
        powers = tuple((symbol, own * power) for symbol, own in self.powers if power)
        return Terms(powers, self.scale**power)

    def __str__(self) -> str:
        """As UDUNITS writes it."""
        scale = re.sub(r"e\+?(-?)0*", r"e\1", f"{self.scale:.15g}")
        words = [_raised(symbol, power) for symbol, power in self.powers]
        return " ".join(words if words and self.scale == 1 else [scale, *words])

    def power_of(self, *symbols: str) -> int:
        return sum(power for symbol, power in self.powers if symbol in symbols)


def _raised(symbol: str, power: int) -> str:
    if symbol == "ms" and power < 0:
        symbol = "millisecond"  # A lab reads ms-1 as metres per second.
    return symbol if power == 1 else f"{symbol}{power}"


def plain(written: str) -> str:
    """`written` with one spelling for superscripts, micro, minus and degrees of temperature."""
    text = unicodedata.normalize("NFKC", written.translate(_LOOKALIKES)).translate(_LOOKALIKES)
    text = _TEMPERATURE.sub(lambda found: "deg" + found[1][0].upper(), text)
    return text.replace("**", "^").strip()


def terms(text: str, look_up: Callable[[str, int], Terms]) -> Terms:
    """Parse `text`, given the meaning of a word raised to a power. Raises `ValueError`.

    A solidus divides by all that follows it, as in ``W/m K``.
    """
    outer: list[tuple[Terms, int]] = []
    product, sign, position, expectant = Terms(), 1, 0, False
    while position < len(text):
        if not (token := _TOKEN.match(text, position)):
            raise ValueError(text)
        position = token.end()
        power = int(token["power"] or token["bracketed"] or 1)
        expectant = bool(token["divide"] or token["times"])
        if token["divide"]:
            sign = -1
        elif token["open"]:
            outer.append((product, sign))
            product, sign = Terms(), 1
        elif token["close"] and outer:
            before, sign = outer.pop()
            product = before * product ** (power * sign)
        elif token["word"]:
            product *= look_up(token["word"], power) ** sign
        elif token["number"] and (token.start() == 0 or sign < 0) and float(token["number"]):
            product *= Terms(scale=float(token["number"])) ** sign
        elif not token["times"]:
            raise ValueError(text)
    if outer or expectant or not 1e-100 < product.scale < 1e100:
        raise ValueError(text)
    return product
