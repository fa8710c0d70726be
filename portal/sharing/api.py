"""Sharing a campaign from a script. All of it is for the campaign's owners."""

from typing import Any

from django.http import HttpResponse
from ninja import Query, Router

from portal import access, audit
from portal.actors import ApiRequest
from portal.addresses import absolute
from portal.models import Role
from portal.paging import Paged, PageQuery, paged
from portal.sharing import grants, links, schemas
from portal.sharing.visibility import set_visibility

router = Router(tags=["sharing"])

_CAMPAIGN = "/campaigns/{campaign}"


def _owned(request: ApiRequest, campaign: str) -> access.Permit:
    return access.permit(request.auth, campaign, Role.OWNER)


@router.get(f"{_CAMPAIGN}/sharing", response=schemas.Sharing, url_name="sharing")
def get_sharing(request: ApiRequest, campaign: str) -> dict[str, Any]:
    """Its visibility, who has which role, and its secret links."""
    permit = _owned(request, campaign)
    description = permit.campaign.description
    return {
        "visibility": description.visibility,
        "embargo_until": description.embargo_until,
        "roles": [
            {"username": grant.user.username, "name": grant.user.name, "role": grant.role}
            for grant in grants.of_campaign(permit)
        ],
        "links": list(links.of_campaign(permit)),
    }


@router.put(f"{_CAMPAIGN}/visibility", response=schemas.Sharing)
def put_visibility(
    request: ApiRequest, campaign: str, change: schemas.VisibilityChange
) -> dict[str, Any]:
    """Stores a new version of the campaign. It applies to the earlier versions too."""
    set_visibility(
        _owned(request, campaign), change.visibility, change.embargo_until, change.reason
    )
    return get_sharing(request, campaign)


@router.put(f"{_CAMPAIGN}/roles/{{username}}", response={204: None})
def put_role(
    request: ApiRequest, campaign: str, username: str, change: schemas.RoleChange
) -> HttpResponse:
    grants.set_role(_owned(request, campaign), username, change.role)
    return HttpResponse(status=204)


@router.delete(f"{_CAMPAIGN}/roles/{{username}}", response={204: None})
def delete_role(request: ApiRequest, campaign: str, username: str) -> HttpResponse:
    grants.remove_role(_owned(request, campaign), username)
    return HttpResponse(status=204)


@router.post(f"{_CAMPAIGN}/links", response={201: schemas.NewLink})
def create_link(request: ApiRequest, campaign: str, wanted: schemas.LinkRequest) -> dict[str, Any]:
    link, secret = links.create(_owned(request, campaign), wanted.label, wanted.days)
    shown = schemas.Link.from_orm(link).model_dump()
    return shown | {"url": absolute(request, links.path_of(secret)), "token": secret}


@router.delete(f"{_CAMPAIGN}/links/{{int:link_id}}", response={204: None})
def revoke_link(request: ApiRequest, campaign: str, link_id: int) -> HttpResponse:
    links.revoke(_owned(request, campaign), link_id)
    return HttpResponse(status=204)


@router.get(f"{_CAMPAIGN}/audit", response=Paged[schemas.AuditEvent], url_name="audit")
def list_audit(request: ApiRequest, campaign: str, query: Query[PageQuery]) -> dict[str, Any]:
    """Changes, grants, and downloads while it was not public; the latest first."""
    return paged(request, audit.of_campaign(_owned(request, campaign)), query)
