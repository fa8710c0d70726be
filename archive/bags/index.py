"""``tankbook.json``: which versions a bag holds, and where their files lie in it."""

import datetime

from formats.campaign import Visibility
from formats.model import Id, Model

INDEX_JSON = "tankbook.json"
PAYLOAD = "data/"
DECLARATION = "bagit.txt"
MANIFEST = "manifest-sha512.txt"
TAG_MANIFEST = "tagmanifest-sha512.txt"


class PackedVersion(Model):
    version: int
    created: datetime.datetime
    files: dict[str, str]
    """The path under ``data/`` of each of the version's files, by its name in the archive."""


class PackedRun(PackedVersion):
    has_own_netcdf: bool


class Index(Model):
    format_version: int
    id: Id
    """The campaign's."""
    reference: str
    """What was packed: ``CAMPAIGN@1`` or ``CAMPAIGN@v2``."""
    is_selection: bool
    visibility: Visibility
    """As it was when the bag was made. A released description may say otherwise."""
    embargo_until: datetime.date | None = None
    campaign: PackedVersion
    runs: dict[Id, PackedRun]
    withdrawn: dict[Id, int] = {}
    """The version of the tombstone of each withdrawn run. None of them is in the bag."""
    caveats: tuple[str, ...] = ()
    """What the release had, and the bag lacks."""
