"""``/dap/ID/RUN``, to which a client adds ``.dds``, ``.das`` or ``.dods``."""

from itertools import chain, islice
from pathlib import Path
from urllib.parse import unquote

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from archive.exports import export_run, stored_netcdf
from archive.stored import StoredRun
from formats.findings import RefusalError
from formats.selection import WHOLE
from portal import audit, errors
from portal.access import Permit
from portal.actors import actor_of
from portal.explore.downloads import charge
from portal.explore.questions import samples_within
from portal.explore.subjects import open_run, pinned
from portal.protocols.dap import responses
from portal.protocols.dap.variables import constrained, read_structure, require_sendable
from portal.releases.models import DownloadCount
from reporting.cache import key

_TEXT = "text/plain; charset=utf-8"
_READ_AHEAD = 3
"""Pieces, to the first values: damage there is refused with a message."""


@require_safe
def dataset(request: HttpRequest, campaign: str, run: str) -> HttpResponseBase:
    """A browser that opens the dataset's own address is sent to the run's page."""
    name, _, ending = run.rpartition(".")
    if ending not in ("dds", "das", "dods"):
        permit, _ = open_run(actor_of(request), campaign, run)
        return redirect("explore:run", permit.id, run)
    try:
        response = _answer(request, *open_run(actor_of(request), campaign, name), ending)
    except RefusalError as refusal:
        status, ending = errors.status_of(refusal), "error"
        status = 400 if status == 422 else status
        message = " ".join(finding.message for finding in refusal.findings)
        response = HttpResponse(responses.failure(status, message), _TEXT, status=status)
    response["XDODS-Server"] = "dods/2.0"
    response["Content-Description"] = f"dods-{'data' if ending == 'dods' else ending}"
    return response


def _answer(request: HttpRequest, permit: Permit, run: StoredRun, ending: str) -> HttpResponseBase:
    path, label = _netcdf(permit, run), f"{pinned(run)} by OPeNDAP"
    variables, attributes = read_structure(path)
    if ending == "das":  # A client asks for this once, when it opens the run.
        DownloadCount.add(permit.id, label)
        return HttpResponse(responses.das(variables, attributes), _TEXT)
    asked = constrained(variables, unquote(request.META.get("QUERY_STRING", "")))
    if ending == "dds":
        return HttpResponse(responses.dds(asked), _TEXT)
    require_sendable(asked)
    length, pieces = responses.dods(path, asked)
    body = chain(list(islice(pieces, _READ_AHEAD)), pieces) if request.method == "GET" else ()
    audit.download(permit, f"{label}: {', '.join(each.name for each in asked)}")
    return StreamingHttpResponse(
        body, "application/octet-stream", headers={"Content-Length": str(length)}
    )


def _netcdf(permit: Permit, run: StoredRun) -> Path:
    """A run that shares another's samples gets a file of its own, with its own conditions."""
    if stored := stored_netcdf(run):
        return stored.path
    name = key("run.nc", str(run.reference), [file.sha512 for file in run.files.values()])
    path = settings.HOME.cache / name[:2] / f"{name}.nc"
    if not path.exists():
        charge(permit, samples_within(run, (), WHOLE))
        path.parent.mkdir(parents=True, exist_ok=True)
        export_run(run, path)
    return path
