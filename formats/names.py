"""Names for channels and runs, made from whatever a lab called them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_RESERVED = re.compile(r"(time|sample)(_\d+)?|lat|lon|station", re.IGNORECASE)
_LONGEST = 64
_MOST_LISTED = 6
_LETTERS = str.maketrans(
    {"ß": "ss", "æ": "ae", "Æ": "Ae", "ø": "o", "Ø": "O", "œ": "oe", "Œ": "Oe", "ł": "l"}
    | {"Ł": "L", "đ": "d", "Đ": "D", "ð": "d", "þ": "th", "ı": "i"}
)


def _in_ascii(text: str) -> str:
    """Accents are dropped and Greek letters spelled out."""
    letters = unicodedata.normalize("NFKD", text.translate(_LETTERS))
    return "".join(_spelled(letter) for letter in letters if not unicodedata.combining(letter))


def _spelled(letter: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not greek:
        return letter
    name = greek[2].replace("LAMDA", "LAMBDA")
    return name.lower() if greek[1] == "SMALL" else name.title()


def channel_name(text: str) -> str:
    """A legal CF variable name that none of a run's coordinates has."""
    name = re.sub(r"[^A-Za-z0-9_]+", "_", _in_ascii(text)).strip("_")[:_LONGEST]
    if not name[:1].isalpha() or _RESERVED.fullmatch(name):
        return f"channel_{name}"[:_LONGEST].rstrip("_")
    return name.rstrip("_")


def channel_names(texts: Iterable[str]) -> list[str]:
    """`channel_name` of each, with _2, _3 and so on for those that repeat, ignoring case."""
    cleaned = [channel_name(text) for text in texts]
    taken = {name.lower() for name in cleaned}
    latest: dict[str, int] = {}
    names = []
    for name in cleaned:
        key = name.lower()
        number = latest.get(key, 0) + 1
        while number > 1 and f"{key}_{number}" in taken:
            number += 1
        latest[key] = number
        names.append(name if number == 1 else f"{name}_{number}")
        taken.add(names[-1].lower())
    return names


def clean_id(text: str) -> str:
    """A run id from a file name less its ending. An id stays as it is."""
    legal = re.sub(r"[^A-Za-z0-9._-]+", " ", _in_ascii(text)).strip().replace(" ", "_")
    return legal.lstrip("._-")[:_LONGEST] or "run"


def file_list(names: Sequence[str]) -> str:
    """A run's files in a message. Those of a flow field are too many to name."""
    if len(names) <= _MOST_LISTED:
        return ", ".join(names)
    return f"{names[0]} … {names[-1]} ({len(names):,} files)"
