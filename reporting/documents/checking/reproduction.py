"""Computing a PDF's numbers again from the data that it names."""

import datetime
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol

from pydantic import BaseModel

from archive.ocfl.disk import sha512
from archive.progress import Progress
from archive.references import Reference
from archive.releases.records import WithdrawnError
from archive.stored import StoredCampaign, StoredRun
from formats.findings import Finding, RefusalError, error, note
from reporting.cache import software
from reporting.documents.checking.comparison import compare
from reporting.documents.checking.embedded import table_files
from reporting.documents.checking.extraction import read_embedded
from reporting.documents.checking.record import DocumentRecord, Entry
from reporting.documents.issued import issued_reports
from reporting.engine import evaluate
from reporting.targets import CampaignTarget, Repeats, RunTarget, Target


class Source(Protocol):
    """Where versions are found, an archive or a bag. It refuses one that it does not hold."""

    def get(self, reference: Reference) -> StoredCampaign | StoredRun: ...


class Issue(BaseModel):
    revision: str
    issued_by: str
    issued_at: datetime.datetime
    superseded_by: str | None
    """The newest revision, if this is not it."""


class Reproduction(BaseModel):
    """What ``tankbook reproduce --json`` prints."""

    reproduced: bool
    campaign: str
    number: str
    revision: str | None
    files: int
    analyses: int
    numbers: int
    """These three count what was checked."""
    issued: Issue | None
    """None unless the source holds this very file as an issued report."""
    findings: list[Finding]
    """An error differs or is missing. A note tells what has changed since."""


def reproduce(pdf: bytes, name: str, source: Source, progress: Progress) -> Reproduction:
    """Nothing comes from the cache, and every file is read for its digest."""
    record, tables = read_embedded(pdf, name)
    check = _Check(source)
    steps = len(record.inputs) + len(record.analyses)
    for done, (label, digests) in enumerate(record.inputs.items()):
        progress(done, steps, label)
        check.version(label, digests, is_used=any(label in e.inputs for e in record.analyses))
    for done, entry in enumerate(record.analyses, start=len(record.inputs)):
        progress(done, steps, f"{entry.analysis} of {entry.target}")
        check.analysis(entry, record)
    findings = [*check.findings, *_structure(record, tables), *_changed_software(record)]
    return Reproduction(
        reproduced=not any(finding.severity == "error" for finding in findings),
        **record.model_dump(include={"campaign", "number", "revision"}),
        files=check.files,
        analyses=check.analyses,
        numbers=check.numbers,
        issued=_issue(pdf, record, source),
        findings=list(dict.fromkeys(findings)),
    )


@dataclass
class _Check:
    source: Source
    sound: dict[str, StoredCampaign | StoredRun] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    files: int = 0
    analyses: int = 0
    numbers: int = 0

    def version(self, label: str, digests: dict[str, str], *, is_used: bool) -> None:
        try:
            reference = Reference.parse(label)
            stored = self.source.get(reference)
        except RefusalError as refusal:
            kind = note if isinstance(refusal, WithdrawnError) and not is_used else error
            self.findings += [kind("missing", f.message) for f in refusal.findings]
            return
        faults = list(_file_faults(stored, digests))
        self.findings += faults
        self.files += len(digests)
        if not faults:
            self.sound[label] = stored
        if isinstance(stored, StoredRun) and (last := stored.history[-1]) != stored.change:
            message = f"The run has changed since, and is at v{last.version}: {last.why}"
            self.findings.append(note("newer-version", message, file=label))

    def analysis(self, entry: Entry, record: DocumentRecord) -> None:
        what = f"{entry.analysis} of {entry.target}"
        if not entry.inputs or not entry.inputs.keys() <= record.inputs.keys():
            message = "It rests on data that the record does not list."
            self.findings.append(error("differs", message, file=what))
            return
        if not entry.inputs.keys() <= self.sound.keys():
            return
        try:
            again = evaluate(entry.analysis, self._target(entry), entry.parameters).record
        except RefusalError as refusal:
            reasons = (f"It cannot be computed again. {f.message}" for f in refusal.findings)
            self.findings += [error("differs", reason, file=what) for reason in reasons]
            return
        comparison = compare(entry, again)
        self.analyses += 1
        self.numbers += comparison.numbers
        self.findings += [
            error("differs", message, file=what, place=key)
            for key, message in comparison.differences.items()
        ]
        self.findings += [note("other-words", each, file=what) for each in comparison.remarks]

    def _target(self, entry: Entry) -> Target:
        versions = [self.sound[label] for label in entry.inputs]
        runs = tuple(each for each in versions if isinstance(each, StoredRun))
        for each in versions:
            if isinstance(each, StoredCampaign):
                return CampaignTarget(each, runs)
        return Repeats(tuple(map(RunTarget.stored, runs)))


def _file_faults(stored: StoredCampaign | StoredRun, digests: dict[str, str]) -> Iterator[Finding]:
    where = str(stored.reference)
    for name, digest in digests.items():
        if name not in stored.files or not stored.files[name].location.is_file():
            yield error("missing", "The file is missing.", file=where, place=name)
        elif sha512(stored.files[name].location) != digest:
            message = "The file is not the one that the document was made from."
            yield error("differs", message, file=where, place=name)


def _structure(record: DocumentRecord, tables: dict[str, bytes]) -> Iterator[Finding]:
    """The embedded tables are those of the record, no more and no fewer."""
    if not record.inputs:
        yield error("missing", "The record names no data.")
    expected = {file.name: file.content for file in table_files(record)}
    for name in sorted(expected.keys() | tables.keys()):
        if expected.get(name) != tables.get(name):
            yield error("differs", "This embedded table and the record disagree.", file=name)


def _changed_software(record: DocumentRecord) -> Iterator[Finding]:
    for name, now in software().items():
        if (then := record.software.get(name)) != now:
            yield note("other-software", f"It was made with {name} {then}; this is {now}.")


def _issue(pdf: bytes, record: DocumentRecord, source: Source) -> Issue | None:
    try:
        campaign = source.get(Reference.parse(record.campaign))
    except RefusalError:
        return None
    reports = issued_reports(campaign) if isinstance(campaign, StoredCampaign) else []
    digest = hashlib.sha512(pdf).hexdigest()
    for report in reports:
        if report.pdf.sha512 == digest:
            return Issue(
                revision=report.revision,
                issued_by=report.issued_by,
                issued_at=report.issued_at,
                superseded_by=None if report is reports[-1] else reports[-1].revision,
            )
    return None
