"""``tankbook verify`` against ``sha512sum``, as commands, with the files in the page cache."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from archive.home import Home
from archive.ocfl.store import Store
from benchmarks.bench import Bench
from benchmarks.measuring import TANKBOOK, command, in_turns, require
from benchmarks.table import Row, Target, size

OBJECTS = 100


def fill(home: Home, total: int) -> dict[Path, str]:
    """Objects of two files each. Returns the digest that each file was stored with."""
    store, noise, digests = Store(home), os.urandom(total // OBJECTS // 2), {}
    for number in range(OBJECTS):
        with store.draft(object_id := f"urn:tankbook:synthetic/run{number}") as draft:
            for name in ("run.nc", "source/run.bin"):
                path = store.folder(object_id) / "v1" / "content" / name
                digests[path] = draft.write(name, f"{number} {name}".encode() + noise)
            store.commit(draft, "benchmark", "Synthetic")
    return digests


def run(bench: Bench) -> Iterator[Row]:
    digests = fill(Home(bench.home), total := bench.size(3e9))
    verify = partial(command, *TANKBOOK, "verify")
    ours, theirs = in_turns(bench.rounds(2), verify, partial(command, "sha512sum", *digests))
    require(theirs.answer.split()[::2] == list(digests.values()), "the checksums agree")
    with next(iter(digests)).open("r+b") as file:
        file.write(b"!")
    verify(status=1)
    work = f"`verify`, {size(total)} in {len(digests)} files"
    yield Row(work, "`sha512sum`", ours, theirs, Target(0.7))
