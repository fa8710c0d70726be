"""From a self-contained page to PDF/A-3, by WeasyPrint."""

import datetime
import importlib
import io
import os
import re
import shutil
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from formats.findings import RefusalError, error
from reporting.documents.checking.embedded import EmbeddedFile

_INSTALLERS = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "pacman": "sudo pacman -S pango",
    "zypper": "sudo zypper install libpango-1_0-0",
    "apk": "sudo apk add pango",
}
_FONT = "font:"
_EPOCH = "SOURCE_DATE_EPOCH"
_SPACE_BEFORE_INLINE = re.compile(r"(?<=[^\s>])\s+(?=<(?:a|b|i|em|strong|code|mark|span)[ >])")
_LOCK = threading.Lock()


def renderer() -> ModuleType:
    """WeasyPrint, which is slow to import and needs Pango from the system."""
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            return importlib.import_module("weasyprint")
    except OSError:
        message = f"A PDF needs the Pango library; HTML does not. Install it with: {_installer()}"
        raise RefusalError(error("no-pango", message)) from None


def _installer() -> str:
    if sys.platform == "darwin":
        return "brew install pango"
    if sys.platform == "win32":
        return "pacman -S mingw-w64-x86_64-pango (in MSYS2)"
    found = (command for tool, command in _INSTALLERS.items() if shutil.which(tool))
    return next(found, _INSTALLERS["apt-get"])


def to_pdf(html: str, files: Sequence[EmbeddedFile], date: datetime.date) -> bytes:
    """The same arguments give the same bytes."""
    weasyprint = renderer()
    moment = datetime.datetime.combine(date, datetime.time())
    attachments = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(file.content),
            name=file.name,
            description=file.description,
            relationship=file.relationship,
            created=moment,
            modified=moment,
        )
        for file in files
    ]
    with _LOCK, _clock_stopped():
        page = weasyprint.HTML(string=_with_spaces_apart(html), url_fetcher=_fetcher(weasyprint))
        return page.write_pdf(pdf_variant="pdf/a-3u", attachments=attachments)


def _with_spaces_apart(html: str) -> str:
    """Where only the space before an inline element overflows a line, WeasyPrint ends the line
    after its first word. It does not if that space is an element of its own."""
    return _SPACE_BEFORE_INLINE.sub("<span> </span>", html)


def _fetcher(weasyprint: ModuleType) -> Any:
    """It answers data URIs and the fonts that matplotlib ships, and reaches nothing else."""
    fonts = Path(importlib.import_module("matplotlib").get_data_path()) / "fonts" / "ttf"
    shipped = {_FONT + path.stem: path for path in fonts.glob("*.ttf")}

    class OwnAssets(weasyprint.urls.URLFetcher):  # type: ignore[misc, name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in shipped:
                return weasyprint.urls.URLFetcherResponse(url, shipped[url].read_bytes())
            return super().fetch(url, headers)

    return OwnAssets(allowed_protocols=("data",))


@contextmanager
def _clock_stopped() -> Iterator[None]:
    """Without HarfBuzz's subsetter, each embedded font is stamped with this time."""
    is_ours = _EPOCH not in os.environ
    os.environ.setdefault(_EPOCH, "0")
    try:
        yield
    finally:
        if is_ours:
            del os.environ[_EPOCH]
