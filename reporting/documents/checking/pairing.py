"""Finding a recorded table's cells in the tables of another version of Tankbook."""

from collections.abc import Sequence

from reporting.outcome import Cell
from reporting.record import TableRecord

Cells = dict[str, list[list[Cell]]]
"""The rows of each table, by its name."""


def paired_cells(
    recorded: Sequence[TableRecord], again: Sequence[TableRecord]
) -> tuple[Cells, Cells]:
    """The recorded cells, and today's in the same places, wherever tables and columns moved."""
    today = {table.name: table for table in again}
    return (
        {table.name: [list(row) for row in table.rows] for table in recorded},
        {t.name: _in_columns_of(t, today[t.name]) for t in recorded if t.name in today},
    )


def _in_columns_of(recorded: TableRecord, table: TableRecord) -> list[list[Cell]]:
    """Columns are paired by label. One that was renamed is taken to follow the same neighbour."""
    labels = [column.label for column in table.columns]
    places: list[int] = []
    for column in recorded.columns:
        alike = (at for at, label in enumerate(labels) if label == column.label)
        following = places[-1] + 1 if places else 0
        places.append(next((at for at in alike if at not in places), following))
    return [[row[at] if at < len(row) else None for at in places] for row in table.rows]
