"""Releases and campaigns in DataCite's metadata schema 4.5, as JSON."""

from collections.abc import Sequence
from typing import Any

from archive.releases.citations import Citation, orcid_url, person
from archive.releases.licences import Licence
from formats.campaign import Creator, Facility

Json = dict[str, Any]


def release_record(citation: Citation) -> Json:
    """It has a ``doi`` only if one was registered."""
    release = citation.release
    dates = [{"date": f"{release.record.released_at:%Y-%m-%d}", "dateType": "Issued"}]
    if gone := release.withdrawal:
        dates.append({"date": f"{gone.withdrawn_at:%Y-%m-%d}", "dateType": "Withdrawn"})
    own = {
        "doi": release.doi,
        "url": citation.landing_page,
        "version": str(release.number),
        "dates": dates,
        "relatedIdentifiers": _related("IsVersionOf", [release.campaign_doi]),
    }
    return _stated(_common(citation) | own)


def campaign_record(citations: Sequence[Citation]) -> Json:
    """Of all its releases, oldest first. The newest that stands describes it."""
    standing = [each for each in citations if not each.release.withdrawal]
    last = (standing or citations)[-1]
    own = {
        "doi": last.release.campaign_doi,
        "url": last.campaign_page,
        "publicationYear": str(citations[0].year),
        "relatedIdentifiers": _related("HasVersion", [each.release.doi for each in citations]),
    }
    return _stated(_common(last) | own)


def _common(citation: Citation) -> Json:
    description = citation.description
    summary = description.summary
    return {
        "schemaVersion": "http://datacite.org/schema/kernel-4",
        "types": {"resourceTypeGeneral": "Dataset", "resourceType": "Measurements"},
        "creators": [_creator(creator) for creator in citation.creators],
        "titles": [{"title": citation.title}],
        "publisher": {"name": citation.publisher},
        "publicationYear": str(citation.year),
        "subjects": [{"subject": word} for word in dict.fromkeys(description.keywords) if word],
        "descriptions": summary and [{"description": summary, "descriptionType": "Abstract"}],
        "rightsList": [_rights(citation.licence)],
        "formats": ["application/x-netcdf"],
        "geoLocations": description.facility and [_place(description.facility)],
    }


def _creator(creator: Creator) -> Json:
    """A name that is not written "Family, Given" may be a person's or not, so it has no type."""
    names, orcid = person(creator), orcid_url(creator)
    scheme = {"nameIdentifierScheme": "ORCID", "schemeUri": "https://orcid.org"}
    return _stated(
        {
            "name": creator.name,
            "nameType": "Personal" if names or orcid else None,
            "familyName": names and names[0],
            "givenName": names and names[1],
            "nameIdentifiers": orcid and [{"nameIdentifier": orcid, **scheme}],
            "affiliation": creator.affiliation and [{"name": creator.affiliation}],
        }
    )


def _rights(licence: Licence) -> Json:
    rights = {"rights": licence.name, "rightsUri": licence.url, "rightsIdentifier": licence.spdx}
    return _stated(rights | {"rightsIdentifierScheme": licence.spdx and "SPDX"})


def _place(facility: Facility) -> Json:
    place: Json = {"geoLocationPlace": facility.name}
    if facility.latitude is not None and facility.longitude is not None:
        east = facility.longitude - 360 if facility.longitude > 180 else facility.longitude
        place["geoLocationPoint"] = {"pointLatitude": facility.latitude, "pointLongitude": east}
    return place


def _related(relation: str, dois: Sequence[str | None]) -> list[Json]:
    kind = {"relatedIdentifierType": "DOI", "relationType": relation}
    return [{"relatedIdentifier": doi, **kind} for doi in dois if doi]


def _stated(record: Json) -> Json:
    return {key: value for key, value in record.items() if value}
