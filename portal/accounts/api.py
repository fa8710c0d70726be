"""Whose token this is, and the site's audit trail."""

from typing import Any

from ninja import Query, Router, Schema

from portal import access, audit
from portal.actors import ApiRequest
from portal.paging import Paged, PageQuery, paged
from portal.sharing.schemas import AuditEvent

router = Router(tags=["accounts"])


class Account(Schema):
    username: str
    name: str
    administrator: bool
    read_only: bool


@router.get("/account", response=Account, url_name="account")
def get_account(request: ApiRequest) -> Account:
    """The account that the token or session belongs to."""
    user = access.require_user(request.auth)
    return Account(
        username=user.username,
        name=user.name,
        administrator=user.is_staff,
        read_only=request.auth.read_only,
    )


@router.get("/audit", response=Paged[AuditEvent], url_name="site-audit")
def list_site_audit(request: ApiRequest, query: Query[PageQuery]) -> dict[str, Any]:
    """The audit trail of the whole site, the latest first. For administrators."""
    return paged(request, audit.of_site(request.auth), query)
