"""Changing the world's archive, as a colleague on the command line would."""

import numpy as np

from archive.authorship import Authorship
from archive.campaigns import save_campaign
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.runs import revise_run

BY = Authorship("colleague")

_DESCRIPTION = """
id: {campaign}
title: Synthetic records
visibility: public
facility: {{name: Synthetic tank, timezone: UTC}}
run_defaults:
  {{process: Test, start: "2025", operator: unknown, software: unknown, computer: unknown}}
"""


def describe(world, campaign, by=BY, files=None, **changes):
    stored = world.archive.campaign(campaign)
    description = stored.description.model_validate(dict(stored.description) | changes)
    return save_campaign(world.archive, description, by, previous=stored, files=files)


def revise(world, campaign, run, by=BY, **changes):
    return revise_run(world.archive, world.archive.run(campaign, run), changes, by)


def write_records(folder, campaign, tables, log=None):
    """A public deposit. `tables` has, for each file's name, its columns by heading."""
    folder.mkdir(exist_ok=True)
    (folder / "campaign.yaml").write_text(_DESCRIPTION.format(campaign=campaign))
    for name, columns in tables.items():
        rows = np.column_stack(list(columns.values()))
        np.savetxt(folder / name, rows, "%.9g", ",", header=",".join(columns), comments="")
    if log:
        (folder / "runs.csv").write_text(log)
    return folder


def store_records(world, folder, campaign, tables, log=None):
    deposit = from_folder(write_records(folder, campaign, tables, log))
    report = ingest(world.archive, deposit, Options(BY))
    assert not report.refused, report
