"""What the plot of a run draws."""

from typing import Any

from django.conf import settings
from pydantic import Field

from archive.stored import RUN_NC, StoredRun
from formats.findings import RefusalError, error
from formats.model import Model
from portal import throttle
from portal.access import Permit
from portal.explore.pyramid import Pyramid
from reporting.series import Series

_SAMPLES_PER_ANALYSIS = 2_000_000
_HIGHEST_COST = 20


class TraceQuery(Model):
    channel: str | None = None
    """The channel's original or cleaned name; optional where there is only one."""
    window: tuple[float, float] | None = None
    """Start and end in seconds, both included; by default the whole record."""
    points: int = Field(2000, ge=20, le=20_000)
    """About how many samples to return. A window with no more than this is not thinned."""


class Trace(Model):
    run: str
    channel: str
    label: str
    """The quantity and its unit, for an axis."""
    units: str | None
    samples: int
    """How many the window holds."""
    thinned: bool
    """If so, only the lowest and highest sample of each short stretch are here."""
    seconds: list[float]
    values: list[float | None]
    """A missing sample is null."""
    before: tuple[float, float | None] | None
    """Time and value of the last sample before the window, to draw the line up to its edge."""
    after: tuple[float, float | None] | None


def trace(permit: Permit, run: StoredRun, query: TraceQuery) -> dict[str, Any]:
    """The fields of a `Trace`, in which a missing sample is still NaN."""
    start, end = query.window or (None, None)
    if start is not None and end is not None and start > end:
        message = f"The window starts at {start:g}, after its end at {end:g}. Swap them."
        raise RefusalError(error("bad-window", message, place="window"))
    series = Series(*run.recording.find(query.channel))

    def charge() -> None:
        if cost := min(len(series.axis) // _SAMPLES_PER_ANALYSIS, _HIGHEST_COST):
            throttle.limit_analysis(permit.actor, cost)

    digest, folder = run.files[RUN_NC].sha512, settings.HOME.cache / "plots"
    pyramid = Pyramid.of(series.axis, series.channel, digest, folder, charge)
    span = pyramid.between(start, end)
    kept = pyramid.thinned(span, query.points // 2)

    def sample(index: int) -> tuple[float, float] | None:
        exists = 0 <= index < len(pyramid.values)
        return (pyramid.seconds[index].item(), pyramid.values[index].item()) if exists else None

    return {
        "run": str(run.reference),
        "channel": series.channel.name,
        "label": series.label,
        "units": series.units,
        "samples": len(span),
        "thinned": len(kept) < len(span),
        "seconds": pyramid.seconds[kept].tolist(),
        "values": pyramid.values[kept].tolist(),
        "before": sample(span.start - 1),
        "after": sample(span.stop),
    }
