"""Depositing from a program: a run in one request, or any amount in pieces."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Literal
from uuid import UUID

from django.http import HttpResponse
from django.urls import reverse
from ninja import Field, File, Form, Router, Schema, Status, UploadedFile

from archive.ingest.options import IngestReport
from formats.findings import RefusalError, error
from formats.hints import Hints
from portal import access
from portal.actors import ApiRequest
from portal.deposit import deliveries, uploads
from portal.deposit.models import Delivery, Upload
from portal.deposit.storing import Order, store_as_sent
from portal.jobs.api import JobOut
from portal.models import Role

router = Router(tags=["deposits"])

_BYTES = {"requestBody": {"content": {"application/octet-stream": {}}, "required": True}}


class DepositIn(Schema):
    campaign: str = Field(min_length=1, description="One that you may edit, or a new id.")
    key: str = Field("", max_length=128, description="The same key resumes an open deposit.")


class FilesIn(Schema):
    files: list[uploads.Announced]


class FileOut(Schema):
    id: int
    name: str
    size: int
    received: int = Field(description="The offset of the next piece.")


class DepositOut(Schema):
    id: UUID
    campaign: str
    state: Literal["open", "busy", "closed"]
    job: JobOut | None = Field(description="The latest; its findings say why it failed.")
    report: IngestReport | None = Field(description="As tankbook ingest --json prints it.")

    @staticmethod
    def resolve_state(delivery: Delivery) -> str:
        return "busy" if delivery.is_busy else "closed" if delivery.closed else "open"

    @staticmethod
    def resolve_report(delivery: Delivery) -> IngestReport | None:
        return IngestReport(**delivery.report) if delivery.report else None


class RunIn(Schema):
    run: str | None = Field(None, description="Makes all the files one run of this id.")
    replace: bool = False
    reason: str | None = None


@router.post("/campaigns/{campaign}/runs", response={202: DepositOut}, url_name="upload-run")
def upload_run(
    request: ApiRequest,
    response: HttpResponse,
    campaign: str,
    fields: Form[RunIn],
    file: File[list[UploadedFile] | None] = None,
) -> Status[Delivery]:
    """Each file becomes a run. Ask at the address in Location until the state is not busy.

    Any other field is a column of the run log, such as `operator` or `speed [m/s]`, or a key
    under `reading`, such as `day_first`; the unit of a channel is `units.CHANNEL`.
    """
    permit = access.permit(request.auth, campaign, Role.EDITOR)
    if not file:
        raise RefusalError(error("no-file", "Send the data as a form's field named file."))
    others = {
        key: text for key, text in request.POST.dict().items() if key not in RunIn.model_fields
    }
    order = Order(files=[each.name or "" for each in file], **fields.dict(), **_sorted(others))
    order.options(request.auth)
    delivery = deliveries.begin(request.auth, permit.id)
    uploads.receive_whole(request.auth, delivery, file)
    store_as_sent(request.auth, delivery, order)
    response["Location"] = reverse("api:deposit", args=[delivery.pk])
    return Status(202, delivery)


@router.post("/deposits", response={201: DepositOut}, url_name="deposits")
def begin_deposit(request: ApiRequest, given: DepositIn) -> Status[Delivery]:
    """Then announce the files, send their pieces, and ask for the ingest."""
    return Status(201, deliveries.begin(request.auth, given.campaign, given.key))


@router.get("/deposits/{uuid:deposit}", response=DepositOut, url_name="deposit")
def get_deposit(request: ApiRequest, deposit: UUID) -> Delivery:
    return deliveries.find(request.auth, deposit)


@router.delete("/deposits/{uuid:deposit}", response={204: None})
def discard_deposit(request: ApiRequest, deposit: UUID) -> Status[None]:
    """Runs that it has stored stay in the archive."""
    deliveries.discard(deliveries.find(request.auth, deposit))
    return Status(204, None)


@router.get("/deposits/{uuid:deposit}/files", response=list[FileOut], url_name="deposit-files")
def list_files(request: ApiRequest, deposit: UUID) -> list[Upload]:
    return list(deliveries.find(request.auth, deposit).uploads.all())


@router.post("/deposits/{uuid:deposit}/files", response=list[FileOut])
def announce_files(request: ApiRequest, deposit: UUID, given: FilesIn) -> list[Upload]:
    """Announcing a file again tells how much of it has arrived."""
    return uploads.announce(request.auth, deliveries.find(request.auth, deposit), given.files)


@router.put("/deposits/{uuid:deposit}/files/{number}", response=FileOut, openapi_extra=_BYTES)
def send_piece(request: ApiRequest, deposit: UUID, number: int, offset: int = 0) -> Upload:
    """The body is the file's bytes from `offset` on, as many as you like."""
    upload = uploads.find(deliveries.find(request.auth, deposit), number)
    length = request.headers.get("Content-Length", "")
    if not (length.isascii() and length.isdigit()):
        raise RefusalError(error("no-length", "Send the piece with a Content-Length."))
    uploads.receive(upload, offset, int(length), _blocks(request))
    return upload


@router.delete("/deposits/{uuid:deposit}/files/{number}", response={204: None})
def remove_file(request: ApiRequest, deposit: UUID, number: int) -> Status[None]:
    delivery = deliveries.find(request.auth, deposit)
    uploads.remove(delivery, delivery.uploads.filter(pk=number))
    return Status(204, None)


@router.post("/deposits/{uuid:deposit}/ingest", response={202: DepositOut})
def ingest_deposit(request: ApiRequest, deposit: UUID, order: Order) -> Status[Delivery]:
    """Ask for the deposit until it is not busy. It stays open if anything was refused."""
    delivery = deliveries.find(request.auth, deposit)
    store_as_sent(request.auth, delivery, order)
    return Status(202, delivery)


def _blocks(request: ApiRequest) -> Iterator[bytes]:
    """A connection that breaks ends the piece."""
    with suppress(OSError):
        while block := request.read(uploads.BLOCK_BYTES):
            yield block


def _sorted(fields: dict[str, str]) -> dict[str, Any]:
    """Into the columns of a run log, and the settings for reading."""
    units = {
        key.partition(".")[2]: fields.pop(key) for key in [*fields] if key.startswith("units.")
    }
    reading = {key: fields.pop(key) for key in Hints.model_fields if key in fields}
    return {"set": fields, "reading": {"units": units} | reading}
