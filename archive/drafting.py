"""Drafting ``campaign.yaml`` and ``runs.csv`` from what a folder's files state, and no more."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from archive.completeness import missing
from archive.ingest.deposit import DESCRIPTIONS, RUN_LOGS, RunRequest, from_folder
from archive.ingest.folder import Folder
from archive.ingest.frames import log_cell
from archive.ingest.layers import campaign_hints, default_facts, logged_hints, overlaid_hints
from archive.progress import Progress
from archive.run_files import companions, reading_run
from archive.templates import method_of
from formats.campaign import Campaign
from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, error
from formats.hints import Hints
from formats.model import Model
from formats.names import clean_id
from formats.run_log import LogRow, write_run_log
from formats.yaml_file import YamlFile, to_yaml

_DESCRIPTION = """\
# Drafted from the files in this folder. Fill in the blanks; those marked * are needed.
id: {id}  # * the name in references and addresses
title: {title}  # * one line
summary:  # a paragraph on what was tested and why
creators: []  # who is credited, as ["Family, Given"]
license:  # such as CC-BY-4.0
visibility: private  # or public; or embargoed, with embargo_until: DATE

facility:
  name: {facility}  # * the tank or basin
  timezone: {timezone}  # of its clocks, such as Europe/Oslo; * where a start has no offset

# What holds for every run, unless its file or runs.csv says otherwise.
# For old data, the operator, software and computer may be "unknown", and the start a year.
run_defaults:
  process: {process}  # * the kind of test
  operator: {operator}  # *
  software: {software}  # * of the acquisition
  computer: {computer}  # * its architecture and operating system

# What the files do not say themselves. "tankbook ingest --help" lists all of these settings.
reading:{reading}

# A unit is needed for each channel whose file states none; a pure number is 1.
channels:{channels}

# Drawings, photographs and certificates to archive with the campaign.
attachments:{attachments}

{method}"""
_NO_METHOD = """\
# Add a column to runs.csv for each condition, headed as "speed [m/s]", and name here those that
# were varied. Runs that agree in all of them are repeats.
factors: []

# Data-reduction equations. "tankbook init --template NAME" starts from those of a typical test.
results:
"""
_SHARED = ("facility", "process", "operator", "software", "computer")
_WINDOW = ("window_start [s]", "window_end [s]")


class Drafted(Model):
    written: tuple[str, ...]
    kept: tuple[str, ...]
    """Those of the two files that were there already."""
    runs: int
    read: int
    """How many of them could be read as they are."""
    missing: dict[str, tuple[str, ...]]
    """The runs that lack each item of mandatory metadata; a channel's unit is ``units.CHANNEL``."""
    findings: tuple[Finding, ...]
    """Why files cannot be read."""


@dataclass(frozen=True)
class _Run:
    request: RunRequest
    header: RunFacts
    channels: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    faults: tuple[Finding, ...] = ()

    @property
    def holds_data(self) -> bool:
        """A file that a setting would make readable counts too."""
        return all(fault.setting or fault.code == "duplicate-id" for fault in self.faults)


def draft_folder(
    path: Path, hints: Hints, template: str | None = None, progress: Progress | None = None
) -> Drafted:
    """Write whichever of the two files the folder lacks."""
    folder = Folder(path)
    described, logged = (_present(folder, names) for names in (DESCRIPTIONS, RUN_LOGS))
    if described and logged:
        message = f"It has {described[0]} and {logged[0]} already. Edit them, or move them away."
        raise RefusalError(error("file-exists", message, file=str(path)))
    campaign = clean_id(path.resolve().name)
    deposit = from_folder(path, campaign, hints)
    runs = []
    for done, request in enumerate(deposit.runs):
        if progress:
            progress(done, len(deposit.runs), request.id)
        runs.append(_read(request, deposit.description, hints))
    data = [run for run in runs if run.holds_data]
    description, written = deposit.description, []
    if description is None:
        text = _description(folder, campaign, data, hints, template)
        with (path / DESCRIPTIONS[0]).open("x", encoding="utf-8") as file:
            file.write(text)
        written.append(DESCRIPTIONS[0])
    if not logged:
        factors = (
            description.factors if description else YamlFile.parse(text, "").content["factors"]
        )
        _write_log(path, data, factors)
        written.append(RUN_LOGS[0])
    return Drafted(
        written=tuple(written),
        kept=(*described, *logged),
        runs=len(data),
        read=sum(bool(run.channels) for run in data),
        missing=_lacking(data),
        findings=tuple(fault for run in runs for fault in run.faults),
    )


