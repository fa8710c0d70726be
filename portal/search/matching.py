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

    @property
    def batches(self) -> set[int]:
        return {batch for stating, _ in self.by_unit for batch in stating}

    def among(self, batches: Set[int]) -> QuerySet[Level]:
        within = Q(pk__in=[])
        for stating, lookups in self.by_unit:
            within |= Q(batch_id__in=sorted(stating & batches), **lookups)
        return Level.objects.filter(within, key=self.key)

    def is_met(self, listing: str, batches: Set[int]) -> Exists:
        """By the outer query's `listing`, which that query keeps to `batches`."""
        for stating, lookups in self.by_unit:
            if batches <= stating:
                levels = Level.objects.filter(key=self.key, **lookups)
                break
        else:
            levels = self.among(batches)
        return Exists(levels.filter(listing=OuterRef(listing)))


class Match:
    """A word may be the batch's, and so all its runs', or one run's own."""

    def __init__(
        self, sizes: Mapping[int, int], words: Sequence[str], ranges: Sequence[Limits]
    ) -> None:
        """`sizes` has the batches to look in, and how many runs each has."""
        self._sizes, self._ranges = sizes, ranges
        self._possible = set(sizes).intersection(*(each.batches for each in ranges))
        self._with_every_word = set(self._possible)
        self._every_word = self._any_own_word = Q()
        for word in words:
            self._require(word)

    def counts(self) -> dict[int, int]:
        """By batch."""
        counts = self._in_ranges(self._with_every_word)
        if others := self._possible - self._with_every_word:
            met = (each.is_met("pk", others) for each in self._ranges)
            found = _by_batch(Listing.objects.filter(self._any_own_word, self._every_word, *met))
            counts |= {batch: found[batch] for batch in others & found.keys()}
        return counts

    def runs(self, batches: Set[int]) -> QuerySet[RunEntry]:
        """Those found in some of the batches that `counts` names."""
        listed = Listing.objects.filter(self._every_word, pk=OuterRef("pk"), batch__in=batches)
        met = (each.is_met("pk", batches) for each in self._ranges)
        return RunEntry.objects.filter(Exists(listed), *met)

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
        first, *others = self._ranges
        met = (each.is_met("listing", batches) for each in others)
        return _by_batch(first.among(batches).filter(*met))


def _by_batch(rows: QuerySet[Any]) -> dict[int, int]:
    return dict(rows.values_list("batch").annotate(n=Count("*")))
