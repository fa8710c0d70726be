"""Counts and lists, as every message, page and report writes them."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """Such as ``1 run``, ``1,200 runs`` or ``2 analyses``."""
    plural = f"{noun[:-2]}es" if noun.endswith("is") else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def listed(names: Sequence[str], most: int = 6, separator: str = ", ") -> str:
    """Such as ``a, b and c``, or ``a, b and 12 more``. Names that hold commas take ``"; "``."""
    if len(names) > most:
        return f"{separator.join(names[:most])} and {len(names) - most:,} more"
    if len(names) < 2 or separator != ", ":
        return separator.join(names)
    return f"{separator.join(names[:-1])} and {names[-1]}"
