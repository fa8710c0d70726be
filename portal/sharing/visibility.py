"""Who may see a campaign is part of its description, so it outlives the database."""

from datetime import date

from archive.campaigns import save_campaign
from archive.stored import StoredCampaign
from formats.campaign import Visibility
from formats.findings import RefusalError, error
from portal import access, audit, storage
from portal.access import Permit
from portal.models import Role
from portal.releases import dois


def set_visibility(
    permit: Permit, visibility: Visibility, embargo_until: date | None, reason: str
) -> StoredCampaign:
    permit.require(Role.OWNER)
    before = permit.campaign.description
    if (visibility, embargo_until) == (before.visibility, before.embargo_until):
        return permit.campaign
    _check_date(visibility, embargo_until)
    edited = before.model_copy(update={"visibility": visibility, "embargo_until": embargo_until})
    state = f"embargoed until {embargo_until}" if embargo_until else visibility
    detail = f"{state}: {reason.strip()}" if reason.strip() else state
    by = permit.actor.authorship(f"Made {detail}")
    stored = save_campaign(storage.archive(), edited, by, previous=permit.campaign)
    audit.record(permit.actor, "visibility-changed", permit.id, detail)
    dois.register_soon(permit)
    return stored


def _check_date(visibility: Visibility, embargo_until: date | None) -> None:
    """A mistyped year must not publish a campaign."""
    if visibility != "embargoed":
        message = "Only an embargo has a date." if embargo_until else None
    elif embargo_until is None:
        message = "Give the day on which the campaign becomes public."
    else:
        has_passed = access.is_public(embargo_until)
        message = "That day has come. Give a later one, or choose public." if has_passed else None
    if message:
        raise RefusalError(error("bad-value", message, place="embargo_until"))
