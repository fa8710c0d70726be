"""The report of the real flume campaign, with an empty cache, against WeasyPrint alone."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest import mock

import matplotlib
import weasyprint
from pypdf import PdfReader

from archive.archive import Archive
from archive.ingest.deposit import from_folder
from archive.references import Reference
from benchmarks import synthetic
from benchmarks.bench import Bench
from benchmarks.measuring import ROOT, TANKBOOK, Cost, command, in_turns, require
from benchmarks.table import Row, Target
from reporting.documents.document import Document

FLUME = Path(os.environ.get("TANKBOOK_TEST_DATA", ROOT.parent / "shared"), "data", "ntnu-flume")


def finished_html(archive: Archive, campaign: str) -> str:
    """What Tankbook hands to WeasyPrint, with its fonts at addresses that need no fetcher."""
    with mock.patch.object(weasyprint, "HTML") as renderer:
        Document.of(archive, Reference(campaign)).build("pdf")
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf").as_uri()
    return re.sub(
        r"""(url\(["']?)font:([\w-]+)""", rf"\1{fonts}/\2.ttf", renderer.call_args.kwargs["string"]
    )


def uncached(archive: Archive, campaign: str, path: Path) -> Cost:
    shutil.rmtree(archive.home.cache, ignore_errors=True)
    return command(*TANKBOOK, "report", campaign, "-o", path)


def run(bench: Bench) -> Iterator[Row]:
    require(FLUME.is_dir(), f"the flume data is in {FLUME}. Set TANKBOOK_TEST_DATA")
    archive, campaign = synthetic.store(bench.home, FLUME), from_folder(FLUME).campaign
    html, *pdfs = (bench.folder / name for name in ("report.html", "ours.pdf", "theirs.pdf"))
    html.write_text(finished_html(archive, campaign), "utf-8")
    alone = (sys.executable, "-m", "weasyprint", "--pdf-variant", "pdf/a-3u", html, pdfs[1])
    ways = partial(uncached, archive, campaign, pdfs[0]), partial(command, *alone)
    costs = in_turns(bench.rounds(2), *ways)
    ours, theirs = ([page.extract_text() for page in PdfReader(pdf).pages] for pdf in pdfs)
    require(ours == theirs, "both have the same text on every page")
    work = f"The flume report, uncached, {len(ours)} pages"
    yield Row(work, "WeasyPrint alone on its finished HTML", *costs, Target(2))
