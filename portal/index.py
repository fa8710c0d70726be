"""Keeping the index level with the archive, by following the ledger.

Nothing that writes to the archive has to tell the index. Whoever reads the index first takes in
the ledger's new lines, so a crash between a commit and its indexing loses nothing.
"""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import Count, Max, QuerySet

from archive.ocfl.disk import current_size
from archive.progress import Progress
from archive.references import URN, Reference
from formats.findings import Finding, error
from formats.model import Model
from portal import storage
from portal.index_entries import campaign_entry, run_entry
from portal.models import CampaignEntry, IndexPosition, RunEntry
from portal.search import indexing

_BATCH = 200
"""Objects are read outside the transaction that stores them, so that it is short."""


class Census(Model):
    campaigns: int
    runs: int
    """Without withdrawn ones."""
    findings: tuple[Finding, ...]
    """One for each object that cannot be read, and is not counted."""


def campaigns() -> QuerySet[CampaignEntry]:
    """Private ones too: for a visitor, use `portal.access.visible_campaigns`."""
    catch_up()
    return CampaignEntry.objects.all()


def runs(campaign: str) -> QuerySet[RunEntry]:
    """In natural order, withdrawn ones included."""
    catch_up()
    return RunEntry.objects.filter(campaign=campaign)


def census() -> Census:
    damaged: list[CampaignEntry | RunEntry] = list(campaigns().exclude(damage=""))
    damaged += RunEntry.objects.exclude(damage="")
    return Census(
        campaigns=CampaignEntry.objects.filter(damage="").count(),
        runs=RunEntry.objects.filter(damage="", withdrawn="").count(),
        findings=tuple(error("damaged", entry.damage, file=str(entry)) for entry in damaged),
    )


def catch_up() -> None:
    ledger = storage.archive().store.ledger.path
    if not ledger.exists():
        return  # Nothing is stored yet, or the archive's disk is away.
    position, _ = IndexPosition.objects.get_or_create(pk=1)
    if position.offset > current_size(ledger):
        rebuild()  # An older copy of the archive was put back.
        return
    changes, offset = storage.archive().changes(position.offset)
    if offset > position.offset:
        _take_in(changes)
        IndexPosition.objects.filter(pk=1, offset=position.offset).update(offset=offset)


def rebuild(progress: Progress | None = None) -> None:
    """Read every object again. The site keeps its old entries until each is replaced."""
    indexed = _references(CampaignEntry.objects.all(), RunEntry.objects.all())
    changes, offset = storage.archive().changes()
    names = {reference.name for reference in changes} | {each.campaign for each in changes}
    for gone in (reference for reference in indexed if reference.name not in names):
        if gone.run:
            RunEntry.objects.filter(campaign=gone.campaign, name=gone.run).delete()
        else:
            CampaignEntry.objects.filter(id=gone.campaign).delete()
    _take_in(changes, progress)
    IndexPosition.objects.update_or_create(pk=1, defaults={"offset": offset})


def retry_damaged() -> None:
    """What could not be read may have been restored, or its disk may only have been away."""
    damaged = CampaignEntry.objects.exclude(damage=""), RunEntry.objects.exclude(damage="")
    _take_in(_references(*damaged))


def _references(
    of_campaigns: QuerySet[CampaignEntry], of_runs: QuerySet[RunEntry]
) -> list[Reference]:
    return [
        *(Reference(name, None, n) for name, n in of_campaigns.values_list("id", "version")),
        *(Reference(*run) for run in of_runs.values_list("campaign", "name", "version")),
    ]


def _take_in(changes: list[Reference], progress: Progress | None = None) -> None:
    newest = list({reference.name: reference for reference in changes}.values())
    for first in range(0, len(newest), _BATCH):
        batch = newest[first : first + _BATCH]
        if progress:
            progress(first, len(newest), batch[0].name)
        entries = [run_entry(each) if each.run else campaign_entry(each) for each in batch]
        with transaction.atomic():
            IndexPosition.objects.select_for_update().get_or_create(pk=1)
            for entry in entries:
                _store(entry)
    _summarise({reference.campaign for reference in newest})


def _store(entry: CampaignEntry | RunEntry) -> None:
    """Another process may have stored a later version since this one was read."""
    known: CampaignEntry | RunEntry | None
    if isinstance(entry, RunEntry):
        CampaignEntry.objects.get_or_create(id=entry.campaign_id)
        known = RunEntry.objects.filter(campaign=entry.campaign_id, name=entry.name).first()
        entry.pk = known.pk if known else None
    else:
        known = CampaignEntry.objects.filter(id=entry.id).first()
        entry.run_count = known.run_count if known else 0
    newest = storage.archive().store.ledger.head(URN + str(entry))
    if not (known and entry.version < known.version <= newest):
        entry.save()
        if isinstance(entry, RunEntry):
            indexing.enter(entry)


def _summarise(ids: Iterable[str]) -> None:
    for campaign in list(ids):
        with transaction.atomic():
            IndexPosition.objects.select_for_update().get_or_create(pk=1)
            live = RunEntry.objects.filter(campaign=campaign, withdrawn="")
            totals = live.aggregate(count=Count("pk"), changed=Max("changed"))
            entry = CampaignEntry.objects.filter(id=campaign)
            entry.update(run_count=totals["count"])
            indexing.summarise(campaign)
            if totals["changed"]:
                entry.filter(changed__lt=totals["changed"]).update(changed=totals["changed"])
