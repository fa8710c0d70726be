"""What ``tankbook analyze`` offers for a comparison alone: its document, and a table to fill in."""

from collections.abc import Sequence
from pathlib import Path

import click

from archive.archive import Archive
from archive.home import Home
from archive.output import whole_or_absent
from archive.references import Reference
from archive.releases.contents import Contents
from reporting.engine import Evaluation
from reporting.targets import CampaignTarget
from tankbook import terminal
from tankbook.flags import F

DOCUMENTS = (".pdf", ".html")

_MAPS = (".nc", ".dat")


def options(function: F) -> F:
    document = click.option(
        "-o",
        "--output",
        multiple=True,
        type=click.Path(dir_okay=False, path_type=Path),
        callback=_output_paths,
        help="Write the comparison to this .pdf or .html file; or, of a plane, its maps to .nc "
        "or .dat.",
    )
    blank = click.option(
        "--blank", is_flag=True, help="With no FILE: print a table of the conditions, to fill in."
    )
    return document(blank(function))


def write_document(evaluation: Evaluation, home: Home, path: Path) -> None:
    from reporting.validation.document import validation_document  # Late: it is slow to import.

    content = validation_document(evaluation, home, "pdf" if _ending(path) == ".pdf" else "html")
    with whole_or_absent(path) as (folder, _):
        (folder / path.name).write_bytes(content)
    terminal.aside(f"Wrote {path}")


def print_blank(archive: Archive, names: Sequence[str]) -> None:
    from reporting.validation.blank import blank_table  # Imported late, as above.

    reference = Reference.parse(names[0])
    if names[1:] or reference.run:
        raise click.UsageError("--blank takes a CAMPAIGN or CAMPAIGN@1, and no file.")
    terminal.say(blank_table(CampaignTarget.of(Contents.of(archive, reference))).rstrip("\n"))


def _ending(path: Path) -> str:
    return path.suffix.lower()


def _output_paths(_: click.Context, __: click.Parameter, paths: Sequence[Path]) -> Sequence[Path]:
    if any(_ending(path) not in DOCUMENTS + _MAPS for path in paths):
        raise click.BadParameter("Name a file that ends in .pdf or .html; for maps, .nc or .dat.")
    return paths
