"""Releases and runs for the tests of publishing, stored as the command line would store them."""

from datetime import datetime
from unittest import mock

from archive.archive import Archive
from archive.authorship import Authorship
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.releases.making import make_release

BY = Authorship("colleague")


class Direct:
    """The archive of a live site, for the helpers that take a `world`."""

    def __init__(self, live):
        self.archive = Archive(live.home)


def release(world, campaign, notes=None):
    return make_release(world.archive, campaign, Authorship("colleague", notes)).release


def store(world, folder):
    report = ingest(world.archive, from_folder(folder), Options(BY))
    assert not report.refused, report


def clock_at(moment):
    """The portal's clock, as a context."""
    return mock.patch("django.utils.timezone.now", return_value=datetime.fromisoformat(moment))
