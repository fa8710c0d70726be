"""A large deposit, stored by all the workers that are free."""

from collections.abc import Iterator

from pydantic import TypeAdapter

from archive.ingest.options import Receipt
from archive.ingest.shares import Share
from portal import storage
from portal.jobs.kinds import Work
from portal.jobs.spreading import spreadable

_SHARE = TypeAdapter(Share)
_RECEIPTS = TypeAdapter(list[Receipt])


def among_workers(work: Work, shares: list[Share]) -> Iterator[Receipt]:
    tasks = [_SHARE.dump_json(share, exclude_defaults=True).decode() for share in shares]
    for receipts in _store.map(work, tasks):
        yield from _RECEIPTS.validate_json(receipts)


@spreadable("deposit-share")
def _store(share: str) -> str:
    return _RECEIPTS.dump_json(_SHARE.validate_json(share).store(storage.archive())).decode()
