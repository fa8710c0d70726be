"""A stand-in for a format's library misbehaves, and the process that asked carries on."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from formats.containers import isolation
from formats.findings import RefusalError
from formats.hints import Hints

STAND_IN = """
import contextlib, os, signal, time
import numpy as np
from formats.recording import Axis, Channel, Recording

@contextlib.contextmanager
def opened(path, hints):
    print("chatter", flush=True)
    order = path.read_text()
    if order == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if order == "hang":
        time.sleep(600)
    count = 10**9 if order == "swell" else int(order)
    yield Recording("stand-in", (Axis(None, (Channel("x", np.arange(count)),)),))
"""


@pytest.fixture
def ask(tmp_path, monkeypatch):
    (tmp_path / "stand_in.py").write_text(STAND_IN)
    monkeypatch.syspath_prepend(tmp_path)
    isolation._stop_idle()

    def answer(order, patience=20):
        (tmp_path / order).write_text(order)
        return isolation._run(isolation.Job("stand_in", tmp_path / order, Hints(), patience))

    return answer


@pytest.mark.parametrize(
    ("order", "patience", "message"),
    [("crash", 20, "crashed or hung"), ("hang", 0.2, "crashed or hung"), ("swell", 20, "memory")],
)
def test_a_failing_library_gives_a_refusal_and_the_next_file_reads(ask, order, patience, message):
    with pytest.raises(RefusalError, match=message):
        ask(order, patience)
    assert list(ask("3").channels[0].values[:]) == [0, 1, 2]


def test_threads_each_get_their_own_file(ask):
    counts = [3_000_000, 5, 70_000, 9]
    with ThreadPoolExecutor(2) as pool:
        recordings = list(pool.map(ask, map(str, counts)))
    assert [each.channels[0].values[:].sum() for each in recordings] == [
        count * (count - 1) // 2 for count in counts
    ]
