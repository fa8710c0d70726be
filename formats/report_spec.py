"""The ``report`` key of a campaign: what its author adds to what the archive knows."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from formats.model import Id, Model


def _capitalised(written: Any) -> Any:
    return written.capitalize() if isinstance(written, str) else written


def _listed(written: Any) -> Any:
    return [written] if isinstance(written, str) else written


Paper = Annotated[Literal["A4", "Letter"], BeforeValidator(_capitalised)]
Lines = Annotated[tuple[str, ...], BeforeValidator(_listed)]


class AnalysisRequest(Model):
    """An analysis to print. Any other key is one of its parameters, such as ``channel``."""

    model_config = ConfigDict(extra="allow")

    analysis: str
    """Its name, as ``tankbook analyze`` lists it."""
    run: Id | None = None
    """The run of this campaign to analyse."""
    runs: tuple[Id, ...] = ()
    """Several runs to analyse together, as repeats."""
    title: str | None = None
    """The heading; by default the analysis's own."""
    show: Lines = ()
    """The names of the tables and figures to print; by default all."""
    comment: str | None = None
    """What the author makes of it, in Markdown."""

    @model_validator(mode="after")
    def _names_runs_once(self) -> Self:
        if self.run and self.runs:
            raise ValueError("Give either run or runs.")
        return self

    @property
    def run_ids(self) -> tuple[str, ...]:
        return (self.run,) if self.run else tuple(dict.fromkeys(self.runs))

    @property
    def parameters(self) -> dict[str, Any]:
        """They may be spelled as flags are, with hyphens."""
        return {key.replace("-", "_"): value for key, value in (self.model_extra or {}).items()}


class ReportSpec(Model):
    """Text is Markdown: ``[@name]`` cites a result, ``![caption](file)`` shows an attachment."""

    number: str | None = Field(None, max_length=60)
    """The lab's number for the report; by default the campaign's id."""
    revision: str | None = Field(None, max_length=20)
    """Such as B. By default revisions are counted from 1 as they are issued."""
    date: datetime.date | None = None
    """The date on the cover; by default that of the newest version used."""
    authors: Lines = ()
    """Who wrote the report, where that is not the campaign's creators."""
    approved_by: str | None = None
    """Who checked it."""
    paper: Paper | None = None
    """A4 or Letter; by default the lab's."""
    cover_image: str | None = None
    """An attached picture for the cover."""
    run_pages: bool = False
    """Add a page for each run."""

    brief: str | None = None
    """What the client wanted, in a paragraph. Without it the report is a draft."""
    summary: str | None = None
    """What to add to the executive summary, after the sentences generated from the results."""
    introduction: str | None = None
    """Background to the client's requirements."""
    information: str | None = None
    """What information was available to the project team."""
    approach: str | None = None
    """The approach that was agreed with the client. Without it the report is a draft."""
    outcomes: str | None = None
    """The key outcomes that were expected from the work."""
    inflow: str | None = None
    """How the waves, current or carriage motion were made, and what they were like."""
    procedure: str | None = None
    """Apparatus and procedures, and why they were chosen."""
    theory: str | None = None
    """Mathematical models and their assumptions, beyond the equations of the results."""
    corrections: str | None = None
    """Correction factors, and why they were applied."""
    discussion: str | None = None
    """What the results mean for the client's brief. Without it the report is a draft."""
    conclusions: str | None = None
    """How far the results meet the client's needs. Without it the report is a draft."""
    findings: str | None = None
    """Other significant findings."""
    guidance: str | None = None
    """How the results should be used or interpreted. Without it the report is a draft."""
    recommendations: str | None = None
    """Further work, or that none is needed. Without it the report is a draft."""

    references: Lines = ()
    """Publications to list, after those of the methods."""
    analyses: tuple[AnalysisRequest, ...] = ()
    """Analyses to print beside the results."""


TEXT_KEYS = (
    "brief",
    "summary",
    "introduction",
    "information",
    "approach",
    "outcomes",
    "inflow",
    "procedure",
    "theory",
    "corrections",
    "discussion",
    "conclusions",
    "findings",
    "guidance",
    "recommendations",
)
"""The keys that hold Markdown, in the order of the report."""

REQUIRED_TEXT = ("brief", "approach", "discussion", "conclusions", "guidance", "recommendations")
"""A report that lacks any of these is a draft."""
