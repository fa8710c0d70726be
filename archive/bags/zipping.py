"""A zip file as a stream whose length is known beforehand, after PKWARE's APPNOTE 6.3.

`zipfile` cannot tell that length, and only with it does a browser notice a download that was cut
short. Nothing is compressed, since samples hardly shrink.
"""

import struct
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

ZIP64_FROM = 0x7FFFFFFF
"""Sizes and offsets from here on are written in 64 bits; some readers take 32 bits as signed."""

_SEE_ZIP64 = 0xFFFFFFFF
_MOST_ENTRIES = 0xFFFF
_FLAGS = 0x0808  # The checksum follows the content, and names are UTF-8.
_PLAIN, _ZIP64 = 20, 45
_MADE_ON_UNIX = 3 << 8
_REGULAR_FILE = 0o100644 << 16


@dataclass(frozen=True)
class Member:
    name: str
    size: int
    blocks: Callable[[], Iterable[bytes]]

    @property
    def is_large(self) -> bool:
        return self.size >= ZIP64_FROM


@dataclass(frozen=True)
class Zip:
    members: Sequence[Member]
    modified: datetime

    @property
    def size(self) -> int:
        offset, entries = 0, []
        for member in self.members:
            entries.append(self._entry(member, 0, offset))
            offset += self._length(member)
        return offset + len(_directory(entries, offset))

    def chunks(self) -> Iterator[bytes]:
        """An error on the way leaves out the directory, without which no program opens a zip."""
        offset, entries = 0, []
        for member in self.members:
            yield self._header(member)
            checksum = 0
            for block in member.blocks():
                checksum = zlib.crc32(block, checksum)
                yield block
            yield _descriptor(member, checksum)
            entries.append(self._entry(member, checksum, offset))
            offset += self._length(member)
        yield _directory(entries, offset)

    def _length(self, member: Member) -> int:
        return len(self._header(member)) + member.size + len(_descriptor(member, 0))

    def _header(self, member: Member) -> bytes:
        size, extra = (_SEE_ZIP64, _extra(0, 0)) if member.is_large else (0, b"")
        return b"PK\x03\x04" + self._fields(member, 0, size, extra) + member.name.encode() + extra

    def _entry(self, member: Member, checksum: int, offset: int) -> bytes:
        size, extra = member.size, b""
        if member.is_large or offset >= ZIP64_FROM:
            size, extra, offset = _SEE_ZIP64, _extra(size, size, offset), _SEE_ZIP64
        start = struct.pack("<4sH", b"PK\x01\x02", _MADE_ON_UNIX | _ZIP64)
        place = struct.pack("<3H2I", 0, 0, 0, _REGULAR_FILE, offset)
        fields = self._fields(member, checksum, size, extra)
        return start + fields + place + member.name.encode() + extra

    def _fields(self, member: Member, checksum: int, size: int, extra: bytes) -> bytes:
        """What a member's header and its entry in the directory have in common."""
        when = self.modified
        time = when.hour << 11 | when.minute << 5 | when.second // 2
        date = (max(when.year, 1980) - 1980) << 9 | when.month << 5 | when.day
        kind = (_ZIP64 if extra else _PLAIN, _FLAGS, 0, time, date)
        lengths = (len(member.name.encode()), len(extra))
        return struct.pack("<5H3I2H", *kind, checksum, size, size, *lengths)


def _extra(*numbers: int) -> bytes:
    return struct.pack(f"<2H{len(numbers)}Q", 1, 8 * len(numbers), *numbers)


def _descriptor(member: Member, checksum: int) -> bytes:
    layout = "<4sI2Q" if member.is_large else "<4s3I"
    return struct.pack(layout, b"PK\x07\x08", checksum, member.size, member.size)


def _directory(entries: Sequence[bytes], offset: int) -> bytes:
    listing, count = b"".join(entries), len(entries)
    size = len(listing)
    if count >= _MOST_ENTRIES or offset + size >= ZIP64_FROM:
        numbers = (44, _ZIP64, _ZIP64, 0, 0, count, count, size, offset)
        listing += struct.pack("<4sQ2H2I4Q", b"PK\x06\x06", *numbers)
        listing += struct.pack("<4sIQI", b"PK\x06\x07", 0, offset + size, 1)
        count, size, offset = _MOST_ENTRIES, _SEE_ZIP64, _SEE_ZIP64
    return listing + struct.pack("<4s4H2IH", b"PK\x05\x06", 0, 0, count, count, size, offset, 0)