def other_files(folder: Folder, runs: Iterable[RunRequest]) -> list[str]:
    """The names of the files that belong to no run, and are neither description nor log."""
    used = {each for run in runs for path in run.paths for each in (path, *companions(path))}
    own = _present(folder, DESCRIPTIONS + RUN_LOGS)
    return [name for name in folder.names if name not in own and folder.path / name not in used]


def _present(folder: Folder, known: Sequence[str]) -> list[str]:
    return [name for each in known for name in folder.named(each)]


def _read(request: RunRequest, description: Campaign | None, hints: Hints) -> _Run:
    faults = tuple(each for each in request.findings if each.severity == "error")
    if not request.paths:
        return _Run(request, RunFacts(), faults=faults)
    implied = campaign_hints(description) if description else Hints()
    defaults = default_facts(description) if description else RunFacts()
    try:
        hints = overlaid_hints(implied, logged_hints(request.facts), hints)
        with reading_run(request.paths, hints) as recording:
            facts = defaults.overlaid(recording.facts).overlaid(request.facts)
            lacking = missing(recording, facts.overlaid(RunFacts(rate=hints.rate)))
    except RefusalError as refusal:
        return _Run(request, RunFacts(), faults=(*faults, *refusal.findings))
    keys = tuple(key for key in lacking if not (key == "timezone" and hints.timezone))
    channels = tuple(channel.name for channel in recording.channels)
    return _Run(request, recording.facts, channels, keys, faults)


def _lacking(runs: Iterable[_Run]) -> dict[str, tuple[str, ...]]:
    lacking: dict[str, list[str]] = {}
    for run in runs:
        for key in run.missing:
            lacking.setdefault(key, []).append(run.request.id)
    return {key: tuple(ids) for key, ids in lacking.items()}


def _description(
    folder: Folder, campaign: str, runs: Sequence[_Run], hints: Hints, template: str | None
) -> str:
    lacking = _lacking(runs)
    channels = (
        f"{_scalar(name)}: {{long_name: , units: }}  # *"
        if f"units.{name}" in lacking
        else f"{_scalar(name)}: {{long_name: }}"
        for name in dict.fromkeys(name for run in runs for name in run.channels)
    )
    others = other_files(folder, (run.request for run in runs))
    return _DESCRIPTION.format(
        id=_scalar(campaign),
        title=_scalar(folder.path.resolve().name or campaign),
        timezone=_scalar(hints.timezone),
        reading=_indented(_reading(runs, hints)),
        channels=_indented(channels),
        attachments=_indented(f"# - {_scalar(name)}" for name in others),
        method=method_of(template) if template else _NO_METHOD,
        **{key: _scalar(_common(runs, key)) for key in _SHARED},
    )


def _common(runs: Sequence[_Run], key: str) -> str | None:
    """What one file states is no default for another."""
    values = {getattr(run.request.facts, key) or getattr(run.header, key) for run in runs}
    return values.pop() if len(values) == 1 else None


def _reading(runs: Sequence[_Run], hints: Hints) -> Iterator[str]:
    stated = {key: value for key, value in hints.stated().items() if key != "timezone"}
    yield from to_yaml(stated).splitlines() if stated else ()
    wanted = {fault.setting for run in runs for fault in run.faults}
    wanted |= _lacking(runs).keys() - {"timezone"}
    channels = {name for run in runs for name in run.channels}
    unitless = (key.removeprefix("units.") for key in _lacking(runs) if key.startswith("units."))
    if (of_maps := [name for name in unitless if name not in channels]) and "units" not in stated:
        yield "units:  # * of the vector maps' positions and velocities; either may be pixel"
        yield from (f"  # {name}: UNIT" for name in of_maps)
    for key, field in Hints.model_fields.items():
        if key in wanted and key not in stated:
            yield f"{key}:  # * {field.description}"


def _scalar(text: str | None) -> str:
    if text is None or (re.fullmatch(r"\w([\w./ -]*\w)?", text) and text != "null"):
        return text or ""
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _indented(lines: Iterable[str]) -> str:
    return "".join(f"\n  {line}" for line in lines)


def _write_log(folder: Path, runs: Sequence[_Run], factors: Sequence[str]) -> None:
    files = Folder(folder)
    rows = [
        LogRow(
            file=log_cell(run.request.paths, files),
            run=run.request.id,
            facts=RunFacts(start=run.header.start, conditions=run.header.conditions),
        )
        for run in runs
        if run.request.paths
    ]
    stated = {name for row in rows for name in row.facts.conditions}
    blank = [*(name for name in factors if name not in stated), *_WINDOW]
    write_run_log(folder / RUN_LOGS[0], rows, blank)
