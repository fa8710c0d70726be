"""Taking in a simulation's files, within limits. The web process only writes them to disk."""

import re
import shutil
import uuid
from pathlib import Path, PurePosixPath
from typing import Literal

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, QueryDict
from pydantic import Field

from archive.references import Reference
from archive.releases.records import find_release
from formats.findings import RefusalError, error
from formats.model import Model
from portal import storage, throttle
from portal.access import Permit
from portal.explore.orders import JOB_COST, is_stranger
from portal.explore.parameters import M, read_query
from portal.jobs import queue
from portal.models import Job
from portal.nul import without_nul
from portal.refusals import TooLargeError, TooOftenError
from portal.validation import comparisons
from portal.validation.comparisons import Comparison
from reporting.validation.parameters import ValidationParameters

FILES = "files"
MOST_FILES = 100

_MOST_WAITING = 10
"""Comparisons of strangers, from all addresses together."""


class Subject(Model):
    release: int | None = Field(None, ge=1)
    """The release to compare with; by default the campaign as it stands."""

    def reference(self, permit: Permit) -> Reference:
        if self.release is None:
            return permit.campaign.reference
        release = find_release(permit.campaign, self.release)
        release.require_standing()
        return release.reference

    def version(self, permit: Permit) -> int:
        """Of the campaign's description."""
        return storage.archive().get(self.reference(permit)).version


class Reading(Model):
    decimal: Literal["point", "comma"] | None = None
    """The table's decimal mark, where 1,234 can be read both ways."""
    sheet: str | None = None
    """The sheet of a workbook to read."""
    encoding: str | None = None
    """The text encoding, such as cp1251, where it is not Unicode or Western European."""


FORM = (Subject, Reading, ValidationParameters)


def limit_body(request: HttpRequest) -> None:
    """It needs only the stated length, which is all that Django will read."""
    megabytes, stated = (
        settings.TANKBOOK.validation_megabytes,
        request.headers.get("Content-Length"),
    )
    if stated and stated.isdecimal() and int(stated) > megabytes << 20:
        message = f"The files may have {megabytes} MB together. Send fewer, or thin them."
        raise TooLargeError(error("too-large", message))


def start_comparison(request: HttpRequest, permit: Permit) -> Comparison:
    limit_body(request)
    form, uploads, name = without_nul(request.POST), request.FILES.getlist(FILES), uuid.uuid4().hex
    arguments = {
        "reference": str(_part(form, Subject).reference(permit)),
        "reading": _part(form, Reading).stated(),
        "parameters": _part(form, ValidationParameters).stated(),
        "folder": name,
    }
    _check_count(uploads)
    _limit_rate(permit)
    folder = comparisons.folders() / name / comparisons.UPLOAD
    stored = [_store(each, folder, number) for number, each in enumerate(uploads)]
    files = list(zip(_told_apart([str(each.name) for each in uploads]), stored, strict=True))
    kind = comparisons.compare_briefly if is_stranger(permit) else comparisons.compare
    title = f"Comparing a simulation with {permit.id}"
    job = queue.submit(kind, permit.actor, title, arguments | {"files": files}, campaign=permit.id)
    return Comparison(permit, job)


def _part(form: QueryDict, model: type[M]) -> M:
    others = (name for each in FORM if each is not model for name in each.model_fields)
    return read_query(model, form, besides=["csrfmiddlewaretoken", FILES, *others])


def _check_count(uploads: list["UploadedFile[bytes]"]) -> None:
    if not 1 <= len(uploads) <= MOST_FILES:
        message = f"Send a table of results, force files or a plane: 1 to {MOST_FILES} files."
        raise RefusalError(error("bad-value", message, place=FILES))


def _limit_rate(permit: Permit) -> None:
    actor = permit.actor
    if actor.user:
        return
    waiting = Job.objects.filter(kind=comparisons.compare_briefly.name, state=Job.State.QUEUED)
    if is_stranger(permit) and waiting.count() >= _MOST_WAITING:
        raise TooOftenError(error("too-often", "The server is busy. Try again in a minute."))
    throttle.limit_analysis(actor, JOB_COST)
    throttle.spend(
        f"validation {throttle.network_of(actor.address)}",
        limit=settings.TANKBOOK.anonymous_validations,
        seconds=3600,
        what="That is more comparisons than a visitor who is not signed in may run in an hour.",
    )


def _told_apart(names: list[str]) -> list[str]:
    """OpenFOAM calls the forces of every case force.dat. An uploaded name has no slash."""
    return [f"{n}/{name}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def _store(upload: "UploadedFile[bytes]", folder: Path, number: int) -> str:
    """Its name on disk. Of the uploaded name only a plain ending is used, which tells a format."""
    ending = PurePosixPath(upload.name or "").suffix
    name = f"{number:03}{ending if re.fullmatch(r'[.][A-Za-z0-9]{1,8}', ending) else ''}"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / name).open("wb") as file:
        shutil.copyfileobj(upload, file)
    return name
