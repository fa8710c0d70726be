"""Entering runs into the search. `portal.index` calls this within its own transactions."""

import hashlib
import json
from typing import Any

from django.db.models import Count

from formats.fields.field import VALID_VECTORS
from portal.models import CampaignEntry, RunEntry
from portal.search.fulltext import document, words_of
from portal.search.models import Batch, Level, Listing

_CHANNEL_NAMES = ("name", "original_name", "long_name", "standard_name")
_FIELD = "Velocity field"


def condition_key(name: str) -> str:
    """One for "Wave period" and "wave_period"."""
    return "_".join(words_of(name)[:8]) or name[:60]


def enter(run: RunEntry) -> None:
    Listing.objects.filter(run=run).delete()
    if run.withdrawn or run.damage:
        return
    facts = run.facts
    numbers = {
        condition_key(name): level
        for name, level in facts.conditions.items()
        if not isinstance(level.value, str)
    }
    batch = _batch(run, {key: level.units or "1" for key, level in numbers.items()})
    settings = (level.value for level in facts.conditions.values() if isinstance(level.value, str))
    words = document(run.name, facts.notes, *settings, *facts.meta.values())
    listing = Listing.objects.create(run=run, batch=batch, words=words)
    Level.objects.bulk_create(
        Level(listing=listing, batch=batch, key=key, value=float(level.value))
        for key, level in numbers.items()
    )


def summarise(campaign: str) -> None:
    """After a change to the campaign, or to any of its runs."""
    about = CampaignEntry.objects.filter(id=campaign).values_list("words", flat=True).first()
    listings = Listing.objects.filter(batch__campaign=campaign)
    counts = dict(listings.values_list("batch").annotate(Count("pk")))
    for batch in Batch.objects.filter(campaign=campaign):
        own = (batch.facility, batch.process, batch.year, batch.channels)
        words = document(about, *own, *batch.quantities, *batch.conditions)
        if batch.pk not in counts:
            batch.delete()
        elif (batch.run_count, batch.words) != (counts[batch.pk], words):
            Batch.objects.filter(pk=batch.pk).update(run_count=counts[batch.pk], words=words)


def _batch(run: RunEntry, conditions: dict[str, str]) -> Batch:
    raw = {channel.get("calibrated_from") for channel in run.channels}
    shared = {
        "campaign_id": run.campaign_id,
        "facility": run.facts.facility or "",
        "process": run.facts.process or "",
        "year": (run.facts.start or "")[:4],
        "quantities": sorted({_quantity(c) for c in run.channels if c["name"] not in raw}),
        "conditions": conditions,
        "channels": document(*(c.get(name) for c in run.channels for name in _CHANNEL_NAMES)),
    }
    digest = hashlib.sha256(json.dumps(shared, sort_keys=True).encode()).hexdigest()
    return Batch.objects.get_or_create(digest=digest, defaults=shared)[0]


def _quantity(channel: dict[str, Any]) -> str:
    if channel["name"] == VALID_VECTORS:  # The channel that every flow field has.
        return _FIELD
    name = channel.get("long_name") or channel.get("standard_name") or channel["name"]
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:] if len(words) > 2 else words
