"""From the names in an address to what they name, for someone who may see it."""

import re
from dataclasses import dataclass

from django.db.models import Count, Max, Q, Sum

from archive.references import URN
from archive.stored import CAMPAIGN_JSON, StoredCampaign, StoredRun
from formats.findings import error
from portal import access, index, storage
from portal.access import Permit
from portal.actors import Actor
from portal.refusals import GoneError

_VERSIONED = re.compile(r"(.*?)(?:@v([1-9][0-9]{0,8}))?", re.DOTALL)


def open_campaign(actor: Actor, name: str) -> tuple[Permit, StoredCampaign]:
    """`name` is ``ID`` or ``ID@v2``."""
    match = _VERSIONED.fullmatch(name)
    campaign, version = match.groups() if match else (name, None)
    permit = access.permit(actor, campaign)
    return permit, permit.version(int(version) if version else None)


def open_run(actor: Actor, campaign: str, name: str) -> tuple[Permit, StoredRun]:
    permit = access.permit(actor, campaign)
    return permit, live_run(permit, name)


def live_run(permit: Permit, name: str) -> StoredRun:
    """`name` is ``RUN`` or ``RUN@v2``. No version of a withdrawn run is given out."""
    run = permit.run(name)
    if last := tombstone(permit, run):
        message = f"{run.reference.name} was withdrawn: {last.manifest.withdrawn}"
        raise GoneError(error("withdrawn", message))
    return run


def tombstone(permit: Permit, run: StoredRun) -> StoredRun | None:
    """The version that withdrew `run`, if one did."""
    newest = run if run.version == len(run.history) else permit.run(run.id)
    return next((each for each in (newest, run) if each.manifest.withdrawn), None)


def pinned(stored: StoredCampaign | StoredRun) -> str:
    """Its name in an address that will always mean this version."""
    return f"{stored.id}@v{stored.version}"


@dataclass(frozen=True)
class Extent:
    """A campaign with its runs, as the index has it, so that no run has to be opened."""

    runs: int
    samples: int
    stamp: tuple[str, ...]
    """Changes whenever the campaign or one of its runs does, or is found damaged."""

    @classmethod
    def of(cls, campaign: StoredCampaign) -> "Extent":
        live = Q(withdrawn="")
        totals = index.runs(campaign.id).aggregate(
            live_runs=Count("pk", filter=live),
            live_samples=Sum("samples", filter=live, default=0),
            versions=Sum("version"),
            latest=Max("changed"),
        )
        own = (campaign.reference, len(campaign.history), campaign.files[CAMPAIGN_JSON].sha512)
        damaged = storage.archive().store.damage.everything()
        unsound = (name for name in damaged if name.partition("/")[0] == URN + campaign.id)
        stamp = tuple(map(str, (*own, *totals.values(), *unsound)))
        return cls(totals["live_runs"], totals["live_samples"], stamp)
