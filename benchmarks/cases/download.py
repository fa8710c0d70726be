"""A run's NetCDF file from a real ``tankbook serve``, against ``python -m http.server``."""

import hashlib
import shutil
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from urllib.request import urlopen

import numpy as np

from archive.home import Home
from benchmarks import servers, synthetic
from benchmarks.bench import Bench
from benchmarks.measuring import Cost, in_turns, require, timed
from benchmarks.table import Row, Target, size

BYTES_A_SAMPLE = 16
"""Its time is stored too."""
ADDRESS = f"/api/v1/campaigns/{synthetic.CAMPAIGN}/runs/{{}}/data.nc"


def drain(url: str) -> None:
    block = bytearray(1 << 20)
    with urlopen(url) as answer:
        while answer.readinto(block):
            pass


def without_cache(bench: Bench, url: str) -> Cost:
    shutil.rmtree(Home(bench.home).cache)
    return timed(drain, url)


def run(bench: Bench) -> Iterator[Row]:
    force = np.random.default_rng(0).random(bench.size(1e9) // BYTES_A_SAMPLE)
    deposit = synthetic.records(bench.folder / "deposit", large=force, small=force[:100_000])
    stored = synthetic.store(bench.home, deposit).run(synthetic.CAMPAIGN, "large").files["run.nc"]
    with servers.portal() as site:
        site.get(ADDRESS.format("small"))
        small = site.process.stop()
    with servers.portal() as site, servers.file_server(stored.path.parent) as plain:
        urls = (site.url + ADDRESS.format("large"), f"{plain.url}/{stored.path.name}")
        for url in urls:
            with urlopen(url) as answer:
                digest = hashlib.file_digest(answer, "sha512").hexdigest()
            require(digest == stored.sha512, f"{url} gives the archived bytes")
        ours, theirs = in_turns(bench.rounds(5), *(partial(timed, drain, url) for url in urls))
        afresh = in_turns(bench.rounds(3), partial(without_cache, bench, urls[0]))[0]
        peak = site.process.stop().megabytes
    work, target = f"Download a {size(stored.size)} run", Target(1.25, growth=20)
    yield Row(work, "`python -m http.server`", replace(ours, megabytes=peak), theirs, target, small)
    yield Row("Its first download after the cache was deleted", "the same", afresh, theirs)
