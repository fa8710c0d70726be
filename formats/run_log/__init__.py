"""The run log: a table with a row for each run, as a lab keeps it in a spreadsheet."""

from formats.run_log.reader import facts_from_cells, listed_files, read_run_log
from formats.run_log.rows import LogRow, RunLog
from formats.run_log.writer import log_cells, write_run_log

__all__ = [
    "LogRow",
    "RunLog",
    "facts_from_cells",
    "listed_files",
    "log_cells",
    "read_run_log",
    "write_run_log",
]
