"""What each column of a run log is: metadata, a lab's own key, or a condition."""

import difflib
import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from formats.facts import RunFacts
from formats.findings import Finding, error, warning
from formats.text.headings import Heading
from formats.units import UnitError, convert, split_heading, udunits

META = "meta."
METADATA = (
    "file",
    "run",
    *(key for key in RunFacts.model_fields if key not in ("meta", "conditions")),
)
QUANTITIES = {"rate": "Hz"} | {
    f"{a}_{b}": "s" for a in ("window", "tare") for b in ("start", "end")
}
"""The metadata that are numbers, and the unit in which each is kept."""

_FILE_NAMES = ("filename", "file_name", "data_file", "datafile")
_OTHER_NAMES = {
    "file": " ".join((*_FILE_NAMES, "files", "path")),
    "run": "run_id run_no run_number run_name id",
    "start": "date time datetime date_time start_time start_date timestamp started",
    "rate": "sample_rate sampling_rate sampling_frequency sample_frequency fs",
    "notes": "comment comments remark remarks",
    "exclude": "skip ignore rejected",
    "window_end": "window_stop",
    "tare_end": "tare_stop",
}
_MEANT = {name: key for key, names in _OTHER_NAMES.items() for name in names.split()}


class LogColumn(NamedTuple):
    position: int
    role: Literal["metadata", "meta", "condition"]
    name: str
    units: str | None = None
    """As UDUNITS writes them."""


def key_of(name: str) -> str:
    """``window_start`` for ``Window start``."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def with_file_heading(cells: Sequence[str]) -> list[str]:
    """Where no column is headed ``file``, one that is headed ``File name`` or the like is it."""
    keys = [key_of(split_heading(cell)[0]) for cell in cells]
    meant = [at for at, key in enumerate(keys) if key in _FILE_NAMES and "file" not in keys]
    return ["file" if [at] == meant else cell for at, cell in enumerate(cells)]


def is_header(cells: Sequence[str]) -> bool:
    return any(
        key_of(split_heading(cell)[0]) in ("file", "run") for cell in with_file_heading(cells)
    )


def log_columns(
    written: Sequence[str], headings: Sequence[Heading], place: str
) -> tuple[list[LogColumn], list[Finding]]:
    columns: dict[tuple[str, str], LogColumn] = {}
    findings = []
    for at, (text, heading) in enumerate(zip(written, headings, strict=False)):
        if not heading.name:
            continue
        try:
            column = _column(at, text, heading)
        except UnitError as fault:
            findings.append(error("bad-units", f'In the heading "{text}": {fault}', place=place))
            continue
        if columns.setdefault((column.role, column.name.casefold()), column) is not column:
            message = f'Two columns are headed "{column.name}". Rename or remove one.'
            findings.append(error("repeated-column", message, place=place))
    findings += _near_misses(list(columns.values()), place)
    return list(columns.values()), findings


def _column(at: int, text: str, heading: Heading) -> LogColumn:
    if text.casefold().startswith(META):
        return LogColumn(at, "meta", text[len(META) :].strip())
    key = key_of(heading.name)
    if key in METADATA and key not in QUANTITIES:
        return LogColumn(at, "metadata", key)
    units = udunits(heading.units, channel=heading.name) if heading.units else None
    if key not in QUANTITIES:
        return LogColumn(at, "condition", heading.name, units)
    convert(1.0, units or QUANTITIES[key], QUANTITIES[key])
    return LogColumn(at, "metadata", key, units or QUANTITIES[key])


def _misspelt(key: str, known: Sequence[str]) -> str | None:
    """Between short words one changed letter makes another word, as with rate and rake."""
    for near in difflib.get_close_matches(key, known, 1, 0.75):
        if len(near) > 5 or len(near) != len(key) or sorted(near) == sorted(key):
            return near
    return None


def _near_misses(columns: Sequence[LogColumn], place: str) -> Iterator[Finding]:
    present = {column.name for column in columns if column.role == "metadata"}
    absent = [key for key in METADATA if key not in present]
    for column in (each for each in columns if each.role == "condition"):
        key = key_of(column.name)
        meant = _MEANT.get(key) or _misspelt(key, absent)
        if meant in absent:
            message = (
                f'"{column.name}" was taken as a condition of the runs. Did you mean "{meant}"? '
                f'To keep it as a remark, head it "{META}{column.name}".'
            )
            if key == "time" and "date" in (key_of(each.name) for each in columns):
                message += ' Headed "start", it takes its day from the column of dates.'
            yield warning("near-miss", message, place=place)
