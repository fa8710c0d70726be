"""A table of class limits and counts, as old records are kept."""

import re

import numpy as np

from formats.findings import RefusalError, error
from formats.recording import Channel
from reporting.targets import Repeats, RunTarget
from tankstats.distributions.observations import Observations, of_histogram

_HEADINGS = (
    re.compile(r"lower|low|from|min|left"),
    re.compile(r"upper|high|to|max|right"),
    re.compile(r"counts?|frequency|observations|occurrences|number|n"),
)


def is_histogram(run: RunTarget) -> bool:
    """Whether it has no time, and headings that name a histogram's three columns."""
    return run.recording.axes[0].seconds is None and _named_columns(run) is not None


def read_histogram(repeats: Repeats) -> tuple[Observations, str | None]:
    """The histogram and the unit of its limits. Several with the same classes are added up."""
    columns = [_columns(run) for run in repeats.runs]
    units = [lower.units or upper.units for lower, upper, _ in columns]
    _require_one_unit(repeats, units)
    tables = [np.array([each.values[:] for each in three], dtype=float) for three in columns]
    for run, table in zip(repeats.runs[1:], tables[1:], strict=True):
        if not np.array_equal(table[:2], tables[0][:2], equal_nan=True):
            message = f"Its classes are not those of {repeats.runs[0].label}. Give the same ones."
            raise RefusalError(error("mixed-classes", message, file=run.label))
    return of_histogram(tables[0][0], tables[0][1], sum(table[2] for table in tables)), units[0]


def _columns(run: RunTarget) -> tuple[Channel, ...]:
    columns = _named_columns(run) or run.recording.channels
    if len(columns) != len(_HEADINGS) or len(run.recording.axes) > 1:
        message = (
            "A histogram has a row for each class, and the columns lower, upper and count. "
            f"This has {', '.join(channel.name for channel in columns)}."
        )
        raise RefusalError(error("no-histogram", message, file=run.label))
    lower, upper, _ = columns
    if lower.units and upper.units and lower.units != upper.units:
        message = f"The limits are in {lower.units} and {upper.units}. Give both in one unit."
        raise RefusalError(error("mixed-units", message, file=run.label))
    return columns


def _named_columns(run: RunTarget) -> tuple[Channel, ...] | None:
    matches = [
        [
            channel
            for channel in run.recording.channels
            if any(map(heading.fullmatch, channel.name.lower().split("_")))
        ]
        for heading in _HEADINGS
    ]
    if any(len(found) != 1 for found in matches):
        return None
    columns = tuple(found[0] for found in matches)
    return columns if len({channel.name for channel in columns}) == len(columns) else None


def _require_one_unit(repeats: Repeats, units: list[str | None]) -> None:
    for run, unit in zip(repeats.runs, units, strict=True):
        if unit != units[0]:
            message = (
                f"The unit here is {unit or 'not stated'}, and in {repeats.runs[0].label} it is "
                f"{units[0] or 'not stated'}. Only histograms in one unit can be added."
            )
            raise RefusalError(error("mixed-units", message, file=run.label))
