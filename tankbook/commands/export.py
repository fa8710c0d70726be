"""``tankbook export``."""

from pathlib import Path

import click

from archive.archive import Archive
from archive.exports import export_original, export_run
from archive.home import Home
from archive.output import whole_or_absent
from archive.references import Reference
from archive.releases.checksums import checksum_list
from archive.releases.citations import configured_site
from archive.releases.contents import Contents
from formats.findings import RefusalError, error, warning
from formats.selection import WHOLE
from reporting.cache import Cache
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
    help="The file to write. Its ending chooses the format: .nc, .csv, .mat, .zip or .txt.",
)
@click.option("--channel", "channels", metavar="NAME", multiple=True, help="Only this channel.")
@click.option("--window", type=(float, float), metavar="START END", help="Only these seconds.")
@click.option("--original", is_flag=True, help="The bytes that the instrument wrote.")
@click.option(
    "--run", "runs", metavar="RUN", multiple=True, help="For .zip and .txt: only this run."
)
@click.option("--full-scale", is_flag=True, help="For results: by Froude's law, at full scale.")
@click.option(
    "--density-ratio",
    type=float,
    help="For full scale: the density of its water over the tank's, such as 1.025.",
)
def command(
    name: str,
    path: Path,
    channels: tuple[str, ...],
    window: tuple[float, float] | None,
    original: bool,
    runs: tuple[str, ...],
    full_scale: bool,
    density_ratio: float | None,
) -> None:
    """Write a run (CAMPAIGN/RUN), a CAMPAIGN or a release (CAMPAIGN@1) to a file.

    Of a campaign or release, .csv and .nc hold its results, .zip is a BagIt bag of all its data,
    and .txt lists the checksums of its runs for pooch.
    """
    reference = Reference.parse(name)
    if (channels or window) and (original or not reference.run):
        raise click.UsageError("--channel and --window are for a run, and not with --original.")
    if original and not reference.run:
        raise click.UsageError("--original is for a run: name one as CAMPAIGN/RUN.")
    if runs and (reference.run or path.suffix.lower() not in (".zip", ".txt")):
        raise click.UsageError("--run is for the .zip or .txt of a campaign or release.")
    if full_scale and (reference.run or path.suffix.lower() not in (".csv", ".nc")):
        raise click.UsageError("--full-scale is for the .csv or .nc of a campaign or release.")
    if density_ratio is not None and not full_scale:
        raise click.UsageError("--density-ratio is for --full-scale.")
    archive = Archive(Home.default())
    if reference.run is None:
        contents = Contents.of(archive, reference)
        ratio = 1.0 if density_ratio is None else density_ratio
        scale = {"full_scale": full_scale, "density_ratio": ratio}
        written = _export_campaign(archive, contents.only(runs) if runs else contents, path, scale)
    else:
        run = archive.run(reference.campaign, reference.run, reference.version)
        if reason := run.manifest.withdrawn:
            terminal.tell([warning("withdrawn", f"It was withdrawn: {reason}", file=name)])
        if original:
            written = export_original(run, path)
        else:
            written = export_run(run, path, channels, window or WHOLE)
    for file in written:
        terminal.say(str(file))


def _export_campaign(
    archive: Archive, contents: Contents, path: Path, scale: dict[str, float]
) -> list[Path]:
    ending = path.suffix.lower()
    if ending not in (".csv", ".nc", ".zip", ".txt"):
        message = "Use .csv or .nc for the results, .zip for all the data, or .txt for checksums."
        raise RefusalError(error("unknown-format", message, file=str(path)))
    terminal.tell(contents.findings)
    with whole_or_absent(path) as (folder, written):
        if ending == ".zip":
            _write_bag(archive, contents, folder / path.name)
        elif ending == ".txt":
            (folder / path.name).write_bytes(checksum_list(contents, configured_site()).encode())
        else:
            doubts = export_results(CampaignTarget.of(contents), folder / path.name, scale)
            terminal.tell(warning("analysis", text) for text in dict.fromkeys(doubts))
    return written


def _write_bag(archive: Archive, contents: Contents, path: Path) -> None:
    from reporting.packages import Package  # Imported late, so that other exports are quick.

    with terminal.progress("Packing") as progress, path.open("wb") as file:
        package = Package.of(archive, contents, Cache(archive.home.cache), configured_site())
        bag = package.bag(progress)
        megabytes = (bag.size >> 20) + 1
        for chunk in bag.chunks():
            file.write(chunk)
            progress(file.tell() >> 20, megabytes, "the zip, in MB")
