"""The one way to time work and to measure its memory. It needs only the standard library.

Time is elapsed time. Memory is the peak resident size of a process, or of the largest of its
children.
"""

import pickle
import pkgutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).parents[1]
TANKBOOK = (sys.executable, "-m", "tankbook")


class BenchmarkError(Exception):
    """The work failed, or its answer is not the baseline's."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float | None = None
    answer: Any = None


@dataclass(frozen=True)
class Process:
    meter: subprocess.Popen[bytes]
    folder: Path

    @property
    def output(self) -> str:
        return (self.folder / "output").read_text(errors="replace")

    def cost(self) -> Cost:
        """Once it has ended. The answer is what it printed."""
        self.meter.wait()
        seconds, peak = map(float, (self.folder / "cost").read_text().split())
        return Cost(seconds, peak / 1e6, self.output)

    def stop(self) -> Cost:
        self.meter.terminate()
        return self.cost()


def require(is_so: object, what: str) -> None:
    if not is_so:
        raise BenchmarkError(f"It is not so that {what}.")


def timed(work: Callable[..., Any], *arguments: Any) -> Cost:
    """A call in this process."""
    began = time.perf_counter()
    answer = work(*arguments)
    return Cost(time.perf_counter() - began, answer=answer)


def typical(costs: Iterable[Cost]) -> Cost:
    """The median time, the greatest memory and the last answer."""
    costs = list(costs)
    peak = max((cost.megabytes for cost in costs if cost.megabytes), default=None)
    return Cost(median(cost.seconds for cost in costs), peak, costs[-1].answer)


def repeated(rounds: int, work: Callable[..., Any], *arguments: Any) -> Cost:
    return typical(timed(work, *arguments) for _ in range(rounds))


def in_turns(rounds: int, *ways: Callable[[], Cost]) -> list[Cost]:
    """The typical cost of each way. Taking turns spreads any disturbance over all of them."""
    measured = [[way() for way in ways] for _ in range(rounds)]
    return list(map(typical, zip(*measured, strict=True)))


@contextmanager
def started(*words: object) -> Iterator[Process]:
    with tempfile.TemporaryDirectory() as name, Path(name, "output").open("wb") as output:
        meter = [sys.executable, "-IS", str(ROOT / "benchmarks" / "meter.py"), f"{name}/cost"]
        line = [*meter, *map(str, words)]
        with subprocess.Popen(line, stdout=output, stderr=output, cwd=ROOT) as process:
            try:
                yield Process(process, Path(name))
            finally:
                process.terminate()


def command(*words: object, status: int = 0) -> Cost:
    """A whole process, start-up included."""
    with started(*words) as process:
        if process.meter.wait() != status:
            line = " ".join(map(str, words[:5]))
            raise BenchmarkError(f"{line} gave {process.meter.returncode}:\n{process.output}")
        return process.cost()


def apart(work: Callable[..., Cost] | str, *arguments: Any, python: object = None) -> Cost:
    """The cost that `work` returns from a fresh process, with the memory of that process.

    Work that only another `python` can import is named as ``module:function``.
    """
    name = work if isinstance(work, str) else f"{work.__module__}:{work.__name__}"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "call")).write_bytes(pickle.dumps((name, arguments)))
        code = f"import {__name__} as module; module.answer_call({str(path)!r})"
        whole = command(python or sys.executable, "-c", code)
        return replace(pickle.loads(path.read_bytes()), megabytes=whole.megabytes)


def answer_call(path: str) -> None:
    """The other end of `apart`."""
    name, arguments = pickle.loads(Path(path).read_bytes())
    Path(path).write_bytes(pickle.dumps(pkgutil.resolve_name(name)(*arguments)))
