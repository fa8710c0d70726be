"""The author's text: citations, pictures, and words that stay words."""

import pytest
from PIL import Image

from formats.report_spec import REQUIRED_TEXT, TEXT_KEYS
from reporting.documents.preview import preview
from tests.documents import DESCRIPTION, Page, document, page

MARKUP = '<b onclick="x">{{ 7*7 }} {% raw %}</style><img src="file:///notes.txt"> $x^$'


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("[@C_D: speed=2]", "(11.00 ± 0.12) kg/m"),
        ("[@C_D:speed = 1.0]", "(10.00 ± 0.12) kg/m"),
        ("[@C_D: speed=2 m/s]", "(11.00 ± 0.12) kg/m"),
        ("[@C_D: speed=100 cm/s]", "(10.00 ± 0.12) kg/m"),
        ("[@C_D]", "(10.00 ± 0.12) kg/m to (11.00 ± 0.12) kg/m"),
        ("`[@C_D]`", "[@C_D]"),
        ("[the site](https://example.org/a)", "the site (https://example.org/a)"),
        ("[notes](file:///notes.txt)", "[notes](file:///notes.txt)"),
        ("[a]: https://example.org", "[a]: https://example.org"),
        ("<https://example.org>", "<https://example.org>"),
        (MARKUP, MARKUP),
    ],
)
def test_preview(issued_pdf, archive, text, shown):
    previewed = Page(preview(archive, "tow", text))
    assert previewed.text == shown
    assert not previewed.attributes("href", "src", "onclick")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("[@C_d]", 'Did you mean "C_D"'),
        ("[@C_D: sped=1]", 'Did you mean "speed"'),
        ("[@C_D: speed=3]", "only at 1 and 2"),
        ("[@C_D: speed=2 kg]", "cannot be converted"),
        ("[@C_D: speed=1,5]", "decimal point"),
        ("![x](https://example.org/a.png)", "among the attachments"),
        ("![x](../campaign.json)", "among the attachments"),
    ],
)
def test_what_names_nothing_is_printed_and_marked(issued_pdf, archive, text, advice):
    previewed = Page(preview(archive, "tow", text))
    assert previewed.text == text
    assert advice in previewed.attributes("title")[0]
    assert not previewed.attributes("src")


def test_a_report_is_a_draft_until_its_text_is_there_and_sound(tow, archive):
    tow()
    assert [f.place for f in document(archive).missing()] == [f"report.{k}" for k in REQUIRED_TEXT]
    written = {key: f"Text of {key}." for key in TEXT_KEYS}
    tow(report=written | {"findings": "[@lift]"})
    assert [finding.place for finding in document(archive).missing()] == ["report.findings"]
    tow(report=written)
    text = page(archive).text
    assert "draft" not in text.lower()
    places = [text.index(sentence) for sentence in written.values()]
    assert places == sorted(places)


def test_each_attached_picture_is_shown_once(tow, archive, tmp_path):
    (tmp_path / "deposit").mkdir()
    for name in ("rig 1.png", "hull.jpg", "cover.png"):
        Image.new("RGB", (40, 20), "navy").save(tmp_path / "deposit" / name)
    (tmp_path / "deposit/broken.png").write_text("no picture")
    tow(
        attachments=[
            "rig 1.png",
            {"file": "hull.jpg", "caption": "Hull"},
            "cover.png",
            "broken.png",
        ],
        report={"brief": "See ![The rig](<rig 1.png>)", "cover_image": "cover.png"},
    )
    shown = page(archive)
    assert "Figure 1 The rig" in shown.text
    assert "Figure 2 Hull" in shown.text
    assert sum("svg" not in uri[:20] for uri in shown.attributes("src")) == 3


@pytest.mark.parametrize(
    ("name", "kind"), [("tow", None), ("tow/r1", None), ("tow", "data-description")]
)
def test_markup_in_any_field_stays_text(tow, archive, name, kind):
    result = DESCRIPTION["results"]["C_D"] | {"long_name": MARKUP}
    tow(
        **dict.fromkeys(("title", "summary", "client", "license", "coordinate_system"), MARKUP),
        creators=[MARKUP],
        keywords=[MARKUP],
        model={"name": MARKUP, "description": MARKUP, "particulars": {MARKUP: MARKUP}},
        channels={"Fx": {"long_name": MARKUP, "instrument": MARKUP}},
        run_defaults=DESCRIPTION["run_defaults"] | {"notes": MARKUP, "meta": {MARKUP: MARKUP}},
        results={"C_D": result},
        report={"brief": MARKUP, "references": [MARKUP], "authors": [MARKUP]},
    )
    shown = page(archive, name, kind)
    assert MARKUP in shown.text
    assert not shown.attributes("onclick")
    assert shown.source.count("</style>") == 1
    assert all(each.startswith(("data:", "#")) for each in shown.attributes("src", "href"))
