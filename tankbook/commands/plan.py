"""``tankbook plan``."""

from dataclasses import asdict
from pathlib import Path

import click

from archive.output import whole_or_absent
from formats.findings import RefusalError, error, note
from formats.plan import Plan
from formats.validation import validate
from formats.yaml_file import YamlFile
from reporting.planning.matrix import Matrix, make_matrix
from tankbook import terminal
from tankbook.flags import json_flag


@click.command("plan")
@click.argument("file", metavar="FILE.yaml", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(path_type=Path),
    help="The run log to write, runs.csv or runs.xlsx; by default it is printed.",
)
@json_flag
def command(file: Path, path: Path | None, as_json: bool) -> None:
    """Turn factors and levels into a randomised, blocked run log to fill in.

    FILE.yaml is a plan, or a campaign.yaml that has one under "plan". For example:

    \b
      objective: comparison
      factors:
        blade: [A, B]
        speed [m/s]: [0.8, 1.0, 1.2]
      repeats: 3
    """
    matrix = _matrix(YamlFile.read(file))
    if path:
        _write(matrix, path)
    if as_json:
        terminal.print_json(asdict(matrix))
    else:
        terminal.say(str(path) if path else matrix.run_log().removesuffix("\n"))
    terminal.aside(matrix.summary)
    terminal.tell(note("plan", text) for text in matrix.notes)


def _matrix(document: YamlFile) -> Matrix:
    content = document.content
    is_nested = isinstance(content, dict) and ("plan" in content or "id" in content)
    parent = ["plan"] if is_nested else []
    written = content.get("plan") or {} if is_nested else content
    plan = validate(Plan, written, lambda key: document.place([*parent, *key]), document.name)
    try:
        return make_matrix(plan)
    except RefusalError as refusal:
        (fault,) = refusal.findings
        place = ".".join([*parent, fault.place or ""])
        raise RefusalError(document.locate(fault.model_copy(update={"place": place}))) from None


def _write(matrix: Matrix, path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise click.UsageError("Give -o a name that ends in .csv or .xlsx.")
    if path.exists():
        message = "It exists, and may have been filled in. Remove it, or choose another name."
        raise RefusalError(error("exists", message, file=str(path)))
    with whole_or_absent(path) as (folder, _):
        matrix.write_run_log(folder / path.name)
