"""Time and peak memory of the analyses on ten million samples.

Each analysis runs in a fresh process, and draws its figures too. Time is given as a ratio to
sorting the same samples in that process, and to the same analysis of a tenth as many samples, for
which N log N would give 11.7. Memory is the peak of the whole process, the record included.

    python benchmarks/long_record.py [--samples N]
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from numpy.typing import NDArray

from formats.recording import Axis, Channel, Recording
from formats.timing import EvenSeconds
from reporting.engine import evaluate
from reporting.targets import RunTarget

ANALYSES = ("summary", "convergence", "spectrum", "waves")
RECORDS = ("irregular", "regular", "gappy")
RATE = 100.0
LIMIT_MB = 1000


def synthetic(record: str, count: int) -> NDArray[np.float64]:
    """Noise, with a wave every few samples; alone or on a regular wave that may have gaps."""
    values = np.random.default_rng(1).normal(10, 0.1, count)
    if record != "irregular":
        values += np.sin(2 * np.pi * 0.713 / RATE * np.arange(count))
    if record == "gappy":
        values[count // 3 :: count // 3 + 1] = np.nan
    return values


def seconds_for(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def analyse(name: str, values: NDArray[np.float64]) -> None:
    channel = Channel("elevation", values, name="elevation", units="m")
    recording = Recording("synthetic", (Axis(EvenSeconds(values.size, RATE), (channel,)),))
    evaluation = evaluate(name, RunTarget("long", "long", {}, recording))
    for figure in evaluation.record.figures:
        evaluation.picture(figure.name, "png")


def measure(name: str, record: str, count: int) -> tuple[float, float, float]:
    """The time over that of a sort, over that of a tenth of the record, and the peak in MB."""
    values = synthetic(record, count)
    analyse(name, values[:10_000])  # Imports and fonts are paid for once.
    sort = min(seconds_for(lambda: np.sort(values)) for _ in range(3))
    tenth = seconds_for(lambda: analyse(name, values[: count // 10]))
    whole = seconds_for(lambda: analyse(name, values))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return whole / sort, whole / tenth, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--samples", type=int, default=10_000_000)
    count = parser.parse_args().samples
    print(f"{'analysis':<13}{'record':<11}{'time/sort':>10}{'time/tenth':>12}{'peak MB':>9}")
    peaks = []
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for name in ANALYSES:
            for record in RECORDS:
                over_sort, growth, peak = pool.submit(measure, name, record, count).result()
                print(f"{name:<13}{record:<11}{over_sort:>10.0f}{growth:>12.1f}{peak:>9.0f}")
                peaks.append(peak)
    return int(max(peaks) > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
