"""``ro-crate-metadata.json``: a bag's payload in schema.org terms, after RO-Crate 1.1."""

import json
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

from archive.bags.index import Index
from archive.bags.payload import Item
from archive.releases.citations import Citation, orcid_url, person
from archive.releases.contents import Contents
from archive.releases.licences import Licence
from archive.stored import ATTACHMENTS, RUN_NC, StoredRun
from formats.campaign import Campaign

CRATE_JSON = "ro-crate-metadata.json"

Entity = dict[str, Any]

_SPECIFICATION = "https://w3id.org/ro/crate/1.1"
_MEDIA_TYPES = {
    ".nc": "application/x-netcdf",
    ".json": "application/json",
    ".csv": "text/csv",
    ".txt": "text/plain",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".jpg": "image/jpeg",
}


def crate(
    contents: Contents,
    index: Index,
    items: Mapping[str, Item],
    citation: Citation | None,
    date: datetime,
) -> bytes:
    description = contents.campaign.description
    creators, licence = dict(_creators(description)), _licence(description)
    people = [name for name in creators if not name.startswith("#affiliation")]
    root = {
        "@id": "./",
        "@type": "Dataset",
        "name": description.title,
        "description": " ".join([description.summary or description.title, *index.caveats]),
        "datePublished": f"{citation.release.record.released_at if citation else date:%Y-%m-%d}",
        "license": _link(licence["@id"]),
        "author": list(map(_link, people)),
        "keywords": ", ".join(description.keywords),
        "hasPart": [_link(quote(path)) for path in items],
        **_identity(contents, citation),
    }
    descriptor = {"@id": CRATE_JSON, "@type": "CreativeWork", "about": _link("./")}
    about = _descriptions(contents, index)
    files = (_file(path, item) | about.get(path, {}) for path, item in items.items())
    graph = [descriptor | {"conformsTo": _link(_SPECIFICATION)}, root, licence, *creators.values()]
    stated = [{key: value for key, value in each.items() if value} for each in (*graph, *files)]
    document = {"@context": f"{_SPECIFICATION}/context", "@graph": stated}
    return json.dumps(document, indent=1, ensure_ascii=False).encode() + b"\n"


def _link(identifier: str) -> Entity:
    return {"@id": identifier}


def _identity(contents: Contents, citation: Citation | None) -> Entity:
    """A selection is part of a release, and must not pass for it."""
    name = (citation and citation.address) or f"urn:tankbook:{contents.reference}"
    if contents.is_selection:
        return {"isPartOf": name}
    return {"identifier": name, "version": citation and str(citation.release.number)}


def _licence(description: Campaign) -> Entity:
    licence = Licence.of(description.license or "No licence is stated.")
    return {"@id": licence.url or "#licence", "@type": "CreativeWork", "name": licence.name}


def _creators(description: Campaign) -> Iterator[tuple[str, Entity]]:
    for number, creator in enumerate(description.creators, start=1):
        name = orcid_url(creator) or f"#creator-{number}"
        kind = "Person" if person(creator) or creator.orcid else "Organization"
        entity: Entity = {"@id": name, "@type": kind, "name": creator.name}
        if creator.affiliation:
            place = f"#affiliation-{quote(creator.affiliation, safe='')}"
            entity["affiliation" if kind == "Person" else "memberOf"] = _link(place)
            yield place, {"@id": place, "@type": "Organization", "name": creator.affiliation}
        yield name, entity


def _file(path: str, item: Item) -> Entity:
    return {
        "@id": quote(path),
        "@type": "File",
        "name": path,
        "contentSize": str(item.size),
        "encodingFormat": _MEDIA_TYPES.get(PurePosixPath(path).suffix.lower()),
    }


def _descriptions(contents: Contents, index: Index) -> dict[str, Entity]:
    """More about the attachments and the runs' NetCDF files, by path."""
    about = {
        index.campaign.files[ATTACHMENTS + each.file]: {"description": each.caption}
        for each in contents.campaign.description.attachments
    }
    own = (run for run in contents.runs if run.has_own_netcdf)
    return about | {index.runs[run.id].files[RUN_NC]: _run(run) for run in own}


def _run(run: StoredRun) -> Entity:
    facts = run.manifest.facts
    conditions = (f"{n} = {c.value} {c.units or ''}".strip() for n, c in facts.conditions.items())
    return {
        "identifier": f"urn:tankbook:{run.reference}",
        "description": "; ".join([f"Run {run.id}: {facts.process}", *conditions]),
        "temporalCoverage": str(facts.start),
        "variableMeasured": [channel.name for channel in run.manifest.channels],
    }
