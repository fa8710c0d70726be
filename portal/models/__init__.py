"""The database: accounts, grants, jobs, and an index that the archive alone can rebuild."""

from portal.models.accounts import ApiToken, Invitation, Tally, User
from portal.models.index import CampaignEntry, IndexPosition, RunEntry
from portal.models.jobs import Job
from portal.models.sharing import AuditEntry, Grant, Role, SecretLink

__all__ = [
    "ApiToken",
    "AuditEntry",
    "CampaignEntry",
    "Grant",
    "IndexPosition",
    "Invitation",
    "Job",
    "Role",
    "RunEntry",
    "SecretLink",
    "Tally",
    "User",
]
