"""One module, so that the site is started once."""

import base64
import hashlib
import http.client
import json
import random
import ssl
import subprocess
import sys
from contextlib import ExitStack, closing
from urllib.parse import quote

import pytest

from archive.archive import Archive
from archive.authorship import Authorship
from archive.campaigns import save_campaign
from formats.campaign import Campaign
from tests.deposits import ocfl_faults
from tests.portal.support.live import Server, environment, eventually
from tests.portal.support.people import link_to, token_of
from tests.portal.support.synthetic import PRIVATE, write_deposit

NAME = "skrog ø 50%25 #1?.html"
HULL = random.Random(0).randbytes(3 << 20)
TAG = f'"{hashlib.sha512(HULL).hexdigest()}"'
DOWNLOAD = f"/api/v1/campaigns/{PRIVATE}/attachments/{quote(NAME)}"
RUNS = 31


def query(site, sql):
    import psycopg  # An extra, without which `site` skips.

    with psycopg.connect(site.variables["TANKBOOK_DATABASE_URL"]) as connection:
        return connection.execute(sql).fetchall()


@pytest.fixture(scope="module")
def inside(site):
    """Attaches a large file to the private campaign, and gives its address inside nginx."""
    archive, source = Archive(site.home), site.folder / "hull"
    source.write_bytes(HULL)
    stored = archive.campaign(PRIVATE)
    stated = stored.description.stated()
    description = Campaign(**stated | {"attachments": [*stated["attachments"], NAME]})
    save_campaign(archive, description, Authorship("tests"), previous=stored, files={NAME: source})
    direct = site.web[0].get(DOWNLOAD, "reader", headers={"X-Forwarded-Proto": "https"})
    assert (direct.status_code, direct.content) == (200, b"")
    return direct.headers["X-Accel-Redirect"]


def test_nginx_sends_a_download_with_the_sites_headers(site, inside):
    sent = site.get(DOWNLOAD, "reader")
    assert sent.content == HULL
    digest = base64.b64encode(hashlib.sha512(HULL).digest()).decode()
    assert (sent.headers["Repr-Digest"], sent.headers["ETag"]) == (f"sha-512=:{digest}:", TAG)
    assert sent.headers["Content-Type"] == "application/octet-stream"
    assert "X-Accel-Redirect" not in sent.headers
    of_the_site = site.request("HEAD", DOWNLOAD, "reader").headers
    for name in (
        *("Accept-Ranges", "Cache-Control", "Content-Disposition", "Content-Length"),
        *("Content-Security-Policy", "Strict-Transport-Security", "X-Content-Type-Options"),
    ):
        assert sent.headers[name] == of_the_site[name]


@pytest.mark.parametrize(
    ("headers", "status", "part"),
    [
        ({"Range": "bytes=10-19"}, 206, slice(10, 20)),
        ({"Range": "bytes=-7"}, 206, slice(-7, None)),
        ({"Range": "bytes=10-", "If-Range": TAG}, 206, slice(10, None)),
        ({"Range": "bytes=10-", "If-Range": '"another"'}, 200, slice(None)),
        ({"Range": "bytes=0-1,5-6"}, 200, slice(None)),
        ({"Range": "bytes=10-19", "If-Match": TAG}, 206, slice(10, 20)),
        ({"If-None-Match": TAG}, 304, slice(0)),
    ],
)
def test_ranges_and_conditions_pass_through_nginx(site, inside, headers, status, part):
    sent = site.get(DOWNLOAD, "reader", headers=headers)
    assert (sent.status_code, sent.headers["ETag"]) == (status, TAG)
    assert sent.content == HULL[part]


def test_a_file_is_reached_only_through_the_check_of_access(site, inside):
    for address, role in [(DOWNLOAD, None), (DOWNLOAD, "outsider"), (inside, "admin")]:
        assert site.get(address, role).status_code == 404
    for address in (inside, f"/{inside}", "/_archive/ledger.txt", "/_archive../secret-key"):
        assert site.get(address).status_code == 404
    assert site.get("/", headers={"X-Accel-Redirect": inside}).text.startswith("<!")


def test_the_audit_trail_has_the_download_and_not_a_claimed_address(site, inside):
    site.get(DOWNLOAD, "editor", headers={"Range": "bytes=3-4", "X-Forwarded-For": "127.0.0.9"})
    trail = site.get(f"/api/v1/campaigns/{PRIVATE}/audit", "owner").text
    assert "bytes 3 to 4" in trail
    assert "127.0.0.1" in trail
    assert "127.0.0.9" not in trail


