"""The interface that all readers share."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from formats.hints import Hints
from formats.recording import Recording

HEAD_BYTES = 1 << 16


def _no_companions(path: Path) -> tuple[Path, ...]:
    return ()


@dataclass(frozen=True, eq=False)
class Reader:
    """A module of `formats.readers` declares one of these as ``READER``.

    Another package adds one through the entry point group ``tankbook.readers``.
    """

    name: str
    title: str
    recognises: Callable[[bytes], bool]
    """Whether a file is of this format, given its first `HEAD_BYTES`, unpacked if it is gzip."""
    read: Callable[[Path, Hints], Recording]
    """Raises `RefusalError` for a file that is damaged or ambiguous."""
    companions: Callable[[Path], tuple[Path, ...]] = _no_companions
    """The files beside a data file that are read and archived with it, such as a header."""
    general: bool = False
    """A general reader is asked only after every particular one has declined."""
