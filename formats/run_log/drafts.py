"""The rows of a run log while their cells are being read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from formats.facts import RunFacts
from formats.findings import Finding, RefusalError, error, note, warning
from formats.hints import Hints
from formats.run_log import values
from formats.run_log.headings import QUANTITIES, LogColumn
from formats.run_log.rows import LogRow
from formats.text.numbers import Mark, is_missing
from formats.text.stamps import short_year
from formats.units import UnitError, convert, udunits
from formats.validation import validate

_NOT_A_REASON = ("no", "n", "false", "0", "-", "none", "ok", "nein", "non", "nei", "falsch", "faux")
_SPREADSHEET_ERROR = re.compile(r"#[^ ]{2,14}[!?]|#N/A|#NV|#{3,}")


@dataclass
class Draft:
    place: str
    cells: list[str]
    stated: dict[str, Any] = field(default_factory=lambda: {"meta": {}, "conditions": {}})
    findings: list[Finding] = field(default_factory=list)

    def cell(self, column: LogColumn) -> str:
        return self.cells[column.position] if column.position < len(self.cells) else ""

    def notice(self, finding: Finding, column: str | None = None) -> None:
        place = f"{self.place}, column {column}" if column else self.place
        self.findings.append(finding.model_copy(update={"place": place}))

    def check_width(self, width: int) -> None:
        if len(self.cells) > width:
            message = (
                f'"{self.cells[-1]:.60}" stands beyond the last heading. Head its column, '
                "or put quotes round a cell that holds the separator, such as a decimal comma."
            )
            self.notice(error("too-many-cells", message))

    def finished(self, log: str) -> LogRow:
        file, run = self.stated.pop("file", None), self.stated.pop("run", None)
        try:
            facts = validate(RunFacts, self.stated)
        except RefusalError as refusal:
            for fault in refusal.findings:
                self.notice(fault, fault.place)
                self.stated.pop((fault.place or "").partition(".")[0], None)
            facts = RunFacts.model_validate(self.stated)
        for fault in reversed_spans(facts):
            self.notice(fault, fault.place)
        return LogRow(self.place, file, run, facts, tuple(f.in_file(log) for f in self.findings))


def reversed_spans(facts: RunFacts) -> Iterator[Finding]:
    for span in ("window", "tare"):
        first, last = getattr(facts, f"{span}_start"), getattr(facts, f"{span}_end")
        if first is not None and last is not None and first > last:
            message = f"The {span} ends at {last:g} s, before it begins at {first:g} s."
            yield error("bad-value", f"{message} Correct one of them.", place=f"{span}_end")


def fill(
    drafts: list[Draft], columns: Sequence[LogColumn], hints: Hints, usual: Mark | None
) -> None:
    cells = {column: [draft.cell(column) for draft in drafts] for column in columns}
    numeric = [each for each in columns if each.role == "condition" or each.units]
    cells |= {column: [values.quantity(cell)[0] for cell in cells[column]] for column in numeric}
    marks = {column: values.mark_shown(cells[column]) for column in numeric}
    shown = {mark for mark in marks.values() if mark}
    for column in columns:
        if column in marks:
            mark = marks[column] or (next(iter(shown)) if len(shown) == 1 else hints.decimal)
            found = values.as_numbers(cells[column], mark, None if shown else usual)
            _fill_numbers(drafts, column, found, None if marks[column] else mark)
        elif (column.role, column.name) == ("metadata", "start"):
            starts = values.as_starts(cells[column], hints.day_first)
            for draft, start in zip(drafts, starts, strict=True):
                _fill_text(draft, column, start)
                for doubt in short_year(draft.cell(column)):
                    draft.notice(doubt, column.name)
        else:
            for draft in drafts:
                _fill_text(draft, column, draft.cell(column))


def _fill_text(draft: Draft, column: LogColumn, text: str | Finding) -> None:
    if isinstance(text, Finding):
        draft.notice(text, column.name)
    elif _SPREADSHEET_ERROR.fullmatch(text) and column.name != "notes":
        draft.notice(_error_cell(text), column.name)
    elif column.role == "meta":
        draft.stated["meta"] |= {column.name: str(text)} if text else {}
    elif column.name == "exclude" and text.casefold() in _NOT_A_REASON:
        draft.notice(note("not-excluded", f'"{text}" leaves the run in the results.'), column.name)
    elif text and not (column.name in ("file", "run", "start", "tare_run") and is_missing(text)):
        draft.stated[column.name] = str(text)


def _error_cell(text: str) -> Finding:
    return warning("error-cell", f"{text} is a spreadsheet's error, and counts as not stated.")


def _fill_numbers(
    drafts: list[Draft],
    column: LogColumn,
    found: list[float | Finding | None],
    assumed: Mark | None,
) -> None:
    written = sum(bool(draft.cell(column)) for draft in drafts)
    holds_words = not column.units and 2 * sum(each is not None for each in found) <= written
    for draft, number in zip(drafts, found, strict=True):
        cell, _ = values.quantity(draft.cell(column))
        if isinstance(number, Finding):
            draft.notice(number, column.name)
        elif number is None:
            _fill_word(draft, column, is_expected=holds_words)
        else:
            _fill_number(draft, column, number)
        if assumed and isinstance(number, float) and values.has_thousands(cell, assumed):
            message = f'"{cell}" was read as {number:g}, since the decimal mark is a {assumed}.'
            draft.notice(warning("thousands", message, setting="decimal"), column.name)


def _fill_number(draft: Draft, column: LogColumn, number: float) -> None:
    _, written = values.quantity(draft.cell(column))
    try:
        own = udunits(written, channel=column.name) if written else column.units
        units = QUANTITIES[column.name] if column.role == "metadata" else column.units or own
        value = convert(number, own, units) if own and units else number
    except UnitError as fault:
        draft.notice(error("bad-units", str(fault)), column.name)
        return
    if column.role == "metadata":
        draft.stated[column.name] = value
    else:
        draft.stated["conditions"][column.name] = {"value": value, "units": units}


def _fill_word(draft: Draft, column: LogColumn, *, is_expected: bool) -> None:
    cell = draft.cell(column)
    if _SPREADSHEET_ERROR.fullmatch(cell):
        draft.notice(_error_cell(cell), column.name)
    elif not cell or (is_missing(cell) and not is_expected):
        return
    elif column.units:
        message = f'"{cell:.60}" is not a number. Write one, or leave the cell empty.'
        draft.notice(error("bad-value", message), column.name)
    else:
        draft.stated["conditions"][column.name] = {"value": str(cell)}
        if not is_expected:
            message = f'"{cell:.60}" is not a number, as the others are, and was kept as a word.'
            draft.notice(warning("not-a-number", message), column.name)
