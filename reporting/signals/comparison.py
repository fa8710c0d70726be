"""How well repeats agree: the mean of the runs, its interval, and any run that stands out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from formats.english import listed
from reporting import display
from reporting.outcome import Column, Figure, Outcome, Table
from reporting.plots.repeats import draw_repeats
from reporting.signals import wording
from reporting.signals.run_by_run import RunByRun
from tankstats import outliers
from tankstats.mean_uncertainty import student_factor


@dataclass(frozen=True)
class Compared:
    """One of the values of a single run."""

    key: str
    label: str
    units: str | None = None

    @property
    def heading(self) -> str:
        return self.label[0].upper() + self.label[1:]


@dataclass(frozen=True)
class Agreement:
    mean: float
    std: float
    half_width: float
    """t s/√M, for the mean of the M runs."""
    outliers: list[str] | None
    """The runs that Grubbs's test flags; None where there are too few to test."""

    @property
    def verdict(self) -> str:
        if self.outliers is None:
            return "there are too few to test for an outlier"
        if self.outliers:
            return f"{listed(self.outliers)} stands out, so look for the cause"
        return "none stands out"


def compare(runs: RunByRun, quantities: Sequence[Compared], confidence: float) -> Outcome:
    """The first of `quantities` is the one that is drawn and concluded on."""
    known = [each for each in quantities if None not in runs.column(each.key)]
    agreements = {each.key: _agreement(runs, each.key, confidence) for each in known}
    main, agreed = known[0], agreements[known[0].key]
    label = display.labelled(main.heading, main.units)
    return Outcome(
        values={
            "channel": runs.first["channel"],
            "units": runs.first["units"],
            "repeats": len(runs.values),
            "confidence": confidence,
            "over_repeats": agreements,
            "runs": runs.values,
        },
        conclusion=_conclusion(runs, main, agreed, confidence),
        tables=[_table(runs, known, agreements, confidence)],
        figures=[
            Figure(
                "repeats",
                f"The {main.label} of each run for {runs.first['channel']}, with their mean and "
                f"its {wording.level(confidence)} interval.",
                partial(
                    draw_repeats,
                    list(runs.values),
                    runs.column(main.key),
                    agreed.mean,
                    agreed.half_width,
                    label,
                ),
                aspect=0.42,
            )
        ],
        warnings=runs.warnings,
    )


def _agreement(runs: RunByRun, key: str, confidence: float) -> Agreement:
    names, numbers = list(runs.values), np.array(runs.column(key), dtype=np.float64)
    std = float(numbers.std(ddof=1))
    half_width = student_factor(len(names) - 1, confidence) * std / len(names) ** 0.5
    flagged = None
    if len(names) >= outliers.FEWEST_VALUES:
        flagged = [names[index] for index in outliers.grubbs(numbers).flagged]
    return Agreement(float(numbers.mean()), std, half_width, flagged)


def _table(
    runs: RunByRun,
    quantities: Sequence[Compared],
    agreements: Mapping[str, Agreement],
    confidence: float,
) -> Table:
    columns = [Column("Run"), *(Column(each.heading, each.units) for each in quantities)]
    rows = [[name, *(own[each.key] for each in quantities)] for name, own in runs.values.items()]
    rows += [
        ["Mean of the runs", *(each.mean for each in agreements.values())],
        ["Standard deviation", *(each.std for each in agreements.values())],
        [f"± at {wording.level(confidence)}", *(each.half_width for each in agreements.values())],
    ]
    return Table("repeats", f"The repeats of {runs.first['channel']}, run by run", columns, rows)


def _conclusion(runs: RunByRun, main: Compared, agreed: Agreement, confidence: float) -> str:
    return (
        f"For {runs.first['channel']}, the {main.label} over {len(runs.values)} runs is "
        f"{wording.stated(agreed.mean, agreed.half_width, main.units)} "
        f"({wording.level(confidence)}); {agreed.verdict}."
    )
