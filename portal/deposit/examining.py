"""The job that reads a deposit's files, and stores nothing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from archive.drafting import other_files
from archive.ingest.deposit import DESCRIPTIONS, Deposit, RunRequest, from_folder
from archive.ingest.folder import Folder
from archive.ingest.layers import campaign_hints, logged_hints, overlaid_hints
from archive.inspection import Inspection, inspect_recording
from archive.ocfl import disk
from archive.run_files import companions, reading_run
from archive.unpacking import ENDINGS
from formats.findings import RefusalError, warning
from formats.hints import Hints
from formats.text.decoding import decode
from formats.yaml_file import MAX_BYTES
from portal.actors import Actor
from portal.deposit import deliveries, layout
from portal.deposit.choices import hints_of, target_of
from portal.deposit.examination import (
    Examination,
    ExaminedRun,
    Reading,
    examination_path,
    fingerprint,
    inputs_of,
    keep,
    reading_path,
)
from portal.deposit.models import Delivery
from portal.deposit.sketch import sketch
from portal.jobs.kinds import Work, job_kind

_SKETCHED = 64
_NOT_DATA = ("no-measurements", "unknown-format")


def examine(actor: Actor, delivery: Delivery) -> None:
    deliveries.start(actor, delivery, examine_job, "Reading the files")


@job_kind("examine")
def examine_job(work: Work) -> dict[str, Any]:
    delivery = deliveries.find(work.actor, work.arguments["delivery"])
    hints, _ = hints_of(delivery.typed)
    found = Examination(inputs=inputs_of(delivery))
    try:
        root, name, found.findings = layout.as_dropped(delivery)
        found.name = next((name[: -len(end)] for end in ENDINGS if name.endswith(end)), name)
        found.yaml = _description_text(root, delivery.typed.get("yaml"))
        deposit = read_deposit(root, delivery.campaign, hints)
    except RefusalError as refusal:
        found.findings += layout.without_server_paths(delivery, refusal.findings)
        deposit = None
    found.description = deposit.description if deposit else None
    descriptions = (target_of(work.actor, delivery, found).description, found.description)
    found.hints = overlaid_hints(*(campaign_hints(each) for each in descriptions if each), hints)
    if deposit:
        _add_runs(found, deposit, delivery, work)
    keep(examination_path(delivery), found)
    return {}


def read_deposit(root: Path, campaign: str, hints: Hints) -> Deposit:
    """A campaign that was chosen for the deposit overrides the id in its description."""
    described = any(map(Folder(root).named, DESCRIPTIONS))
    chosen = campaign or (None if described else "unnamed")
    deposit = from_folder(root, chosen, hints)
    written = deposit.document.content.get("id") if deposit.document else None
    findings = [each for each in deposit.findings if each.code != "files-left-out"]
    if written and written != deposit.campaign:
        message = f'It describes "{written}", but is applied to {deposit.campaign} and no other.'
        findings.append(warning("other-id", message, file=DESCRIPTIONS[0]))
    return replace(deposit, findings=tuple(findings))


def _description_text(root: Path, corrected: str | None) -> str | None:
    """A correction that was typed on the page takes the file's place."""
    names = [name for each in DESCRIPTIONS for name in Folder(root).named(each)]
    if not names:
        return None
    path = root / names[0]
    if corrected is not None:
        path.unlink()
        path.write_text(corrected, encoding="utf-8")
    with path.open("rb") as file:
        return decode(file.read(MAX_BYTES))


def _add_runs(found: Examination, deposit: Deposit, delivery: Delivery, work: Work) -> None:
    """Without a log, a file that holds no measurements is no run."""
    root, seen, kept = layout.laid_out(delivery), Counter[str](), []
    found.has_log = deposit.has_log
    found.findings += deposit.findings
    for done, request in enumerate(deposit.runs):
        work.progress(done, len(deposit.runs), f"Reading {request.id}")
        hints = overlaid_hints(found.hints, logged_hints(request.facts))
        run = _examined(request, hints, root, delivery)
        if not deposit.has_log and any(each.code in _NOT_DATA for each in run.findings):
            found.findings += (run.findings[0].model_copy(update={"severity": "warning"}),)
            continue
        seen[run.key] += 1
        found.runs += (run.model_copy(update={"key": f"{run.key}-{seen[run.key]}"}),)
        kept.append(request)
    others = other_files(Folder(root), kept)
    found.others = tuple(name for name in others if name not in deposit.attachments)


def _examined(request: RunRequest, hints: Hints, root: Path, delivery: Delivery) -> ExaminedRun:
    files = [path.relative_to(root).as_posix() for path in request.paths]
    stats = [each.stat() for each in _with_companions(request.paths)]
    version = fingerprint([(each.st_ino, each.st_size, each.st_mtime_ns) for each in stats])
    name = fingerprint(version, hints.stated())
    reading = _reading(request, hints, reading_path(delivery, name))
    run = ExaminedRun(
        key=fingerprint([path.name for path in request.paths], request.id),
        id=request.id,
        files=tuple(files),
        version=version,
        digests=reading.digests,
        reading=name,
        logged=request.facts,
        log_findings=request.findings,
        findings=reading.faults,
    )
    if seen := reading.inspection:
        run.header, run.format, run.axes = seen.metadata, seen.format, seen.axes
        run.channels = tuple(channel.name for channel in seen.channels)
        run.units = {channel.name: channel.units for channel in seen.channels if channel.units}
        run.missing, run.sketch = seen.missing, _telling_sketch(seen, reading.sketches)
        run.findings = tuple(each for each in seen.findings if each.severity != "note")
    return run


def _with_companions(paths: Sequence[Path]) -> list[Path]:
    return list(dict.fromkeys(each for path in paths for each in (path, *companions(path))))


def _telling_sketch(seen: Inspection, sketches: Sequence[str]) -> str:
    """Of the first channel that counts neither time nor samples."""
    pairs = zip(seen.channels, sketches, strict=False)
    return next((path for channel, path in pairs if channel.units not in ("s", "1")), sketches[0])


def _reading(request: RunRequest, hints: Hints, path: Path) -> Reading:
    if path.exists():
        return Reading.model_validate_json(path.read_bytes())
    reading = Reading()
    if request.paths:
        try:
            with reading_run(request.paths, hints) as recording:
                reading.inspection = inspect_recording(recording, request.paths[0].name, hints)
                reading.sketches = tuple(sketch(c.values) for c in recording.channels[:_SKETCHED])
            reading.digests = tuple(sorted(map(disk.sha512, _with_companions(request.paths))))
        except RefusalError as refusal:
            reading = Reading(faults=refusal.findings)
    keep(path, reading)
    return reading
