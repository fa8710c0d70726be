"""The jobs that put a deposit in the archive, with the rights that its user has at that moment."""

from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from archive.campaigns import save_campaign
from archive.ingest.deposit import Deposit, RunRequest, from_files, from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import IngestReport, Options
from archive.unpacking import relative_name
from formats.campaign import Campaign
from formats.findings import RefusalError, error, warning
from formats.hints import Hints
from formats.run_log import facts_from_cells
from formats.validation import validate
from portal import access, audit, storage
from portal.access import Permit
from portal.actors import Actor
from portal.deposit import deliveries, layout
from portal.deposit.creating import destination, writing_to
from portal.deposit.examination import examination_of
from portal.deposit.examining import read_deposit
from portal.deposit.models import Delivery
from portal.deposit.shares import among_workers
from portal.deposit.sheet import Sheet
from portal.jobs.kinds import Work, job_kind
from portal.models import Role

_TITLE = "Storing the deposit"


class Order(BaseModel):
    """What ``tankbook ingest`` takes besides the files."""

    model_config = ConfigDict(extra="forbid")

    files: list[str] | None = Field(None, description="Loose data files; by default, a folder.")
    run: str | None = Field(None, description="Makes all the loose files one run of this id.")
    set: dict[str, str] = Field({}, description="Columns of the run log, for every run.")
    reading: dict[str, Any] = Field({}, description="The keys under reading in campaign.yaml.")
    replace: bool = False
    reason: str | None = None

    def options(self, actor: Actor) -> Options:
        hints = validate(Hints, self.reading)
        facts = facts_from_cells(self.set, hints)
        return Options(actor.authorship(self.reason), self.replace, hints, facts)


def store_as_sent(actor: Actor, delivery: Delivery, order: Order) -> None:
    """Asking again for what is under way, or finished, changes nothing."""
    destination(actor, delivery.campaign)
    order.options(actor)
    for name in order.files or ():
        relative_name(name)
    if order.run and not order.files:
        raise RefusalError(error("bad-value", "Name the run's files too.", place="run"))
    arguments = order.model_dump(mode="json")
    is_asked = delivery.job and delivery.job.arguments.get("order") == arguments
    if not (is_asked and (delivery.is_busy or delivery.closed)):
        deliveries.start(actor, delivery, _store_as_sent, _TITLE, order=arguments)


def store_sheet(actor: Actor, sheet: Sheet) -> None:
    """The campaign is the one that the page showed, and is fixed from the first stored run on."""
    _require_storable(sheet)
    deliveries.start(actor, sheet.delivery, _store_sheet, _TITLE, campaign=sheet.target.id)


def _require_storable(sheet: Sheet) -> None:
    if not sheet.can_store:
        raise RefusalError(error("not-ready", "Nothing was stored. Settle what is marked first."))


@job_kind("deposit")
def _store_as_sent(work: Work) -> dict[str, Any]:
    delivery = deliveries.find(work.actor, work.arguments["delivery"])
    if delivery.closed:
        return {}
    order = Order(**work.arguments["order"])
    options = order.options(work.actor)
    try:
        root = layout.as_sent(delivery)
        if order.files:
            paths = [root / relative_name(name) for name in order.files]
            deposit = from_files(paths, delivery.campaign, order.run)
        else:
            deposit = from_folder(root, delivery.campaign, options.hints)
        report = _ingest(work, deposit, options)
    except RefusalError as refusal:
        raise RefusalError(*layout.without_server_paths(delivery, refusal.findings)) from None
    delivery.report = report.model_dump(mode="json")
    delivery.save(update_fields=["report", "changed"])
    if not report.refused:
        deliveries.close(delivery)
    return {}


