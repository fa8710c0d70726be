"""Any table of numbers in a text file: CSV, TSV or fixed columns."""

import re
from dataclasses import replace
from pathlib import Path

from formats.hints import Hints
from formats.readers.reader import Reader
from formats.recording import Recording
from formats.text.body import Body
from formats.text.cells import SPACES
from formats.text.decoding import head_text, is_text
from formats.text.dialect import Dialect, dialect_with, find_dialect
from formats.text.fixed_columns import column_spans
from formats.text.plain import plain_separator
from formats.text.shapes import NUMBER, WORD, filled
from formats.text.source import TextFile
from formats.text.table import no_numbers, table_recording

_DOCUMENT = re.compile(r'%PDF|\{\s*"|\{\\rtf|\[\s*[\[{]|<(\?xml|!doctype|html)', re.IGNORECASE)
_SAMPLES = (100, 3000)
"""How many lines are looked at for the layout: a few, and more if the title is long."""
_ENOUGH_ROWS = 40
_HEADING_LINES = 2
_PLAIN_SAMPLE = 25
_SAMPLE_BYTES = 1 << 19


def recognises(head: bytes) -> bool:
    return is_text(head) and not _DOCUMENT.match(head_text(head[:200]).lstrip())


def read(path: Path, hints: Hints) -> Recording:
    text = TextFile(path, hints.encoding)
    plain = None if hints.decimal == "comma" else _plain_dialect(_first_lines(text, _SAMPLES[0]))
    separator, layout, rows = plain or _dialect(_first_lines(text, _SAMPLES[-1]), hints)
    width = len(layout.kinds)
    spans = column_spans([row.text for row in rows], width) if separator == SPACES else None
    body = Body(width, separator, filled(layout.kinds), spans, layout.names, plain is not None)
    pieces = body.pieces(text.blocks(), layout.first_line)
    # Semicolons are the sign of a locale in which 1.234 may be a thousand and more.
    recording = table_recording(
        "table", layout, pieces, hints, None if separator == ";" else "point"
    )
    return replace(recording, findings=(*text.findings, *recording.findings, *body.findings()))


def _plain_dialect(lines: list[str]) -> Dialect | None:
    """For a line or two of headings over plain numbers, no other reading need be tried."""
    separator = plain_separator(lines[_HEADING_LINES:])
    found = dialect_with(lines[:_PLAIN_SAMPLE], separator) if separator else None
    is_simple = found and found.layout.is_headed and set(found.layout.kinds) == {NUMBER}
    return found if is_simple else None


def _dialect(lines: list[str], hints: Hints) -> Dialect:
    for count in _SAMPLES:
        found = find_dialect(lines[:count], hints.decimal)
        if len(lines) <= count or (found and _is_sure(found)):
            break
    if found is None:
        raise no_numbers()
    return found


def _is_sure(found: Dialect) -> bool:
    """Whether the rows are surely the table's, and not a long list of settings above it."""
    return len(found.rows) >= _ENOUGH_ROWS and found.layout.kinds[0] != WORD


def _first_lines(text: TextFile, count: int) -> list[str]:
    lines, size = list[str](), 0
    for block in text.blocks():
        for line in block.data.removesuffix(b"\n").split(b"\n", count)[:count]:
            lines.append(line.decode())
            size += len(line)
            if len(lines) >= count or (size > _SAMPLE_BYTES and len(lines) > 5):
                return lines
    return lines


READER = Reader("table", "tables in text (CSV, TSV, fixed columns)", recognises, read, general=True)
