"""What the headings of a table's columns say: names, units, and which of them is time."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from formats.text.formula_guard import unguarded
from formats.units import is_unit, split_heading

_TIME = re.compile(
    r"(?:(?:elapsed|relative|rel\.?|run|test|sample|sim|simulation|unix|epoch|date)[ _]?)?"
    r"(?:time(?:[ _]?stamp)?|(?:mess)?zeit|temps|tid|tiempo|tempo|tijd|aika|czas|время|时间|時間"
    r"|elapsed|seconds?|secs?|epoch|(?P<letter>t))"
    r"(?:(?:\s*[_/,]\s*|\s+in\s+|\s+)(?P<units>s|secs?|seconds|[muµn]s|msec|min|h|hours|days))?"
    r"(?(letter)|(?:[ _.]*\d+)?(?: - .*)?)",
    re.IGNORECASE,
)
_PATTERN = re.compile(r"(?i)[ymdhs]{1,4}(?:[-/.: T]+[ymdhsf0]{1,6})+|utc|gmt")


class Heading(NamedTuple):
    name: str = ""
    """Empty for a column that has none."""
    units: str | None = None


def headings(names: Sequence[str], units: Sequence[str] = ()) -> list[Heading]:
    """From a row of names, which may hold units in brackets, and any row of units below it."""
    return [_heading(name, below) for name, below in zip_longest(names, units, fillvalue="")]


def _heading(written: str, below: str) -> Heading:
    name, units = split_heading(tidied(unguarded(written)))
    below = re.sub(r"^\[(.*)\]$|^\((.*)\)$", r"\1\2", below).strip()
    if units and below.strip("-") and below != units:
        units = f"{units} or {below}"  # No such unit: a person is asked which is right.
    return Heading("" if re.fullmatch(r"Unnamed: \d+", name) else name, units or below or None)


def tidied(name: str) -> str:
    """With one spelling for spaces and accents, so that a person can type it."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def is_units_row(cells: Sequence[str]) -> bool:
    written = [cell for cell in cells if cell]
    if not written or (names_time(written[0]) and not is_unit(written[0])) or written[0] == "t":
        return False
    known = [_is_unit_cell(cell) for cell in written]
    return 2 * sum(known) >= len(known) and not all(cell.isdigit() for cell in written)


def _is_unit_cell(cell: str) -> bool:
    if len(cell) == 1 and cell.isalpha():
        return cell in "msgNVAWJKC"  # The other letters are more often names.
    return cell[0] + cell[-1] in ("[]", "()") or bool(_PATTERN.fullmatch(cell)) or is_unit(cell)


def names_time(name: str) -> bool:
    """Whether `name` is a word for time. A capital T is more often a period or a temperature."""
    found = _TIME.fullmatch(name)
    return found is not None and found["letter"] != "T"


def units_in_name(name: str) -> str | None:
    """The ``ms`` of ``time_ms``."""
    found = _TIME.fullmatch(name)
    return found["units"].lower() if found and found["units"] else None
