"""The main job on real data, by the commands that the README gives."""


import pytest


@pytest.fixture
def flume(cli, shared):
    cli("ingest", shared / "data/ntnu-flume")
    return shared / "data/ntnu-flume"
