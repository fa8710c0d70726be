"""Comparing a recorded analysis with the same one computed again."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from formats.english import counted
from reporting.documents.checking.pairing import paired_cells
from reporting.documents.checking.randomness import standard_errors
from reporting.documents.checking.record import Entry
from reporting.record import Record

TOLERANCE = 1e-9
_RANDOM_ERRORS = 3 * math.sqrt(2)
"""Three standard errors of the difference of two independent draws."""

_COMPARED = {"conclusion", "values", "warnings", "tables", "inputs"}
_SENTENCES = ("conclusion", "warnings")
"""They may quote a random value, rounded."""
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3})")
_ABSENT = object()
_SHOWN = 90
_ALIKE = 0.8


@dataclass(frozen=True)
class Comparison:
    numbers: int
    """How many were compared."""
    differences: dict[str, str]
    """In words, by dotted key."""
    remarks: list[str]
    """On what today's Tankbook says otherwise than the one that made the record."""


def compare(recorded: Entry, again: Record) -> Comparison:
    """To the letter if this version of Tankbook made the record, and otherwise by its figures."""
    before, now = (record.model_dump(include=_COMPARED) for record in (recorded, again))
    is_same_code = recorded.software.get("tankbook") == again.software["tankbook"]
    remarks = []
    if not is_same_code:
        remarks = _new_warnings(before.pop("warnings"), now.pop("warnings"))
        before["tables"], now["tables"] = paired_cells(recorded.tables, again.tables)
    old_leaves, new_leaves = dict(_leaves(before)), dict(_leaves(now))
    leeway = _leeway(recorded, again, old_leaves)
    differences, reworded = {}, []
    for key in old_leaves | new_leaves if is_same_code else old_leaves:
        old, new = old_leaves.get(key, _ABSENT), new_leaves.get(key, _ABSENT)
        if (leeway and key.startswith(_SENTENCES)) or _agree(old, new, leeway.get(key, 0)):
            continue
        is_text = not is_same_code and isinstance(old, str) and isinstance(new, str)
        if is_text and _figures(old) == _figures(new):
            continue
        if is_text and old.endswith("."):
            reworded.append(new)
        else:
            differences[key] = f"The document has {_shown(old)}; the data give {_shown(new)}."
    if reworded:
        count = counted(len(reworded), "sentence")
        remarks.append(f"Tankbook now quotes other figures in {count}, as in: {reworded[0]}")
    return Comparison(sum(map(_is_number, old_leaves.values())), differences, remarks)


def _new_warnings(before: Sequence[str], now: Sequence[str]) -> list[str]:
    """Those of today that are not one of the document's in other words."""
    return [
        f"Tankbook now warns: {warning}"
        for warning in now
        if warning not in before and not get_close_matches(warning, before, n=1, cutoff=_ALIKE)
    ]


def _figures(text: str) -> list[str]:
    return _NUMBER.findall(_THOUSANDS.sub("", text).replace("−", "-"))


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


def _agree(old: Any, new: Any, leeway: float) -> bool:
    if _is_number(old) and _is_number(new):
        return math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=leeway)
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
