"""``tankbook analyze``: one subcommand for each analysis in the catalogue."""

from pathlib import Path
from typing import Any, cast, get_args

import click

from archive.archive import Archive
from archive.home import Home
from archive.output import whole_or_absent
from formats.findings import RefusalError, error, warning
from formats.hints import Hints
from formats.model import Model
from reporting import catalogue
from reporting.analysis import Analysis
from reporting.cache import NO_CACHE, Cache
from reporting.engine import Evaluation, evaluate
from reporting.record import Record
from reporting.resolving import is_on_disk, resolve
from reporting.style import PictureFormat
from tankbook import comparing, terminal
from tankbook.flags import ReadingCommand, json_flag, options_of, taken
from tankbook.releasing import tell_of_withdrawn_runs


class _Analyses(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [analysis.name for analysis in catalogue.analyses()]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        try:
            return _subcommand(catalogue.find(cmd_name))
        except RefusalError as refusal:
            raise click.UsageError(str(refusal), ctx) from None


@click.group("analyze", cls=_Analyses, subcommand_metavar="NAME TARGET... [FLAGS]")
def command() -> None:
    """Compute statistics. A TARGET is CAMPAIGN/RUN, CAMPAIGN, or any file that can be read.

    Several runs are taken as repeats where the method has that form, and otherwise in turn, as
    are the runs of a campaign; --json then prints a list.
    """


_output_flag = click.option(
    "--output",
    "-o",
    multiple=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a flow field's maps to this file: .nc for CF NetCDF, .dat for Tecplot text.",
)


def _subcommand(analysis: Analysis[Any]) -> click.Command:
    compares = "comparison" in analysis.takes
    reads_files = analysis.takes_runs or compares

    @click.command(
        analysis.name,
        cls=ReadingCommand,
        help=analysis.method,
        short_help=catalogue.purpose(analysis.name),
    )
    @click.argument(
        "names", metavar="CAMPAIGN FILE..." if compares else "TARGET...", nargs=-1, required=True
    )
    @options_of(analysis.parameters)
    @click.option(
        "--plot",
        type=click.Path(dir_okay=False, path_type=Path),
        callback=_picture_path,
        help="Write the first figure to this .png, .svg or .pdf file, and others beside it.",
    )
    @(_output_flag if analysis.of_fields else options_of(Model))
    @(comparing.options if compares else options_of(Model))
    @options_of(Hints if reads_files else Model)
    @json_flag
    def analyze(names: tuple[str, ...], plot: Path | None, as_json: bool, **flags: Any) -> None:
        parameters = taken(analysis.parameters, flags).model_dump(exclude_unset=True)
        hints = taken(Hints, flags) if reads_files else Hints()
        home = Home.default()
        if flags.get("blank"):
            comparing.print_blank(Archive(home), names)
            return
        targets = resolve(analysis, names, Archive(home), hints)
        if (plot or flags.get("output")) and len(targets) > 1:
            raise click.UsageError("--plot and --output write one result. Name one target.")
        if "campaign" not in analysis.takes and not compares:
            tell_of_withdrawn_runs(Archive(home), names)
        archived = not any(map(is_on_disk, names))
        cache = Cache(home.cache) if archived else NO_CACHE
        evaluations = [evaluate(analysis.name, target, parameters, cache) for target in targets]
        for path in flags.get("output", ()):
            if compares and path.suffix.lower() in comparing.DOCUMENTS:
                comparing.write_document(evaluations[0], home, path)
            else:
                _write_file(evaluations[0], path)
        if len(evaluations) > 1:
            _show_each(evaluations, as_json=as_json)
        else:
            _show_one(evaluations[0], plot, as_json=as_json)

    return analyze


def _picture_path(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
    if path and path.suffix.lower()[1:] not in get_args(PictureFormat):
        raise click.BadParameter("Name a file that ends in .png, .svg or .pdf.")
    return path


def _show_one(evaluation: Evaluation, plot: Path | None, *, as_json: bool) -> None:
    record = evaluation.record
    if plot:
        _write_figures(evaluation, plot)
    if as_json:
        _warn(record)
        terminal.print_json(record.model_dump(mode="json"))
    else:
        _print(record)


def _show_each(evaluations: list[Evaluation], *, as_json: bool) -> None:
    """One that has no answer does not stop the others."""
    records = []
    for evaluation in evaluations:
        try:
            records.append(evaluation.record)
        except RefusalError as refusal:
            terminal.tell(refusal.findings)
            continue
        if as_json:
            _warn(evaluation.record)
        else:
            _print(evaluation.record)
            terminal.say()
    if as_json:
        terminal.print_json([record.model_dump(mode="json") for record in records])
    if len(records) < len(evaluations):
        raise click.exceptions.Exit(1)


def _warn(record: Record) -> None:
    terminal.tell(warning("analysis", text, file=record.target) for text in record.warnings)


def _print(record: Record) -> None:
    """The warnings stand beside the conclusion, where long tables cannot push them out of sight."""
    terminal.say(f"{record.title}: {record.target}", bold=True)
    for table in record.tables:
        terminal.say(f"\n{table.caption}")
        terminal.print_table(table.shown_headings(), table.shown_rows(), table.numeric())
    terminal.say()
    _warn(record)
    terminal.say(record.conclusion, bold=True)


def _write_figures(evaluation: Evaluation, first: Path) -> None:
    picture_format = cast("PictureFormat", first.suffix.lower()[1:])
    if not evaluation.record.figures:
        terminal.tell([warning("no-figure", "This result has no figure, so none was written.")])
    for index, figure in enumerate(evaluation.record.figures):
        path = first.with_stem(f"{first.stem}-{figure.name}") if index else first
        path.write_bytes(evaluation.picture(figure.name, picture_format))
        terminal.aside(f"Wrote {path}")


def _write_file(evaluation: Evaluation, path: Path) -> None:
    offered = {Path(file.name).suffix: file.name for file in evaluation.record.files}
    if path.suffix.lower() not in offered:
        message = f"Name a file that ends in {' or '.join(offered)}."
        message = message if offered else "This result has no maps to write."
        raise RefusalError(error("unknown-format", message, file=str(path)))
    with whole_or_absent(path) as (folder, _):
        (folder / path.name).write_bytes(evaluation.file(offered[path.suffix.lower()]))
    terminal.aside(f"Wrote {path}")
