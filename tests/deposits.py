"""Small synthetic deposits, and ways to look at what became of them."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from archive.authorship import Authorship
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.ocfl import layout

BY = Authorship("tester")

DESCRIPTION = """\
id: tow
title: Synthetic tow
facility: {name: Synthetic tank, timezone: Europe/Oslo}
run_defaults: {process: Tow, start: 2025-03-14 09:30, operator: AB, software: DAQ, computer: x86-64}
"""


def table(seed, rows=50, heading="Time [s],Fx [N],cell [V]"):
    values = np.random.default_rng(seed).normal(size=(rows, heading.count(",")))
    lines = (",".join(map(repr, [i / 10, *row])) for i, row in enumerate(values.tolist()))
    return "\n".join([heading, *lines]) + "\n"


def write_deposit(folder, more="", log=None, runs=("r1", "r2")):
    folder.mkdir(exist_ok=True)
    (folder / "campaign.yaml").write_text(DESCRIPTION + more, encoding="utf-8")
    for seed, name in enumerate(runs):
        (folder / f"{name}.csv").write_text(table(seed))
    if log:
        (folder / "runs.csv").write_text(log)
    return folder


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def take(archive, folder, reason=None, **options):
    """Ingest `folder`; with a reason, as ``--replace`` does."""
    by = Authorship("tester", reason)
    return ingest(archive, from_folder(folder), Options(by, replace=bool(reason), **options))


def statuses(report):
    return {receipt.id: receipt.status for receipt in (report.campaign, *report.runs)}


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def contents(folder):
    """As `snapshot`, to compare with another folder."""
    return {path.relative_to(folder): data for path, data in snapshot(folder).items()}


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def ocfl_faults(*roots):
    """What ocfl-py has against the objects. It checks contents only when given their paths."""
    objects = [str(folder) for root in roots for folder in layout.object_folders(root)]
    assert objects
    validator = Path(sys.executable).with_name("ocfl-validate.py")
    done = subprocess.run(
        [sys.executable, validator, *map(str, roots), *objects], capture_output=True, text=True
    )
    lines = (done.stdout + done.stderr).splitlines()
    assert sum(line.endswith("VALID") for line in lines) >= len(objects), lines
    return [line for line in lines if "INVALID" in line or line.startswith(("[E", "[W"))]
