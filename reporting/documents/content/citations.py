"""``[@C_T: speed=1.75]`` in an author's text, as the result that it names."""

import math
from collections.abc import Mapping, Sequence

from formats.english import listed
from formats.plan import level_value
from formats.run_log.values import quantity
from formats.units import UnitError, convert
from formats.validation import suggestion
from reporting.documents.content.results import Point, ResultPart
from reporting.reduction.conditions import Level


class CitationError(ValueError):
    """The citation names no result, or no condition of it."""


def cited(citation: str, results: Sequence[ResultPart]) -> str:
    """`citation` is without its brackets and @. Several conditions give their range."""
    name, _, choice = (part.strip() for part in citation.partition(":"))
    by_name = {result.name: result for result in results}
    if name not in by_name:
        raise CitationError(f'There is no result "{name}". {suggestion(name, by_name)}')
    points, factors = by_name[name].points, by_name[name].record.values["factors"]
    for factor, level in _levels(choice).items():
        if factor not in factors:
            raise CitationError(f'There is no factor "{factor}". {suggestion(factor, factors)}')
        points = _at_level(points, factor, level, factors[factor])
    ordered = sorted(points, key=lambda point: point["value"])
    ends = ordered if len(ordered) == 1 else (ordered[0], ordered[-1])
    return " to ".join(point["plus_minus"] for point in ends)


def _levels(choice: str) -> Mapping[str, str]:
    pairs = [each.partition("=") for each in choice.split(",") if each.strip()]
    if not all(equals for _, equals, _ in pairs):
        raise CitationError("Write its condition as factor=level, with a decimal point.")
    return {factor.strip(): level.strip() for factor, _, level in pairs}


def _at_level(points: Sequence[Point], factor: str, level: str, units: str | None) -> list[Point]:
    asked = _in_units(level, units)
    found = [point for point in points if _is_level(point["condition"][factor], asked)]
    if not found:
        levels = (point["condition"][factor] for point in points)
        known = list(dict.fromkeys(v if isinstance(v, str) else f"{v:.9g}" for v in levels))
        raise CitationError(f"There is no result at {factor}={level}, only at {listed(known)}.")
    return found


def _in_units(written: str, units: str | None) -> Level:
    """A level may have a unit of its own, as a cell of the run log may."""
    number, own = quantity(written) if units else (written, None)
    if not (units and own) or isinstance(value := level_value(number), str):
        return level_value(written)
    try:
        return convert(value, own, units)
    except UnitError as fault:
        raise CitationError(str(fault)) from None


def _is_level(held: Level, asked: Level) -> bool:
    if isinstance(held, str) or isinstance(asked, str):
        return held == asked
    return math.isclose(held, asked, rel_tol=1e-8)
