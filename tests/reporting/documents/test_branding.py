"""A lab's own look."""

import pytest
from PIL import Image

from formats.findings import RefusalError
from tests.documents import document, page


@pytest.fixture
def branding(issued_pdf, home):
    (home / "branding/sections").mkdir(parents=True)
    return home / "branding"


def test_a_lab_sets_its_name_logo_colours_and_blocks(branding, archive):
    before = document(archive).key("html")
    (branding / "branding.yaml").write_text('name: Own Lab\ncolour: "#004400"\npaper: Letter\n')
    (branding / "style.css").write_text("h2 { font-style: italic }")
    (branding / "sections/references.html").write_text("<p>Ask our library.</p>")
    (branding / "report.html").write_text(
        '{% extends "default/report.html" %}{% import "parts.html" as parts %}'
        '{% block conclusions %}{{ super() }}{{ parts.section("Terms") }}{% endblock %}'
    )
    Image.new("RGBA", (30, 10), "green").save(branding / "logo.png")
    shown = page(archive)
    assert document(archive).key("html") != before
    assert shown.attributes("src")[0].startswith("data:image/png")
    for expected in ("--colour: #004400", "size: Letter", "h2 { font-style: italic }"):
        assert expected in shown.source
    for expected in ("Own Lab", "Ask our library.", "6Terms", "6 Terms"):
        assert expected in shown.text


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("branding.yaml", "colour: red; x", "branding.yaml, line 1.*not a colour"),
        ("branding.yaml", "colour: #004400", "begins a comment"),
        ("logo.png", "text", "logo.png: It cannot be read as a picture"),
        ("run-sheet.html", "\n{% if %}", "run-sheet.html, line 2: The template fails"),
        ("run-sheet.html", "{{ campaign.titel }}", "run-sheet.html, line 1.*titel"),
        ("run-sheet.html", '{% extends "default/none.html" %}', "there is no default/none.html"),
        ("run-sheet.html", '{% extends "run-sheet.html" %}', "run-sheet.html, line 1"),
    ],
)
def test_a_mistake_is_refused_at_its_file(branding, archive, name, content, message):
    (branding / name).write_text(content)
    with pytest.raises(RefusalError, match=message):
        page(archive, "tow/r1")
