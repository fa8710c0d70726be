"""The page of a campaign of 100,000 runs, and adding a run to it, against the same at 1,000.

One run is really archived. The others are lines of the ledger and entries of the index, which is
all that the page, or the storing of another run, reads of them.
"""

from collections.abc import Iterator

from django.apps import apps
from django.db import transaction

from benchmarks import synthetic
from benchmarks.bench import Bench
from benchmarks.crowding import compared, get, requested
from benchmarks.measuring import TANKBOOK, Cost, command, require, timed
from benchmarks.table import Row

ROWS = 2000
PAGE = f"/campaigns/{synthetic.CAMPAIGN}/"


def prepare(bench: Bench, count: int) -> None:
    archive = synthetic.store(bench.home, synthetic.tables(bench.folder / "first", 1, ROWS))
    get(PAGE)
    runs, listings = map(apps.get_model, ("portal.RunEntry", "search.Listing"))
    like, batch = runs.objects.values().get() | {"id": None}, listings.objects.get().batch_id
    with transaction.atomic():
        entries = runs.objects.bulk_create(
            runs(**like | {"name": f"run{n}", "sort_key": f"run{n:020}"}) for n in range(1, count)
        )
        listings.objects.bulk_create(
            listings(run=run, batch_id=batch, words=run.name) for run in entries
        )
    synthetic.extend_ledger(ledger := archive.store.ledger.path, list(map(str, entries)))
    apps.get_model("portal.IndexPosition").objects.update(offset=ledger.stat().st_size)
    for name in ("portal.CampaignEntry", "search.Batch"):
        apps.get_model(name).objects.update(run_count=count)


def add_run(bench: Bench) -> Cost:
    """The command, and then the request in which the site takes the run into its index."""
    count = apps.get_model("portal.RunEntry").objects.count() + 1
    name = f"added{count}"
    synthetic.write_table(path := bench.folder / f"{name}.csv", ROWS)
    stored = command(*TANKBOOK, "ingest", path, "--campaign", synthetic.CAMPAIGN)
    shown = timed(get, PAGE)
    require(name in shown.answer and f"of {count:,}" in shown.answer, "the page has the new run")
    return Cost(stored.seconds + shown.seconds, stored.megabytes)


def measure(bench: Bench, count: int) -> Iterator[tuple[str, Cost]]:
    yield "A campaign's page", requested(PAGE)
    yield "Adding a run", add_run(bench)


def run(bench: Bench) -> Iterator[Row]:
    return compared(bench, prepare, measure)
