"""Real servers on loopback, each on a free port."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.request import urlopen

from benchmarks.measuring import TANKBOOK, Process, require, started

_ADDRESS = re.compile(r"(http://[^/\s]+)/")
_PATIENCE_SECONDS = 180


@dataclass(frozen=True)
class Server:
    url: str
    process: Process

    def get(self, path: str) -> bytes:
        with urlopen(self.url + path, timeout=_PATIENCE_SECONDS) as answer:
            require(answer.status == 200, f"{path} is answered at once")
            return answer.read()


def portal() -> AbstractContextManager[Server]:
    return _serving(*TANKBOOK, "serve", "--port", 0)


def file_server(folder: Path) -> AbstractContextManager[Server]:
    return _serving(sys.executable, "-um", "http.server", "-b", "127.0.0.1", "-d", folder, 0)


@contextmanager
def _serving(*words: object) -> Iterator[Server]:
    """The server's own output says which port it took."""
    with started(*words) as process:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not (found := _ADDRESS.search(process.output)):
            is_starting = process.meter.poll() is None and time.monotonic() < deadline
            require(is_starting, f"the server starts:\n{process.output}")
            time.sleep(0.1)
        yield Server(found[1], process)
