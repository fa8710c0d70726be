"""``tankbook init``."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from archive.drafting import Drafted, draft_folder
from archive.templates import CAUTION
from formats.english import counted, listed
from formats.hints import Hints
from formats.templates import TEMPLATES
from tankbook import terminal
from tankbook.flags import ReadingCommand, json_flag, reading_flags, taken

_PLACES = {
    "start": "in the run log",
    "facility": "as name under facility in campaign.yaml",
    "timezone": "under facility in campaign.yaml",
    "rate": "under reading in campaign.yaml",
}


@click.command("init", cls=ReadingCommand)
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--template",
    type=click.Choice(list(TEMPLATES)),
    help="Start from the factors and equations of a typical test.",
)
@reading_flags
@json_flag
def command(folder: Path, template: str | None, as_json: bool, **flags: Any) -> None:
    """Draft campaign.yaml and runs.csv from what the folder's files state.

    Nothing is invented and nothing is overwritten. What is left to fill in is listed.
    """
    hints = taken(Hints, flags)
    if template:
        folder.mkdir(parents=True, exist_ok=True)
    with terminal.progress("Reading") as progress:
        drafted = draft_folder(folder, hints, template, progress)
    terminal.tell(each.model_copy(update={"severity": "warning"}) for each in drafted.findings)
    if as_json:
        terminal.print_json(drafted.model_dump(mode="json"))
        return
    kept = "".join(f" {name} was there, and is unchanged." for name in drafted.kept)
    runs = counted(drafted.runs, "run")
    terminal.say(f"Wrote {' and '.join(drafted.written)}, for {runs}.{kept}")
    if lines := list(_left_to_do(drafted)):
        terminal.say("\nLeft to fill in:", bold=True)
        terminal.say("\n".join(f"  {line}" for line in lines))
    if template and "campaign.yaml" in drafted.written:
        terminal.say(f"\n{CAUTION}")
    terminal.say(f"\nThen: tankbook ingest {shlex.quote(str(folder))}")


def _left_to_do(drafted: Drafted) -> Iterator[str]:
    for key, runs in drafted.missing.items():
        if not key.startswith("units."):
            which = "" if len(runs) == drafted.read else f" (for {listed(runs, 40)})"
            yield f"{key}{which}, {_PLACES.get(key, 'under run_defaults in campaign.yaml')}"
    if unitless := [key.partition(".")[2] for key in drafted.missing if key.startswith("units.")]:
        yield f"the unit of {', '.join(unitless)}, under channels in campaign.yaml"
    for setting in sorted(
        {each.setting or "" for each in drafted.findings} & {*Hints.model_fields}
    ):
        yield f"{setting}, under reading in campaign.yaml"
