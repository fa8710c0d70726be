"""``tankbook reproduce``."""

from pathlib import Path

import click

from archive.archive import Archive
from archive.home import Home
from reporting.documents.checking.comparison import TOLERANCE
from reporting.documents.checking.reproduction import Reproduction, reproduce
from reporting.documents.content.phrases import counted
from tankbook import terminal
from tankbook.flags import json_flag

_MOST_SHOWN = 30


@click.command("reproduce")
@click.argument("path", metavar="FILE.pdf", type=click.Path(path_type=Path))
@json_flag
def command(path: Path, as_json: bool) -> None:
    """Compute every number that a PDF records again, from the versions of the data that it names.

    Exits with 1, and says what differs or is missing, unless all agree to a relative 1e-9. It also
    says whether this very file is one that the archive issued.
    """
    with terminal.progress("Checking") as progress:
        found = reproduce(path.read_bytes(), path.name, Archive(Home.default()), progress)
    if as_json:
        terminal.print_json(found.model_dump(mode="json"))
    else:
        _tell(found)
    if not found.reproduced:
        raise click.exceptions.Exit(1)


def _tell(found: Reproduction) -> None:
    faults = [finding for finding in found.findings if finding.severity == "error"]
    terminal.tell([each for each in found.findings if each.severity != "error"][:_MOST_SHOWN])
    for fault in faults[:_MOST_SHOWN]:
        terminal.say(str(fault))
    if faults[_MOST_SHOWN:]:
        terminal.say(f"And {len(faults) - _MOST_SHOWN:,} more, which --json lists.")
    checked = f"the digests of {counted(found.files, 'file')} match"
    if found.analyses:
        numbers = f"{counted(found.numbers, 'number')} of {counted(found.analyses, 'analysis')}"
        checked += f", and {numbers} agree to a relative {TOLERANCE:.0e}".replace("e-0", "e-")
    failure = f"Not reproduced: {counted(len(faults), 'fault')}."
    terminal.say(failure if faults else f"Reproduced: {checked}.", bold=True)
    terminal.say(_standing(found))


def _standing(found: Reproduction) -> str:
    issue = found.issued
    if issue is None:
        return "This file is not one that the archive issued, so its pages are not vouched for."
    later = f" Revision {issue.superseded_by} has replaced it." if issue.superseded_by else ""
    return (
        f"This file was issued by {issue.issued_by} on {issue.issued_at:%Y-%m-%d}, as revision "
        f"{issue.revision} of report {found.number}.{later}"
    )
