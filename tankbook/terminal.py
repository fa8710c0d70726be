"""Results go to standard output; progress, warnings and errors to standard error."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click
from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from formats.findings import Finding, RefusalError

_COLOURS = {"error": "red", "warning": "yellow", "note": None}
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_UNWRAPPED = 10_000
_QUIET_SECONDS = 2.0


def _safe(text: str) -> str:
    """Users' text cannot steer the terminal."""
    return _CONTROLS.sub("\ufffd", text)


def say(text: str = "", *, bold: bool = False) -> None:
    click.secho(_safe(text), bold=bold or None)


def aside(text: str) -> None:
    click.echo(_safe(text), err=True)


def print_json(content: Any) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False))


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[bool] = ()
) -> None:
    """`right` marks the columns that align on the right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, heading in enumerate(headings):
        numeric = index < len(right) and right[index]
        table.add_column(
            Text(_safe(heading)), justify="right" if numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(_safe(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else _UNWRAPPED).print(table)


def tell(findings: Iterable[Finding]) -> None:
    for finding in findings:
        severity = click.style(f"{finding.severity}:", fg=_COLOURS[finding.severity])
        click.echo(f"{severity} {_safe(str(finding))}", err=True)


def refused(refusal: RefusalError, *, as_json: bool) -> None:
    tell(refusal.findings)
    if as_json:
        print_json({"findings": [finding.model_dump() for finding in refusal.findings]})


def failed(fault: OSError) -> None:
    file = fault.filename and str(fault.filename)
    message = f"{fault.strerror or fault}."
    tell([Finding(severity="error", code="system", message=message, file=file)])


@contextmanager
def progress(verb: str) -> Iterator[Callable[[int, int, str], None]]:
    """A function of (done, total, what is next): a bar on a terminal, an odd line in a log."""
    if not sys.stderr.isatty():
        yield _in_lines(verb)
        return
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(verb, total=None)
        yield lambda done, total, name: bar.update(
            task, completed=done, total=total, description=f"{verb} {_safe(name)}"
        )


def _in_lines(verb: str) -> Callable[[int, int, str], None]:
    last = time.monotonic()

    def report(done: int, total: int, name: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS:
            last = time.monotonic()
            aside(f"{verb} {name} ({done + 1} of {total})")

    return report
