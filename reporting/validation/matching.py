"""Which tested condition a simulated case is of."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from formats.facts import Condition
from formats.findings import RefusalError, error
from formats.units import UnitError
from reporting.reduction.conditions import Group, Grouping, Level, describe, level_in
from reporting.validation.cases import Case


@dataclass(frozen=True)
class Unmatched:
    source: str
    condition: str
    reason: str


def match(case: Case, grouping: Grouping, tolerance: float) -> int | Unmatched:
    """The index of the nearest group within `tolerance`, a share of each level."""
    levels = {name: _level(case, name, grouping.units[name]) for name in case.levels}
    distances = [_distance(levels, group) for group in grouping.groups]
    nearest = min(range(len(distances)), key=lambda index: distances[index])
    within = [index for index, each in enumerate(distances) if each[0] <= tolerance]
    absent = [name for name in grouping.units if name not in levels]
    if not within:
        reason = f"It was not tested. The nearest is {grouping.groups[nearest].label}."
    elif len({_settings(grouping.groups[index], absent) for index in within}) > 1:
        reason = f"It fits {len(within)} tested conditions. Give its {' and '.join(absent)}."
    else:
        return nearest
    condition = describe(case.levels) if levels else "no condition stated"
    return Unmatched(case.source, condition, reason)


def is_at(case: Case, tested: Mapping[str, Condition], tolerance: float) -> bool:
    """Whether each level that the case states is among those tested."""
    return all(
        name in tested
        and _share(_level(case, name, tested[name].units), level_in(tested[name], None))
        <= tolerance
        for name in case.levels
    )


def _level(case: Case, name: str, units: str | None) -> Level:
    given = case.levels[name]
    try:
        return level_in(given, units or "1")
    except UnitError as fault:
        raise RefusalError(error("bad-units", f"{name}: {fault}", file=case.source)) from None


def _distance(levels: Mapping[str, Level], group: Group) -> tuple[float, float]:
    """The largest relative difference in any factor; and a sum of them that is always finite."""
    shares = [_share(level, group.levels[name].value) for name, level in levels.items()]
    return max(shares, default=0), sum(1 - 1 / (1 + share) for share in shares)


def _share(simulated: Level, tested: Level) -> float:
    if isinstance(simulated, str) or isinstance(tested, str):
        return 0 if str(simulated).casefold() == str(tested).casefold() else math.inf
    if simulated == tested:
        return 0
    return abs(simulated - tested) / abs(tested) if tested else math.inf


def _settings(group: Group, names: list[str]) -> tuple[Condition, ...]:
    return tuple(group.levels[name] for name in names)
