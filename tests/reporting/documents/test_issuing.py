"""Issued reports, their revisions, and the command that makes them."""

import json

import pytest

from archive.authorship import Authorship
from archive.fixity import verify
from archive.runs import revise_run
from formats.findings import RefusalError
from reporting.documents import document as building
from reporting.documents.issued import issued_reports
from reporting.documents.issuing import issue
from tests.deposits import BY
from tests.documents import document, page


@pytest.fixture
def quick_pdf(monkeypatch):
    """Laying out pages takes seconds, and decides nothing about revisions."""
    monkeypatch.setattr(building, "to_pdf", lambda html, *_: html.encode())


def test_issuing_again_stores_nothing(issued_pdf, archive, cli, tmp_path):
    version = archive.campaign("tow").version
    assert "already" in cli("report", "tow", "--issue", "-o", tmp_path / "a.pdf").stderr
    assert (tmp_path / "a.pdf").read_bytes() == issued_pdf
    assert archive.campaign("tow").version == version


def test_a_correction_makes_the_next_revision(issued_pdf, archive, cli, tmp_path, quick_pdf):
    revise_run(archive, archive.run("tow", "r1"), {"exclude": "snag"}, Authorship("AB"))
    told = json.loads(cli("report", "tow", "--issue", "--reason", "r1 snagged", "--json").stdout)
    assert (told["revision"], told["issued"], told["draft"]) == ("2", True, True)
    first, second = issued_reports(archive.campaign("tow"))
    assert (first.revision, first.pdf.read_bytes()) == ("1", issued_pdf)
    assert (second.serial, second.reason) == (2, "r1 snagged")
    assert b"replaces revision 1" in second.pdf.read_bytes()
    assert not verify(archive, lambda *_: None).findings
    (tmp_path / "first.pdf").write_bytes(issued_pdf)
    assert "Revision 2 has replaced it" in cli("reproduce", tmp_path / "first.pdf").stdout


def test_a_revision_that_the_author_names_is_issued_once(tow, archive, quick_pdf):
    tow(report={"revision": "A"})
    assert issue(archive, "tow", BY).revision == "A"
    tow(report={"revision": "A", "brief": "More."})
    with pytest.raises(RefusalError, match="Revision A has been issued"):
        issue(archive, "tow", BY)
    assert len(issued_reports(archive.campaign("tow"))) == 1


def test_a_built_document_comes_from_the_cache_until_an_input_changes(tow, archive):
    tow()
    steps = []
    assert not document(archive).is_cached("html")
    built = document(archive).build("html", lambda *step: steps.append(step))
    assert [done for done, _, _ in steps] == list(range(len(steps)))
    assert document(archive).build("html", lambda *_: pytest.fail("built again")) == built
    assert not document(archive, paper="Letter").is_cached("html")
    revise_run(archive, archive.run("tow", "r6"), {"notes": "Windy"}, BY)
    assert not document(archive).is_cached("html")


def test_the_date_is_an_input(tow, archive):
    tow()
    assert document(archive).date == archive.run("tow", "r6").change.when.date()
    tow(report={"date": "2025-04-01"})
    assert str(document(archive).date) == "2025-04-01"
    assert "Date 2 May 2025" in page(archive, date="2025-05-02").text


@pytest.mark.parametrize(
    ("arguments", "status", "advice"),
    [
        (["tow"], 2, "-o FILE.pdf"),
        (["tow", "-o", "a.docx"], 2, "Use .pdf or .html"),
        (["tow/r1", "--issue"], 2, "--issue is for"),
        (["tow@v1", "--issue"], 2, "--issue is for"),
        (["tow", "-o", "a.pdf", "--reason", "x"], 2, "goes with --issue"),
        (["tow", "-o", "a.pdf", "--date", "soon"], 2, "--date"),
        (["tow", "-o", "a.pdf", "--kind", "run-sheet"], 1, "CAMPAIGN/RUN"),
        (["other", "-o", "a.pdf"], 1, "no campaign"),
        (["tow", "-o", "absent/a.pdf", "--issue"], 1, "cannot be written"),
    ],
)
def test_a_wrong_call_says_what_is_right(
    issued_pdf, cli, tmp_path, monkeypatch, arguments, status, advice
):
    monkeypatch.chdir(tmp_path)
    assert advice in cli("report", *arguments, status=status).stderr
    assert not list(tmp_path.glob("a.*"))
