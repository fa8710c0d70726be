"""``tankbook demo``."""

import os
import socket
import sys
from pathlib import Path

import click
from platformdirs import user_data_path

from archive.archive import Archive
from archive.authorship import Authorship
from archive.home import Home
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.references import Reference
from formats.findings import RefusalError, error, refuse_errors
from portal.environment import PREFIX
from portal.keys import new_password
from portal.startup import start
from reporting.cache import Cache
from reporting.documents.document import Document
from tankbook import terminal
from tankbook.commands.serve import LOOPBACK, PORT
from tankbook.demo import write_deposits

_ACCOUNT = "demo"
_MARK = "DEMO.txt"


@click.command("demo")
@click.option("--no-serve", is_flag=True, help="Only build the archive and its report.")
@click.option(
    "--home",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="A new or empty folder for it; by default tankbook-demo in your data folder.",
)
@click.option(
    "--port", type=click.IntRange(0, 65535), help=f"The port; by default {PORT}, if that is free."
)
def command(no_serve: bool, folder: Path | None, port: int | None) -> None:
    """Build a synthetic archive and its report, and serve it.

    The demo has a home of its own, and ignores every TANKBOOK_ setting, so it never touches your
    archive. Running it again keeps what you added, and prints a new password.
    """
    home = _claim(folder or user_data_path("tankbook-demo", appauthor=False))
    for name in [name for name in os.environ if name.startswith(PREFIX)]:
        del os.environ[name]
    os.environ["TANKBOOK_HOME"] = str(home.path)
    archive = Archive(home)
    campaigns = [_store(archive, deposit) for deposit in write_deposits(home.path / "deposits")]
    terminal.say(f"Synthetic archive: {home.path}")
    terminal.say(f"Report: {_write_report(archive, campaigns[0])}")
    terminal.say(f"Sign in as {_ACCOUNT}, with the password {_new_login()}", bold=True)
    if not no_serve:
        # The server forks, so it needs a process in which no library has started threads.
        serve = ["-m", "tankbook", "serve", "--port", str(_free_port() if port is None else port)]
        os.execv(sys.executable, [sys.executable, "-P", *serve])


def _claim(folder: Path) -> Home:
    home = Home(folder.expanduser().resolve())
    home.create()
    if not (home.path / _MARK).exists() and any(home.path.iterdir()):
        message = "The folder holds something other than the demo. Name a new one with --home."
        raise RefusalError(error("not-empty", message, file=str(home.path)))
    (home.path / _MARK).write_text("The synthetic archive of tankbook demo. It may be deleted.\n")
    return home


def _store(archive: Archive, folder: Path) -> str:
    options = Options(Authorship(_ACCOUNT, "Synthetic example"), replace=True)
    with terminal.progress("Storing") as progress:
        report = ingest(archive, from_folder(folder), options, progress)
    refuse_errors(report.campaign.findings)
    terminal.tell(f for run in report.runs for f in run.findings if f.severity == "error")
    return report.campaign.id


def _write_report(archive: Archive, campaign: str) -> Path:
    """Through the cache, so that the portal's button answers at once."""
    document = Document.of(archive, Reference(campaign), cache=Cache(archive.home.cache))
    path = archive.home.path / f"{campaign}.pdf"
    with terminal.progress("Writing") as progress:
        path.write_bytes(document.build("pdf", progress))
    return path


def _new_login() -> str:
    start()
    from portal.accounts import users  # It needs Django set up.

    password = new_password()
    if users.everyone().filter(username=_ACCOUNT).exists():
        users.reset(_ACCOUNT, password)
    else:
        users.add(_ACCOUNT, password, name="", email="", administrator=True)
    return password


def _free_port() -> int:
    try:
        socket.create_server((LOOPBACK, PORT)).close()
    except OSError:
        return 0
    return PORT
