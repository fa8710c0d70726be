"""Counts, coefficients and units as they stand in a sentence or a heading."""

from formats.facts import Condition
from reporting.display import ABSENT, condition


def count(n: int, noun: str) -> str:
    """Such as ``1 year`` or ``82,805 values``."""
    return f"{n:,} {noun}" if n == 1 else f"{n:,} {noun}s"


def exact(value: float, units: str | None = None) -> str:
    """A round number, such as a class limit, with no digit added or dropped."""
    return condition(Condition(value=value, units=units))


def coefficient(r: float | None) -> str:
    return ABSENT if r is None else f"{r:z.2f}".replace("-", "−")


def per(top: str | None, bottom: str | None) -> str | None:
    """The unit of a slope or a density; None where either unit is not known."""
    if not (top and bottom):
        return None
    if bottom in ("1", top):
        return top if bottom == "1" else "1"
    return f"1/({bottom})" if top == "1" else f"({top})/({bottom})"
