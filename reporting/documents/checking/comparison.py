"""Comparing a recorded analysis with the same one computed again."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from reporting.documents.checking.randomness import standard_errors
from reporting.documents.checking.record import Entry
from reporting.record import Record

TOLERANCE = 1e-9
_RANDOM_ERRORS = 3 * math.sqrt(2)
"""Three standard errors of the difference of two independent draws."""

_COMPARED = {"conclusion", "values", "warnings", "tables", "inputs"}
_SENTENCES = ("conclusion", "warnings")
"""They may quote a random value, rounded."""
_NUMBER = re.compile(r"[-−]?\d+(?:\.\d+)?")
_ABSENT = object()
_SHOWN = 90


@dataclass(frozen=True)
class Comparison:
    numbers: int
    """How many were compared."""
    differences: dict[str, str]
    """In words, by dotted key."""


def compare(recorded: Entry, again: Record) -> Comparison:
    """What a newer Tankbook adds, or words differently, is no difference."""
    before, now = (dict(_leaves(r.model_dump(include=_COMPARED))) for r in (recorded, again))
    is_same_code = recorded.software.get("tankbook") == again.software["tankbook"]
    leeway = _leeway(recorded, again, before)
    differences = {}
    for key in before | now if is_same_code else before:
        old, new = before.get(key, _ABSENT), now.get(key, _ABSENT)
        if leeway and key.startswith(_SENTENCES):
            continue
        if not _agree(old, new, leeway.get(key, 0), to_the_letter=is_same_code):
            differences[key] = f"The document has {_shown(old)}; the data give {_shown(new)}."
    return Comparison(sum(map(_is_number, before.values())), differences)


def _leeway(recorded: Entry, again: Record, before: dict[str, Any]) -> dict[str, float]:
    """For the values that come from random draws, and the cells of tables that repeat them.

    Draws are seeded, so there is none unless numpy, which makes them, has changed. A record cannot
    claim much more than the new draws show.
    """
    if recorded.software.get("numpy") == again.software["numpy"]:
        return {}
    leeway = {
        key: _RANDOM_ERRORS * min(recorded.standard_errors.get(key, 0), 2 * size)
        for key, size in standard_errors(again).items()
    }
    by_value = {before[key]: leeway[key] for key in leeway if isinstance(before.get(key), float)}
    cells = {key: cell for key, cell in before.items() if key.startswith("tables")}
    return leeway | {key: by_value[cell] for key, cell in cells.items() if cell in by_value}


def _agree(old: Any, new: Any, leeway: float, *, to_the_letter: bool) -> bool:
    if _is_number(old) and _is_number(new):
        return math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=leeway)
    if isinstance(old, str) and isinstance(new, str) and not to_the_letter:
        return _NUMBER.findall(old) == _NUMBER.findall(new)
    return type(old) is type(new) and old == new


def _leaves(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict | list | tuple):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _leaves(child, f"{path}.{key}" if path else str(key))
    else:
        yield path, node


def _is_number(value: Any) -> bool:
    return type(value) is float or (type(value) is int and value.bit_length() < 1000)


def _shown(value: Any) -> str:
    text = "nothing" if value is _ABSENT else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _SHOWN else f"{text[:_SHOWN]}…"
