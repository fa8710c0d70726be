"""A run as a download: the stored file where that is what is asked for, or else an export."""

import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from django.http import HttpRequest, HttpResponseBase

from archive.exports import export_original, export_run, stored_netcdf
from archive.references import NotFoundError
from archive.stored import StoredFile, StoredRun
from formats.findings import error
from formats.model import Model
from formats.selection import WHOLE
from portal import throttle
from portal.access import Permit
from portal.explore.orders import QUICK_SAMPLES, limit_size
from portal.explore.questions import samples_within
from portal.explore.serving import send_made, send_stored

Ending = Literal["nc", "csv", "mat", "zip"]


class Part(Model):
    channel: tuple[str, ...] = ()
    """A channel's original or cleaned name; repeat it for several. By default all."""
    window: tuple[float, float] | None = None
    """Start and end in seconds, both included; by default the whole record."""


def send_data(
    request: HttpRequest, permit: Permit, run: StoredRun, ending: Ending, part: Part
) -> HttpResponseBase:
    is_whole, window = not part.stated(), part.window or WHOLE
    name = f"{_stem(run)}{'' if is_whole else '-part'}.{ending}"
    if is_whole and ending == "nc" and (stored := stored_netcdf(run)):
        return send_stored(request, permit, stored, name)
    charge(permit, samples_within(run, part.channel, window))
    return _send_written(
        request, permit, name, lambda to: export_run(run, to, part.channel, window)
    )


def send_original(request: HttpRequest, permit: Permit, run: StoredRun) -> HttpResponseBase:
    """The one file that the instrument wrote, or a zip of several."""
    if len(run.sources) == 1:
        [(name, file)] = run.sources.items()
        return send_stored(request, permit, file, name)
    charge(permit, samples_within(run, (), WHOLE))
    name = f"{_stem(run)}-original.zip"
    return _send_written(request, permit, name, lambda to: export_original(run, to))


def file_among(files: dict[str, StoredFile], name: str) -> StoredFile:
    if name not in files:
        raise NotFoundError(error("not-found", f'There is no file "{name}" in this version.'))
    return files[name]


def _stem(run: StoredRun) -> str:
    return f"{run.reference.campaign}-{run.id}-v{run.version}"


def charge(permit: Permit, samples: int) -> None:
    limit_size(permit, samples)
    throttle.limit_analysis(permit.actor, min(1 + samples // QUICK_SAMPLES, 20))


def _send_written(
    request: HttpRequest, permit: Permit, name: str, write: Callable[[Path], list[Path]]
) -> HttpResponseBase:
    """Several files, as CSV makes of several time axes, are sent as a zip."""
    with tempfile.TemporaryDirectory(prefix="tankbook-", ignore_cleanup_errors=True) as folder:
        path, *more = written = write(Path(folder, name))
        if more:
            path = Path(folder, f"{name}.zip")
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
                for file in written:
                    packed.write(file, file.name)
        # An open file outlives its name, so nothing is left behind however the download ends.
        return send_made(request, permit, path.open("rb"), path.name)
