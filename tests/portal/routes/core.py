"""The list, jobs and health."""

from portal.models import Job
from tests.portal.support.table import Row


def campaign_job(world, campaign):
    title = world.archive.campaign(campaign).description.title
    return {"job": Job.objects.create(kind="test", title=title, campaign=campaign).pk}


def personal_job(world, campaign):
    return {"job": Job.objects.create(kind="test", title="Reading", user=world.users["editor"]).pk}


ROWS = [
    Row("GET", "/", "anyone"),
    Row("GET", "/?q=hull", "anyone"),
    Row("GET", "/campaigns/", "anyone", 302),
    Row("GET", "/healthz", "anyone"),
    Row("GET", "/api/v1/", "anyone", 404),
    Row("GET", "/api/v1/openapi.json", "anyone"),
    Row("GET", "/api/v1/campaigns", "anyone"),
    Row("GET", "/api/v1/campaigns?q=hull", "anyone"),
    *(
        Row("GET", path, needs, prepare=prepare)
        for path in ("/jobs/{job}/", "/jobs/{job}/progress/", "/api/v1/jobs/{job}")
        for needs, prepare in (("viewer", campaign_job), ("self", personal_job))
    ),
]
