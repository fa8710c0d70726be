"""Writing a run log for a person to fill in."""

import csv
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from formats.facts import Condition
from formats.findings import RefusalError, error
from formats.run_log.headings import META, METADATA, QUANTITIES, key_of
from formats.run_log.rows import LogRow
from formats.text.formula_guard import guarded
from formats.units import UnitError, convert, display, split_heading, udunits

Cell = str | float | None
_ALWAYS = ("file", "run", "start")


def write_run_log(path: Path, rows: Iterable[LogRow], blank: Sequence[str] = ()) -> None:
    """As a workbook if `path` ends in ``.xlsx``, and otherwise as CSV. Raises `RefusalError`.

    `blank` names further columns, which are left empty.
    """
    columns = _columns(list(rows))
    present = {key_of(split_heading(heading)[0]) for heading in columns}
    for heading in blank:
        if key_of(split_heading(heading)[0]) not in present:
            columns[heading] = [None] * len(columns["file"])
    table = [list(columns), *zip(*columns.values(), strict=True)]
    try:
        (_write_workbook if path.suffix.lower() == ".xlsx" else _write_csv)(path, table)
    except OSError as fault:
        message = f"It cannot be written: {fault.strerror}. Is it open in another program?"
        raise RefusalError(error("unwritable", message, file=str(path))) from None


def log_cells(rows: Iterable[LogRow]) -> dict[str, list[str]]:
    """The text under each heading, as `facts_from_cells` reads it."""
    return {
        heading: [_number(cell) if isinstance(cell, float) else cell or "" for cell in cells]
        for heading, cells in _columns(list(rows)).items()
    }


def _columns(rows: Sequence[LogRow]) -> dict[str, list[Cell]]:
    stated = [{**dict(row.facts), "file": row.file, "run": row.run} for row in rows]
    columns = {key: [each[key] for each in stated] for key in _ALWAYS}
    for name in dict.fromkeys(name for row in rows for name in row.facts.conditions):
        columns |= _condition_column(name, [row.facts.conditions.get(name) for row in rows])
    for key in METADATA:
        if key not in _ALWAYS and any(each[key] is not None for each in stated):
            columns[_heading(key, QUANTITIES.get(key))] = [each[key] for each in stated]
    for key in dict.fromkeys(key for row in rows for key in row.facts.meta):
        columns[META + key] = [row.facts.meta.get(key) for row in rows]
    return columns


def _condition_column(name: str, conditions: list[Condition | None]) -> dict[str, list[Cell]]:
    if key_of(name) in METADATA:
        message = f'A condition cannot be called "{name}", which a run log has for metadata.'
        raise RefusalError(error("reserved-name", f"{message} Rename it."))
    units = next((each.units for each in conditions if each and each.units), None)
    try:
        return {
            _heading(name, units): [_in_units(each, units) if each else None for each in conditions]
        }
    except UnitError as fault:
        raise RefusalError(error("bad-units", str(fault), place=f"condition {name}")) from None


def _in_units(condition: Condition, units: str | None) -> Cell:
    if units is None or isinstance(condition.value, str):
        return condition.value
    return convert(condition.value, condition.units or "1", units)


def _heading(name: str, units: str | None) -> str:
    """With the unit as people write it, where that reads back the same."""
    if units is None:
        return name
    with suppress(UnitError):
        if udunits(shown := display(units) or "-", channel=name) == units:
            return f"{name} [{shown}]"
    return f"{name} [{units}]"


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _write_csv(path: Path, table: Sequence[Sequence[Cell]]) -> None:
    # Without the mark, Excel takes UTF-8 for the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(
            [_number(cell) if isinstance(cell, float) else guarded(cell or "") for cell in row]
            for row in table
        )


def _write_workbook(path: Path, table: Sequence[Sequence[Cell]]) -> None:
    import openpyxl  # Slow to import, and only this needs it.

    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "runs", "A2"
    for number, row in enumerate(table, 1):
        for at, value in enumerate(row, 1):
            if value is not None:
                # The type is set outright: text is never a formula, and no digit is rounded off.
                is_number = isinstance(value, float)
                text = _number(value) if isinstance(value, float) else _escaped(value)
                sheet.cell(number, at, text).data_type = "n" if is_number else "s"
    for at, column in enumerate(zip(*table, strict=True), 1):
        sheet.cell(1, at).font = openpyxl.styles.Font(bold=True)
        longest = max(len(str(cell or "")) for cell in column)
        sheet.column_dimensions[sheet.cell(1, at).column_letter].width = min(
            max(longest + 2, 12), 50
        )
    book.save(path)


def _escaped(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f]|_(?=x00)", lambda found: f"_x{ord(found[0]):04X}_", text)
