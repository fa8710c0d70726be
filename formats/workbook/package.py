"""The zip of XML parts that an .xlsx file is."""

import posixpath
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, XMLPullParser
from zipfile import ZipFile

from formats import limits
from formats.findings import RefusalError, error

_CHUNK_BYTES = 1 << 16


class Link(NamedTuple):
    kind: str
    """Such as ``worksheet`` or ``styles``."""
    part: str


def local(name: str) -> str:
    """A tag or attribute without its namespace, of which there are two generations."""
    return name.rpartition("}")[2]


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {each.filename.replace("\\", "/").lower(): each for each in archive.filelist}
        size = sum(each.file_size for each in archive.filelist)
        limits.check_expansion(sum(each.compress_size for each in archive.filelist), size)
        if size > limits.WORKBOOK_BYTES:
            raise _too_large()

    def links(self, part: str) -> dict[str, Link]:
        """What `part` refers to inside the package, by id. Other files are never followed."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            each.get("Id", ""): Link(
                each.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, each.get("Target", "")))[1:],
            )
            for each in self.elements(listing, "Relationship")
            if each.get("TargetMode") != "External"
        }

    def elements(
        self, part: str, *tags: str, most_bytes: int = limits.WORKBOOK_TEXT_BYTES
    ) -> Iterator[Element]:
        """Each element with one of `tags`, which is emptied when the next is asked for."""
        if (entry := self._parts.get(part.lower())) is None:
            message = "This is not a whole Excel workbook. Save it again as .xlsx or CSV."
            raise RefusalError(error("damaged", message))
        if entry.file_size > most_bytes:
            raise _too_large()
        parser: Any = XMLPullParser()
        held, count = 0, 0
        with self._archive.open(entry) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                held += len(chunk)
                if held > limits.WORKBOOK_ROW_BYTES or b"<!ENTITY" in chunk:
                    raise _too_large()
                parser.feed(chunk)
                for _, element in parser.read_events():
                    if local(element.tag) in tags:
                        yield element
                        element.clear()
                        held, count = 0, count + 1
                if count > limits.WORKBOOK_ITEMS:
                    raise _too_large()
        parser.close()


def _too_large() -> RefusalError:
    return limits.exceeded("The workbook is too large to read safely. Save the sheet as CSV.")
