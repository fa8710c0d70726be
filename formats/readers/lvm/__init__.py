"""LabVIEW measurement files (.lvm)."""

from pathlib import Path

from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.readers.lvm.assembly import Assembly
from formats.readers.lvm.scanner import Scanner
from formats.readers.reader import Reader
from formats.recording import Recording
from formats.text.decoding import head_text
from formats.text.source import TextFile


def recognises(head: bytes) -> bool:
    return head_text(head).lstrip(' \t\n"').startswith("LabVIEW Measurement")


def read(path: Path, hints: Hints) -> Recording:
    text = TextFile(path, hints.encoding)
    scanner, assembly = Scanner(), Assembly(hints)
    for stretch in scanner.stretches(text.blocks()):
        assembly.add(stretch)
    if not (axes := assembly.axes()):
        message = "There are no measurements here: the file has LabVIEW's header, but no samples."
        raise RefusalError(error("no-measurements", message))
    findings = (*text.findings, *scanner.findings(), *assembly.findings())
    return Recording("lvm", axes, assembly.facts(), findings)


READER = Reader("lvm", "LabVIEW measurement files (.lvm)", recognises, read)
