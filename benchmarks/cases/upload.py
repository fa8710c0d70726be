"""An upload in pieces to a real ``tankbook serve``, against hashing and copying the file."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from archive.ocfl import disk
from benchmarks import servers
from benchmarks.bench import Bench
from benchmarks.measuring import Cost, apart, require, timed
from benchmarks.table import Row, Target, size
from portal.startup import start
from tankbook.remote import Portal
from tankbook.sending import upload

SMALL_MB = 64
TARGET = Target(growth=50)


def new_token() -> str:
    start()
    from portal.accounts import tokens  # These need Django set up.
    from portal.actors import Actor
    from portal.models import User

    actor = Actor(User.objects.create(username="benchmark"))
    return tokens.create(actor, "upload", read_only=False)


def send(url: str, token: str, source: Path) -> str:
    portal = Portal(url, token)
    address = f"deposits/{portal.call('POST', 'deposits', {'campaign': 'benchmark'})['id']}"
    upload(portal, address, {source.name: source})
    return address


def measure(bench: Bench, token: str, megabytes: int) -> tuple[Cost, Cost, Cost]:
    """The cost to the site, to the sender, and of a copy."""
    source = bench.folder / "source.bin"
    with source.open("wb") as file:
        file.writelines(os.urandom(10**6) for _ in range(megabytes))
    copy = timed(disk.copy_hashing, source, bench.folder / "copy.bin")
    with servers.portal() as site:
        sent = apart(timed, send, site.url, token, source)
        served = replace(sent, megabytes=site.process.stop().megabytes)
    (arrived,) = bench.home.glob(f"{sent.answer}/uploads/*")
    require(disk.sha512(arrived) == copy.answer, "the file arrives as it was sent")
    return served, sent, copy


def run(bench: Bench) -> Iterator[Row]:
    token, megabytes = apart(timed, new_token).answer, bench.size(2000)
    *smalls, _ = measure(bench, token, SMALL_MB)
    *larges, copy = measure(bench, token, megabytes)
    for side, large, small in zip(("site", "sender"), larges, smalls, strict=True):
        work = f"Upload {size(megabytes * 1e6)}: the {side}"
        yield Row(work, "hashing and copying the file", large, copy, TARGET, small)
