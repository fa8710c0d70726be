import pytest

from formats.facts import RunFacts
from formats.hints import Hints
from formats.manifest import FORMAT_VERSION, AxisRecord, ChannelRecord, Credit, RunManifest
from formats.sampling import timing

DEFAULTS = RunFacts(
    start="2025-03-14T09:30:00+01:00",
    facility="Synthetic tank",
    process="resistance",
    operator="unknown",
    software="simulation",
    computer="x86-64, Linux",
)


@pytest.fixture(scope="session")
def manifest_of():
    """The manifest of a recording, with any mandatory fact that it lacks filled in."""

    def manifest(recording):
        axes = [
            AxisRecord(timing=timing(axis, 1.0), channels=map(ChannelRecord.of, axis.channels))
            for axis in recording.axes
        ]
        return RunManifest(
            format_version=FORMAT_VERSION,
            campaign="synthetic",
            id="run1",
            facts=DEFAULTS.overlaid(recording.facts),
            axes=axes,
            credit=Credit(title="Synthetic campaign", license="CC0-1.0"),
            sources=(),
            reader=recording.format,
            reading=Hints(),
        )

    return manifest
