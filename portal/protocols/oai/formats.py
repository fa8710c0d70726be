"""The formats of metadata. Each is written from a release's DataCite record."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from archive.releases.citations import doi_url
from portal.protocols.markup import element, in_schema

Json = dict[str, Any]


@dataclass(frozen=True)
class MetadataFormat:
    namespace: str
    schema: str
    root: str
    children: Callable[[Json], list[Element]]

    def write(self, record: Json) -> Element:
        prefix = self.root.rpartition(":")[0]
        declared = {f"xmlns:{prefix}".rstrip(":"): self.namespace}
        located = in_schema(self.namespace, self.schema)
        return element(self.root, *self.children(record), **declared, **located)


def _dublin_core(record: Json) -> list[Element]:
    rights = record["rightsList"][0]
    terms = {
        "title": [record["titles"][0]["title"]],
        "creator": [each["name"] for each in record["creators"]],
        "subject": [each["subject"] for each in record.get("subjects", ())],
        "description": [each["description"] for each in record.get("descriptions", ())],
        "publisher": [record["publisher"]["name"]],
        "date": [record["dates"][0]["date"]],
        "type": ["Dataset"],
        "format": record["formats"],
        "identifier": ["doi" in record and doi_url(record["doi"]), record["url"]],
        "relation": [doi_url(e["relatedIdentifier"]) for e in record.get("relatedIdentifiers", ())],
        "coverage": [each["geoLocationPlace"] for each in record.get("geoLocations", ())],
        "rights": dict.fromkeys([rights["rights"], rights.get("rightsUri")]),
    }
    declared = {"xmlns:dc": "http://purl.org/dc/elements/1.1/"}
    return [
        element(f"dc:{term}", value, **declared)
        for term, values in terms.items()
        for value in filter(None, values)
    ]


def _datacite(record: Json) -> list[Element]:
    """Without a DOI, the landing page identifies it."""
    kind, identifier = ("DOI", record["doi"]) if "doi" in record else ("URL", record["url"])
    lists = {
        "creators": map(_creator, record["creators"]),
        "formats": (element("format", each) for each in record["formats"]),
        "geoLocations": map(_place, record.get("geoLocations", ())),
        "rightsList": (_entry("rights", each) for each in record["rightsList"]),
        **{
            f"{name}s": [_entry(name, each) for each in record.get(f"{name}s", ())]
            for name in ("title", "subject", "date", "relatedIdentifier", "description")
        },
    }
    wrapped = (element(name, *entries) for name, entries in lists.items())
    return [
        element("identifier", identifier, identifierType=kind),
        element("publisher", record["publisher"]["name"]),
        element("publicationYear", record["publicationYear"]),
        _entry("resourceType", record["types"]),
        element("version", record["version"]),
        *(each for each in wrapped if len(each)),
    ]


def _entry(name: str, stated: Json) -> Element:
    """Its text is under `name`. The other keys are attributes, in which XML writes URI for Uri."""
    others = {key.replace("Uri", "URI"): text for key, text in stated.items() if key != name}
    return element(name, stated[name], **others)


def _creator(stated: Json) -> Element:
    return element(
        "creator",
        element("creatorName", stated["name"], nameType=stated.get("nameType")),
        *(element(key, stated[key]) for key in ("givenName", "familyName") if key in stated),
        *(_entry("nameIdentifier", each) for each in stated.get("nameIdentifiers", ())),
        *(element("affiliation", each["name"]) for each in stated.get("affiliation", ())),
    )


def _place(stated: Json) -> Element:
    point = [element(key, str(at)) for key, at in stated.get("geoLocationPoint", {}).items()]
    return element(
        "geoLocation",
        element("geoLocationPlace", stated["geoLocationPlace"]),
        element("geoLocationPoint", *point) if point else None,
    )


FORMATS = {
    "oai_dc": MetadataFormat(
        "http://www.openarchives.org/OAI/2.0/oai_dc/",
        "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
        "oai_dc:dc",
        _dublin_core,
    ),
    "datacite": MetadataFormat(
        "http://datacite.org/schema/kernel-4",
        "http://schema.datacite.org/meta/kernel-4.5/metadata.xsd",
        "resource",
        _datacite,
    ),
}
