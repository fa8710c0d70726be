"""New campaigns. Whoever creates one owns it, and two people cannot create the same."""

from collections.abc import Iterator
from contextlib import contextmanager

from archive.campaigns import save_campaign
from archive.references import NotFoundError, Reference
from archive.stored import StoredCampaign
from formats.campaign import Campaign
from formats.findings import RefusalError, error
from formats.model import check_id
from portal import access, storage
from portal.access import Permit
from portal.actors import Actor
from portal.deposit.models import Claim
from portal.models import Grant, Role, SecretLink
from portal.sharing.grants import own_new_campaign


def destination(actor: Actor, campaign: str) -> Permit | None:
    """The permit to deposit in `campaign`, or None if it is new and the id is free."""
    user = access.require_user(actor)
    try:
        check_id(campaign)
    except ValueError as fault:
        raise RefusalError(error("bad-id", str(fault), place="id")) from None
    claim = Claim.objects.filter(campaign=campaign.lower()).first()
    if claim and claim.user == user:
        _own_if_created(actor, campaign)
    try:
        return access.permit(actor, campaign, Role.EDITOR)
    except NotFoundError:
        stored = (each.lower() for each in storage.archive().campaign_ids())
        if campaign.lower() in stored or (claim and claim.user != user) or _was_shared(campaign):
            raise _taken(campaign) from None
    return None


@contextmanager
def writing_to(actor: Actor, campaign: str) -> Iterator[Permit | None]:
    """`destination`, with a new id kept for `actor` until the block has created the campaign.

    If the process dies first the claim stays, and `destination` settles it the next time.
    """
    if permit := destination(actor, campaign):
        yield permit
        return
    user = access.require_user(actor)
    claim, _ = Claim.objects.get_or_create(campaign=campaign.lower(), defaults={"user": user})
    try:
        yield destination(actor, campaign)
    finally:
        if claim.user == user:
            _own_if_created(actor, campaign)
            claim.delete()


def create_campaign(actor: Actor, description: Campaign) -> StoredCampaign:
    with writing_to(actor, description.id) as existing:
        if existing:
            raise _taken(description.id)
        return save_campaign(storage.archive(), description, actor.authorship(), previous=None)


def method_of_copy(source: Campaign) -> dict[str, object]:
    """What holds for the next test too: not its files, dates, client, text or visibility."""
    stated = source.stated()
    keys = ("objective", "facility", "model", "coordinate_system", "reading", "factors", "results")
    calibrated = ("calibration", "calibrated_name")
    channels = {
        name: {key: value for key, value in spec.items() if key not in calibrated}
        for name, spec in stated.get("channels", {}).items()
    }
    defaults = source.run_defaults.model_dump(include={"process", "software", "computer", "rate"})
    kept = {key: stated[key] for key in keys if key in stated}
    return kept | {"channels": channels, "run_defaults": defaults}


def _was_shared(campaign: str) -> bool:
    """Roles and links outlive a campaign that the archive lost, and must not open a new one."""
    return any(model.objects.filter(campaign=campaign).exists() for model in (Grant, SecretLink))


def _own_if_created(actor: Actor, campaign: str) -> None:
    archive = storage.archive()
    if archive.holds(Reference(campaign)) and not Grant.objects.filter(campaign=campaign).exists():
        creator = archive.campaign(campaign).history[0].who
        if creator == actor.authorship().who:
            own_new_campaign(actor, campaign)


def _taken(campaign: str) -> RefusalError:
    message = (
        f'This id is taken, as "{campaign}" or with other capitals. Choose another, or ask that '
        "campaign's owner to make you an editor."
    )
    return RefusalError(error("id-taken", message, place="id"))
