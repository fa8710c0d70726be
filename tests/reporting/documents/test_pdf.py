"""The PDF as a document, and as PDF/A-3."""

import csv
import datetime
import importlib
import io
import os
import re
import subprocess
import sys

import pytest

from reporting.documents.layout import pdf as layout
from tests.documents import document, page_texts, reader, record_of


def test_it_declares_pdf_a_3_and_embeds_what_that_needs(issued_pdf):
    root = reader(issued_pdf).root_object
    assert re.search(rb'pdfaid:part(="|>)3', root["/Metadata"].get_data())
    assert root["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    assert {file.get_object()["/AFRelationship"] for file in root["/AF"]} == {"/Source", "/Data"}
    fonts = [f for page in reader(issued_pdf).pages for f in page["/Resources"]["/Font"].values()]
    assert fonts
    for font in (each.get_object() for each in fonts):
        assert "/FontFile2" in font["/DescendantFonts"][0].get_object()["/FontDescriptor"]
        assert "Report" in font["/BaseFont"], "a font of the system was used"


def test_contents_give_the_pages_that_the_sections_are_on(issued_pdf):
    pages = page_texts(issued_pdf)
    for title in ("Executive Summary", "Analysis Method", "Conclusions", "Nomenclature"):
        number = int(re.search(rf"{title}[ .]+(\d+)", pages[1])[1])
        assert number > 2
        assert title in pages[number - 1]


def test_cover_and_running_heads(issued_pdf):
    cover, *pages = page_texts(issued_pdf)
    assert "Société Ωμέγα, Łódź" in cover
    assert "Revision 1" in cover
    for number, text in enumerate(pages, start=2):
        assert f"Page {number} of {len(pages) + 1}" in text
        assert "Synthetic tow" in text
        assert "DRAFT" in text


def test_it_states_the_known_answer_and_embeds_it_as_csv(issued_pdf):
    assert "(11.00 ± 0.12) kg/m" in " ".join(page_texts(issued_pdf))
    content = reader(issued_pdf).attachments["001-results-runs.csv"][0].decode("utf-8-sig")
    _, *rows = csv.reader(io.StringIO(content))
    assert [float(row[-1]) for row in rows] == pytest.approx([9.9, 10, 10.1, 10.9, 11, 11.1])


def test_the_record_has_the_digest_of_every_source_file(issued_pdf, archive):
    inputs = record_of(issued_pdf)["inputs"]
    for run in archive.runs("tow"):
        assert run.manifest.sources[0].sha512 in inputs[str(run.reference)].values()


def test_another_process_gives_the_same_bytes_after_the_issue(issued_pdf, tmp_path):
    command = [sys.executable, "-m", "tankbook", "report", "tow", "-o", tmp_path / "again.pdf"]
    elsewhere = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Pacific/Kiritimati"}
    subprocess.run(command, check=True, capture_output=True, env=elsewhere)
    assert (tmp_path / "again.pdf").read_bytes() == issued_pdf


def test_letter_paper_and_a_heading_on_each_page_of_a_long_table(tow, archive):
    tow()
    rows = "".join(f"<tr><td>row {number}</td></tr>" for number in range(120))
    own = archive.home.path / "branding"
    own.mkdir()
    (own / "data-description.html").write_text(
        '{% extends "default/data-description.html" %}{% block body %}<table class="grid">'
        f"<thead><tr><th>Repeated</th></tr></thead>{rows}</table>{{% endblock %}}"
    )
    pdf = document(archive, kind="data-description", paper="letter").build("pdf")
    assert [float(side) for side in reader(pdf).pages[0].mediabox[2:]] == [612, 792]
    assert len(page_texts(pdf)) > 1
    assert all("Repeated" in text for text in page_texts(pdf))


def test_the_renderer_reads_no_file(tmp_path):
    (tmp_path / "own.css").write_text('p::after { content: "FETCHED" }')
    html = f'<link rel="stylesheet" href="{(tmp_path / "own.css").as_uri()}"><p>text</p>'
    assert page_texts(layout.to_pdf(html, [], datetime.date(2025, 3, 14))) == ["text"]


def test_without_pango_the_refusal_has_the_command_and_html_works(tow, cli, tmp_path, monkeypatch):
    tow()
    load = importlib.import_module

    def without_pango(name, *rest):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return load(name, *rest)

    monkeypatch.setattr(importlib, "import_module", without_pango)
    monkeypatch.setattr(layout, "sys", type("Mac", (), {"platform": "darwin"}))
    assert "brew install pango" in cli("report", "tow", "-o", tmp_path / "a.pdf", status=1).stderr
    assert not (tmp_path / "a.pdf").exists()
    cli("report", "tow/r1", "-o", tmp_path / "a.html")


def test_no_line_ends_after_its_first_word():
    words = (
        "This paragraph is set at many widths, so that one ends at the space before <b>this</b>."
    )
    widths = range(480, 580, 2)
    html = "".join(
        f'<p style="width: {width}px; font: 12px monospace">{words}</p>' for width in widths
    )
    pdf = layout.to_pdf(html, [], datetime.date(2025, 3, 14))
    lines = [line for page in reader(pdf).pages for line in page.extract_text().splitlines()]
    assert sum(line.startswith("This paragraph") for line in lines) == len(widths)
