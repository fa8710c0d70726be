import pytest
from django.template.loader import render_to_string

from formats.findings import error
from portal.field_names import with_field_names


@pytest.mark.parametrize(
    ("message", "on_a_page"),
    [
        ("Pass --speed or --speed-channel.", "Fill in “Speed” or “Speed channel”."),
        ("Name runs, with --uniform RUN, for it.", "Name runs, with “Uniform”, for it."),
        ("Run tankbook verify --repair.", "Run tankbook verify --repair."),
        ("The run a--period is short.", "The run a--period is short."),
    ],
)
def test_a_parameters_flag_becomes_its_field(message, on_a_page):
    assert with_field_names(message) == on_a_page


def test_findings_on_a_page_name_fields_and_stay_text():
    findings = [error("which-channel", "Name the readings of <b> with --x.")]
    page = render_to_string("portal/findings.html", {"findings": findings})
    assert "Name the readings of &lt;b&gt; with “X”." in page
