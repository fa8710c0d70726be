"""Campbell Scientific TOA5: rows for the logger, the names, the units and the processing."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from formats import limits
from formats.findings import RefusalError, error, note
from formats.header_facts import header_facts
from formats.hints import Hints
from formats.readers.number_rows import first_lines, head_lines, index_of, separator_of
from formats.readers.reader import Reader
from formats.recording import Recording
from formats.text.body import Body, Piece
from formats.text.cells import split
from formats.text.headings import Heading
from formats.text.layout import Layout
from formats.text.shapes import NUMBER, STAMP
from formats.text.source import TextFile
from formats.text.table import table_recording
from formats.time_units import NO_TIME

_FIRST = re.compile(r'\s*"?TOA5"?\s*[,;\t]')
_LOGGER = ("station", "logger", "serial_number", "system", "program", "signature", "table")


class _Column(NamedTuple):
    name: str
    units: str
    processing: str

    @property
    def heading(self) -> Heading:
        """RN stands for the record's number."""
        return Heading(self.name, "1" if self.units == "RN" else self.units or None)


def recognises(head: bytes) -> bool:
    return any(map(_FIRST.match, head_lines(head)))


def read(path: Path, hints: Hints) -> Recording:
    text = TextFile(path, hints.encoding)
    lines = first_lines(text)
    first = index_of(_FIRST, lines)
    header = [at for at in range(first, len(lines)) if lines[at].strip()][:4]
    if len(header) < 4:
        message = "The file ends within the four rows of its header. Collect it again."
        raise RefusalError(error("truncated", message))
    separator = separator_of(lines[first][:10])
    logger, *rows = (split(lines[at], separator) for at in header)
    columns = [_Column(*cells) for cells in zip_longest(*rows, fillvalue="")]
    limits.check_channels(len(columns))
    body = Body(len(columns), separator, len(columns))
    table = _table(columns, body.pieces(text.blocks(), header[-1] + 2), hints)
    facts, doubts = header_facts(_stated(logger) | {"start": table.facts.start})
    findings = (*text.findings, *table.findings, *body.findings(), *doubts)
    return replace(table, facts=facts, findings=findings)


def _table(columns: list[_Column], pieces: Iterable[Piece], hints: Hints) -> Recording:
    """The time of a minimum or maximum is a date, and neither a channel nor the table's time."""
    kept = [at for at, each in enumerate(columns) if each.processing not in ("TMn", "TMx")]
    kinds = "".join(STAMP if columns[at].units == "TS" else NUMBER for at in kept)
    layout = Layout(
        1, tuple(columns[at].heading for at in kept), kinds, is_headed=True, findings=()
    )
    clock = next((each.name for each in columns if each.units == "TS"), NO_TIME)
    table = table_recording(
        READER.name,
        layout,
        (piece._replace(columns=[piece.columns[at] for at in kept]) for piece in pieces),
        hints.model_copy(update={"time_column": clock}),
    )
    dates = ", ".join(each.name for at, each in enumerate(columns) if at not in kept)
    noted = [note("text-column", f"These hold dates, and are not channels: {dates}.")] * bool(dates)
    return replace(table, findings=(*table.findings, *noted))


def _stated(cells: list[str]) -> dict[str, object]:
    logger = {key: cell for key, cell in zip(_LOGGER, cells[1:], strict=False) if cell}
    computer = ", ".join(logger.pop(key) for key in ("logger", "system") if key in logger)
    return {"software": logger.pop("program", None), "computer": computer, "meta": logger}


READER = Reader("toa5", "Campbell TOA5", recognises, read)
