"""OpenFOAM's forces, moments and force coefficients. Columns are mapped by their heading."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from formats.facts import RunFacts
from formats.findings import note
from formats.hints import Hints
from formats.readers.number_rows import combined, first_lines, head_lines, index_of, read_rows
from formats.readers.reader import Reader
from formats.recording import Channel, Recording
from formats.samples import Samples
from formats.text.body import Body
from formats.text.cells import SPACES
from formats.text.source import TextFile

_HEADING = re.compile(r"\s*#\s*Time\s+(?=forces[(\[]|\(?(total|pressure)_x\s|(Cm\s+)?Cd\s)")
_GROUP = re.compile(r"(local)?\s?(force|moment)s?[(\[]([\w, ]+)[)\]]", re.IGNORECASE)
_COMPONENT = re.compile(r"(total|pressure|viscous|porous|internal)_([xyz])")
_SETTING = re.compile(r"\s*#\s*(\w[\w ]*?)\s*:\s*(\S.*?)\s*")
_UNITS = {"force": "N", "moment": "N m"}
_NO_BRACKETS = bytes.maketrans(b"()", b"  ")


class _Component(NamedTuple):
    frame: str
    """``local`` or nothing."""
    quantity: str
    part: str
    direction: str

    @property
    def name(self) -> str:
        """``total_x`` for a force and ``moment_total_x`` for a moment, in every layout."""
        return "_".join(word for word in self if word not in ("", "force"))

    def channel(self, heading: str, values: Samples) -> Channel:
        words = f"{self.frame} {self.part} {self.quantity or 'load'}, {self.direction}"
        units = _UNITS.get(self.quantity)
        return Channel(heading, values, units, name=self.name, long_name=words.strip().capitalize())


def recognises(head: bytes) -> bool:
    return any(map(_HEADING.match, head_lines(head)))


def read(path: Path, hints: Hints) -> Recording:
    text = TextFile(path, hints.encoding)
    lines = first_lines(text)
    at = index_of(_HEADING, lines)
    headings = list(_headings(lines[at].partition("Time")[2], "\n".join(lines[:at])))
    names = ["Time", *(heading for heading, _ in headings)]
    blocks = (block._replace(data=block.data.translate(_NO_BRACKETS)) for block in text.blocks())
    rows = read_rows(blocks, at + 2, names, Body(len(names), SPACES, len(names)), hints.decimal)
    time, *columns = rows.columns
    channels = [
        _channel(*heading, values) for heading, values in zip(headings, columns, strict=True)
    ]
    totals = list(
        _totals({it: c.values for (_, it), c in zip(headings, channels, strict=True) if it})
    )
    axis = rows.axis(time, [*channels, *totals])
    message = "SI units were taken. In a steady case, time counts iterations."
    message += " Each total is the sum of its parts, which the file lists." if totals else ""
    settings = {found[1]: found[2] for line in lines[:at] if (found := _SETTING.fullmatch(line))}
    findings = (*text.findings, *rows.findings, note("units-assumed", message))
    return Recording(READER.name, (axis,), RunFacts(software="OpenFOAM", meta=settings), findings)


def _headings(line: str, above: str) -> Iterator[tuple[str, _Component | None]]:
    """Either ``forces(pressure viscous) moments(…)``, or a word for each column."""
    if groups := _GROUP.findall(line):
        for frame, quantity, parts in groups:
            for part, direction in product(re.findall(r"\w+", parts), "xyz"):
                component = _Component(frame.lower(), quantity.lower(), part, direction)
                yield component.name, component
        return
    title = re.search(r"(?im)^\s*#\s*(force|moment)", above)
    for word in line.split():
        if found := _COMPONENT.fullmatch(word.strip("()")):
            yield found[0], _Component("", title[1].lower() if title else "", found[1], found[2])
        else:
            yield word, None


def _channel(heading: str, component: _Component | None, values: Samples) -> Channel:
    if component:
        return component.channel(heading, values)
    return Channel(heading, values, "1" if re.match(r"C[dlms]", heading) else None)


def _totals(components: dict[_Component, Samples]) -> Iterator[Channel]:
    """For the layout that has none, so that a channel of one name means one thing."""
    parts = defaultdict(list)
    for component, values in components.items():
        parts[component._replace(part="total")].append(values)
    for total, columns in parts.items():
        if total not in components:
            yield total.channel(total.name, combined(columns, lambda *each: reduce(np.add, each)))


READER = Reader("openfoam", "OpenFOAM forces", recognises, read)
