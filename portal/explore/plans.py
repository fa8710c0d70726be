"""Planned against done."""

from pydantic import BaseModel

from archive.progress import Progress
from archive.references import NotFoundError
from archive.stored import StoredCampaign
from formats.facts import RunFacts
from formats.findings import error
from portal import index, storage
from portal.access import Permit
from portal.explore.orders import Order, Recipe
from portal.explore.subjects import Extent
from reporting.cache import key
from reporting.planning.progress import compare
from reporting.record import TableRecord, plain

PART = "json"


class PlanProgress(BaseModel):
    planned: int
    done: int
    """Of the planned runs."""
    summary: str
    table: TableRecord
    left_out: dict[str, str]
    """Why each other run does not count."""


class Comparing(Recipe):
    campaign: str
    version: int

    def make(self, part: str, progress: Progress) -> bytes:
        plan = storage.archive().campaign(self.campaign, self.version).description.plan
        if plan is None:
            raise NotFoundError(error("no-plan", "This campaign states no plan."))
        runs = index.runs(self.campaign).filter(withdrawn="", damage="")
        stated = runs.values_list("name", "stated")
        found = compare(plan, {name: RunFacts.model_validate(facts) for name, facts in stated})
        compared = PlanProgress(
            planned=found.planned,
            done=found.done,
            summary=found.summary,
            table=TableRecord(**plain(found.table())),
            left_out=dict(found.left_out),
        )
        return compared.model_dump_json().encode()


def order_progress(permit: Permit, campaign: StoredCampaign) -> Order:
    """It reads the index alone, so that a hundred runs are as little work as one that is opened."""
    recipe, extent = Comparing(campaign=campaign.id, version=campaign.version), Extent.of(campaign)
    title = f"Planned against done in {campaign.id}"
    return Order(permit, title, recipe, key("plan", extent.stamp), extent.runs // 100, samples=0)
