"""Sending files: with their checksum, in ranges, counted, and never so that they run as pages."""

import base64
import hashlib
import io
import re
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from pathlib import PurePosixPath
from urllib.parse import quote

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header

from archive.ocfl.store import damaged
from archive.stored import StoredFile
from formats.findings import error
from portal import audit
from portal.access import Permit
from portal.releases.models import DownloadCount

PIECE = 1 << 20

_RANGE = re.compile(r"bytes=([0-9]{0,18})-([0-9]{0,18})")
_TYPES = {
    ".csv": "text/csv",
    ".mat": "application/x-matlab-data",
    ".nc": "application/x-netcdf",
    ".pdf": "application/pdf",
    ".yaml": "application/yaml",
    ".zip": "application/zip",
}
"""Nothing that a browser would run is among them. All else is sent as plain bytes."""


def send_stored(
    request: HttpRequest, permit: Permit, file: StoredFile, name: str
) -> HttpResponseBase:
    """A file of the archive, as a download called `name`. A damaged one never arrives whole."""
    try:
        content = file.path.open("rb")
    except OSError:
        raise damaged(file.object_id, f"Its {file.name} is missing.") from None
    return _send(request, permit, content, name, file.sha512, file)


def send_made(
    request: HttpRequest, permit: Permit, content: io.BufferedIOBase | bytes, name: str
) -> HttpResponseBase:
    """Something that was made for this request or taken from the cache. It is closed when sent."""
    opened = io.BytesIO(content) if isinstance(content, bytes) else content
    sha512 = hashlib.file_digest(opened, "sha512").hexdigest()
    return _send(request, permit, opened, name, sha512)


def send_stream(
    request: HttpRequest, permit: Permit, chunks: Iterator[bytes], name: str, size: int, tag: str
) -> HttpResponseBase:
    """Bytes that are made as they are sent, and are the same for the same `tag`."""

    def respond(span: range | None) -> HttpResponseBase:
        return _streamed(request, lambda: _within(chunks, span), span, size)

    return _answer(request, permit, name, size, tag, respond)


def _send(
    request: HttpRequest,
    permit: Permit,
    content: io.BufferedIOBase,
    name: str,
    sha512: str,
    stored: StoredFile | None = None,
) -> HttpResponseBase:
    size = content.seek(0, io.SEEK_END)

    def respond(span: range | None) -> HttpResponseBase:
        pieces = stored.blocks() if stored and not span else _read(content, span or range(size))
        body = partial(_Body, pieces, content)
        if stored and _nginx_can_send(request, size):
            response = _left_to_nginx(stored)
        else:
            response = _streamed(request, body, span, size)
        response["Repr-Digest"] = f"sha-512=:{base64.b64encode(bytes.fromhex(sha512)).decode()}:"
        return response

    response = _answer(request, permit, name, size, sha512, respond)
    if not response.streaming:
        content.close()
    return response


def _answer(
    request: HttpRequest,
    permit: Permit,
    name: str,
    size: int,
    digest: str,
    respond: Callable[[range | None], HttpResponseBase],
) -> HttpResponseBase:
    tag = f'"{digest}"'
    span = _asked_range(request, size, tag)
    response: HttpResponseBase | None = get_conditional_response(request, etag=tag)
    if response is None and span is not None and not span:
        response = _past_the_end(size)
    if response is None:
        response = respond(span)
        _describe(response, name)
        if request.method == "GET":
            _record(permit, name, span)
    response["ETag"] = tag
    return response


def _streamed(
    request: HttpRequest, body: Callable[[], Iterable[bytes]], span: range | None, size: int
) -> HttpResponseBase:
    response = HttpResponse() if request.method == "HEAD" else StreamingHttpResponse(body())
    if span:
        response.status_code = 206
        response["Content-Range"] = f"bytes {span[0]}-{span[-1]}/{size}"
    response["Content-Length"] = len(span) if span else size
    response["Accept-Ranges"] = "bytes"
    return response


def _within(chunks: Iterator[bytes], span: range | None) -> Iterator[bytes]:
    """What comes before `span` is made too, and dropped."""
    offset = 0
    for chunk in chunks:
        if span and offset >= span.stop:
            return
        yield chunk[max(span.start - offset, 0) : span.stop - offset] if span else chunk
        offset += len(chunk)


def _nginx_can_send(request: HttpRequest, size: int) -> bool:
    """A short file is better checked here. nginx tests If-Match before it knows our ETag."""
    is_plain = request.method == "GET" and "If-Match" not in request.headers
    return settings.TANKBOOK.nginx_downloads and is_plain and size > PIECE


def _left_to_nginx(stored: StoredFile) -> HttpResponseBase:
    """nginx cuts the range itself. The location is that of ``deploy/nginx.conf``."""
    inside = stored.path.relative_to(settings.HOME.archive).as_posix()
    return HttpResponse(headers={"X-Accel-Redirect": f"/_archive/{quote(inside)}"})


def _record(permit: Permit, name: str, span: range | None) -> None:
    """A download that is resumed has been counted already."""
    audit.download(permit, f"{name}, bytes {span[0]} to {span[-1]}" if span else name)
    if not (span and span.start):
        DownloadCount.add(permit.id, name)


def _describe(response: HttpResponseBase, name: str) -> None:
    path = PurePosixPath("".join(c if c.isprintable() else "_" for c in name))
    response["Content-Type"] = _TYPES.get(path.suffix.lower(), "application/octet-stream")
    response["Content-Disposition"] = str(content_disposition_header(True, path.name))


def _asked_range(request: HttpRequest, size: int, tag: str) -> range | None:
    """None for the whole file, which RFC 9110 allows in answer to anything but one valid range."""
    match = _RANGE.fullmatch(request.headers.get("Range", "").strip())
    if not match or not any(match.groups()) or request.headers.get("If-Range", tag) != tag:
        return None
    first, last = match.groups()
    if not first:
        return range(max(size - int(last), 0), size)
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, size) if last else size)


def _past_the_end(size: int) -> HttpResponse:
    finding = error("bad-range", f"The range is outside the file, which has {size} bytes.")
    content = f'{{"findings": [{finding.model_dump_json()}]}}'
    headers = {"Content-Range": f"bytes */{size}"}
    return HttpResponse(content, "application/json", status=416, headers=headers)


def _read(content: io.BufferedIOBase, span: range) -> Generator[bytes]:
    content.seek(span.start)
    for first in span[::PIECE]:
        yield content.read(min(PIECE, span.stop - first))


class _Body:
    """The first piece is read at once, so that a short damaged file is refused with a message."""

    def __init__(self, pieces: Generator[bytes], content: io.BufferedIOBase) -> None:
        self._pieces, self._content = pieces, content
        try:
            self._first = next(pieces, b"")
        except BaseException:
            self.close()
            raise

    def __iter__(self) -> Iterator[bytes]:
        yield self._first
        yield from self._pieces

    def close(self) -> None:
        self._pieces.close()
        self._content.close()
