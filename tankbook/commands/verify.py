"""``tankbook verify``."""

import click

from archive.archive import Archive
from archive.authorship import local_user
from archive.fixity import verify
from archive.home import Home
from archive.ocfl.damage import REPAIR
from archive.preservation.log import Event
from archive.preservation.repair import repair
from archive.preservation.replicas import known_copies
from formats.english import counted
from tankbook import terminal
from tankbook.flags import json_flag
from tankbook.preserving import amount, verdict


@click.command("verify")
@click.option("--repair", "mend", is_flag=True, help="Restore what is damaged from a copy.")
@click.option(
    "--from",
    "sources",
    multiple=True,
    metavar="COPY",
    help="A replica or backup to repair from. By default, those that were made from this home.",
)
@click.option(
    "--older-than",
    type=click.IntRange(min=0),
    default=0,
    metavar="DAYS",
    help="Leave out the sound objects that were checked more recently.",
)
@click.option("--resume", is_flag=True, help="Go on with an audit that was interrupted.")
@json_flag
def command(
    mend: bool, sources: tuple[str, ...], older_than: int, resume: bool, as_json: bool
) -> None:
    """Check every file in the archive against its checksum, and every object against the ledger.

    Exits with 1, and names each file, if anything has changed, is missing or does not belong.
    Such a file is not served or analysed until it is found sound again. The audit is logged.
    """
    if sources and not mend:
        raise click.UsageError("--from goes with --repair.")
    archive = Archive(Home.default())
    with terminal.progress("Checking") as progress:
        audit = verify(archive, progress, older_than_days=older_than, resume=resume)
    terminal.tell(each for each in audit.findings if each.severity != "error")
    if not as_json:
        _tell_audit(audit, is_mending=mend)
    mended = None
    if mend:
        mended = repair(archive, sources or known_copies(archive.home), local_user(), audit)
    if as_json:
        repaired = {"repair": mended.model_dump(mode="json")} if mended else {}
        terminal.print_json(audit.model_dump(mode="json") | repaired)
    elif mended:
        _tell_repair(mended)
    if (mended or audit).faults:
        raise click.exceptions.Exit(1)


def _tell_audit(audit: Event, *, is_mending: bool) -> None:
    for finding in audit.faults:
        terminal.say(str(finding).removesuffix(f" {REPAIR}") if is_mending else str(finding))
    objects = counted(audit.objects, "object")
    terminal.say(f"Checked {amount(audit)} of {objects}: {verdict(audit)}.")


def _tell_repair(mended: Event) -> None:
    terminal.tell(each for each in mended.findings if each.severity == "warning")
    for finding in (each for each in mended.findings if each.severity != "warning"):
        terminal.say(str(finding))
    terminal.say(f"Restored {amount(mended)}: {verdict(mended)} left.")
