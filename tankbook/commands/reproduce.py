"""``tankbook reproduce``."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from archive.archive import Archive
from archive.bags.reading import OpenBag
from archive.home import Home
from formats.english import counted
from reporting.documents.checking.comparison import TOLERANCE
from reporting.documents.checking.reproduction import Reproduction, reproduce
from tankbook import terminal
from tankbook.flags import json_flag

_MOST_SHOWN = 30
_NO_ISSUES = "Only the archive can tell whether it issued this very file; a bag cannot."


@click.command("reproduce")
@click.argument("path", metavar="FILE.pdf", type=click.Path(path_type=Path))
@click.option(
    "--bag",
    type=click.Path(path_type=Path),
    metavar="FILE.zip",
    help="Take the data from this exported bag, or its folder, in place of the archive.",
)
@json_flag
def command(path: Path, bag: Path | None, as_json: bool) -> None:
    """Compute every number that a PDF records again, from the versions of the data that it names.

    Exits with 1, and says what differs or is missing, unless all agree to a relative 1e-9. It also
    says whether this very file is one that the archive issued.
    """
    pdf = path.read_bytes()
    with terminal.progress("Checking") as progress, TemporaryDirectory() as scratch:
        source = OpenBag.of(bag, Path(scratch), progress) if bag else Archive(Home.default())
        found = reproduce(pdf, path.name, source, progress)
    if as_json:
        terminal.print_json(found.model_dump(mode="json"))
    else:
        _tell(found)
        terminal.say(_NO_ISSUES if bag else _standing(found))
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


def _standing(found: Reproduction) -> str:
    issue = found.issued
    if issue is None:
        return "This file is not one that the archive issued, so its pages are not vouched for."
    later = f" Revision {issue.superseded_by} has replaced it." if issue.superseded_by else ""
    return (
        f"This file was issued by {issue.issued_by} on {issue.issued_at:%Y-%m-%d}, as revision "
        f"{issue.revision} of report {found.number}.{later}"
    )
