"""Packing a bag, after RFC 8493. The same contents give the same bytes."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from importlib.resources import files

from archive.archive import Archive
from archive.bags.crate import CRATE_JSON, crate
from archive.bags.index import DECLARATION, INDEX_JSON, MANIFEST, PAYLOAD, TAG_MANIFEST, Index
from archive.bags.payload import Item, Payload
from archive.bags.zipping import Member, Zip
from archive.releases.citations import Citation
from archive.releases.contents import Contents
from archive.releases.datacite_record import release_record
from archive.releases.records import encoded
from formats.english import counted
from formats.manifest import FORMAT_VERSION


@dataclass(frozen=True)
class Bag:
    file_name: str
    """Of ids only, so that it is safe in a header and on any disk."""
    etag: str
    """Changes whenever the bytes do."""
    zip: Zip

    @property
    def size(self) -> int:
        return self.zip.size

    def chunks(self) -> Iterator[bytes]:
        """Raises `DamageError` at a file that fails its digest, and then the zip does not open."""
        return self.zip.chunks()


def pack(
    archive: Archive, contents: Contents, extras: Mapping[str, bytes], site: str | None = None
) -> Bag:
    """`extras` go under ``data/`` too. A file that is missing is refused now, before any bytes."""
    release = contents.release
    citation = Citation.of(archive, release, site) if release else None
    versions = (contents.campaign, *contents.runs, *contents.withdrawn)
    dates = [each.change.when for each in versions]
    date = max([*dates, *([release.record.released_at] if release else [])])
    payload = Payload()
    index = _index(archive, contents, payload)
    written = {"README.txt": _readme(contents, citation), **extras, INDEX_JSON: encoded(index)}
    if citation:
        written["citation.bib"] = citation.bibtex().encode()
        written["datacite.json"] = json.dumps(release_record(citation), indent=1).encode() + b"\n"
    items = {name: Item.of(data) for name, data in written.items()} | payload.items
    items[CRATE_JSON] = Item.of(crate(contents, index, items, citation, date))
    data = {PAYLOAD + name: item for name, item in items.items()}
    tags = _tag_files(contents, data, date)
    folder = _folder(contents)
    members = [Member(f"{folder}/{n}", item.size, item.blocks) for n, item in (tags | data).items()]
    etag = hashlib.sha256(f"{folder} {date} {tags[TAG_MANIFEST].sha512}".encode()).hexdigest()
    return Bag(f"{folder}.zip", etag, Zip(members, date))


def _index(archive: Archive, contents: Contents, payload: Payload) -> Index:
    """The runs that hold samples come first, so that shared files lie with them."""
    campaign, access = contents.campaign, contents.newest.description
    packed = payload.add_campaign(campaign)
    in_order = sorted(contents.runs, key=lambda run: bool(run.manifest.samples_in))
    runs = {run.id: payload.add_run(run) for run in in_order}
    others = () if contents.is_selection else archive.run_ids(campaign.id)
    absent = (archive.run(campaign.id, name) for name in others if name not in runs)
    return Index(
        format_version=FORMAT_VERSION,
        id=campaign.id,
        reference=str(contents.reference),
        is_selection=contents.is_selection,
        visibility=access.visibility,
        embargo_until=access.embargo_until,
        campaign=packed,
        runs=runs,
        withdrawn={run.id: run.version for run in absent if run.manifest.withdrawn},
        caveats=tuple(finding.message for finding in contents.findings),
    )


def _folder(contents: Contents) -> str:
    release = f"-release-{contents.release.number}" if contents.release else ""
    return contents.campaign.id.rstrip(".") + release + "-selection" * contents.is_selection


def _readme(contents: Contents, citation: Citation | None) -> bytes:
    description = contents.campaign.description
    count = counted(len(contents.runs), "run")
    what = f"A selection of {count} from" if contents.is_selection else f"The {count} of"
    paragraphs = [
        description.title,
        f"{what} {contents.reference}.",
        *(finding.message for finding in contents.findings),
        f"Cite as: {citation.text()}" if citation else "This is not a release, and may change.",
        f"Terms of use: {description.license or 'not stated'}",
        files("archive.bags").joinpath("readme.txt").read_text(encoding="utf-8"),
    ]
    return "\n\n".join(paragraphs).encode()


def _tag_files(contents: Contents, data: Mapping[str, Item], date: datetime) -> dict[str, Item]:
    about = {
        "External-Identifier": f"urn:tankbook:{contents.reference}",
        "External-Description": " ".join(contents.campaign.description.title.split()),
        "Bagging-Date": f"{date:%Y-%m-%d}",
        "Bag-Software-Agent": f"Tankbook {version('tankbook')}",
        "Payload-Oxum": f"{sum(item.size for item in data.values())}.{len(data)}",
    }
    tags = {
        DECLARATION: Item.of(b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"),
        "bag-info.txt": Item.of("".join(f"{k}: {text}\n" for k, text in about.items()).encode()),
        MANIFEST: _manifest(data),
    }
    return tags | {TAG_MANIFEST: _manifest(tags)}


def _manifest(items: Mapping[str, Item]) -> Item:
    return Item.of("".join(f"{item.sha512}  {name}\n" for name, item in items.items()).encode())
