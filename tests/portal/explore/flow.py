"""A flow field in a campaign of the synthetic archive."""

import tempfile
from pathlib import Path

from archive.authorship import Authorship
from archive.ingest.deposit import from_files
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from formats.facts import RunFacts
from tests.vector_files import write_frames


def with_field(world, campaign, run="plane", **facts):
    """The run ``plane``: three frames with no time, in which u is 0.5, 1.5 and 2.5 m/s."""
    with tempfile.TemporaryDirectory() as folder:
        store_run(world, campaign, run, write_frames(Path(folder), range(3)), **facts)
    return {}


def store_run(world, campaign, run, paths, **facts):
    options = Options(Authorship("tests"), facts=RunFacts(start="2025", **facts))
    assert not ingest(world.archive, from_files(paths, campaign, run), options).refused
