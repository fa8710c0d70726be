"""Which runs are repeats of one another, and which take no part in the results."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from formats.campaign import Campaign
from formats.facts import Condition, RunFacts
from formats.plan import level_value
from formats.units import UnitError, convert
from reporting import display

Level = float | str
Factors = Mapping[str, str | None]
"""The unit of each, by its name."""

_DIGITS = 9
"""Levels that agree this far are one: the rest is the rounding of a change of units."""
_NEARLY = 0.005
"""Levels this near, in a factor that is logged in several units, were probably meant as one."""


@dataclass(frozen=True)
class Group:
    """The repeats of one condition."""

    levels: Mapping[str, Condition]
    runs: tuple[str, ...]

    @property
    def label(self) -> str:
        return describe(self.levels)


@dataclass(frozen=True)
class Grouping:
    units: Factors
    """Of each factor. All its levels are given in them."""
    groups: tuple[Group, ...]
    """In rising order of their levels."""
    left_out: Mapping[str, str]
    """Why each other run is in no group."""


def describe(levels: Mapping[str, Condition]) -> str:
    return ", ".join(f"{k} = {display.condition(v)}" for k, v in levels.items()) or "all runs"


def factors_of(campaign: Campaign) -> tuple[str, ...]:
    return campaign.factors or tuple(campaign.plan.factors if campaign.plan else ())


def group_runs(
    factors: Sequence[str],
    runs: Mapping[str, RunFacts],
    units: Factors | None = None,
) -> Grouping:
    """By run id. A factor keeps the first units that a run gives it, unless `units` has others."""
    recorded = condition_units(runs.values())
    wanted = {name: (units or {}).get(name) or recorded.get(name) for name in factors}
    tares = {facts.tare_run for run, facts in runs.items() if facts.tare_run != run}
    members: dict[tuple[Level, ...], list[str]] = {}
    left_out = {}
    for run, facts in runs.items():
        if facts.exclude or run in tares:
            left_out[run] = f"excluded: {facts.exclude}" if facts.exclude else "a tare run"
        elif missing := [name for name in factors if name not in facts.conditions]:
            left_out[run] = f"the run log gives it no {', '.join(missing)}"
        else:
            try:
                levels = tuple(level_in(facts.conditions[f], wanted[f]) for f in factors)
                members.setdefault(levels, []).append(run)
            except UnitError as fault:
                left_out[run] = str(fault)
    groups = (
        Group(as_conditions(levels, wanted), tuple(members[levels]))
        for levels in sorted(members, key=rising)
    )
    return Grouping(wanted, tuple(groups), left_out)


def grouping_doubts(grouping: Grouping, runs: Mapping[str, RunFacts]) -> Iterator[str]:
    used = [runs[run].conditions for group in grouping.groups for run in group.runs]
    if not grouping.units and any(conditions != used[0] for conditions in used):
        yield (
            "All runs are taken as repeats, although their conditions differ. List those that "
            "were varied under factors in campaign.yaml."
        )
    for name in grouping.units:
        if len({conditions[name].units for conditions in used} - {None}) > 1:
            yield from _nearly_equal(name, grouping)
    for run in grouping.left_out:
        facts = runs[run]
        has_both = None not in (facts.tare_end, facts.window_start) and not facts.tare_run
        if has_both and not facts.exclude and any(f.tare_run == run for f in runs.values()):
            yield f"Run {run} has a window and a tare of its own, but a tare run gives no result."


def _nearly_equal(factor: str, grouping: Grouping) -> Iterator[str]:
    levels = {group.levels[factor].value for group in grouping.groups}
    for low, high in pairwise(sorted(level for level in levels if not isinstance(level, str))):
        if math.isclose(low, high, rel_tol=_NEARLY):
            yield (
                f"{factor} is logged in several units, and {low:g} and {high:g} count as two "
                "levels. If they are one, write it alike in the run log."
            )


def condition_units(runs: Iterable[RunFacts]) -> dict[str, str | None]:
    units: dict[str, str | None] = {}
    for facts in runs:
        for name, condition in facts.conditions.items():
            units[name] = units.get(name) or condition.units
    return units


def level_in(condition: Condition, units: str | None) -> Level:
    level = level_value(condition.value) if isinstance(condition.value, str) else condition.value
    if isinstance(level, str):
        return level
    if units and condition.units:
        level = convert(level, condition.units, units)
    return float(f"{level:.{_DIGITS}g}") + 0.0


def as_conditions(levels: Sequence[Level], units: Factors) -> dict[str, Condition]:
    pairs = zip(units.items(), levels, strict=True)
    return {name: Condition(value=level, units=unit) for (name, unit), level in pairs}


def rising(levels: Sequence[Level]) -> list[tuple[bool, Level]]:
    """A sort key, with numbers before words."""
    return [(isinstance(level, str), level) for level in levels]


def level_text(level: Level) -> str:
    """For a table, where a nominal value keeps the digits that it was written with."""
    return display.condition(Condition(value=level))
