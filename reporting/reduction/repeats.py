"""A result at one condition, from its repeats."""

import math
from collections.abc import Sequence

import numpy as np

from reporting.reduction.one_run import RunResult
from tankstats.uncertainty.estimate import Estimate, Source, one_part
from tankstats.uncertainty.repeats import errors_of_mean, mean_of

Pooled = tuple[float, int]
"""A standard deviation in SI, and its degrees of freedom."""


def combine(runs: Sequence[RunResult], pooled: Pooled | None) -> tuple[Estimate, str]:
    """The mean in SI, and where its random part came from.

    The scatter of repeats takes the place of every precision source, since it holds them all.
    """
    count, mean = len(runs), mean_of([run.estimate for run in runs])
    values = [float(run.estimate.value) for run in runs]
    fixed = mean.only(lambda source: source.kind == "bias")
    if count == 1 and pooled:
        deviation, dof = pooled
        name = "scatter of the other conditions' repeats, pooled"
        source = Source("repeats", name, "precision", "A", dof)
        return fixed.plus([(source, one_part(deviation))]), f"One run: the {name}."
    if count == 1:
        return mean, _from_one_run(runs[0])
    if np.ptp(values) == 0:
        stated = [(s, e / math.sqrt(count)) for s, e in mean.errors.items() if s.kind != "bias"]
        return fixed.plus(stated), f"The {count} repeats give the same value, with no scatter."
    basis = f"{count} repeats"
    source = Source("repeats", "scatter between repeats", "precision", "A", count - 1, basis=basis)
    error = one_part(np.linalg.norm(errors_of_mean(values)))
    return fixed.plus([(source, error)]), f"The scatter of {basis}."


def _from_one_run(run: RunResult) -> str:
    sources = [source for source in run.estimate.errors if source.kind == "precision"]
    found = [source.name + (f" ({source.basis})" if source.basis else "") for source in sources]
    text = f"One run: {'; '.join(dict.fromkeys(found)) or 'no random part'}."
    if run.without_noise:
        text += f" One record gives none for {' or '.join(run.without_noise)}: repeat the run."
    return text
