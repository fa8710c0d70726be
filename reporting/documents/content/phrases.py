"""Small pieces of English."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from markupsafe import Markup, escape

from formats.english import listed
from formats.start import precision

_POWER = re.compile(r"(?<=[ /][ms])\^?([23])\b")
_OPENING_WORD = re.compile(r"^(?:[a-z]{4,}(?!\w)|[a-z]{3}(?=[ -][a-z]{2}))")
_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
"""Spelled here, since the system's locale must not change a document."""


def day(date: datetime.date) -> str:
    return f"{date.day} {_MONTHS[date.month - 1]} {date.year}"


def runs_named(ids: Sequence[str]) -> str:
    """``run 12`` or ``runs 12 and 13``, but ``run012`` as it is."""
    if all(name.casefold().startswith("run") for name in ids):
        return listed(ids, 3) if ids else ""
    return f"{'run' if len(ids) == 1 else 'runs'} {listed(ids, 3)}"


def sentence(text: str) -> str:
    """With a full stop."""
    return text if text.endswith((".", "!", "?", "…")) else f"{text}."


def opening(text: str) -> Markup:
    """With a capital, unless it opens with a symbol or an id, such as ``dP`` or ``run12``."""
    return Markup(_OPENING_WORD.sub(lambda word: word[0].capitalize(), escape(text)))


def measures(particulars: Mapping[str, str]) -> dict[str, str]:
    """With ``3.2 m2`` as ``3.2 m²``."""
    return {key: _POWER.sub(lambda m: "²³"[m[1] == "3"], text) for key, text in particulars.items()}


def start(written: str) -> str:
    """To the minute, by the clock that it was stated in."""
    return written[:16].replace("T", " ") if precision(written) == "time" else written


def period(starts: Iterable[str]) -> str:
    """Such as ``on 3 March 2025``, ``in 2025`` or ``from … to …``."""
    days = sorted({each[:10] for each in starts})
    if len(days) > 1:
        return f"from {_coarse(days[0])} to {_coarse(days[-1])}"
    return f"{'on' if precision(days[0]) == 'day' else 'in'} {_coarse(days[0])}"


def ranges(chosen: Iterable[str], order: Sequence[str]) -> str:
    """The `chosen` of `order`, with four or more in a row as ``first to last``."""
    spans = (list(span) for is_in, span in groupby(order, set(chosen).__contains__) if is_in)
    return ", ".join(f"{s[0]} to {s[-1]}" if len(s) > 3 else ", ".join(s) for s in spans)


def _coarse(written: str) -> str:
    if precision(written) == "month":
        return f"{_MONTHS[int(written[5:]) - 1]} {written[:4]}"
    return day(datetime.date.fromisoformat(written)) if precision(written) == "day" else written
