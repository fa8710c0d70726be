"""How ``verify``, ``replicate``, ``backup`` and ``restore`` tell what they did."""

from collections.abc import Sequence

import click
from rich.filesize import decimal

from archive.preservation.log import Event
from formats.english import counted
from tankbook import terminal

quick_flag = click.option(
    "--quick",
    is_flag=True,
    help="Copy and verify only what is new. Otherwise all that the copy holds is read and mended.",
)


def amount(event: Event) -> str:
    return f"{counted(event.files, 'file')} ({decimal(event.size)})"


def verdict(event: Event) -> str:
    return counted(len(event.faults), "fault") if event.faults else "no fault"


def tell_copies(events: Sequence[Event], done: str, *, as_json: bool) -> None:
    """`done` is a sentence with ``{place}``. Exits with 1 if there was a fault."""
    for event in events:
        terminal.tell(event.findings)
        if event.objects and not as_json:
            objects = counted(event.objects, "object")
            summary = f"{objects}; wrote and read back {amount(event)}; {verdict(event)}"
            terminal.say(f"{done.format(place=event.place)}: {summary}.")
    if as_json:
        dumped = [event.model_dump(mode="json") for event in events]
        terminal.print_json({"copies": dumped} if events[0].action == "replicate" else dumped[0])
    if any(event.faults for event in events):
        raise click.exceptions.Exit(1)
