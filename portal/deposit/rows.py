"""One row of a deposit's table: what holds for the run, and what still stops it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from archive.completeness import window_findings, zoned
from archive.ingest.amendments import standing_row
from formats.facts import MANDATORY, RunFacts
from formats.fields.settling import SCALING
from formats.findings import Finding, RefusalError, error, warning
from formats.hints import Hints
from formats.manifest import RunManifest
from formats.model import check_id
from formats.start import needs_zone
from portal.deposit import cells
from portal.deposit.examination import ExaminedRun
from portal.deposit.wording import for_page

_RECHECKED = ("duplicate-id", "repeated-run")
"""Faults of the log that are looked for again among the ids in the table."""
_SETTLED_HERE = ("no-units", "no-time")


@dataclass(frozen=True)
class Common:
    """What holds for every row that says nothing else."""

    defaults: RunFacts
    """The campaign's."""
    typed: RunFacts
    hints: Hints
    may_replace: bool


@dataclass
class Row:
    run: ExaminedRun
    id: str
    skipped: bool
    is_stored: bool
    """Whether the campaign has a run of this id already."""
    logged: RunFacts
    """What the row shows before anything is typed in it."""
    beneath: RunFacts
    """What shows through its empty cells."""
    facts: RunFacts
    """What is deposited, as a run log's row would be."""
    missing: list[str]
    faults: dict[str, str]
    """By the heading of the cell."""
    findings: list[Finding] = field(default_factory=list)

    @property
    def errors(self) -> list[Finding]:
        return for_page(each for each in self.findings if each.severity == "error")

    @property
    def warnings(self) -> list[Finding]:
        return for_page(each for each in self.findings if each.severity == "warning")

    @property
    def is_ready(self) -> bool:
        return not (self.skipped or self.missing or self.faults or self.errors)

    @property
    def needs(self) -> str:
        return ", ".join(dict.fromkeys(key.partition(".")[0] for key in self.missing))


def make_row(
    run: ExaminedRun,
    edits: Mapping[str, str],
    common: Common,
    earlier: RunManifest | None,
    *,
    has_log: bool,
    skipped: bool,
) -> Row:
    """`earlier` is the stored run of this id. Without a log, all that it was given still holds."""
    stated = cells.subjects(run.header)
    logged, beneath = run.logged, common.defaults
    if earlier:
        last = earlier.deposited
        beneath = RunFacts(**{key: getattr(last, key) for key in MANDATORY}).overlaid(beneath)
        shown = stated - cells.subjects(earlier.amended)
        shown |= set(MANDATORY) & cells.subjects(common.typed)
        logged = standing_row(earlier, logged) if has_log else cells.without(last, shown)
    for_all = cells.without(common.typed, stated if run.asks_for_rate else stated | {"rate"})
    typed, faults = cells.parsed({key: text for key, text in edits.items() if key != "run"})
    edited = set(map(cells.subject, edits))
    facts = for_all.overlaid(cells.without(logged, edited)).overlaid(typed)
    beneath = beneath.overlaid(run.header).overlaid(for_all)
    holds = beneath.overlaid(facts)
    name = edits.get("run", run.id).strip()
    try:
        check_id(name)
    except ValueError as fault:
        faults["run"] = str(fault)
    if run.asks_for_rate and holds.rate not in (None, run.logged.rate, common.hints.rate):
        run = _retimed(run)
    missing = list(_missing(run, holds, common.hints))
    findings = [
        *_other_bytes(run, earlier, common),
        *_still_standing(run, edited, missing),
        *_doubts(run, holds, common.hints),
    ]
    is_stored = earlier is not None
    return Row(run, name, skipped, is_stored, logged, beneath, facts, missing, faults, findings)


def mark_equal_ids(rows: list[Row]) -> None:
    first: dict[str, Row] = {}
    for row in (each for each in rows if not each.skipped):
        if (other := first.setdefault(row.id.lower(), row)) is not row:
            other.faults["run"] = row.faults["run"] = "Two runs have this id. Change one."


def _retimed(run: ExaminedRun) -> ExaminedRun:
    """Without what was found of its time before the rate was typed."""
    findings = tuple(f for f in run.findings if f.setting != "rate" and f.place != "time")
    return run.model_copy(update={"axes": (), "findings": findings})


def _other_bytes(
    run: ExaminedRun, earlier: RunManifest | None, common: Common
) -> Iterator[Finding]:
    if earlier and run.digests and list(run.digests) != sorted(f.sha512 for f in earlier.sources):
        if common.may_replace:
            yield warning("other-bytes", "This takes the place of the stored run's samples.")
        else:
            message = (
                "The stored run has other bytes. If this is another run, give it another id; if "
                "it is a correction, tick Replace and give a reason."
            )
            yield error("other-bytes", message)


def _missing(run: ExaminedRun, facts: RunFacts, hints: Hints) -> Iterator[str]:
    if run.format is None:
        return
    yield from (key for key in MANDATORY if not getattr(facts, key))
    if facts.start and needs_zone(facts.start) and not hints.timezone:
        yield "timezone"
    if "rate" in run.missing and not facts.rate:
        yield "rate"
    yield from (key for key in SCALING if key in run.missing and not getattr(hints, key))
    unitless = (key for key in run.missing if key.startswith("units."))
    yield from (key for key in unitless if key.removeprefix("units.") not in hints.units)


def _still_standing(run: ExaminedRun, edited: set[str], missing: list[str]) -> Iterator[Finding]:
    """Typing in a cell settles what was wrong with it in the log."""
    for finding in run.log_findings:
        column = (finding.place or "").partition(", column ")[2]
        if finding.code not in _RECHECKED and column not in edited:
            yield finding
    for finding in run.findings:
        channel = (finding.place or "").removeprefix("channel ")
        is_settled = f"units.{channel}" in run.missing and f"units.{channel}" not in missing
        if finding.code not in _SETTLED_HERE and not (is_settled and finding.setting == "units"):
            yield finding


def _doubts(run: ExaminedRun, facts: RunFacts, hints: Hints) -> Iterator[Finding]:
    try:
        zoned(facts, hints.timezone)
    except RefusalError as refusal:
        yield from refusal.findings
    if run.axes and all(axis.start is not None for axis in run.axes):
        yield from window_findings(facts, run.axes)
