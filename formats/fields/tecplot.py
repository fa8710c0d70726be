"""Tecplot text with ordered zones, which TSI Insight writes too. Each zone is a frame."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from formats import limits
from formats.fields.cells import Cells, separator_in
from formats.fields.frame import Floats, Frame
from formats.fields.headings import Headings
from formats.findings import RefusalError, error
from formats.text.source import Block

_KEYWORD = r"TITLE|VARIABLES|ZONE|FILETYPE|DATASETAUXDATA"
_START = re.compile(rf"(?:\s*#.*\n)*\s*(?:{_KEYWORD})\b", re.IGNORECASE)
_VARIABLES = re.compile(rf"\bVARIABLES\s*=(.*?)(?=\b(?:{_KEYWORD})\b|\Z)", re.I | re.DOTALL)
_NAME = re.compile(r'"([^"]*)"|([^\s,"]+)')
_SETTING = re.compile(r'(\w+)\s*=\s*(?:"([^"]*)"|([^\s,]+))')
_HEADER_LINES = re.compile(rb'(?:\n[ \t]*(?!(?i:nan|inf)\b)[A-Za-z"][^\n]*)+')
_INSIGHT_KEYS = ("MicrosecondsPerDeltaT", "MicrometersPerPixelX", "MicrometersPerPixelY")


def recognises(text: str) -> bool:
    headings = _headings(text) if _START.match(text) else None
    return headings is not None and headings.are_of_vectors


def tables(blocks: Iterable[Block]) -> Iterator[tuple[Headings, Floats, dict[str, str]]]:
    """Each zone's headings, a row for each of its nodes, and the settings in its header."""
    headings = None
    for header, body in _zones(blocks):
        headings = _headings(header) or headings
        if headings is None or not headings.are_of_vectors:
            raise _unusable("The zone has no positions and velocities.", body)
        settings = {key.upper(): a or b for key, a, b in _SETTING.findall(header)}
        yield headings, _table(body, settings, headings.width), settings


def frames(blocks: Iterable[Block]) -> Iterator[Frame]:
    meta: dict[str, str] = {}
    for headings, table, settings in tables(blocks):
        frame = headings.frame(table)
        meta = meta | {
            key: settings[key.upper()] for key in _INSIGHT_KEYS if key.upper() in settings
        }
        yield replace(
            frame,
            seconds=float(settings["SOLUTIONTIME"]) if "SOLUTIONTIME" in settings else None,
            format="insight" if "chc" in headings.places else "tecplot",
            findings=(*frame.findings, *headings.findings()),
            meta=meta,
        )


def _headings(header: str) -> Headings | None:
    found = _VARIABLES.search(re.sub(r'(?i)\bTITLE\s*=\s*"[^"]*"', "", header))
    return Headings.of([a or b for a, b in _NAME.findall(found[1])]) if found else None


def _zones(blocks: Iterable[Block]) -> Iterator[tuple[str, Block]]:
    """Each header with the numbers below it. One zone at a time is in memory."""
    header, body, first = "", b"", 1
    for block in blocks:
        data, done = b"\n" + block.data, 0
        for found in _HEADER_LINES.finditer(data):
            body += data[done + 1 : found.start() + 1]
            if re.search(rb"(?m)^[ \t]*[^#\s]", body):
                yield header, Block(first, body)
                header = ""
            header, body, done = header + found[0].decode(), b"", found.end()
            first = block.first_line + data.count(b"\n", 0, done)
        body += data[done + 1 :]
        limits.check_frame(len(header) + len(body))
    yield header, Block(first, body)


def _table(body: Block, settings: dict[str, str], width: int) -> Floats:
    packing = settings.get("DATAPACKING", settings.get("F", "POINT")).upper()
    ordered = settings.get("ZONETYPE", "ORDERED").upper() == "ORDERED"
    if not ordered or packing.startswith("FE") or {"VARSHARELIST", "D"} & settings.keys():
        raise _unusable("The zone is of finite elements, or shares its variables.", body)
    cells = Cells.of(body, separator_in(body.data[:500].decode(errors="replace")))
    if "I" not in settings:
        return cells.table(width)
    count = int(settings["I"]) * int(settings.get("J", 1)) * int(settings.get("K", 1))
    if cells.values.size != count * width:
        cause = (
            f"The zone declares {count:,} nodes of {width} values, and has {cells.values.size:,} "
            "values: it is cut short, or not all of them are at the nodes."
        )
        raise _unusable(cause, body)
    return (
        cells.values.reshape(width, -1).T if packing == "BLOCK" else cells.values.reshape(-1, width)
    )


def _unusable(cause: str, body: Block) -> RefusalError:
    message = f"{cause} Export it again as an ordered zone, with every value at every node."
    return RefusalError(error("damaged", message, place=f"line {body.first_line}"))