@job_kind("deposit-table")
def _store_sheet(work: Work) -> dict[str, Any]:
    delivery = deliveries.find(work.actor, work.arguments["delivery"])
    if delivery.closed or (examination := examination_of(delivery)) is None:
        return {}
    delivery.typed["id"] = work.arguments["campaign"]
    sheet = Sheet(work.actor, delivery, examination)
    _require_storable(sheet)
    root = layout.laid_out(delivery)
    by = work.actor.authorship(sheet.typed.get("reason") if sheet.typed.get("replace") else None)
    options = Options(by, bool(sheet.typed.get("replace")), sheet.hints)
    report = _ingest(work, _deposit_of(sheet, root), options)
    if report.campaign.status != "refused":
        _complete_description(work.actor, sheet, root)
    _keep_receipts(sheet, report)
    return {}


def _deposit_of(sheet: Sheet, root: Path) -> Deposit:
    deposit = read_deposit(root, sheet.target.id, sheet.hints)
    description = deposit.description
    if description is None and sheet.target.permit is None:
        description = sheet.new_description()
    runs = tuple(
        RunRequest(
            row.id,
            tuple(root / name for name in row.run.files),
            row.facts,
            logged=row.run.logged if sheet.examination.has_log else None,
            is_reviewed=True,
        )
        for row in sheet.ready
    )
    return replace(deposit, runs=runs, description=description, has_log=True)


def _ingest(work: Work, deposit: Deposit, options: Options) -> IngestReport:
    with writing_to(work.actor, deposit.campaign) as permit:
        allowed = _within_role(deposit, permit) if permit else deposit
        spread = partial(among_workers, work)
        report = ingest(storage.archive(), allowed, options, work.progress, spread)
    if report.campaign.status != "refused":
        counts = Counter(run.status for run in report.runs)
        runs = ", ".join(f"{count} {status}" for status, count in counts.items()) or "none"
        detail = f"description {report.campaign.status}; runs: {runs}"
        audit.record(work.actor, "deposited", deposit.campaign, detail)
    return report


def _within_role(deposit: Deposit, permit: Permit) -> Deposit:
    """An editor's description neither opens a campaign nor closes it."""
    current = permit.campaign.description
    if permit.can_manage or deposit.description is None:
        return deposit
    kept = {key: getattr(current, key) for key in ("visibility", "embargo_until")}
    description = deposit.description.model_copy(update=kept)
    if description == deposit.description:
        return deposit
    message = f"The campaign stays {current.visibility}: only an owner can change that."
    finding = deposit.locate(warning("visibility-kept", message, place="visibility"))
    return replace(deposit, description=description, findings=(*deposit.findings, finding))


def _complete_description(actor: Actor, sheet: Sheet, root: Path) -> None:
    """With the attachments and factors that were ticked."""
    stored = access.permit(actor, sheet.target.id, Role.EDITOR).campaign
    stated = stored.description.stated()
    added = [name for name in sheet.attached if name not in stored.attachments]
    factors = [name for name, is_ticked in sheet.factors.items() if is_ticked]
    if sheet.attached or factors:
        stated["attachments"] = [*stated.get("attachments", []), *added]
        stated["factors"] = stated.get("factors") or factors
        files = {name: root / name for name in sheet.attached}
        description = validate(Campaign, stated)
        save_campaign(
            storage.archive(), description, actor.authorship(), previous=stored, files=files
        )


def _keep_receipts(sheet: Sheet, report: IngestReport) -> None:
    """Those of earlier rounds stay. The deposit ends when no row is left to see to."""
    delivery = sheet.delivery
    done = {receipt.id for receipt in report.runs if receipt.status != "refused"}
    stored = {f"stored:{row.run.key}": row.run.version for row in sheet.ready if row.id in done}
    is_finished = not (report.refused or sheet.waiting)
    deliveries.remember(delivery, stored)
    newest = report.model_dump(mode="json")
    earlier = [run for run in delivery.report.get("runs", []) if run["status"] != "refused"]
    receipts = {run["id"]: run for run in (*earlier, *newest["runs"])}
    delivery.report = newest | {"runs": list(receipts.values())}
    if report.campaign.status != "refused":
        delivery.campaign = sheet.target.id
    delivery.save(update_fields=["report", "campaign", "changed"])
    if is_finished:
        deliveries.close(delivery)
