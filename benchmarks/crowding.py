"""The same work on a site of very many runs and on one of few. Each is called in its process."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from django.test import Client

from benchmarks.bench import Bench
from benchmarks.measuring import Cost, apart, repeated, require, timed
from benchmarks.table import Row, Target
from portal.startup import start

FEW, MANY = 1000, 100_000
REQUESTS = 21

Prepare = Callable[[Bench, int], None]
Measure = Callable[[Bench, int], Iterator[tuple[str, Cost]]]


def get(path: str) -> str:
    answer = _client().get(path)
    require(answer.status_code == 200, f"{path} is answered")
    return answer.content.decode()


def requested(path: str) -> Cost:
    return repeated(REQUESTS, get, path)


def compared(bench: Bench, prepare: Prepare, measure: Measure) -> Iterator[Row]:
    count = bench.size(MANY)
    many, few = (_costs(bench, size, prepare, measure) for size in (count, FEW))
    for work, cost in many.items():
        yield Row(f"{work}, at {count:,} runs", f"the same at {FEW:,}", cost, few[work], Target(2))


@cache
def _client() -> Client:
    return Client(headers={"Host": "localhost"})


def _costs(bench: Bench, count: int, prepare: Prepare, measure: Measure) -> dict[str, Cost]:
    own = replace(bench, folder=bench.folder / str(count))
    os.environ["TANKBOOK_HOME"] = str(own.home)
    apart(timed, _in_site, prepare, own, count)
    site = apart(timed, _in_site, measure, own, count)
    return {
        work: replace(cost, megabytes=cost.megabytes or site.megabytes)
        for work, cost in site.answer
    }


def _in_site(work: Prepare | Measure, bench: Bench, count: int) -> list[tuple[str, Cost]]:
    start()
    return list(work(bench, count) or ())
