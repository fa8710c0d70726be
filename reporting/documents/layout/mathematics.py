"""Equations as drawings, and the names in them as text."""

import re
import threading
import unicodedata
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property, lru_cache

from markupsafe import Markup, escape

from reporting.documents.layout.pictures import data_uri
from tankstats.equations.latex import name_latex

_POINTS = 11.5
_WIDEST = 560
"""Points. A wider equation would have to shrink until it could not be read."""
_COMMANDS = {1: "M", 2: "L", 3: "Q", 4: "C", 79: "Z"}
_NUMBER = r"[-−]?\d[\d.]{0,20}"
_UNIT = r"(?: × 10[⁻⁰¹²³⁴-⁹]+)?(?:°| (?:%|°C|Hz|k?[gNW]|m?m|s|rpm|deg)(?:[/·]\w+)?(?!\w))?"
_PAIR = rf"\(?{_NUMBER} ± {_NUMBER}\)?"
_SETTING = rf"(?:\b\w{{1,12}} )?= {_NUMBER}"
_WHOLE = re.compile(rf"((?:{_PAIR}|{_SETTING}){_UNIT}|{_NUMBER} %|\(\w{{1,4}}/\w{{1,4}}\))")
_HYPHEN_AS_MINUS = re.compile(r"(?<![\w.])-(?=[\d.]{1,30} ± )")
_LOCK = threading.Lock()
"""matplotlib has one parser of mathematics."""


@dataclass(frozen=True)
class Formula:
    uri: str
    width: float
    """In points."""


@lru_cache(maxsize=256)
def formula(latex: str) -> Formula | None:
    """None where it cannot be set legibly on one line."""
    from matplotlib.font_manager import FontProperties  # Slow to import.
    from matplotlib.textpath import TextPath

    if not all(_has_glyph(letter) for letter in latex):
        return None
    font = FontProperties(family="STIXGeneral", math_fontfamily="stix")
    try:
        with _LOCK:
            path = TextPath((0, 0), f"${latex}$", size=_POINTS, prop=font)
    except (ValueError, RecursionError):
        return None
    box = path.get_extents().padded(1)
    steps = "".join(
        _COMMANDS[int(code)] + ("" if code == 79 else " ".join(f"{n:.2f}" for n in points))
        for points, code in path.iter_segments(simplify=False)
    )
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{box.width:.2f}pt" '
        f'height="{box.height:.2f}pt" viewBox="{box.x0:.2f} {-box.y1:.2f} {box.width:.2f} '
        f'{box.height:.2f}"><path transform="scale(1 -1)" d="{steps}"/></svg>'
    )
    fits = box.width <= _WIDEST
    return Formula(data_uri(drawing.encode(), "image/svg+xml"), box.width) if fits else None


def _has_glyph(letter: str) -> bool:
    return letter.isascii() or unicodedata.name(letter, "").startswith(("LATIN", "GREEK", "CYRIL"))


def symbol(name: str) -> Markup:
    """A name as its equation shows it: ``rho_w`` is an italic ρ with the subscript w."""
    head, _, subscript = name_latex(name).partition("_")
    lowered = Markup("<sub>{}</sub>").format(_word(subscript[1:-1])) if subscript else ""
    return _word(head) + lowered


def plain_symbol(name: str) -> str:
    """For where there are no subscripts: a Greek name as its letter, and words apart."""
    return Markup(symbol(name).replace(Markup("<sub>"), "_")).striptags()


def _word(latex: str) -> Markup:
    if upright := re.fullmatch(r"\\mathrm\{(.*)\}", latex):
        return escape(upright[1].replace("\\ ", " "))
    if greek := re.fullmatch(r"\{\\(\w+)\}", latex):
        case = "CAPITAL" if greek[1][0].isupper() else "SMALL"
        latex = unicodedata.lookup(f"GREEK {case} LETTER {greek[1].upper().replace('MBD', 'MD')}")
    return escape(latex) if latex.isdigit() else Markup("<i>{}</i>").format(latex.lstrip("\\"))


def unbroken(text: str) -> Markup:
    """No line ends inside ``0.71 ± 0.01``, ``= 2 m/s``, ``5 %`` or ``(m/s)``."""
    text = _HYPHEN_AS_MINUS.sub("−", text)
    span = Markup('<span class="unbroken">{}</span>')
    return Markup().join(span.format(p) if i % 2 else p for i, p in enumerate(_WHOLE.split(text)))


@dataclass(frozen=True)
class Names:
    """Sets a campaign's names as symbols wherever a generated sentence has them."""

    symbols: Set[str]
    conditions: Set[str]
    """These are more often words, as ``tip_speed_ratio`` is, than symbols."""

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        """Only names with an underscore, since another may be an ordinary word."""
        names = sorted(name for name in self.symbols | self.conditions if "_" in name)
        any_name = "|".join(map(re.escape, names)) or "(?!)"
        return re.compile(rf"(?<![\w./-])({any_name})(?![\w/-]|\.\w)")

    def _shown(self, name: str) -> Markup:
        is_words = name not in self.symbols and re.match(r"[a-z]{3,}_\w\w", name)
        return escape(name.replace("_", " ")) if is_words else symbol(name)

    def __call__(self, text: object) -> Markup:
        if isinstance(text, Markup):
            return text
        pieces = enumerate(self._pattern.split(str(text)))
        return Markup().join(self._shown(p) if i % 2 else unbroken(p) for i, p in pieces)
