"""Which runs of some batches have the words and lie in the ranges.

Each query starts from an index of what is asked for, so its time follows what is found and not the
size of the archive.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from portal.models import RunEntry
from portal.search import fulltext
from portal.search.models import Batch, Level, Listing


@dataclass(frozen=True)
class Limits:
    """A range of one condition: for each unit, the batches that state it so, and the lookups."""

    key: str
    by_unit: Sequence[tuple[Set[int], Mapping[str, float]]]

    def among(self, batches: Set[int]) -> QuerySet[Level]:
        within = Q(pk__in=[])
        for stating, lookups in self.by_unit:
            within |= Q(batch_id__in=sorted(stating & batches), key=self.key, **lookups)
        return Level.objects.filter(within)


class Match:
    """A word may be the batch's, and so all its runs', or one run's own."""

    def __init__(
        self, sizes: Mapping[int, int], words: Sequence[str], ranges: Sequence[Limits]
    ) -> None:
        """`sizes` has the batches to look in, and how many runs each has."""
        self._sizes, self._ranges = sizes, ranges
        self._possible, self._with_every_word = set(sizes), set(sizes)
        self._every_word = self._any_own_word = Q()
        for word in words:
            self._require(word)

    def counts(self) -> dict[int, int]:
        """By batch."""
        counts = self._in_ranges(self._with_every_word)
        if others := self._possible - self._with_every_word:
            met = self._meeting_ranges(others, "pk")
            found = _by_batch(Listing.objects.filter(self._any_own_word, self._every_word, *met))
            counts |= {batch: found[batch] for batch in others & found.keys()}
        return counts

    def runs(self, batches: Set[int]) -> QuerySet[RunEntry]:
        """Those found in some of the batches that `counts` names."""
        listed = Listing.objects.filter(self._every_word, pk=OuterRef("pk"), batch__in=batches)
        return RunEntry.objects.filter(Exists(listed), *self._meeting_ranges(batches, "pk"))

    def _require(self, word: str) -> None:
        in_batch, in_run = (fulltext.holding(model, word) for model in (Batch, Listing))
        holding = set(Batch.objects.filter(pk__in=in_batch).values_list("pk", flat=True))
        self._with_every_word &= holding
        if fulltext.is_held(Listing, word):
            self._every_word &= Q(batch__in=in_batch) | Q(pk__in=in_run)
            self._any_own_word |= Q(pk__in=in_run)
        else:
            self._possible &= holding

    def _in_ranges(self, batches: Set[int]) -> dict[int, int]:
        if not self._ranges:
            return {batch: self._sizes[batch] for batch in batches}
        others = self._meeting_ranges(batches, "listing", first=1)
        return _by_batch(self._ranges[0].among(batches).filter(*others))

    def _meeting_ranges(self, batches: Set[int], key: str, first: int = 0) -> list[Exists]:
        levels = (each.among(batches) for each in self._ranges[first:])
        return [Exists(each.filter(listing=OuterRef(key))) for each in levels]


def _by_batch(rows: QuerySet[Any]) -> dict[int, int]:
    return dict(rows.values_list("batch").annotate(n=Count("*")))
