"""A text file of any size, encoding and line end, plain or gzip, read in pieces."""

import codecs
import gzip
import zlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from formats import limits
from formats.findings import Finding, RefusalError, error, note, warning
from formats.text.decoding import REMEDY, stated_encoding, western, wrong_encoding

BLOCK_BYTES = 4 << 20
_GZIP = b"\x1f\x8b\x08"


def unpacked(path: Path, size: int) -> Generator[bytes, None, None]:
    """The bytes of a file, `size` at a time, unpacked if it is gzip."""
    packed = path.stat().st_size
    with path.open("rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(3).startswith(_GZIP) else file
        total = 0
        try:
            while data := stream.read(size):
                total += len(data)
                limits.check_expansion(packed, total)
                yield data
        except (EOFError, zlib.error, gzip.BadGzipFile):
            message = "The gzip file is cut short or damaged. Copy it again from its source."
            raise RefusalError(error("damaged", message)) from None


def first_bytes(path: Path, count: int) -> bytes:
    with closing(unpacked(path, count)) as chunks:
        return next(chunks, b"")


def count_lines(data: bytes) -> int:
    """The line ends in `data`. numpy counts them several times faster than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


class Block(NamedTuple):
    """Whole lines in UTF-8. Each ends in ``\\n``, unless it is a file's last and had no end."""

    first_line: int
    data: bytes

    def lines(self) -> list[str]:
        return self.data.decode().removesuffix("\n").split("\n") if self.data else []

    def after(self, count: int) -> "Block":
        """This block without its first `count` lines."""
        parts = self.data.split(b"\n", count)
        return Block(self.first_line + count, parts[count] if len(parts) > count else b"")


class TextFile:
    """Read with `lines` or `blocks`, as often as needed; then `findings` says what was assumed."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self.findings: list[Finding] = []
        self._encoding = stated_encoding(first_bytes(path, 2048), encoding)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, from 1, and without its end."""
        for block in self.blocks():
            yield from enumerate(block.lines(), block.first_line)

    def blocks(self) -> Iterator[Block]:
        number, rest = 1, b""
        for chunk in _with_newlines(self._transcoded()):
            data = rest + chunk
            _check_line_length(data, number)
            end = data.rfind(b"\n") + 1
            data, rest = data[:end], data[end:]
            if data:
                yield Block(number, self._in_utf8(data))
                number += count_lines(data)
        if rest := rest.rstrip(b"\0\x1a"):
            yield Block(number, self._in_utf8(rest))

    def _transcoded(self) -> Iterator[bytes]:
        chunks = unpacked(self.path, BLOCK_BYTES)
        if self._encoding is None:
            yield from chunks
            return
        decoder = codecs.getincrementaldecoder(self._encoding)()
        try:
            yield from (decoder.decode(chunk).encode() for chunk in chunks)
        except UnicodeError:
            raise wrong_encoding(self._encoding) from None
        if decoder.getstate()[0]:
            self._notice(warning("truncated", "The file ends in the middle of a character."))

    def _in_utf8(self, data: bytes) -> bytes:
        if data.isascii():
            return data
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = western(data)
            message = (
                f"The text is not Unicode, and was read as Windows-1252. If that is wrong: {REMEDY}"
            )
            self._notice(note("encoding", message, setting="encoding"))
        return text.replace("\ufeff", "").encode()

    def _notice(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings.append(finding)


def _with_newlines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    held = b""
    for chunk in chunks:
        data = held + chunk
        whole = data[:-2] + data[-2:].rstrip(b"\r") if data.endswith(b"\r") else data
        held = data[len(whole) :]
        if b"\r" in whole:
            whole = whole.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield whole
    if held:
        yield b"\n"


def _check_line_length(data: bytes, first_line: int) -> None:
    start = 0
    while len(data) - start > limits.LINE_BYTES:
        end = data.rfind(b"\n", start, start + limits.LINE_BYTES + 1)
        if end < 0:
            number = first_line + data.count(b"\n", 0, start)
            raise limits.exceeded(
                f"The line is longer than {limits.LINE_BYTES >> 20} MB. A table has a line for "
                "each sample, and a column for each channel.",
                place=f"line {number}",
            )
        start = end + 1
