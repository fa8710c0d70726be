"""The choices that are made when a document is built."""

import datetime
from typing import Literal

from formats.model import Model
from formats.report_spec import Paper

Kind = Literal["report", "run-sheet", "data-description"]
Format = Literal["pdf", "html"]

TITLES: dict[Kind, str] = {
    "report": "Test report",
    "run-sheet": "Run sheet",
    "data-description": "Data description",
}


class Options(Model):
    """Each overrides the key of its name under ``report``."""

    date: datetime.date | None = None
    """The date to print, as 2025-03-14; by default that of the newest version used."""
    paper: Paper | None = None
    """The size of the pages; by default the campaign's, or else the lab's."""
    run_pages: bool | None = None
    """Add a page for each run to a report."""
