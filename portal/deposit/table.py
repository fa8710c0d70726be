"""The fields of a deposit's page, each with its text, what shows through it, and its fault."""

from collections.abc import Iterator
from dataclasses import dataclass

from formats.facts import RunFacts
from formats.findings import Finding, RefusalError
from formats.run_log import LogRow, log_cells
from portal.deposit import cells
from portal.deposit.choices import SETTINGS
from portal.deposit.examination import fingerprint
from portal.deposit.rows import Row
from portal.deposit.sheet import Sheet
from portal.deposit.wording import for_page

_FOR_ALL = {
    "facility": ("Facility", "The tank or basin."),
    "process": ("Test process", "The kind of test, such as calm-water resistance."),
    "operator": ("Operator", "Who ran it, or unknown."),
    "software": ("Acquisition software", "Or unknown."),
    "computer": ("Acquisition computer", "Architecture and system, or unknown."),
    "start": ("Start", "2025-03-14 09:30, or a day, month or year."),
}
_ALWAYS = ("window_start [s]", "window_end [s]")
_CHOICES = {
    "day_first": (
        ("true", "Day first: 10/06 is in June"),
        ("false", "Month first: 10/06 is in October"),
    ),
    "decimal": (
        ("point", "Point: 1,234 is a thousand and more"),
        ("comma", "Comma: 1,234 is one and a bit"),
    ),
    "plane": tuple(
        (name, f"The files' x and y are {' and '.join(name)}") for name in ("xy", "xz", "yz")
    ),
}
_HELP = {
    "encoding": "Such as cp1251.",
    "sheet": "Its name in the workbook.",
    "time_column": "Its heading, or none.",
    "pixel_size": "For vector maps in pixels.",
    "pulse_interval": "For vector maps in pixels.",
}


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    value: str = ""
    placeholder: str = ""
    fault: str = ""
    is_missing: bool = False
    help: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    suggestions: str = ""
    """The id of a list of likely values."""

    @property
    def id(self) -> str:
        return f"f{fingerprint(self.name)}"


@dataclass(frozen=True)
class Question:
    """A finding, beside the field that settles it."""

    field: Field
    finding: Finding | None


