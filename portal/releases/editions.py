"""A release as someone who may see it asks for it. No run is opened until one is shown."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from django.http import HttpRequest, QueryDict
from django.urls import reverse

from archive.releases.citations import Citation
from archive.releases.records import Release, find_release
from archive.stored import StoredCampaign, StoredRun
from formats.findings import RefusalError, error
from portal import access, index, storage
from portal.access import Permit
from portal.actors import actor_of
from portal.addresses import site_of
from portal.explore.orders import Order
from portal.explore.parameters import as_query, read_query
from portal.explore.questions import Evaluating, Question, is_light
from portal.explore.subjects import Extent
from reporting import catalogue
from reporting.cache import key


@dataclass(frozen=True)
class Edition:
    permit: Permit
    release: Release
    site: str

    @classmethod
    def open(cls, request: HttpRequest, campaign: str, number: int) -> Self:
        """A withdrawn release too: it can still be cited."""
        permit = access.permit(actor_of(request), campaign)
        return cls(permit, find_release(permit.campaign, number), site_of(request))

    @classmethod
    def standing(cls, request: HttpRequest, campaign: str, number: int) -> Self:
        edition = cls.open(request, campaign, number)
        edition.release.require_standing()
        return edition

    @cached_property
    def stored(self) -> StoredCampaign:
        """The campaign as it was released."""
        return self.permit.version(self.release.record.campaign_version)

    @cached_property
    def citation(self) -> Citation:
        return Citation(self.release, self.stored.description, self.site)

    @cached_property
    def withdrawn_runs(self) -> dict[str, str]:
        """Those withdrawn since it was made, with the reasons."""
        gone = index.runs(self.permit.id).exclude(withdrawn="").values_list("name", "withdrawn")
        return {name: reason for name, reason in gone if name in self.release.record.runs}

    @property
    def run_ids(self) -> list[str]:
        """Of the runs that are served."""
        return [name for name in self.release.record.runs if name not in self.withdrawn_runs]

    def run(self, name: str) -> StoredRun:
        return storage.archive().run(self.permit.id, name, self.release.record.runs[name])

    def url(self, route: str, *more: str) -> str:
        return self.site + reverse(route, args=[self.permit.id, self.release.number, *more])

    def question(self, name: str, query: QueryDict) -> Question:
        """An analysis of the campaign, on the release's versions of its runs."""
        analysis = catalogue.find(name)
        if "campaign" not in analysis.takes:
            raise RefusalError(error("wrong-target", f"{name} does not take a release."))
        parameters, reference = read_query(analysis.parameters, query), str(self.release.reference)
        recipe = Evaluating(analysis=name, references=(reference,), parameters=parameters.stated())
        extent = Extent.of(self.permit.campaign)
        order = Order(
            self.permit,
            f"{analysis.title} of {reference}",
            recipe,
            key(recipe.model_dump(), extent.stamp),
            runs=len(self.release.record.runs),
            samples=extent.samples,
            is_light=lambda: is_light(parameters),
            is_for_anyone=not parameters.stated(),
        )
        arguments = (self.permit.id, str(self.release.number), name)
        return Question(order, "api:release-analysis", arguments, as_query(parameters.stated()))
