"""What a landing page tells machines: a schema.org Dataset, and Signposting's typed links."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from django.urls import reverse
from django.utils.encoding import iri_to_uri
from django.utils.safestring import SafeString, mark_safe

from archive.releases.citations import doi_url, orcid_url, person
from archive.releases.licences import Licence
from archive.releases.records import Release
from formats.campaign import Campaign, Creator
from portal.releases.editions import Edition

Json = dict[str, Any]

DATACITE_JSON = "application/vnd.datacite.datacite+json"

_MOST_AUTHORS = 20
"""Proxies limit the size of a header."""
_WITHIN_A_SCRIPT = {ord(character): f"\\u{ord(character):04x}" for character in "<>&"}


class Link(NamedTuple):
    relation: str
    url: str
    type: str = ""

    def __str__(self) -> str:
        kind = f'; type="{self.type}"' if self.type else ""
        return f'<{iri_to_uri(self.url)}>; rel="{self.relation}"{kind}'


@dataclass(frozen=True)
class Landing:
    about: Campaign
    page: str
    doi: str | None
    bag: str
    descriptions: tuple[Link, ...]
    own: Json
    """Properties that only this kind of page has."""

    @classmethod
    def of_release(cls, edition: Edition) -> Self:
        release, citation = edition.release, edition.citation
        descriptions = (
            Link("describedby", edition.url("api:datacite"), DATACITE_JSON),
            Link("describedby", edition.url("api:citation", "bib"), "application/x-bibtex"),
        )
        own = {
            "version": release.number,
            "datePublished": f"{release.record.released_at:%Y-%m-%d}",
            "publisher": {"@type": "Organization", "name": citation.publisher},
            "isPartOf": citation.campaign_page,
        }
        page, bag = edition.url("releases:release"), edition.url("api:release-bag")
        return cls(citation.description, page, release.doi, bag, descriptions, own)

    @classmethod
    def of_campaign(cls, about: Campaign, site: str, releases: list[Release]) -> Self:
        """With the releases that stand."""

        def url(route: str, *more: int) -> str:
            return site + reverse(route, args=[about.id, *more])

        doi = releases[-1].campaign_doi if releases else None
        descriptions = (Link("describedby", url("api:campaign"), "application/json"),)
        own = {"hasPart": [url("releases:release", each.number) for each in releases]}
        return cls(about, url("explore:campaign"), doi, url("api:bag"), descriptions, own)

    @property
    def links(self) -> list[Link]:
        authors = filter(None, map(orcid_url, self.about.creators[:_MOST_AUTHORS]))
        links = (
            Link("cite-as", self._identifier),
            Link("type", "https://schema.org/Dataset"),
            Link("type", "https://schema.org/AboutPage"),
            *(Link("author", url) for url in authors),
            Link("license", Licence.of(self.about.license or "").url or ""),
            *self.descriptions,
            Link("item", self.bag, "application/zip"),
        )
        return [link for link in links if link.url]

    @property
    def header(self) -> str:
        return ", ".join(map(str, self.links))

    @property
    def json_ld(self) -> SafeString:
        return mark_safe(json.dumps(self._dataset()).translate(_WITHIN_A_SCRIPT))

    @property
    def _identifier(self) -> str:
        return doi_url(self.doi) if self.doi else self.page

    def _dataset(self) -> Json:
        about, licence = self.about, Licence.of(self.about.license or "")
        results = [result.long_name or name for name, result in about.results.items()]
        download = {"encodingFormat": "application/zip", "contentUrl": self.bag}
        terms = licence.name and {"@type": "CreativeWork", "name": licence.name}
        stated = {
            "@context": "https://schema.org/",
            "@type": "Dataset",
            "@id": self._identifier,
            "identifier": self._identifier,
            "url": self.page,
            "name": about.title,
            "description": about.summary or about.title,
            "creator": [_agent(creator) for creator in about.creators if creator.name],
            "license": licence.url or terms,
            "keywords": about.keywords,
            "measurementTechnique": about.run_defaults.process,
            "variableMeasured": results,
            "spatialCoverage": about.facility and {"@type": "Place", "name": about.facility.name},
            "distribution": [{"@type": "DataDownload", **download}],
        }
        return {name: value for name, value in (stated | self.own).items() if value}


def _agent(creator: Creator) -> Json:
    orcid = orcid_url(creator)
    kind = "Person" if orcid or person(creator) else "Organization"
    return {"@type": kind, "name": creator.name} | ({"sameAs": orcid} if orcid else {})
