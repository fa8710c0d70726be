"""A small synthetic campaign that can be released, with shared samples and a calibration."""

from archive.campaigns import save_campaign
from formats.campaign import Campaign
from tests.deposits import BY, write_deposit

CREDIT = """\
creators: [{name: "Synthetic, A.", affiliation: Synthetic tank}, Synthetic Tank & Co]
license: CC-BY-4.0
"""
METHOD = """\
factors: [speed]
attachments: [{file: "lines 100%.txt", caption: Synthetic lines}]
calibrations:
  cell: {file: points.csv, x: reading, y: load, sensor: Synthetic cell, date: 2025-03-01}
channels:
  cell: {calibration: cell, calibrated_name: drag}
results:
  R: {equation: F, inputs: {F: {channel: drag}}}
"""
LOG = """\
file,run,speed [m/s],window_start,window_end
r1.csv,slow,1,0,2
r1.csv,fast,2,2.5,4.5
r2.csv,again,2,,
"""
RUNS = ["again", "fast", "slow"]


def points(gain):
    return "reading [V],load [N]\n" + "".join(f"{v},{gain * v + 200}\n" for v in range(-4, 5))


def write_campaign(folder, more=""):
    """`fast` shares the samples of `slow`."""
    write_deposit(folder, CREDIT + METHOD + more, LOG)
    (folder / "points.csv").write_text(points(5))
    (folder / "lines 100%.txt").write_text("synthetic\n")
    return folder


def redescribe(archive, **changes):
    """Edit the description, as the portal does."""
    previous = archive.campaign("tow")
    edited = Campaign.model_validate(previous.description.stated() | changes)
    return save_campaign(archive, edited, BY, previous=previous)