def test_a_body_above_the_cap_is_refused_unread(site):
    trust = ssl.create_default_context(cafile=site.certificate)
    with closing(http.client.HTTPSConnection("127.0.0.1", site.port, context=trust)) as connection:
        connection.request("POST", "/api/v1/deposits", headers={"Content-Length": 129 << 20})
        assert connection.getresponse().status == 413
    assert site.request("GET", "/healthz", data=bytes(8 << 20)).status_code == 200


def test_plain_http_is_sent_on_and_no_secret_address_is_logged(site):
    plain = site.get(f"http://127.0.0.1:{site.plain_port}/search/?q=a")
    assert plain.headers["Location"] == "https://127.0.0.1/search/?q=a"
    secret = f"/s/{link_to(PRIVATE)}/"
    assert "Secure" in site.get(secret).headers["Set-Cookie"]
    assert site.get("/healthz?last", headers={"Referer": secret}).json()["status"] == "ok"
    eventually(lambda: "/healthz?last" in (site.folder / "tankbook.log").read_text())
    assert link_to(PRIVATE) not in (site.folder / "tankbook.log").read_text()


def test_the_site_outlives_the_loss_of_its_connections_to_the_database(site):
    assert all(site.get("/healthz").ok for _ in range(8))
    others = "backend_type = 'client backend' AND pid <> pg_backend_pid()"
    assert query(
        site, f"SELECT pg_terminate_backend(pid, 9000) FROM pg_stat_activity WHERE {others}"
    )
    assert all(site.get("/healthz").ok for _ in range(8))


def many_runs(folder, campaign):
    """The last is long, so that there is time to kill the worker that is reading it."""
    write_deposit(folder, campaign)
    samples = (folder / "r1.csv").read_text()
    log = ["file,start,speed [m/s]"]
    for number in range(1, RUNS + 1):
        rows = range(600_000 if number == RUNS else 1)
        more = "".join(f"{20 + row / 50:.2f},{number},{row % 97}\n" for row in rows)
        (folder / f"r{number}.csv").write_text(samples + more)
        log.append(f"r{number}.csv,2025-03-14T10:00:00Z,1")
    (folder / "runs.csv").write_text("\n".join(log))
    return folder


@pytest.mark.parametrize(("victim", "attempts"), [("helper", 1), ("leader", 2)])
def test_a_deposit_is_shared_by_two_workers_and_outlives_either(site, tmp_path, victim, attempts):
    campaign, archive = f"without-{victim}", Archive(site.home)
    folder = many_runs(tmp_path / "day", campaign)
    leader, helper = (
        Server(site.home.path, "-m", "tankbook", "worker", **site.variables) for _ in range(2)
    )

    def running():
        jobs = query(site, "SELECT kind FROM portal_job WHERE state = 'running'")
        return {kind for (kind,) in jobs}

    def killed_in_mid_share():
        with archive.store.locked():  # No run is stored meanwhile.
            stored = archive.run_ids(campaign)
            if f"r{RUNS - 1}" in stored and {"deposit", "deposit-share"} <= running():
                {"leader": leader, "helper": helper}[victim].process.kill()
                return stored
        assert sending.poll() is None, "One worker did it all."
        return None

    client = {"SSL_CERT_FILE": str(site.certificate), "no_proxy": "*"}
    with leader, ExitStack() as later:
        with archive.store.locked():  # The leader has the job, and waits here for the helper.
            sending = subprocess.Popen(
                [sys.executable, "-m", "tankbook", "ingest", folder, "--to", site.url, "--json"],
                env=environment(tmp_path, TANKBOOK_TOKEN=token_of("editor"), **client),
                stdout=subprocess.PIPE,
            )
            later.enter_context(sending)
            later.callback(sending.kill)
            eventually(lambda: "deposit" in running(), seconds=180)
            later.enter_context(helper)
        assert f"r{RUNS}" not in eventually(killed_in_mid_share, seconds=180)
        printed, _ = sending.communicate(timeout=180)
    assert sending.returncode == 0
    report = json.loads(printed)
    names = [f"r{number}" for number in range(1, RUNS + 1)]
    assert [(run["id"], run["version"]) for run in report["runs"]] == [(n, 1) for n in names]
    newest = "SELECT state, attempt FROM portal_job WHERE kind = 'deposit' ORDER BY created DESC"
    assert query(site, newest)[0] == ("done", attempts)
    if victim == "helper":
        assert {run["status"] for run in report["runs"]} == {"new"}
    for name in names:  # nginx asks the two web servers in turn.
        sent = site.get(f"/api/v1/campaigns/{campaign}/runs/{name}/original/{name}.csv", "editor")
        assert sent.content == (folder / f"{name}.csv").read_bytes()
    assert ocfl_faults(site.home.archive) == []
    assert not list(site.home.path.glob("*.sqlite3"))
