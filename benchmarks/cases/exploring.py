"""A repeated analysis, and zooms into a long run, from a real ``tankbook serve``."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks import servers, synthetic
from benchmarks.bench import Bench
from benchmarks.measuring import TANKBOOK, Cost, command, require, timed, typical
from benchmarks.table import Row, Target

RUN = f"/api/v1/campaigns/{synthetic.CAMPAIGN}/runs/long"
REQUESTS = 100


def beside_health(site: servers.Server, paths: Sequence[str]) -> list[Cost]:
    """The typical cost of the paths, with all their answers, and that of /healthz between them."""
    pairs = [(timed(site.get, path), timed(site.get, "/healthz")) for path in paths]
    ours, health = map(typical, zip(*pairs, strict=True))
    return [replace(ours, answer=[json.loads(cost.answer) for cost, _ in pairs]), health]


def spans(samples: int) -> list[tuple[int, int]]:
    """At random places, and of every length from two samples to all."""
    chance, lengths = np.random.default_rng(1), np.geomspace(2, samples, REQUESTS).astype(int)
    return [(first := int(chance.integers(samples - n + 1)), first + n) for n in lengths]


def run(bench: Bench) -> Iterator[Row]:
    force = np.random.default_rng(1).standard_t(4, bench.size(10e6))
    synthetic.store(bench.home, synthetic.records(bench.folder / "deposit", long=force))
    views, rate = spans(force.size), synthetic.RATE
    zooms = [f"{RUN}/trace?window={(a - 0.5) / rate},{(b - 0.5) / rate}" for a, b in views]
    with servers.portal() as site:
        for first in (analysis := f"{RUN}/analyses/summary", f"{RUN}/trace"):
            site.get(first)
        repeats, zoomed = beside_health(site, [analysis] * REQUESTS), beside_health(site, zooms)
        peak = site.process.stop().megabytes
    printed = command(*TANKBOOK, "analyze", "summary", f"{synthetic.CAMPAIGN}/long", "--json")
    fresh, _ = json.JSONDecoder().raw_decode(printed.answer, printed.answer.index("{"))
    is_same = all(each["values"] == fresh["values"] for each in repeats[0].answer)
    require(is_same, "a repeated analysis is what the command gives")
    for view, (a, b) in zip(zoomed[0].answer, views, strict=True):
        extremes = min(view["values"]), max(view["values"])
        require(extremes == (force[a:b].min(), force[a:b].max()), "a zoom keeps its extremes")
    works = {"A repeated analysis": repeats, f"A zoom into {force.size:,} samples": zoomed}
    for work, (ours, health) in works.items():
        yield Row(work, "`/healthz`", replace(ours, megabytes=peak), health, Target(10))
