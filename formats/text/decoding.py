"""From bytes to text, without dropping a byte."""

import codecs
import re

from formats.findings import RefusalError, error

WESTERN = "cp1252"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Windows itself reads the five bytes that its code page leaves out as Latin-1 does.
_WESTERN_TABLE = "".join(
    bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(256)
)
_OTHER_SCRIPT = re.compile(
    rb"[\xc0-\xff]{4}|(?:[\x81-\x9f\xa1-\xfe][\x80-\xfe]){3}|(?:[\x82\x83].){2}"
)
_WESTERN_IN_UTF8 = re.compile(rb"((?:[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x90-\xa6])+)")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
REMEDY = "Pass --encoding, such as cp1251 or gbk, or set reading: {encoding: …} in campaign.yaml."


def stated_encoding(head: bytes, encoding: str | None = None) -> str | None:
    """The encoding that a mark shows, or else a person states; None for UTF-8 or Western text."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[:2048:2], head[1:2048:2]
    if odd.count(0) > 0.6 * len(odd) > 6 * even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.6 * len(even) > 6 * odd.count(0):
        return "utf-16-be"
    return _known(encoding) if encoding else None


def _known(encoding: str) -> str:
    try:
        b"a".decode(encoding, "ignore")
    except (LookupError, ValueError):
        message = f'"{encoding}" is not a text encoding. {REMEDY}'
        raise RefusalError(error("encoding", message, setting="encoding")) from None
    return encoding


def wrong_encoding(encoding: str) -> RefusalError:
    message = f"The file is damaged, or is not {encoding} text throughout. {REMEDY}"
    return RefusalError(error("encoding", message, setting="encoding"))


def western(data: bytes) -> str:
    """Text that is not all UTF-8: what is not UTF-8 in each line is Windows-1252."""
    return "".join(map(_western_line, data.splitlines(keepends=True)))


def _western_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        parts = _WESTERN_IN_UTF8.split(line)
        if any(map(_OTHER_SCRIPT.search, parts[::2])):
            message = f"The text's encoding is neither Unicode nor Western European. {REMEDY}"
            raise RefusalError(error("encoding", message, setting="encoding")) from None
    return "".join(
        part.decode() if at % 2 else codecs.charmap_decode(part, "strict", _WESTERN_TABLE)[0]
        for at, part in enumerate(parts)
    )


def decode(data: bytes, encoding: str | None = None) -> str:
    """All of a small file as text, with no mark and with ``\\n`` for every line end."""
    stated = stated_encoding(data, encoding)
    try:
        text = data.decode(stated or "utf-8")
    except UnicodeError:
        if stated:
            raise wrong_encoding(stated) from None
        text = western(data)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def head_text(head: bytes) -> str:
    """The first bytes of any file as text, good enough to recognise a format by. Never fails."""
    text = head.decode(stated_encoding(head) or "utf-8", "replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def is_text(head: bytes) -> bool:
    text = head_text(head).rstrip("\0")
    return len(_CONTROLS.findall(text)) <= len(text) // 200 + (len(text) > 50)
