"""A comparison is a job with a folder. The upload goes when it has been read, and the rest later.

Its address holds the job's id, which cannot be guessed and is listed nowhere.
"""

import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any, Self
from uuid import UUID

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from archive.references import NotFoundError, Reference
from archive.releases.contents import Contents
from formats.findings import error
from formats.hints import Hints
from formats.validation import suggestion
from portal import access, storage
from portal.access import Permit
from portal.actors import Actor
from portal.explore.orders import STRANGER_SECONDS
from portal.explore.questions import NARROW
from portal.jobs import queue
from portal.jobs.kinds import Work, job_kind
from portal.models import Job
from reporting import targets
from reporting.engine import evaluate
from reporting.record import Record
from reporting.validation.document import validation_document

KEPT = timedelta(hours=1)
UPLOAD, RECORD, DOCUMENT = "upload", "record.json", "validation.pdf"


def folders() -> Path:
    return settings.HOME.path / "comparisons"


@dataclass(frozen=True)
class Comparison:
    permit: Permit
    job: Job

    @classmethod
    def open(cls, actor: Actor, campaign: str, job_id: UUID) -> Self:
        """One that an account started is for that account alone."""
        permit = access.permit(actor, campaign)
        kept = Job.objects.filter(kind__in=KINDS, created__gt=timezone.now() - KEPT)
        job = kept.filter(pk=job_id, campaign=permit.id).first()
        if job is None or job.user not in (None, actor.user):
            raise _gone()
        return cls(permit, queue.current(job))

    @property
    def record(self) -> Record:
        return Record.model_validate_json(self.read(RECORD))

    def read(self, name: str) -> bytes:
        try:
            return (folders() / self.job.arguments["folder"] / name).read_bytes()
        except OSError:
            raise _gone() from None

    def picture(self, figure: str, ending: str) -> bytes:
        """The name of a `figure` may end in `NARROW`, for the SVG that a phone gets."""
        name = figure.removesuffix(NARROW)
        place = _place(name, [each.name for each in self.record.figures])
        return self.read(f"{place}{figure.removeprefix(name)}.{ending}")

    def file(self, name: str) -> bytes:
        return self.read(f"{_place(name, [each.name for each in self.record.files])}.file")

    def url(self, route: str, *more: str) -> str:
        return reverse(route, args=[self.permit.id, self.job.pk, *more])


def sweep() -> None:
    """Drop what is past its time, and the uploads of jobs that were stopped before they could."""
    jobs = Job.objects.filter(kind__in=KINDS)
    for job in jobs.filter(state=Job.State.FAILED):
        shutil.rmtree(folders() / job.arguments["folder"], ignore_errors=True)
    jobs.filter(created__lt=timezone.now() - KEPT).delete()
    for folder in folders().glob("*"):
        with suppress(OSError):
            if folder.stat().st_mtime < time.time() - KEPT.total_seconds():
                shutil.rmtree(folder)


def _place(name: str, names: list[str]) -> int:
    if name not in names:
        raise NotFoundError(error("not-found", f'It has no "{name}". {suggestion(name, names)}'))
    return names.index(name)


def _gone() -> NotFoundError:
    message = "There is no such comparison. One is kept for an hour: send the files again."
    return NotFoundError(error("not-found", message))


def _compare(work: Work) -> dict[str, Any]:
    given = work.arguments
    folder = folders() / given["folder"]
    try:
        work.progress(0, 0, "Comparing")
        contents = Contents.of(storage.archive(), Reference.parse(given["reference"]))
        files = {name: folder / UPLOAD / stored for name, stored in given["files"]}
        campaign, hints = targets.CampaignTarget.of(contents), Hints(**given["reading"])
        target = targets.Comparison.of(campaign, files, hints)
        evaluation = evaluate("validation", target, given["parameters"])
        for number, figure in enumerate(evaluation.record.figures):
            (folder / f"{number}.svg").write_bytes(evaluation.picture(figure.name, "svg"))
            (folder / f"{number}.png").write_bytes(evaluation.picture(figure.name, "png"))
            narrow = evaluation.picture(figure.name, "svg", narrow=True)
            (folder / f"{number}{NARROW}.svg").write_bytes(narrow)
        for number, file in enumerate(evaluation.record.files):
            (folder / f"{number}.file").write_bytes(evaluation.file(file.name))
        work.progress(0, 0, "Writing the PDF")
        (folder / DOCUMENT).write_bytes(validation_document(evaluation, settings.HOME, "pdf"))
        (folder / RECORD).write_text(evaluation.record.model_dump_json(), encoding="utf-8")
    finally:
        shutil.rmtree(folder / UPLOAD, ignore_errors=True)
    arguments = [work.job.campaign, work.job.pk]
    return {
        "url": reverse("validation:comparison", args=arguments),
        "record": reverse("api:validation", args=arguments),
    }


compare = job_kind("validation", attempts=1)(_compare)
compare_briefly = job_kind("validation-briefly", seconds=STRANGER_SECONDS, attempts=1)(_compare)
KINDS = (compare.name, compare_briefly.name)
