"""Applying only what changed since the last deposit, so that edits made since then survive."""

import json
from typing import Any, TypeVar

from formats.findings import Finding, RefusalError, error
from formats.model import Model
from formats.validation import dotted, validate

M = TypeVar("M", bound=Model)

_SHOWN = 80


def merged(last: M | None, deposited: M, current: M, *, replace: bool) -> M:
    """`current` with the changes from `last` to `deposited`.

    Where both changed one key, the deposit is refused, or with `replace` it wins.
    """
    conflicts: list[Finding] = []
    base = last.stated() if last else {}
    result = _merged(base, deposited.stated(), current.stated(), (), conflicts)
    if conflicts and not replace:
        raise RefusalError(*conflicts)
    return validate(type(current), result)


def _merged(
    last: Any, deposited: Any, current: Any, path: tuple[str, ...], conflicts: list[Finding]
) -> Any:
    if deposited in (last, current):
        return current
    if current == last:
        return deposited
    if all(map(_is_divisible, (last, deposited, current))):
        last, deposited, current = last or {}, deposited or {}, current or {}
        parts = {
            key: _merged(
                last.get(key), deposited.get(key), current.get(key), (*path, key), conflicts
            )
            for key in deposited | current
        }
        return {key: part for key, part in parts.items() if part is not None}
    message = (
        f"The deposit has {_shown(deposited)}, but since the last one the archive was edited to "
        f"have {_shown(current)}. Make the deposit agree, or pass --replace --reason TEXT."
    )
    conflicts.append(error("conflict", message, place=dotted(path)))
    return deposited


def _is_divisible(part: Any) -> bool:
    """A value and its units change together or not at all."""
    return part is None or (isinstance(part, dict) and "value" not in part)


def _shown(value: Any) -> str:
    text = "nothing" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _SHOWN else f"{text[:_SHOWN]}…"
