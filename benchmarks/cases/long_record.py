"""The analyses of ten million samples, with their figures, against a tenth as many.

N log N would give a ratio of 11.7. The memory includes the record.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray

from benchmarks.bench import Bench
from benchmarks.measuring import Cost, apart, timed
from benchmarks.table import Row, Target
from formats.recording import Axis, Channel, Recording
from formats.timing import EvenSeconds
from reporting.engine import evaluate
from reporting.targets import RunTarget

ANALYSES = ("summary", "convergence", "spectrum", "waves")
RECORDS = ("irregular", "regular", "gappy")
RATE = 100.0
TARGET = Target(megabytes=1000)


def synthetic(record: str, count: int) -> NDArray[np.float64]:
    """Noise, with a wave every few samples; alone or on a regular wave that may have gaps."""
    values = np.random.default_rng(1).normal(10, 0.1, count)
    if record != "irregular":
        values += np.sin(2 * np.pi * 0.713 / RATE * np.arange(count))
    if record == "gappy":
        values[count // 3 :: count // 3 + 1] = np.nan
    return values


def analyse(name: str, values: NDArray[np.float64]) -> None:
    channel = Channel("elevation", values, name="elevation", units="m")
    recording = Recording("synthetic", (Axis(EvenSeconds(values.size, RATE), (channel,)),))
    evaluation = evaluate(name, RunTarget("long", "long", {}, recording))
    for figure in evaluation.record.figures:
        evaluation.picture(figure.name, "png")


def measure(name: str, record: str, count: int) -> Cost:
    """Its answer is the cost of a tenth."""
    values = synthetic(record, count)
    analyse(name, values[:10_000])  # Imports and fonts are paid for once.
    tenth = timed(analyse, name, values[: count // 10])
    return Cost(timed(analyse, name, values).seconds, answer=tenth)


def run(bench: Bench) -> Iterator[Row]:
    count = bench.size(10e6)
    for name, record in product(ANALYSES, RECORDS[: bench.rounds(len(RECORDS))]):
        ours = apart(measure, name, record, count)
        work = f"`{name}` of {count:,} samples, {record}"
        yield Row(work, "a tenth of them", ours, ours.answer, TARGET)
