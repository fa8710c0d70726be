"""The run log: a table with a row for each run, as a lab keeps it in a spreadsheet."""

from formats.run_log.reader import read_run_log
from formats.run_log.rows import LogRow, RunLog
from formats.run_log.writer import write_run_log

__all__ = ["LogRow", "RunLog", "read_run_log", "write_run_log"]
