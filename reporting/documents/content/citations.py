"""``[@C_T: speed=1.75]`` in an author's text, as the result that it names."""

import math
from collections.abc import Mapping, Sequence

from formats.plan import level_value
from formats.validation import suggestion
from reporting.documents.content.results import Point, ResultPart
from reporting.signals.wording import listed


class CitationError(ValueError):
    """The citation names no result, or no condition of it."""


def cited(citation: str, results: Sequence[ResultPart]) -> str:
    """`citation` is without its brackets and @. Several conditions give their range."""
    name, _, choice = (part.strip() for part in citation.partition(":"))
    by_name = {result.name: result for result in results}
    if name not in by_name:
        raise CitationError(f'There is no result "{name}". {suggestion(name, by_name)}')
    points = by_name[name].points
    for factor, level in _levels(choice).items():
        points = _at_level(points, factor, level)
    ordered = sorted(points, key=lambda point: point["value"])
    ends = ordered if len(ordered) == 1 else (ordered[0], ordered[-1])
    return " to ".join(point["plus_minus"] for point in ends)


def _levels(choice: str) -> Mapping[str, str]:
    pairs = [each.partition("=") for each in choice.split(",") if each.strip()]
    if not all(equals for _, equals, _ in pairs):
        raise CitationError("Write its condition as factor=level, with a decimal point.")
    return {factor.strip(): level.strip() for factor, _, level in pairs}


def _at_level(points: Sequence[Point], factor: str, level: str) -> list[Point]:
    if factor not in (factors := points[0]["condition"]):
        raise CitationError(f'There is no factor "{factor}". {suggestion(factor, factors)}')
    found = [point for point in points if _is_level(point["condition"][factor], level)]
    if not found:
        levels = (point["condition"][factor] for point in points)
        known = list(dict.fromkeys(v if isinstance(v, str) else f"{v:.9g}" for v in levels))
        raise CitationError(f"There is no result at {factor}={level}, only at {listed(known)}.")
    return found


def _is_level(held: float | str, written: str) -> bool:
    asked = level_value(written)
    if isinstance(held, str) or isinstance(asked, str):
        return held == written
    return math.isclose(held, asked, rel_tol=1e-8)
