"""A campaign's runs from the index: filtered, sorted, and matched as repeats, in the database."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal

from django.db.models import F, Q, QuerySet, TextField
from django.db.models.fields.json import KeyTransform
from django.db.models.functions import Cast, Length

from archive.stored import StoredRun
from formats.campaign import Campaign
from formats.facts import Condition
from formats.findings import RefusalError, error
from formats.units import UnitError
from formats.validation import suggestion
from portal import index
from portal.access import Permit
from portal.models import CampaignEntry, RunEntry
from reporting.reduction.conditions import factors_of, level_in

Shown = Literal["current", "flagged", "excluded", "withdrawn"]

CONDITION = "conditions."
"""Before a condition's name, as a key to sort by."""

_FILTERS: dict[Shown, Q] = {
    "current": Q(withdrawn=""),
    "flagged": Q(withdrawn="") & (~Q(findings=[]) | ~Q(damage="")),
    "excluded": Q(withdrawn="", stated__has_key="exclude"),
    "withdrawn": ~Q(withdrawn=""),
}
_ORDERS: dict[str, Any] = {
    "run": F("sort_key"),
    "start": KeyTransform("start", "stated"),
    "duration": F("duration"),
    "rate": F("rate"),
    "samples": F("samples"),
    "quality": Length(Cast("findings", TextField())),
    "changed": F("changed"),
}
_MOST_CONDITIONS = 5


def find_runs(permit: Permit, words: str, shown: Shown, sort: str) -> QuerySet[RunEntry]:
    """`sort` is a key, with a minus before it for falling order."""
    runs = index.runs(permit.id).filter(_FILTERS[shown])
    if words := words.strip():
        runs = runs.filter(name__icontains=words)
    direction = "desc" if sort.startswith("-") else "asc"
    keys = (getattr(each, direction)(nulls_last=True) for each in _keys(sort.removeprefix("-")))
    return runs.order_by(*keys, "sort_key", "name") if sort != "run" else runs


def known_count(permit: Permit, words: str, shown: Shown) -> int | None:
    """How many runs `find_runs` has just given, where the index has counted them already."""
    if words or shown != "current":
        return None
    return CampaignEntry.objects.filter(id=permit.id).values_list("run_count", flat=True).first()


def condition_columns(description: Campaign, runs: Sequence[RunEntry]) -> list[str]:
    """The factors, and then other conditions that these runs have, as far as there is room."""
    factors = factors_of(description)
    names = dict.fromkeys([*factors, *(name for run in runs for name in run.facts.conditions)])
    return list(names)[: max(_MOST_CONDITIONS, len(factors))]


def repeats_of(permit: Permit, run: StoredRun) -> QuerySet[RunEntry]:
    """The other runs whose factors agree with those of `run`, in whatever units."""
    everyone = index.runs(permit.id).filter(withdrawn="", damage="")
    matching, conditions = everyone.exclude(name=run.id), run.manifest.facts.conditions
    for number, factor in enumerate(factors_of(permit.campaign.description)):
        if factor not in conditions:
            return everyone.none()
        alias = {f"factor{number}": _condition(factor)}
        spellings = everyone.order_by().annotate(**alias).values_list(*alias, flat=True).distinct()
        same = Q(pk__in=[])
        for spelling in filter(None, spellings):
            if _agree(Condition(**spelling), conditions[factor]):
                same |= Q(**dict.fromkeys(alias, spelling))
        matching = matching.alias(**alias).filter(same)
    return matching


def _agree(one: Condition, other: Condition) -> bool:
    with suppress(UnitError):
        return level_in(one, other.units) == level_in(other, other.units)
    return False


def _condition(name: str) -> KeyTransform:
    return KeyTransform(name, KeyTransform("conditions", "stated"))


def _keys(name: str) -> list[Any]:
    """Levels that were written in different units stand apart, unit by unit."""
    if name.startswith(CONDITION) and name.isprintable():
        return [
            KeyTransform(k, _condition(name.removeprefix(CONDITION))) for k in ("units", "value")
        ]
    if name not in _ORDERS:
        advice = suggestion(name, [*_ORDERS, f"{CONDITION}NAME"])
        raise RefusalError(error("bad-value", f'"{name}" is not a key. {advice}', place="sort"))
    return [_ORDERS[name]]
