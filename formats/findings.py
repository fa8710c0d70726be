"""What was noticed about an input, in one shape for the command line, the pages and the API."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, PlainSerializer

Severity = Literal["error", "warning", "note"]


def _encodable(text: str) -> str:
    """The name of a file from an old file system may not be Unicode."""
    return text.encode(errors="backslashreplace").decode()


_Text = Annotated[str, PlainSerializer(_encodable)]


class Finding(BaseModel):
    """An error stops the work, a warning is a doubt, and a note records an assumption."""

    model_config = ConfigDict(frozen=True)

    severity: Severity
    code: str
    """For programs, such as ``ambiguous-date``."""
    message: _Text
    """For people: what happened, what would be accepted, and what to do."""
    file: _Text | None = None
    place: str | None = None
    """Where in the file, such as ``line 3`` or ``channel Fy``."""
    setting: str | None = None
    """The field of `formats.hints.Hints` or `formats.facts.RunFacts` that settles it."""

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.message}" if where else self.message

    def in_file(self, file: str) -> Self:
        """This finding, naming `file` unless it names one already."""
        return self if self.file else self.model_copy(update={"file": file})


def error(code: str, message: str, **where: str | None) -> Finding:
    return Finding(severity="error", code=code, message=message, **where)


def warning(code: str, message: str, **where: str | None) -> Finding:
    return Finding(severity="warning", code=code, message=message, **where)


def note(code: str, message: str, **where: str | None) -> Finding:
    return Finding(severity="note", code=code, message=message, **where)


class RefusalError(Exception):
    """The input cannot be used as it is. Carries every reason at once."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


def refuse_errors(findings: Iterable[Finding]) -> None:
    """Raise `RefusalError` with the errors among `findings`, if there are any."""
    if errors := [finding for finding in findings if finding.severity == "error"]:
        raise RefusalError(*errors)
