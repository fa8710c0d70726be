"""How a release is cited: as text, and as BibTeX."""

import os
import re
from dataclasses import dataclass
from typing import Self

from archive.archive import Archive
from archive.releases.licences import Licence
from archive.releases.records import Release
from formats.campaign import Campaign, Creator

_TEX = {
    "\\": r"\textbackslash{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    **{character: "\\" + character for character in "&%$#_"},
}
_COMPANY = re.compile(r"(?i)(inc|ltd|llc|gmbh|plc|corp|co)\.?|(?-i:AS|AB|AG|B\.?V\.?|S\.?A\.?)")


def configured_site() -> str | None:
    """The portal's address, if ``TANKBOOK_URL`` gives one."""
    return os.environ.get("TANKBOOK_URL", "").strip().rstrip("/") or None


def person(creator: Creator) -> tuple[str, str] | None:
    """The family and given names, for a name that is written "Family, Given"."""
    parts = [part.strip() for part in creator.name.split(",")]
    if len(parts) != 2 or not all(parts) or _COMPANY.fullmatch(parts[1]):
        return None
    return parts[0], parts[1]


def orcid_url(creator: Creator) -> str | None:
    found = re.search(r"([0-9]{4}-){3}[0-9]{3}[0-9X]$", creator.orcid or "")
    return f"https://orcid.org/{found[0]}" if found else None


def doi_url(doi: str) -> str:
    return f"https://doi.org/{doi}"


@dataclass(frozen=True)
class Citation:
    release: Release
    description: Campaign
    """As it was released."""
    site: str | None = None
    """The portal's address, with no slash at its end."""

    @classmethod
    def of(cls, archive: Archive, release: Release, site: str | None = None) -> Self:
        stored = archive.campaign(release.record.campaign, release.record.campaign_version)
        return cls(release, stored.description, site)

    @property
    def title(self) -> str:
        return _one_line(self.description.title)

    @property
    def year(self) -> int:
        return self.release.record.released_at.year

    @property
    def creators(self) -> list[Creator]:
        return [creator for creator in self.description.creators if creator.name]

    @property
    def publisher(self) -> str:
        """The facility's institution or name; failing those, the first creator's."""
        facility, first = self.description.facility, self.creators[0]
        named = facility and (facility.institution or facility.name)
        return _one_line(named or first.affiliation or first.name)

    @property
    def licence(self) -> Licence:
        return Licence.of(str(self.description.license))

    @property
    def campaign_page(self) -> str | None:
        return f"{self.site}/campaigns/{self.description.id}/" if self.site else None

    @property
    def landing_page(self) -> str | None:
        return f"{self.campaign_page}releases/{self.release.number}/" if self.site else None

    @property
    def address(self) -> str | None:
        """The DOI if one was registered, and otherwise the landing page."""
        return doi_url(self.release.doi) if self.release.doi else self.landing_page

    def text(self) -> str:
        names = "; ".join(_one_line(creator.name) for creator in self.creators)
        return (
            f"{names} ({self.year}). {self.title.rstrip('.')} (Release {self.release.number}) "
            f"[Data set]. {self.publisher.rstrip('.')}. {self.address or self.release.reference}"
        )

    def bibtex(self) -> str:
        fields = {
            "author": " and ".join(map(_author, self.creators)),
            "title": f"{{{_tex(self.title)}}}",
            "year": self.year,
            "publisher": f"{{{_tex(self.publisher)}}}",
            "version": self.release.number,
            "note": _tex(f"Data set, release {self.release.number} of {self.description.id}"),
            "doi": self.release.doi,
            "url": self.address,
        }
        lines = (f"  {key} = {{{value}}},\n" for key, value in fields.items() if value)
        return f"@misc{{{self.description.id}-{self.release.number},\n{''.join(lines)}}}\n"


def _author(creator: Creator) -> str:
    """Braces keep an organisation's name whole, whatever commas and "and"s it has."""
    is_plain = person(creator) and not re.search(r"(?i)\band\b", creator.name)
    return _tex(creator.name) if is_plain else f"{{{_tex(creator.name)}}}"


def _tex(text: str) -> str:
    return "".join(_TEX.get(character, character) for character in _one_line(text))


def _one_line(text: str) -> str:
    return " ".join(text.split())
