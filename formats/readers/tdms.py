"""National Instruments TDMS. Its times are UTC."""

from pathlib import Path

from formats.containers.isolation import read_isolated
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.readers.reader import Reader
from formats.recording import Recording
from formats.text.source import first_bytes

_DATA, _INDEX = b"TDSm", b"TDSh"


def recognises(head: bytes) -> bool:
    return head.startswith((_DATA, _INDEX))


def read(path: Path, hints: Hints) -> Recording:
    if first_bytes(path, 4) == _INDEX:
        message = "There are no measurements here: this is an index. Give the .tdms file beside it."
        raise RefusalError(error("no-measurements", message))
    return read_isolated("tdms", path, hints)


def companions(path: Path) -> tuple[Path, ...]:
    """The index is archived, but never read, since a stale one gives wrong samples."""
    index = path.with_name(path.name + "_index")
    return (index,) if index.is_file() else ()


READER = Reader("tdms", "NI TDMS", recognises, read, companions)
