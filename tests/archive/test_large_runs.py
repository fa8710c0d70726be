import errno
import threading

import numpy as np
import pytest

from archive.home import Home
from archive.ocfl import disk
from archive.ocfl.store import Store
from archive.screening import screened
from formats.findings import RefusalError
from formats.recording import Axis, Channel, Recording
from formats.timing import EvenSeconds


def test_long_channels_are_screened_in_their_order():
    samples = np.random.default_rng(0).normal(size=(3, 100_000))
    samples[[0, 1, 2], [10, 20, 30]] = 1000
    channels = tuple(Channel(n, values, name=n) for n, values in zip("abc", samples, strict=True))
    recording = Recording("synthetic", (Axis(EvenSeconds(100_000, 100), channels),))
    assert [(each.place, each.message) for each in screened(recording)] == [
        ("channel a", "1 spike, at sample 11 (0.1 s)."),
        ("channel b", "1 spike, at sample 21 (0.2 s)."),
        ("channel c", "1 spike, at sample 31 (0.3 s)."),
    ]


def test_a_write_that_fails_in_the_background_stores_nothing(tmp_path, monkeypatch):
    def failing_once(path):
        if threading.current_thread() is not threading.main_thread():
            raise OSError(errno.EIO, "Input/output error")

    def store_large_file():
        with store.draft("urn:tankbook:tow/large") as draft:
            draft.path("run.nc").write_bytes(bytes(20 << 20))
            draft.add("run.nc")
            store.commit(draft, "AB", "Large")

    monkeypatch.setattr(disk, "sync", failing_once)
    store = Store(Home(tmp_path))
    with pytest.raises(RefusalError, match="Input/output error"):
        store_large_file()
    assert store.inventory("urn:tankbook:tow/large") is None
