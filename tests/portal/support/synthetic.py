"""A small synthetic archive: one campaign of each visibility, with known signals.

In each, runs r1 and r2 are repeats at 1 m/s, and r3 is at 2 m/s: 20 s at 50 Hz. ``drag`` is
10 v² N and ``wave`` is 0.05 sin(π t) m, each with a little noise. r1 has two versions.
"""

import numpy as np
import yaml

from archive.archive import Archive
from archive.authorship import Authorship
from archive.home import Home
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.runs import revise_run

PRIVATE, EMBARGOED, PUBLIC = "tow-private", "tow-embargoed", "tow-public"
TITLES = {
    PRIVATE: "Synthetic Kestrel hull",
    EMBARGOED: "Synthetic Petrel hull",
    PUBLIC: "Synthetic Gannet hull",
}
SPEEDS = {"r1": 1.0, "r2": 1.0, "r3": 2.0}
_VISIBILITY = {
    EMBARGOED: {"visibility": "embargoed", "embargo_until": "2999-01-01"},
    PUBLIC: {"visibility": "public"},
}
_DESCRIPTION = """
summary: Synthetic resistance runs, generated for the tests.
creators: [Synthetic laboratory]
license: CC0-1.0
facility: {name: Synthetic tank, timezone: UTC}
model: Synthetic model
run_defaults: {process: Resistance, operator: unknown, software: numpy, computer: unknown}
factors: [speed]
attachments: [{file: notes.txt, caption: Rigging notes}]
results:
  drag_ratio:
    equation: R / V**2
    inputs:
      R: {channel: drag, uncertainty: [{name: load cell, limit95: 0.5%}]}
      V: {condition: speed, uncertainty: [{name: carriage, limit95: 0.1%}]}
"""


def signals(run):
    """The time, drag and wave of a run, exactly as its file holds them."""
    noise = np.random.default_rng(int(run[1:])).normal(size=(2, 1000))
    seconds = np.arange(1000) / 50
    drag = 10 * SPEEDS[run] ** 2 + 0.2 * noise[0]
    wave = 0.05 * np.sin(np.pi * seconds) + 0.001 * noise[1]
    return np.round([seconds, drag, wave], 6)


def write_deposit(folder, campaign):
    folder.mkdir(parents=True)
    own = {"id": campaign, "title": TITLES.get(campaign, f"Synthetic {campaign}")}
    description = own | _VISIBILITY.get(campaign, {}) | yaml.safe_load(_DESCRIPTION)
    (folder / "campaign.yaml").write_text(yaml.safe_dump(description))
    (folder / "notes.txt").write_text("Synthetic notes.\n")
    log = ["file,start,speed [m/s]"]
    for hour, (run, speed) in enumerate(SPEEDS.items(), start=10):
        heading = "time [s],drag [N],wave [m]"
        np.savetxt(folder / f"{run}.csv", signals(run).T, "%.6f", ",", header=heading, comments="")
        log.append(f"{run}.csv,2025-03-14T{hour}:00:00Z,{speed}")
    (folder / "runs.csv").write_text("\n".join(log) + "\n")
    return folder


def store(archive, folder, campaign):
    """As ``tankbook ingest`` would."""
    deposit = from_folder(write_deposit(folder, campaign))
    report = ingest(archive, deposit, Options(Authorship("tests")))
    assert not report.refused, report


def build(folder):
    archive = Archive(Home(folder / "home"))
    for campaign in TITLES:
        store(archive, folder / campaign, campaign)
        revise_run(archive, archive.run(campaign, "r1"), {"notes": "Checked"}, Authorship("tests"))
    return archive.home
