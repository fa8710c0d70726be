"""Reports, run sheets, data descriptions and files of results; and issuing a report."""

import tempfile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.urls import reverse
from pydantic import Field

from archive.progress import Progress
from archive.references import Reference
from archive.stored import StoredCampaign, StoredRun
from portal import access, audit, storage
from portal.access import Permit
from portal.explore.orders import Order, Recipe
from portal.explore.subjects import Extent
from portal.jobs import queue
from portal.jobs.kinds import Work, job_kind
from portal.models import Job, Role
from reporting.cache import key
from reporting.documents.document import Document
from reporting.documents.issued import issued_reports
from reporting.documents.issuing import issue
from reporting.documents.layout.branding import Branding
from reporting.documents.options import TITLES, Format, Kind, Options
from reporting.results_export import export_results
from reporting.targets import CampaignTarget


class Building(Recipe):
    """Its parts are the formats."""

    kind: Kind
    reference: str
    options: Options

    def make(self, part: str, progress: Progress) -> bytes:
        return self.document().build("html" if part == "html" else "pdf", progress)

    def document(self) -> Document:
        reference = Reference.parse(self.reference)
        return Document.of(storage.archive(), reference, self.kind, self.options, storage.cache())


class Tabulating(Recipe):
    """A campaign's results. Its parts are the endings ``csv`` and ``nc``."""

    campaign: str
    version: int

    def make(self, part: str, progress: Progress) -> bytes:
        with tempfile.TemporaryDirectory(prefix="tankbook-") as folder:
            path = Path(folder, f"results.{part}")
            export_results(
                CampaignTarget.load(storage.archive(), self.campaign, self.version), path
            )
            return path.read_bytes()


class Issuing(Options):
    reason: str | None = Field(None, max_length=500)
    """What is new in this revision, for the campaign's history."""


def order_document(
    permit: Permit, stored: StoredCampaign | StoredRun, kind: Kind, ending: Format, options: Options
) -> Order:
    recipe = Building(kind=kind, reference=str(stored.reference), options=options)
    extent = Extent.of(permit.campaign)
    depends_on = (recipe.model_dump(mode="json"), extent.stamp, Branding.load(settings.HOME).digest)
    is_run = isinstance(stored, StoredRun)
    return Order(
        permit,
        f"{TITLES[kind]} of {stored.id}",
        recipe,
        key(*depends_on),
        runs=1 if is_run and kind == "data-description" else extent.runs,
        samples=0 if is_run else extent.samples,
        is_light=lambda: recipe.document().is_cached(ending),
    )


def order_results(permit: Permit, campaign: StoredCampaign) -> Order:
    recipe, extent = Tabulating(campaign=campaign.id, version=campaign.version), Extent.of(campaign)
    title, digest = f"Results of {campaign.id}", key("results", extent.stamp)
    return Order(permit, title, recipe, digest, extent.runs, extent.samples)


def start_issue(permit: Permit, wanted: Issuing) -> Job:
    permit.require(Role.EDITOR)
    title, arguments = f"Issuing the report of {permit.id}", wanted.stated()
    return queue.submit(
        _issue, permit.actor, title, arguments, campaign=permit.id, key=key(arguments)
    )


@job_kind("issue-report")
def _issue(work: Work) -> dict[str, Any]:
    permit = access.permit(work.actor, work.job.campaign, Role.EDITOR)
    wanted = Issuing.model_validate(work.arguments)
    options = Options.model_validate(wanted.model_dump(exclude={"reason"}))
    by = work.actor.authorship(wanted.reason)
    report = issue(storage.archive(), permit.id, by, options, storage.cache(), work.progress)
    if is_new := report.serial > len(issued_reports(permit.campaign)):
        detail = f"{report.number}, revision {report.revision}"
        audit.record(work.actor, "report-issued", permit.id, detail)
    page = reverse("explore:reports", args=[permit.id])
    return {
        "url": f"{page}?{'issued' if is_new else 'unchanged'}={report.serial}",
        "serial": report.serial,
        "new": is_new,
        "pdf": reverse("api:issued-report", args=[permit.id, report.serial]),
    }
