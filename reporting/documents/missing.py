"""The text that a report needs from its author."""

from formats.campaign import Campaign
from formats.findings import Finding, warning
from formats.report_spec import REQUIRED_TEXT

WANTED = {
    "brief": "what the client wanted",
    "approach": "the approach agreed with the client",
    "discussion": "a discussion of what the results mean",
    "conclusions": "how far the results meet the client's needs",
    "guidance": "guidance on how to use the results",
    "recommendations": "recommendations for further work",
}


def missing_text(description: Campaign) -> list[Finding]:
    return [
        warning("missing-text", f"Not yet written: {WANTED[key]}.", place=f"report.{key}")
        for key in REQUIRED_TEXT
        if not getattr(description.report, key)
    ]