class Table:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.missing = {key for row in sheet.rows if not row.skipped for key in row.missing}
        self._texts = _texts_of(sheet.rows, sheet.varied)
        self.headings = list(self._headings())

    def field(self, name: str, label: str, usual: str = "", **more: object) -> Field:
        value, fault = self.sheet.typed.get(name, usual), self.sheet.faults.get(name, "")
        return Field(name, label, value, fault=fault, **more)  # type: ignore[arg-type]

    @property
    def campaign(self) -> dict[str, Field]:
        return {
            "id": self.field("id", "Id", self.sheet.target.id, suggestions="campaigns"),
            "title": self.field("title", "Title", placeholder=self.sheet.target.id),
            "reason": self.field("reason", "Reason"),
        }

    @property
    def for_all(self) -> Iterator[Field]:
        common = self.sheet.common
        for key, (label, help_text) in _FOR_ALL.items():
            usual = getattr(common.defaults, key) or ""
            yield self._needed(f"all:{key}", key, label, placeholder=usual, help=help_text)
        zone = {"placeholder": common.hints.timezone or "", "suggestions": "zones"}
        yield self._needed("set:timezone", "timezone", "Time zone", help="Of the clocks.", **zone)
        if any(run.asks_for_rate for run in self.sheet.examination.runs):
            yield self._needed(
                "all:rate",
                "rate",
                "Sample rate in Hz",
                help="For files with no time, or too coarse a clock.",
            )

    @property
    def units(self) -> list[Field]:
        runs = [row.run for row in self.sheet.rows]
        names = [key.partition(".")[2] for run in runs for key in run.missing if "." in key]
        asked = for_page(
            f for run in runs for f in run.findings if f.setting == "units" and f.place
        )
        why = {str(each.place).partition(" ")[2]: each.message for each in asked}
        names += [*why, *self.sheet.fields("unit")]
        return [
            self._needed(f"unit:{name}", f"units.{name}", f"Unit of {name}", help=why.get(name, ""))
            for name in dict.fromkeys(names)
        ]

    @property
    def settings(self) -> list[Question]:
        return [
            Question(
                self.field(
                    f"set:{key}", label, help=_HELP.get(key, ""), choices=_CHOICES.get(key, ())
                ),
                self._asks(key),
            )
            for key, label in SETTINGS.items()
        ]

    @property
    def questions(self) -> list[Question]:
        """The settings that a file asks for, or that were answered."""
        return [each for each in self.settings if each.finding or each.field.value]

    @property
    def other_settings(self) -> list[Field]:
        return [each.field for each in self.settings if not (each.finding or each.field.value)]

    @property
    def factors(self) -> list[tuple[str, bool]]:
        return list(self.sheet.factors.items())

    @property
    def top_row(self) -> Iterator[Field | None]:
        """None where the field stands above the table."""
        for heading in self.headings:
            is_above = cells.subject(heading) in (*_FOR_ALL, "rate")
            yield None if is_above else self.field(f"all:{heading}", f"{heading} of all runs")

    @property
    def lines(self) -> Iterator[tuple[Row, Field, list[Field]]]:
        for index, row in enumerate(self.sheet.rows):
            name = f"cell:{row.run.key}:run"
            label = f"Id of {', '.join(row.run.files) or row.run.id}"
            own_id = Field(name, label, row.id, fault=row.faults.get("run", ""))
            fields = [self._cell(index, row, heading) for heading in self.headings]
            yield row, own_id, fields

    def _cell(self, index: int, row: Row, heading: str) -> Field:
        name, count = f"cell:{row.run.key}:{heading}", len(self.sheet.rows)
        texts = self._texts.get(heading) or [""] * 2 * count
        return Field(
            name,
            f"{heading} of {row.run.id}",
            self.sheet.typed.get(name, texts[index]),
            placeholder=texts[count + index] or self.sheet.typed.get(f"all:{heading}", ""),
            fault=row.faults.get(heading, ""),
            is_missing=cells.subject(heading) in row.missing and not row.skipped,
        )

    def _headings(self) -> Iterator[str]:
        """A heading that was typed under keeps its spelling, so that no cell loses its text."""
        rows = self.sheet.rows
        typed = [
            *self.sheet.fields("column"),
            *(n.partition(":")[2] for n in self.sheet.fields("cell")),
        ]
        shown = {name for row in rows for name in cells.subjects(row.logged)}
        shown |= {name for row in rows for name in row.run.header.conditions}
        shown |= cells.subjects(self.sheet.varied)
        usual = [h for h in self._texts if cells.subject(h) in shown]
        extra = [h for h in typed if h not in ("run", *_ALWAYS)]
        first = [h for h in (*usual, *extra) if cells.subject(h) not in RunFacts.model_fields]
        order = ("start", *first, *_ALWAYS, *usual, *extra)
        added = {cells.subject(h): h for h in typed}
        for heading in dict.fromkeys(order):
            is_empty = not any(self._texts.get(heading, [])[: len(rows)])
            if heading in typed or not (is_empty and cells.subject(heading) in added):
                yield heading

    def _needed(self, name: str, key: str, label: str, **more: object) -> Field:
        return self.field(name, label, "", is_missing=key in self.missing, **more)

    def _asks(self, setting: str) -> Finding | None:
        findings = [*self.sheet.examination.findings]
        findings += (each for row in self.sheet.rows if not row.skipped for each in row.findings)
        asking = [f for f in findings if f.setting == setting and f.severity != "note"]
        return for_page(asking)[0] if asking else None


def _texts_of(rows: list[Row], varied: RunFacts) -> dict[str, list[str]]:
    """By heading: what each row shows, then what shows through each. `varied` adds headings."""
    logged = [LogRow(facts=row.logged) for row in rows]
    try:
        return log_cells(
            [*logged, *(LogRow(facts=row.beneath) for row in rows), LogRow(facts=varied)]
        )
    except RefusalError:  # A file states a condition in units that fit no column.
        plain = (row.beneath.model_copy(update={"conditions": {}}) for row in rows)
        return log_cells([*logged, *(LogRow(facts=facts) for facts in plain)])
