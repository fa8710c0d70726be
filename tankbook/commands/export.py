"""``tankbook export``."""

from pathlib import Path

import click

from archive.archive import Archive
from archive.exports import export_original, export_run, whole_or_absent
from archive.home import Home
from archive.references import Reference
from archive.stored import StoredRun
from formats.findings import warning
from formats.selection import WHOLE
from reporting.results_export import export_results
from reporting.targets import CampaignTarget
from tankbook import terminal


@click.command("export")
@click.argument("name", metavar="REF")
@click.option(
    "-o",
    "--output",
    "path",
    required=True,
    type=click.Path(path_type=Path),
    help="The file to write. Its ending chooses the format: .nc, .csv, .mat or .zip.",
)
@click.option("--channel", "channels", metavar="NAME", multiple=True, help="Only this channel.")
@click.option("--window", type=(float, float), metavar="START END", help="Only these seconds.")
@click.option("--original", is_flag=True, help="The bytes that the instrument wrote.")
def command(
    name: str,
    path: Path,
    channels: tuple[str, ...],
    window: tuple[float, float] | None,
    original: bool,
) -> None:
    """Write a run (CAMPAIGN/RUN) to a file, or the results of a CAMPAIGN as .csv or .nc."""
    reference = Reference.parse(name)
    if (channels or window) and (original or not reference.run):
        raise click.UsageError("--channel and --window are for a run, and not with --original.")
    if original and not reference.run:
        raise click.UsageError("--original is for a run: name one as CAMPAIGN/RUN.")
    archive = Archive(Home.default())
    stored = archive.get(reference)
    if not isinstance(stored, StoredRun):
        with whole_or_absent(path) as (folder, written):
            target = CampaignTarget.load(archive, stored.id, stored.version)
            export_results(target, folder / path.name)
    else:
        if reason := stored.manifest.withdrawn:
            terminal.tell([warning("withdrawn", f"It was withdrawn: {reason}", file=name)])
        if original:
            written = export_original(stored, path)
        else:
            written = export_run(stored, path, channels, window or WHOLE)
    for file in written:
        terminal.say(str(file))
