"""``tankbook inspect``."""

from pathlib import Path
from typing import Any

import click

from archive.completeness import explained
from archive.field_summary import FieldSummary
from archive.inspection import Inspection, inspect
from formats import units
from formats.english import counted
from formats.hints import Hints
from formats.sampling import Timing
from reporting import display
from tankbook import terminal
from tankbook.flags import ReadingCommand, json_flag, reading_flags, taken

_DIGITS = 6


@click.command("inspect", cls=ReadingCommand)
@click.argument(
    "files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@reading_flags
@json_flag
def command(files: tuple[Path, ...], as_json: bool, **flags: Any) -> None:
    """Show how a file would be read, and what an ingest would still need. Nothing is stored.

    Several files, a folder, or a zip or tar file are read as one run.
    """
    inspection = inspect(files, taken(Hints, flags))
    terminal.tell(inspection.findings)
    if as_json:
        terminal.print_json(inspection.model_dump(mode="json"))
    else:
        _show(inspection)


def _show(inspection: Inspection) -> None:
    terminal.say(f"{inspection.file}, read as {inspection.format}", bold=True)
    stated = dict(inspection.metadata)
    conditions = {name: display.condition(each) for name, each in stated.pop("conditions").items()}
    meta = {f"meta.{key}": value for key, value in stated.pop("meta").items()}
    for key, value in (stated | conditions | meta).items():
        if value is not None:
            terminal.say(f"{key}: {value}")
    for index, timing in enumerate(inspection.axes):
        terminal.say(f"\n{_in_words(timing)}")
        rows = [
            [
                channel.original_name,
                units.display(channel.units) or channel.units or "?",
                f"{channel.missing:,}",
                *(display.cell(x, _DIGITS) for x in (channel.first, channel.last, channel.mean)),
            ]
            for channel in inspection.channels
            if channel.axis == index
        ]
        headings = ["Channel", "Unit", "Missing", "First", "Last", "Mean"]
        terminal.print_table(headings, rows, [False, False, True, True, True, True])
    if inspection.field:
        _show_field(inspection.field)
    verdict = explained(inspection.missing) if inspection.missing else "It is ready to ingest."
    terminal.say(f"\n{verdict}")


def _show_field(field: FieldSummary) -> None:
    length = units.display(field.length_units) or "(no unit)"
    spans = zip(field.axes, field.extent, strict=True)
    extent = " and ".join(
        f"{axis} from {low:g} to {high:g} {length}" for axis, (low, high) in spans
    )
    frames = counted(field.frames, "frame")
    terminal.say(f"\n{frames} of {field.grid[0]} × {field.grid[1]} nodes, {extent}")
    terminal.say(", ".join(f"{count:,} {flag}" for flag, count in field.vectors.items() if count))
    rows = [
        [
            each.name,
            units.display(field.velocity_units) or "?",
            *(display.cell(x, _DIGITS) for x in (each.min, each.max, each.mean)),
        ]
        for each in field.components
    ]
    headings = ["Velocity", "Unit", "Least", "Greatest", "Mean"]
    terminal.print_table(headings, rows, [False, False, True, True, True])


def _in_words(timing: Timing) -> str:
    samples = counted(timing.samples, "sample")
    if timing.start is None:
        return f"{samples}, with no time"
    rate = f" at {timing.rate:.6g} Hz" if timing.rate else ""
    steps = "" if timing.even else ", in uneven steps"
    return f"{samples}{rate}{steps}, from {timing.start:g} to {timing.end:g} s"
