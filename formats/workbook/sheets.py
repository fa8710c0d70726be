"""The sheets of a workbook, row by row."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cache, reduce
from pathlib import Path
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from formats import limits
from formats.findings import Finding, warning
from formats.text.cells import Row
from formats.text.tally import Tally
from formats.workbook.package import Package, local
from formats.workbook.values import BUILT_IN_FORMATS, Shown, as_text, shown_as, unescaped

_RANGE = re.compile(r"([A-Z]+)(\d+):[A-Z]+(\d+)")
_ZIP = b"PK\x03\x04"


def is_workbook(head: bytes) -> bool:
    return head.startswith(_ZIP) and (b"xl/" in head or b"xl\\" in head)


@contextmanager
def open_workbook(path: Path) -> Iterator[list["Sheet"]]:
    """The worksheets, in the order of their tabs."""
    with ZipFile(path) as archive:
        yield _Workbook(Package(archive)).sheets


class _Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        roots = {link.kind: link.part for link in package.links("").values()}
        main = roots.get("officeDocument", "xl/workbook.xml")
        links = package.links(main)
        parts = {link.kind: link.part for link in links.values()}
        self.strings = list(self._strings(parts.get("sharedStrings")))
        self.styles = self._styles(parts.get("styles"))
        self.epoch = datetime(1899, 12, 30)
        self.sheets: list[Sheet] = []
        for element in package.elements(main, "workbookPr", "sheet"):
            stated = {local(key): value for key, value in element.items()}
            if stated.get("date1904") in ("1", "true"):
                self.epoch = datetime(1904, 1, 1)
            if (link := links.get(stated.get("id", ""))) and link.kind == "worksheet":
                hidden = stated.get("state", "visible") != "visible"
                self.sheets.append(Sheet(self, stated["name"], link.part, is_hidden=hidden))

    def _strings(self, part: str | None) -> Iterator[str]:
        return map(_text, self.package.elements(part, "si") if part else ())

    def _styles(self, part: str | None) -> dict[str, Shown]:
        formats = dict(BUILT_IN_FORMATS)
        used: list[str] = []
        for element in self.package.elements(part, "numFmts", "cellXfs") if part else ():
            if local(element.tag) == "numFmts":
                formats |= {e.get("numFmtId", ""): e.get("formatCode", "")[:255] for e in element}
            else:
                used = [each.get("numFmtId", "0") for each in element]
        shown = {key: shown_as(formats.get(key, "General")) for key in set(used)}
        return {str(at): shown[key] for at, key in enumerate(used)}


def _text(element: Element) -> str:
    """A string with all its runs of formatting, and without its phonetic guide."""
    runs = (each for each in element if local(each.tag) in ("t", "r"))
    parts = (each.text or "" for run in runs for each in run.iter() if local(each.tag) == "t")
    return unescaped("".join(parts))


@cache
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"there is no column {letters}")
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters, 0)


class Sheet:
    def __init__(self, book: _Workbook, name: str, part: str, *, is_hidden: bool) -> None:
        self.name = name
        self.is_hidden = is_hidden
        self.merged: list[tuple[int, int, int]] = []
        """Each merged range's first column, first row and last row, from 1; known after `rows`."""
        self._book = book
        self._part = part
        self._uncomputed = Tally()

    def rows(self) -> Iterator[Row]:
        """The rows that are not empty. A formula gives the value that was saved with it."""
        self.merged, self._uncomputed, number, size = [], Tally(), 0, 0
        for element in self._book.package.elements(
            self._part, "row", "mergeCell", most_bytes=limits.WORKBOOK_BYTES
        ):
            if local(element.tag) == "mergeCell":
                if span := _RANGE.fullmatch(element.get("ref", "")):
                    self.merged.append((_column_number(span[1]), int(span[2]), int(span[3])))
                continue
            number = int(element.get("r") or number + 1)
            if cells := self._cells(element, number):
                size += len(cells)
                limits.check_cells(size)
                yield Row(number, cells)

    def findings(self) -> Iterator[Finding]:
        if self._uncomputed:
            message = (
                "A formula was saved without its value, and counts as missing. Open the workbook "
                "in a spreadsheet program and save it again."
            )
            yield warning("no-value", message, place=self._uncomputed.place)

    def _cells(self, row: Element, number: int) -> list[str]:
        cells, column = list[str](), 0
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column_number(letters) if letters else column + 1
            if text := self._value(cell, number):
                cells += [""] * (column - len(cells))
                cells[column - 1] = text
        return cells

    def _value(self, cell: Element, number: int) -> str:
        parts = {local(each.tag): each for each in cell}
        kind, written = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        if "is" in parts:
            return _text(parts["is"])
        if not written:
            if "f" in parts and kind != "str":
                self._uncomputed.add(number)
            return ""
        if kind == "n":
            shown = self._book.styles.get(cell.get("s", "0"), "number")
            return as_text(float(written), shown, self._book.epoch)
        if kind == "s":
            return self._book.strings[int(written)]
        return ("FALSE", "TRUE")[written == "1"] if kind == "b" else unescaped(written)


def in_rows(finding: Finding) -> Finding:
    """`finding`, with the lines of its place called rows, as a spreadsheet has them."""
    if not finding.place or not finding.place.startswith(("line", "above line")):
        return finding
    return finding.model_copy(update={"place": finding.place.replace("line", "row", 1)})
