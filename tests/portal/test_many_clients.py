"""Twenty clients analyse and download at once, while another campaign is being ingested."""

import csv
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from archive.archive import Archive
from tests.portal.support import synthetic
from tests.portal.support.live import eventually
from tests.portal.support.synthetic import PRIVATE, PUBLIC, SPEEDS, TITLES

CLIENTS = 20
ROLES = (None, "outsider", "reader", "editor", "owner")


def fetch(live, path, role, **query):
    """A client asks again while the answer is being worked out."""

    def answered():
        response = live.get(path, role, params=query)
        assert response.status_code in (200, 202), response.text
        return response if response.status_code == 200 else None

    return eventually(answered, seconds=300)


def work_as_client(live, number, together):
    """Each has a window of its own, so that an answer meant for another is a wrong one."""
    role, run = ROLES[number % len(ROLES)], list(SPEEDS)[number % len(SPEEDS)]
    is_outsider = role in (None, "outsider")
    campaign = PUBLIC if is_outsider else PRIVATE
    address = f"/api/v1/campaigns/{campaign}/runs/{run}"
    seconds, drag, _ = synthetic.signals(run)
    together.wait()
    for start in (number / 4, number / 4 + 0.125):
        window = f"{start},{start + 10}"
        inside = drag[(seconds >= start) & (seconds <= start + 10)]
        record = fetch(live, f"{address}/analyses/summary", role, channel="drag", window=window)
        values = record.json()["values"]["channels"]["drag"]
        assert values["mean"] == pytest.approx(inside.mean(), rel=1e-12)
        table = fetch(live, f"{address}/data.csv", role, channel="drag", window=window).text
        rows = csv.DictReader(line for line in table.splitlines() if "#" not in line)
        assert [float(row["drag [N]"]) for row in rows] == list(inside)
        stored = Archive(live.home).run(campaign, run).files["run.nc"].read_bytes()
        assert fetch(live, f"{address}/data.nc", role).content == stored
        assert (TITLES[PRIVATE] in fetch(live, "/api/v1/campaigns", role).text) != is_outsider


def test_twenty_clients_get_right_answers_and_no_server_error(live, tmp_path):
    logged = live.log
    together = threading.Barrier(CLIENTS + 1)
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(work_as_client, live, n, together) for n in range(CLIENTS)]
        together.wait(timeout=60)
        synthetic.store(Archive(live.home), tmp_path / "deposit", "meanwhile")
        for client in clients:
            client.result()
    assert live.log == logged
    (entry,) = live.get("/api/v1/campaigns?q=meanwhile", "admin").json()["items"]
    assert entry["runs"] == len(SPEEDS)
