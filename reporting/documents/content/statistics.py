"""The statistics of many runs side by side, for a campaign that has no equations."""

from collections.abc import Iterator, Mapping
from typing import Any

from reporting import display
from reporting.documents.layout.grid import Grid
from reporting.documents.working import Working

_STATISTICS = {"mean": "The mean", "std": "The standard deviation"}


def side_by_side(summaries: Mapping[str, Working]) -> Iterator[Grid]:
    """A table for each statistic, with a row for each run and a column for each channel."""
    records = {run: working.compute() for run, working in summaries.items()}
    runs = {run: _by_heading(record.values) for run, record in records.items() if record}
    headings = list(dict.fromkeys(heading for channels in runs.values() for heading in channels))
    for key, title in _STATISTICS.items():
        rows = [
            [run, *(display.cell(channels.get(heading, {}).get(key)) for heading in headings)]
            for run, channels in runs.items()
        ]
        caption = f"{title} of each channel over the run's window."
        yield Grid.from_rows(caption, ["Run", *headings], rows)


def _by_heading(values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """A channel that has other units in another run gets a column of its own."""
    channels = values["channels"].values()
    return {display.labelled(each["channel"], each["units"]): each for each in channels}
