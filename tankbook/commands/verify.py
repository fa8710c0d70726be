"""``tankbook verify``."""

import click
from rich.filesize import decimal

from archive.archive import Archive
from archive.fixity import verify
from archive.home import Home
from tankbook import terminal
from tankbook.flags import json_flag


@click.command("verify")
@json_flag
def command(as_json: bool) -> None:
    """Check every file in the archive against its checksum, and every object against the ledger.

    Exits with 1, and names each file, if anything has changed, is missing or does not belong.
    """
    with terminal.progress("Checking") as progress:
        audit = verify(Archive(Home.default()), progress)
    if as_json:
        terminal.print_json(audit.model_dump(mode="json"))
    else:
        for finding in audit.findings:
            terminal.say(str(finding))
        verdict = terminal.counted(len(audit.findings), "fault") if audit.findings else "no fault"
        files = terminal.counted(audit.files, "file")
        objects = terminal.counted(audit.objects, "object")
        terminal.say(f"Checked {files} ({decimal(audit.size)}) of {objects}: {verdict}.")
    if audit.findings:
        raise click.exceptions.Exit(1)
