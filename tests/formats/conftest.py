"""Small files that a test writes for itself, and plain views of what was read from them."""

from dataclasses import dataclass

import pytest

from formats.findings import RefusalError
from formats.hints import Hints
from formats.reading import read
from formats.recording import Recording


@dataclass
class Seen:
    """A recording as plain lists, with None for a missing value."""

    recording: Recording

    @property
    def values(self):
        return {
            channel.original_name: [None if x != x else x for x in channel.values[:].tolist()]
            for channel in self.recording.channels
        }

    @property
    def units(self):
        return {channel.original_name: channel.units for channel in self.recording.channels}

    @property
    def times(self):
        axes = self.recording.axes
        return [None if axis.seconds is None else axis.seconds[:].tolist() for axis in axes]

    @property
    def seconds(self):
        (only,) = self.times
        return only

    @property
    def start(self):
        return self.recording.facts.start

    @property
    def warnings(self):
        """The place of each warning, by its code, but for those about absent units and time."""
        found = (each for each in self.recording.findings if each.severity == "warning")
        return {each.code: each.place for each in found if each.code not in ("no-units", "no-time")}

    def finding(self, code):
        return next(each for each in self.recording.findings if each.code == code)


@pytest.fixture(scope="session")
def read_content(tmp_path_factory):
    """Reads a path, or text or bytes as the content of a file, with the given hints."""
    path = tmp_path_factory.mktemp("content") / "run.dat"

    def read_(content, **hints):
        if isinstance(content, str | bytes):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            content = path
        return Seen(read(content, Hints(**hints)))

    return read_


@pytest.fixture(scope="session")
def refusal_of(read_content):
    """The one finding with which `read_content` refuses."""

    def refusal(content, **hints):
        with pytest.raises(RefusalError) as raised:
            read_content(content, **hints)
        (finding,) = raised.value.findings
        return finding

    return refusal


@pytest.fixture
def small_blocks(monkeypatch):
    """Text is read a few lines at a time, so that a small file has many blocks."""
    monkeypatch.setattr("formats.text.source.BLOCK_BYTES", 64)
