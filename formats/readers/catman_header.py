"""The header of a catman binary file. All numbers are little-endian."""

import struct
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, BinaryIO

from formats import limits
from formats.findings import RefusalError, error
from formats.text.decoding import decode

_RESERVED_TEXTS = 32
_DAY_ZERO = datetime(1899, 12, 30)
_EXTENDED = struct.Struct("<dd 76x 8s 40x B")
"""Start in days, step in milliseconds, the unit before scaling, and the storage format."""
_VALUE_BYTES = {0: 8, 1: 4, 2: 2}


@dataclass(frozen=True)
class ChannelHeader:
    name: str
    units: str
    count: int
    value_bytes: int | None
    """None for a channel that does not hold numbers."""
    start: datetime | None
    step: float | None
    """In seconds."""
    measured_units: str


@dataclass(frozen=True)
class Header:
    data_offset: int
    comment: str
    channels: tuple[ChannelHeader, ...]


class _Fields:
    def __init__(self, file: BinaryIO, encoding: str | None) -> None:
        self._file, self._encoding = file, encoding

    def take(self, size: int) -> bytes:
        data = self._file.read(size) if 0 <= size <= limits.LINE_BYTES else None
        if data is None or len(data) < size:
            message = "The catman header is cut short or damaged. Copy the file again."
            raise RefusalError(error("damaged", message, place=f"byte {self._file.tell()}"))
        return data

    def number(self, code: str) -> Any:
        return struct.unpack(f"<{code}", self.take(struct.calcsize(f"<{code}")))[0]

    def counted(self, code: str = "H") -> bytes:
        return self.take(self.number(code))

    def text(self, data: bytes) -> str:
        return decode(data.strip(b"\0 "), self._encoding)


def read_header(file: BinaryIO, encoding: str | None) -> Header:
    fields = _Fields(file, encoding)
    data_offset, comment = fields.number("2x I"), fields.text(fields.counted())
    for _ in range(_RESERVED_TEXTS):
        fields.counted()
    count = fields.number("H")
    limits.check_channels(count)
    fields.take(4 + 4 * count + 4)  # The longest channel, the headers' offsets, the reduction.
    channels = tuple(_channel(fields) for _ in range(count))
    if file.tell() > data_offset:
        message = "The catman header is damaged: it runs into the samples. Copy the file again."
        raise RefusalError(error("damaged", message))
    return Header(data_offset, comment, channels)


def _channel(fields: _Fields) -> ChannelHeader:
    count = fields.number("2x I")
    name, units = fields.text(fields.counted()), fields.text(fields.counted())
    fields.counted()  # The comment.
    is_numeric = fields.number("h 2x 8x") == 0
    extended = fields.counted("i").ljust(_EXTENDED.size, b"\0")
    days, milliseconds, measured_units, storage = _EXTENDED.unpack_from(extended)
    fields.take(8 * fields.number("2x B") + 2)  # Linearisation points, thermocouple type.
    fields.counted()  # The formula.
    fields.counted("i")  # The sensor's description.
    return ChannelHeader(
        name,
        units,
        count,
        _VALUE_BYTES.get(storage) if is_numeric else None,
        _DAY_ZERO + timedelta(seconds=round(days * 86400, 3)) if 1 < days < 1e5 else None,
        milliseconds / 1000 if 1e-9 < milliseconds < 1e12 else None,
        fields.text(measured_units),
    )
