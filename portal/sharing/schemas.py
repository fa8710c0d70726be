"""What the sharing API takes and gives."""

from datetime import date, datetime
from typing import Annotated, Literal

from ninja import Field, Schema
from pydantic import StringConstraints

from formats.campaign import Visibility
from formats.model import Model
from portal.models import Role
from portal.sharing.links import DEFAULT_DAYS, MOST_DAYS

_Line = Annotated[str, StringConstraints(pattern=r"^[^\x00-\x1f]*$")]


class VisibilityChange(Model):
    visibility: Visibility
    embargo_until: date | None = None
    """The day (UTC) on which an embargoed campaign becomes public."""
    reason: _Line = Field("", max_length=500)
    """It is kept in the campaign's history."""


class RoleChange(Model):
    role: Role


class LinkRequest(Model):
    label: _Line = Field(min_length=1, max_length=100)
    """Whom it is for. The audit trail shows their downloads under this."""
    days: int = Field(DEFAULT_DAYS, ge=1, le=MOST_DAYS)
    """How long it works."""


class Member(Schema):
    username: str
    name: str
    role: Role


class Link(Schema):
    id: int
    label: str
    created: datetime
    expires: datetime
    state: Literal["active", "expired", "revoked"]


class NewLink(Link):
    url: str = Field(description="For a browser. It is given only this once.")
    token: str = Field(description="The same secret, to send as Authorization: Bearer.")


class Sharing(Schema):
    visibility: Visibility
    embargo_until: date | None
    roles: list[Member]
    links: list[Link]


class AuditEvent(Schema):
    when: datetime
    who: str
    address: str
    action: str
    campaign: str
    detail: str
