"""Following a job from a script."""

from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from ninja import Router, Schema

from formats.findings import Finding
from portal import access
from portal.actors import ApiRequest
from portal.jobs import queue
from portal.models import Job

router = Router(tags=["jobs"])


class JobOut(Schema):
    id: UUID
    kind: str
    title: str
    state: Literal["queued", "running", "done", "failed"]
    created: datetime
    attempt: int
    done: int
    total: int
    step: str
    result: dict[str, Any]
    findings: list[Finding]

    @staticmethod
    def resolve_findings(job: Job) -> list[Finding]:
        return [Finding(**each) for each in job.findings]


@router.get("/jobs/{uuid:job_id}", response=JobOut, url_name="job")
def get_job(request: ApiRequest, job_id: UUID) -> Job:
    """Ask again until the state is done or failed."""
    return queue.current(access.job(request.auth, job_id))
