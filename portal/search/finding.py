"""Carrying out a search, among the campaigns that the actor may see and no others."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from django.db.models import QuerySet

from formats.findings import Finding, RefusalError, error, warning
from formats.units import UnitError
from formats.validation import suggestion
from portal import access
from portal.actors import Actor
from portal.models import RunEntry
from portal.search import fulltext
from portal.search.matching import Limits, Match
from portal.search.models import Batch
from portal.search.query import FACETS, Filters, Range

_MOST_WORDS = 12


@dataclass(frozen=True)
class _Group:
    """A batch, with its values of each facet."""

    id: int
    campaign: str
    runs: int
    conditions: dict[str, str]
    values: dict[str, list[str]]


class Search:
    """The runs that were found, as a sequence: the campaign that changed last comes first.

    Runs are read only for the slice that is asked for.
    """

    def __init__(self, actor: Actor, filters: Filters) -> None:
        visible = Batch.objects.filter(campaign__in=access.visible_campaigns(actor))
        self._groups = list(_groups(visible))
        self._chosen = {facet: filters.chosen(facet) for facet in FACETS}
        self.findings: list[Finding] = []
        self.ranges = [self._with_unit(each) for each in filters.ranges()]
        words = list(dict.fromkeys(fulltext.words_of(filters.q)))[:_MOST_WORDS]
        sizes = {group.id: group.runs for group in self._groups}
        self._match = Match(sizes, words, [self._limits(each) for each in self.ranges])

    @cached_property
    def conditions(self) -> dict[str, Counter[str]]:
        """How many runs state each numeric condition in each unit, whatever the filters."""
        stated: dict[str, Counter[str]] = defaultdict(Counter)
        for group in self._groups:
            for key, unit in group.conditions.items():
                stated[key][unit] += group.runs
        return dict(sorted(stated.items()))

    @cached_property
    def campaigns(self) -> dict[str, int]:
        """How many runs were found in each, in the order of the sequence."""
        found: Counter[str] = Counter()
        for group, count, unmet in self._counted:
            if not unmet:
                found[group.campaign] += count
        return found

    def facet(self, name: str) -> list[tuple[str, int]]:
        """Each value with the runs that it would give under the other filters, the most first."""
        counts = Counter(dict.fromkeys(self._chosen[name], 0))
        for group, count, unmet in self._counted:
            if unmet <= {name}:
                for value in filter(None, group.values[name]):
                    counts[value] += count
        return sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))

    def runs_of(self, *campaigns: str) -> QuerySet[RunEntry]:
        """In natural order."""
        ids = {g.id for g, _, unmet in self._counted if g.campaign in campaigns and not unmet}
        return self._match.runs(ids).filter(campaign__in=campaigns)

    def __len__(self) -> int:
        return sum(self.campaigns.values())

    def __getitem__(self, span: slice) -> list[RunEntry]:
        start, stop, _ = span.indices(len(self))
        parts: dict[str, slice] = {}
        for campaign, count in self.campaigns.items():
            if start < count and stop > 0:
                parts[campaign] = slice(max(start, 0), min(stop, count))
            start, stop = start - count, stop - count
        wanted = sum(part.stop - part.start for part in parts.values())
        few = self._together([name for name in parts if self.campaigns[name] <= wanted])
        pieces = ((few.get(name) or self.runs_of(name))[part] for name, part in parts.items())
        return list(chain.from_iterable(pieces))

    def _together(self, campaigns: list[str]) -> dict[str, list[RunEntry]]:
        """All that was found in each, in one query."""
        runs: dict[str, list[RunEntry]] = defaultdict(list)
        for run in self.runs_of(*campaigns) if campaigns else ():
            runs[run.campaign_id].append(run)
        return runs

    @cached_property
    def _counted(self) -> list[tuple[_Group, int, set[str]]]:
        """Each group with runs that meet the words and ranges; their count; the facets it fails."""
        counts = self._match.counts()
        chosen = [(facet, values) for facet, values in self._chosen.items() if values]
        return [
            (
                group,
                counts[group.id],
                {f for f, any_of in chosen if any_of.isdisjoint(group.values[f])},
            )
            for group in self._groups
            if counts.get(group.id)
        ]

    def _with_unit(self, wanted: Range) -> Range:
        stated = self.conditions.get(wanted.condition)
        if stated is None:
            others = suggestion(wanted.condition, self.conditions)
            message = f'No run has a numeric condition "{wanted.condition}". {others}'
            self.findings.append(warning("no-condition", message))
            return wanted
        return replace(wanted, unit=wanted.unit or stated.most_common(1)[0][0])

    def _limits(self, wanted: Range) -> Limits:
        """The range is converted to each unit that the condition is stated in."""
        by_unit, faults = [], []
        stated = self.conditions.get(wanted.condition, Counter())
        for unit in stated:
            ids = {g.id for g in self._groups if g.conditions.get(wanted.condition) == unit}
            try:
                by_unit.append((ids, wanted.limits_in(unit)))
            except UnitError as fault:
                faults.append(fault)
                message = f"{stated[unit]:,} of the runs that state it are left out. {fault}"
                self.findings.append(warning("other-unit", message, place=wanted.condition))
        if faults and len(faults) == len(stated):
            raise RefusalError(error("bad-value", str(faults[0]), place=wanted.condition))
        return Limits(wanted.condition, by_unit)


def _groups(batches: QuerySet[Batch]) -> Iterable[_Group]:
    columns = ("facility", "campaign__model", "process", "campaign__license", "year", "campaign")
    facets = [facet for facet in FACETS if facet != "quantity"]
    rows = batches.order_by("-campaign__changed", "campaign_id").values_list(
        "pk", "run_count", "conditions", "quantities", *columns
    )
    for key, runs, conditions, quantities, *single in rows:
        values = {facet: [value] for facet, value in zip(facets, single, strict=True)}
        yield _Group(key, single[-1], runs, conditions, values | {"quantity": quantities})
