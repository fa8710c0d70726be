"""A file that was renamed between deposits comes in as a new run, and would pass for a repeat."""

from collections.abc import Hashable, Sequence

from archive.archive import Archive
from archive.ingest.options import Receipt
from archive.ocfl.store import DamageError
from formats.findings import warning


def with_twins_marked(
    archive: Archive, campaign: str, receipts: Sequence[Receipt]
) -> list[Receipt]:
    """Each new run that has the bytes and the window of an earlier one gains a warning."""
    new = {receipt.id for receipt in receipts if receipt.status == "new"}
    earlier = [name for name in archive.run_ids(campaign) if name not in new] if new else []
    known = {_identity(archive, campaign, name): name for name in earlier}

    def marked(receipt: Receipt) -> Receipt:
        twin = known and receipt.id in new and known.get(_identity(archive, campaign, receipt.id))
        if not twin:
            return receipt
        message = (
            f"It has the same bytes and window as {twin}. If it is that run under a new name, "
            "withdraw one, so that it does not count as a repeat."
        )
        findings = (*receipt.findings, warning("same-bytes", message))
        return receipt.model_copy(update={"findings": findings})

    return list(map(marked, receipts))


def _identity(archive: Archive, campaign: str, name: str) -> Hashable:
    try:
        manifest = archive.run(campaign, name).manifest
    except DamageError:
        return name
    return frozenset(file.sha512 for file in manifest.sources), manifest.deposited.window
