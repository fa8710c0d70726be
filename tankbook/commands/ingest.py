"""``tankbook ingest``."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

from archive import screening
from archive.archive import Archive
from archive.authorship import Authorship, local_user
from archive.bags.ingest import ingest_bag
from archive.bags.reading import is_bag
from archive.home import Home
from archive.ingest.deposit import Deposit, from_files, from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import IngestReport, Options, Receipt
from archive.ingest.processes import processes_for
from formats.hints import Hints
from formats.run_log import facts_from_cells
from tankbook import terminal
from tankbook.flags import ReadingCommand, json_flag, pairs, reading_flags, taken
from tankbook.remote import Portal
from tankbook.sending import send


@click.command("ingest", cls=ReadingCommand)
@click.argument(
    "paths",
    metavar="FOLDER | FILE... | BAG",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path),
)
@click.option("--campaign", metavar="ID", help="The campaign; a new one starts as private.")
@click.option(
    "--set",
    "settings",
    metavar="KEY=VALUE",
    multiple=True,
    help='A column of the run log, for every run: operator=AB, or "speed [m/s]=1.2". With '
    "run=ID, all the files make one run.",
)
@click.option(
    "--replace", is_flag=True, help="Accept changed files, and override conflicting edits."
)
@click.option("--reason", metavar="TEXT", help="Why; it is kept in each new version's history.")
@click.option("--to", "url", metavar="URL", help="Deposit in the portal at this address.")
@click.option(
    "--token",
    metavar="TOKEN",
    envvar="TANKBOOK_TOKEN",
    help="Your API token for --to. Better set TANKBOOK_TOKEN, which other users cannot see.",
)
@reading_flags
@json_flag
def command(
    paths: tuple[Path, ...],
    campaign: str | None,
    settings: tuple[str, ...],
    replace: bool,
    reason: str | None,
    url: str | None,
    token: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Store a folder that has a campaign.yaml, single files, or an exported bag.

    Repeating it is safe: nothing is stored twice, changed metadata makes a new version, and a
    changed file does so only with --replace. A run that is refused does not stop the others.
    With --to, a broken upload carries on where it stopped, and what the campaign has is not sent.
    """
    if replace and not (reason or "").strip():
        raise click.UsageError("--replace needs --reason TEXT.")
    if url is not None and not (token or "").strip():
        raise click.UsageError("--to needs a token: set TANKBOOK_TOKEN, or pass --token.")
    if any(map(is_bag, paths)):
        if paths[1:] or campaign or settings or url or taken(Hints, flags).stated():
            raise click.UsageError("A bag is ingested alone, as it is: only --replace applies.")
        options = Options(Authorship(local_user(), reason), replace)
        with terminal.progress("Taking") as progress:
            report = ingest_bag(Archive(Home.default()), paths[0], options, progress)
        show(report, as_json=as_json)
        return
    cells = pairs(settings, "--set")
    run = cells.pop("run", None)
    flags["timezone"] = cells.pop("timezone", flags["timezone"])
    hints = taken(Hints, flags)
    facts = facts_from_cells(cells, hints)
    deposit = _deposit(paths, campaign, run, hints)
    if url is not None:
        order = {"set": cells, "reading": hints.stated(), "replace": replace, "reason": reason}
        report = send(Portal(url, str(token).strip()), paths, deposit, order | {"run": run})
    else:
        options = Options(Authorship(local_user(), reason), replace, hints, facts)
        archive = Archive(Home.default())
        with processes_for(archive, deposit) as spread, terminal.progress("Storing") as progress:
            report = ingest(archive, deposit, options, progress, spread)
    show(report, as_json=as_json)


def _deposit(
    paths: tuple[Path, ...], campaign: str | None, run: str | None, hints: Hints
) -> Deposit:
    if any(path.is_dir() for path in paths):
        if len(paths) > 1 or run:
            raise click.UsageError("Give one folder, or else files. --set run= is for files.")
        return from_folder(paths[0], campaign, hints)
    if campaign is None:
        paths[0].stat()
        raise click.UsageError("Say which campaign the files belong to: --campaign ID.")
    return from_files(paths, campaign, run)


def show(report: IngestReport, *, as_json: bool) -> None:
    """Exits with 1 if anything was refused."""
    for receipt in (*report.runs, report.campaign):
        if receipt.status != "unchanged" or receipt is report.campaign:
            terminal.tell(f.in_file(receipt.id) for f in receipt.findings if f.severity != "note")
    if as_json:
        terminal.print_json(report.model_dump(mode="json"))
    else:
        _print_receipts(report)
    if report.refused:
        raise click.exceptions.Exit(1)


def _print_receipts(report: IngestReport) -> None:
    campaign = report.campaign
    rows = [[run.id, run.status, f"v{run.version}" if run.version else ""] for run in report.runs]
    if rows:
        terminal.print_table(["Run", "Status", "Version"], rows)
    counts = Counter(run.status for run in report.runs)
    runs = ", ".join(f"{count} {status}" for status, count in counts.items()) or "none"
    state = f"{campaign.status} (v{campaign.version})" if campaign.version else "not stored"
    terminal.say(f"Campaign {campaign.id}: {state}. Runs: {runs}.")
    if doubted := [run.id for run in report.runs if _is_doubted(run)]:
        terminal.say(f"Screening found faults in {', '.join(doubted)}: see the warnings above.")


def _is_doubted(run: Receipt) -> bool:
    is_stored_now = run.status in ("new", "updated")
    return is_stored_now and any(each.code.startswith(screening.PREFIX) for each in run.findings)
