"""A zoom in ten million samples, and the page of a campaign of 100,000 runs, against /healthz.

Run as ``python benchmarks/exploring.py``. The site is called in this process, so no network is in
the times. The run is synthetic and really archived; the 100,000 runs are entries of the index,
which is all that the page reads. It exits 1 if a view has lost its highest or lowest sample.
"""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import scipy.io
from django.apps import apps
from django.test import Client

from archive.archive import Archive
from archive.authorship import Authorship
from archive.home import Home
from archive.ingest.deposit import from_folder
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from portal.startup import start

SAMPLES, RATE, RUNS, VIEWS = 10_000_000, 1000, 100_000, 60
DESCRIPTION = f"""
id: long
title: A long synthetic record
visibility: public
facility: {{name: Synthetic tank, timezone: UTC}}
reading: {{units: {{force: N}}}}
factors: [speed]
run_defaults:
  {{process: Test, start: "2025", operator: unknown, software: unknown, computer: unknown,
   rate: {RATE}, conditions: {{speed: {{value: 1, units: m s-1}}}}}}
"""


def archive_record(folder: Path, force: np.ndarray) -> None:
    (deposit := folder / "deposit").mkdir()
    (deposit / "campaign.yaml").write_text(DESCRIPTION)
    scipy.io.savemat(deposit / "record.mat", {"force": force})
    report = ingest(Archive(Home.default()), from_folder(deposit), Options(Authorship("benchmark")))
    if report.refused:
        sys.exit(str(report))


def index_more_runs() -> None:
    entries = apps.get_model("portal", "RunEntry")
    like = entries.objects.values().get() | {"id": None}

    def entry(number: int) -> object:
        name, speed = f"run{number:06}", {"value": 1 + number % 50 / 10, "units": "m s-1"}
        stated = like["stated"] | {"conditions": {"speed": speed}}
        return entries(**like | {"name": name, "sort_key": name, "stated": stated})

    entries.objects.bulk_create(map(entry, range(1, RUNS)), batch_size=2000)


def seconds_for(client: Client, addresses: Iterable[str]) -> float:
    """The median of the processor's time, which other work on the machine changes little."""
    times = []
    for address in addresses:
        began = time.process_time()
        answer = client.get(address)
        times.append(time.process_time() - began)
        if answer.status_code != 200:
            sys.exit(f"{address} gave {answer.status_code}.")
    return statistics.median(times)


def main(folder: Path) -> bool:
    os.environ["TANKBOOK_HOME"] = str(folder / "home")
    random = np.random.default_rng(1)
    archive_record(folder, force := random.standard_t(4, SAMPLES))
    start()
    client = Client(headers={"Host": "localhost"})
    trace = "/api/v1/campaigns/long/runs/record/trace"
    lengths = np.geomspace(2, SAMPLES, VIEWS).astype(int)
    spans = [(first := int(random.integers(SAMPLES - n + 1)), first + n) for n in lengths]
    views = [f"{trace}?window={(a - 0.5) / RATE},{(b - 0.5) / RATE}" for a, b in spans]
    baseline = seconds_for(client, ["/healthz"] * VIEWS)

    def show(what: str, addresses: list[str]) -> None:
        seconds = seconds_for(client, addresses)
        print(f"{what:<44}{seconds * 1000:8.1f} ms {seconds / baseline:8.1f} × /healthz")

    show("First plot, which builds the pyramid", [trace])
    show("A zoom, to anywhere from 2 samples to all", views)
    show("The whole record", [trace] * VIEWS)
    show("The campaign's page, with 1 run", ["/campaigns/long/"] * 5)
    index_more_runs()
    show(f"The campaign's page, with {RUNS:,} runs", ["/campaigns/long/"] * 5)
    show("  its last page", ["/campaigns/long/?page=2000"] * 5)
    show("  sorted by speed", ["/campaigns/long/?sort=-conditions.speed"] * 5)
    show("  a run's page, with its repeats", ["/campaigns/long/runs/record/"] * 5)
    drawn = (client.get(view).json()["values"] for view in views)
    return all(
        (min(values), max(values)) == (force[a:b].min(), force[a:b].max())
        for values, (a, b) in zip(drawn, spans, strict=True)
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if main(Path(scratch)) else "A view lost an extreme.")
