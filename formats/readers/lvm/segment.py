"""What the headers of an LVM file say about one segment of its rows."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from formats import limits
from formats.findings import RefusalError, error
from formats.text.headings import tidied

Tags = dict[str, list[str]]
"""The cells that follow each tag."""

_X = "X_Value"


def unescaped(cell: str) -> str:
    r"""LabVIEW writes a separator or line end within a cell as ``\09``, ``\2C`` or ``\0A``."""
    return re.sub(r"\\(0[9AD]|2C|5C)", lambda found: chr(int(found[1], 16)), cell).strip()


def header_number(cell: str) -> float:
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


class Key(NamedTuple):
    """What makes a channel the same one in the next segment."""

    name: str
    label: str
    """Its ``Y_Unit_Label``."""
    repeat: int
    dimension: str


class Trace(NamedTuple):
    """One channel within one segment."""

    key: Key
    column: int
    x_column: int | None
    declared: float
    date: str
    time: str
    x0: float
    delta_x: float


@dataclass(frozen=True, eq=False)
class Segment:
    line: int
    file_tags: Tags
    separator: str
    traces: tuple[Trace, ...]

    @property
    def shape(self) -> tuple[object, ...]:
        """Segments of one shape can be parsed together."""
        return self.separator, *((each.key, each.column, each.x_column) for each in self.traces)


def segment(line: int, file_tags: Tags, tags: Tags, separator: str, cells: int) -> Segment:
    """From the tags of both headers. Where they name no channels, a row's `cells` are counted."""
    stated = first(file_tags, "X_Columns").title()
    names = list(tags.get(_X, []))
    x_columns = stated if stated in ("No", "One", "Multi") else "Multi" if _X in names else "One"
    stride = 2 if x_columns == "Multi" else 1
    if names[-1:] == ["Comment"]:
        names.pop()
    names = names[::stride] or _untitled(tags, cells, stride)
    limits.check_channels(len(names))
    _check_count(tags, names, line)
    seen, traces = Counter[tuple[str, str]](), []
    told = {tag: _per_channel(tags.get(tag, []), len(names), stride) for tag in _PER_CHANNEL}
    for at, written in enumerate(names):
        own = {tag: values[at] for tag, values in told.items()}
        name, label = tidied(written) or "Untitled", own["Y_Unit_Label"]
        seen[name, label] += 1
        traces.append(
            Trace(
                key=Key(name, label, seen[name, label], own["X_Dimension"] or "Time"),
                column=at * stride + 1,
                x_column={"No": None, "One": 0, "Multi": at * 2}[x_columns],
                declared=header_number(own["Samples"]),
                date=own["Date"] or first(file_tags, "Date"),
                time=own["Time"] or first(file_tags, "Time"),
                x0=header_number(own["X0"] or "0"),
                delta_x=header_number(own["Delta_X"]),
            )
        )
    return Segment(line, file_tags, separator, tuple(traces))


_PER_CHANNEL = ("Samples", "Date", "Time", "Y_Unit_Label", "X_Dimension", "X0", "Delta_X")


def first(tags: Tags, tag: str) -> str:
    return next(iter(tags.get(tag, ())), "")


def _untitled(tags: Tags, cells: int, stride: int) -> list[str]:
    declared = header_number(first(tags, "Channels"))
    count = int(declared) if 0 < declared < cells else (cells + stride - 2) // stride
    return [f"Untitled {at}".removesuffix(" 0") for at in range(count)]


def _check_count(tags: Tags, names: list[str], line: int) -> None:
    """Too many or too few headings would put a channel's name over another's samples."""
    declared, described = header_number(first(tags, "Channels")), tags.get("Delta_X", [])
    if declared == sum(map(bool, described)) != len(names):
        message = (
            f"The header describes {declared:g} channels, but there are headings for "
            f"{len(names)}. Correct the line that begins with X_Value."
        )
        raise RefusalError(error("damaged", message, place=f"line {line}"))


def _per_channel(cells: list[str], count: int, stride: int) -> list[str]:
    """A tag's cells stand over their channels' columns, unless the gaps have been closed."""
    own = cells if stride == 1 or any(cells[1::2]) else cells[::2]
    return own + [""] * (count - len(own))
