"""MATLAB files of version 5 to 7.3, and those that Tankbook exported."""

from pathlib import Path

from formats.containers.isolation import read_isolated
from formats.description import MAT_TITLE
from formats.hints import Hints
from formats.readers.reader import Reader
from formats.recording import Recording
from formats.text.source import first_bytes

_VERSION = slice(124, 128)
_MODULES = {
    b"\0\1IM": "matlab5",
    b"\1\0MI": "matlab5",
    b"\0\2IM": "matlab73",
    b"\2\0MI": "matlab73",
}


def recognises(head: bytes) -> bool:
    return head[_VERSION] in _MODULES


def read(path: Path, hints: Hints) -> Recording:
    header = first_bytes(path, _VERSION.stop)
    module = "matlab_export" if header.startswith(MAT_TITLE) else _MODULES[header[_VERSION]]
    return read_isolated(module, path, hints)


READER = Reader("matlab", "MATLAB", recognises, read)
