"""The search among 100,000 runs, against the same among 1,000.

The runs are entries of the index, which is all that a search reads: campaigns of 500 runs, each
run with its own speed and heading.
"""

import json
from collections.abc import Iterator
from datetime import date
from importlib import import_module

import numpy as np
from django.apps import apps
from django.db import transaction

from benchmarks.bench import Bench
from benchmarks.crowding import MANY, compared, requested
from benchmarks.measuring import Cost, require
from benchmarks.table import Row

A_CAMPAIGN, KNOT = 500, 1852 / 3600
RANDOM = np.random.default_rng(1)
SPEEDS, HEADINGS = RANDOM.uniform(0, 5, MANY), RANDOM.uniform(0, 180, MANY)
NUMBERS = np.arange(MANY)
IN_RANGE = (SPEEDS >= 2 * KNOT) & (SPEEDS <= 3 * KNOT)
RANGE = "condition=speed&min=2&max=3&unit=knots"
SEARCHES = {
    "Search for everything, with facets": ("", NUMBERS >= 0),
    "Search by a word and a facet": ("q=resistance&year=2001", NUMBERS // A_CAMPAIGN % 20 == 1),
    "Search by a word in one run's notes": ("q=cavitation", NUMBERS == 7),
    "Search by a range": (RANGE, IN_RANGE),
    "Search by two ranges": (
        f"{RANGE}&condition=heading&min=0&max=30&unit=deg",
        IN_RANGE & (HEADINGS <= 30),
    ),
}


def index_campaign(first: int) -> None:
    """Its first run goes through the indexer, and the others are entered like it, in bulk."""
    indexing, number = import_module("portal.search.indexing"), first // A_CAMPAIGN
    runs, listings, levels = map(
        apps.get_model, ("portal.RunEntry", "search.Listing", "search.Level")
    )
    campaign = apps.get_model("portal.CampaignEntry").objects.create(
        id=f"c{number}", title="Synthetic", model=f"Hull {number}", public_from=date.min
    )
    numbers = range(first, first + A_CAMPAIGN)
    entries = runs.objects.bulk_create(
        runs(campaign=campaign, name=f"r{n}", sort_key=f"r{n:06}", stated=stated(n))
        for n in numbers
    )
    indexing.enter(entries[0])
    batch, others = entries[0].listing.batch_id, entries[1:]
    listings.objects.bulk_create(
        listings(run=run, batch_id=batch, words=f"{run.name} {run.stated['notes']}")
        for run in others
    )
    levels.objects.bulk_create(
        levels(listing_id=run.pk, batch_id=batch, key=key, value=level["value"])
        for run in others
        for key, level in run.stated["conditions"].items()
    )
    indexing.summarise(campaign.id)


def stated(number: int) -> dict[str, object]:
    return {
        "start": str(2000 + number // A_CAMPAIGN % 20),
        "facility": "Synthetic tank",
        "process": "Resistance",
        "notes": "cavitation" if number == 7 else "",
        "conditions": {
            "speed": {"value": SPEEDS[number], "units": "m s-1"},
            "heading": {"value": HEADINGS[number], "units": "degree"},
        },
    }


def prepare(bench: Bench, count: int) -> None:
    with transaction.atomic():
        for first in range(0, count, A_CAMPAIGN):
            index_campaign(first)


def measure(bench: Bench, count: int) -> Iterator[tuple[str, Cost]]:
    for work, (query, wanted) in SEARCHES.items():
        cost = requested(f"/api/v1/search?page_size=25&{query}")
        require(json.loads(cost.answer)["count"] == wanted[:count].sum(), f"{query} counts right")
        yield work, cost


def run(bench: Bench) -> Iterator[Row]:
    return compared(bench, prepare, measure)
