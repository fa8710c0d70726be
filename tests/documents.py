"""A small synthetic campaign with a known answer, and ways to read the documents made of it."""

import io
import json
from html.parser import HTMLParser

import pypdf
import yaml

from archive.references import Reference
from reporting.cache import Cache
from reporting.documents.checking.embedded import RECORD
from reporting.documents.document import Document
from reporting.documents.options import Options
from tests.deposits import take

FORCES = {1: (9.9, 10.0, 10.1), 2: (43.6, 44.0, 44.4)}
"""Each run's constant force, by speed. So C_D = F / V² is 10 and 11, with s/√3 = 0.0577."""

DESCRIPTION = {
    "id": "tow",
    "title": "Synthetic tow",
    "facility": {"name": "Synthetic tank", "timezone": "UTC"},
    "run_defaults": {
        "process": "Tow",
        "start": "2025-03-14 09:30",
        "operator": "AB",
        "software": "DAQ",
        "computer": "x86-64",
    },
    "factors": ["speed"],
    "results": {
        "C_D": {
            "long_name": "Drag factor",
            "equation": "F / V**2",
            "coverage": 2,
            "inputs": {"F": {"channel": "Fx"}, "V": {"condition": "speed"}},
        }
    },
}


def deposit(archive, folder, **changes):
    """Ingest runs r1 to r6, under `DESCRIPTION` with these keys changed."""
    folder.mkdir(exist_ok=True)
    log = ["file,speed [m/s]"]
    runs = [(speed, force) for speed, forces in FORCES.items() for force in forces]
    for number, (speed, force) in enumerate(runs, start=1):
        rows = "".join(f"{step / 10},{force}\n" for step in range(20))
        (folder / f"r{number}.csv").write_text(f"Time [s],Fx [N]\n{rows}")
        log.append(f"r{number}.csv,{speed}")
    (folder / "runs.csv").write_text("\n".join(log) + "\n")
    text = yaml.safe_dump(DESCRIPTION | changes, allow_unicode=True, sort_keys=False)
    (folder / "campaign.yaml").write_text(text, encoding="utf-8")
    take(archive, folder)


def document(archive, name="tow", kind=None, **options):
    cache = Cache(archive.home.cache)
    return Document.of(archive, Reference.parse(name), kind, Options(**options), cache)


class Page(HTMLParser):
    """What a browser would find in HTML: its elements, and the text of its body."""

    def __init__(self, html):
        super().__init__()
        self.elements, self._pieces = [], []
        self.source = html if isinstance(html, str) else html.decode()
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        if tag == "body":
            self._pieces.clear()
        if tag in ("td", "th", "p", "li"):
            self._pieces.append(" ")

    def handle_data(self, data):
        self._pieces.append(data)

    @property
    def text(self):
        return " ".join("".join(self._pieces).split())

    def attributes(self, *names):
        return [each[name] for _, each in self.elements for name in names if name in each]


def page(archive, name="tow", kind=None, **options):
    return Page(document(archive, name, kind, **options).build("html"))


def reader(pdf):
    return pypdf.PdfReader(io.BytesIO(pdf))


def page_texts(pdf):
    return [" ".join(each.extract_text().split()) for each in reader(pdf).pages]


def record_of(pdf):
    return json.loads(reader(pdf).attachments[RECORD][0])


def with_files(pdf, **changed):
    """A PDF with the embedded files of `pdf`, some of them changed; None leaves one out."""
    files = {name: contents[0] for name, contents in reader(pdf).attachments.items()} | changed
    writer, written = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    for name, content in files.items():
        if content is not None:
            writer.add_attachment(name, content)
    writer.write(written)
    return written.getvalue()
