"""A CSV file that Tankbook exported. Its footer shows whether it is whole and unchanged."""

import hashlib
import io
from codecs import BOM_UTF8
from collections.abc import Iterator
from itertools import islice, takewhile
from pathlib import Path

from formats import limits
from formats.comment_lines import parse_comment
from formats.description import CSV_TITLE, channel_of, described_channels, described_facts
from formats.findings import RefusalError, error, note
from formats.hints import Hints
from formats.readers.reader import Reader
from formats.recording import Axis, Recording
from formats.spool import Spool
from formats.text.decoding import head_text
from formats.text.source import TextFile

_HEADER_LINES = 20 * limits.CHANNELS
_REMEDY = (
    "Export it again. If it was edited on purpose, delete its first line, and it is read as a "
    "plain table."
)


def recognises(head: bytes) -> bool:
    return head_text(head[:200]).lstrip('"').startswith(CSV_TITLE)


def read(path: Path, hints: Hints) -> Recording:
    text = TextFile(path)
    lines = (line for _, line in islice(text.lines(), _HEADER_LINES))
    header = list(takewhile(lambda line: line.startswith("#"), lines))
    _verify(text, marked=not all(line.isascii() for line in header))
    description = dict(map(parse_comment, header[1:]))
    facts, records = described_facts(description), described_channels(description)
    seconds, *columns = spools = [Spool(), *(Spool(record.data_type) for record in records)]
    for rows in _rows(text, after_line=len(header) + 1):
        _append(rows, spools)
    axis = Axis(seconds, tuple(map(channel_of, records, columns)))
    message = (
        f"This is part {description['part']} of an export. To make one run of the parts, name "
        "them all in the run log's file column, as a pattern."
    )
    findings = () if description["part"] == "1 of 1" else (note("export-part", message),)
    return Recording(READER.name, (axis,), facts, findings)


def _verify(text: TextFile, *, marked: bool) -> None:
    """The checksum covers every line above its own, with the line ends that were written."""
    checksum, last = hashlib.sha256(BOM_UTF8 if marked else b""), b""
    for block in text.blocks():
        data = last + block.data
        end = data.rstrip(b"\n").rfind(b"\n") + 1
        checksum.update(data[:end])
        last = data[end:]
    key, stated = parse_comment(last.decode().strip())
    if key != "sha256":
        message = f"The export is cut short: its closing checksum is missing. {_REMEDY}"
        raise RefusalError(error("truncated", message))
    if stated != checksum.hexdigest():
        message = f"The export was changed or cut short: its checksum does not match. {_REMEDY}"
        raise RefusalError(error("altered", message))


def _rows(text: TextFile, after_line: int) -> Iterator[bytes]:
    for block in text.blocks():
        data = block.after(max(after_line + 1 - block.first_line, 0)).data
        if rows := data.partition(b"#")[0].strip():
            yield rows


def _append(rows: bytes, spools: list[Spool]) -> None:
    import pyarrow.csv

    types = {str(i): pyarrow.from_numpy_dtype(spool.dtype) for i, spool in enumerate(spools)}
    table = pyarrow.csv.read_csv(
        io.BytesIO(rows + b"\n"),
        pyarrow.csv.ReadOptions(
            column_names=list(types), use_threads=False, block_size=len(rows) + 1
        ),
        convert_options=pyarrow.csv.ConvertOptions(column_types=types),
    )
    for spool, column in zip(spools, table.columns, strict=True):
        spool.append(column.to_numpy())


READER = Reader("tankbook-csv", "CSV exported by Tankbook", recognises, read)
