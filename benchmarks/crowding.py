"""The same work on a site of very many runs and on one of few. Each is called in its process."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from django.test import Client

from benchmarks.bench import Bench
from benchmarks.measuring import Cost, apart, repeated, require, timed, typical
from benchmarks.table import Row, Target
from portal.startup import start

FEW, MANY = 1000, 100_000
TURNS, REQUESTS = 7, 11

Prepare = Callable[[Bench, int], None]
Measure = Callable[[Bench, int], Iterator[tuple[str, Cost]]]


def get(path: str) -> str:
    answer = _client().get(path)
    require(answer.status_code == 200, f"{path} is answered")
    return answer.content.decode()


def requested(path: str) -> Cost:
    return repeated(REQUESTS, get, path)


def compared(bench: Bench, prepare: Prepare, measure: Measure) -> Iterator[Row]:
    """The two sites take turns, so that a slow spell of the machine falls on both."""
    counts = bench.size(MANY), FEW
    for count in counts:
        _costs(bench, count, prepare)
    turns = [[_costs(bench, n, measure) for n in counts] for _ in range(bench.rounds(TURNS))]
    for work in turns[0][0]:
        many, few = (typical(turn[work] for turn in site) for site in zip(*turns, strict=True))
        yield Row(f"{work}, at {counts[0]:,} runs", f"the same at {FEW:,}", many, few, Target(2))


@cache
def _client() -> Client:
    return Client(headers={"Host": "localhost"})


def _costs(bench: Bench, count: int, step: Prepare | Measure) -> dict[str, Cost]:
    own = replace(bench, folder=bench.folder / str(count))
    os.environ["TANKBOOK_HOME"] = str(own.home)
    site = apart(timed, _in_site, step, own, count)
    return {
        work: replace(cost, megabytes=cost.megabytes or site.megabytes)
        for work, cost in site.answer
    }


def _in_site(work: Prepare | Measure, bench: Bench, count: int) -> list[tuple[str, Cost]]:
    start()
    return list(work(bench, count) or ())
