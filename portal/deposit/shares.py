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
    """A run that a worker stored before it died is found there by the next, but is still new."""
    if not shares:
        return
    known = set(storage.archive().run_ids(shares[0].campaign))
    tasks = [_SHARE.dump_json(share, exclude_defaults=True).decode() for share in shares]
    for receipts in _store.map(work, tasks):
        for receipt in _RECEIPTS.validate_json(receipts):
            is_new = receipt.status == "unchanged" and receipt.id not in known
            yield receipt.model_copy(update={"status": "new"}) if is_new else receipt


@spreadable("deposit-share")
def _store(share: str) -> str:
    return _RECEIPTS.dump_json(_SHARE.validate_json(share).store(storage.archive())).decode()
