"""A running site on SQLite is backed up, restored on PostgreSQL, and brought back again."""

import json
import shutil
import subprocess
import sys
import zipfile

import pytest

from archive.archive import Archive
from archive.home import Home
from archive.ocfl.damage import DamageRegister
from archive.preservation.backups import back_up, restore
from archive.preservation.places import Folder
from formats.findings import RefusalError
from portal import audit
from portal.models import AuditEntry
from portal.preservation import database
from tests import servers
from tests.deposits import contents, flip_a_bit
from tests.portal.support import synthetic
from tests.portal.support.browsing import check_page
from tests.portal.support.live import ROOT, Server, eventually
from tests.portal.support.synthetic import PRIVATE, PUBLIC

WRITING_DURING_A_DUMP = """
from concurrent.futures import ThreadPoolExecutor
from portal.startup import start
start()
from portal.models import User
from portal.preservation import database

lines = database.dump()
begun = [next(lines), next(lines)]
write = lambda: User.objects.create(username="late").grants.create(campaign="late", role="owner")
ThreadPoolExecutor().submit(write).result()
assert not any(b'"late"' in line for line in lines)
assert sum(b'"late"' in line for line in database.dump()) == 2
"""


def rows(backup):
    with zipfile.ZipFile(backup / "site.zip") as site:
        return site.read("database.jsonl").splitlines()


def test_a_site_comes_back_whole_on_either_database(live, tmp_path):
    (live.home.path / "branding").mkdir(exist_ok=True)
    (live.home.path / "branding/notes.txt").write_text("Synthetic")
    first, second = tmp_path / "first", tmp_path / "second"
    live.tankbook("backup", first)
    assert sum(b"portal.Grant" in row for row in rows(first)) >= 9
    with servers.postgresql() as url:
        moved = Server(tmp_path / "moved", TANKBOOK_DATABASE_URL=url)
        moved.tankbook("restore", first)
        moved.tankbook("backup", second)
        moved.python("-c", WRITING_DURING_A_DUMP)
    assert rows(second) == rows(first)
    back = Server(tmp_path / "back", "-m", "tankbook", "serve", "--port", "0", "--no-workers")
    back.tankbook("restore", second)
    assert contents(back.home.archive) == contents(first / "archive")
    for name in ("secret-key", "branding/notes.txt"):
        assert (back.home.path / name).read_bytes() == (live.home.path / name).read_bytes()
    for path in (back.home.path / "secret-key", back.home.path / "portal.sqlite3", first):
        assert path.stat().st_mode & 0o077 == 0
    with back:
        run = f"/api/v1/campaigns/{PRIVATE}/runs/r1"
        assert [back.get(run, role).status_code for role in ("reader", "outsider")] == [200, 404]
        back.python("-c", WRITING_DURING_A_DUMP)
    again = [sys.executable, "-m", "tankbook", "restore", second, "--json"]
    refused = subprocess.run(again, env=back.environment, cwd=ROOT, capture_output=True)
    assert json.loads(refused.stdout)["findings"][0]["code"] == "not-empty"


def test_what_is_committed_while_the_database_is_away_shows_when_it_is_back(tmp_path):
    psycopg = pytest.importorskip("psycopg")
    with servers.postgresql() as url, psycopg.connect(url, autocommit=True) as operator:
        operator.execute("CREATE DATABASE site")
        serve = ("-m", "tankbook", "serve", "--port", "0", "--no-workers")
        own = {"TANKBOOK_DATABASE_URL": url.removesuffix("postgres") + "site"}
        with Server(tmp_path / "site", *serve, TANKBOOK_WEB_PROCESSES="1", **own) as site:
            assert site.get("/api/v1/campaigns").json()["items"] == []
            operator.execute("ALTER DATABASE site ALLOW_CONNECTIONS false")
            operator.execute(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'site'"
            )
            synthetic.store(Archive(site.home), tmp_path / "deposit", PUBLIC)
            assert site.get("/api/v1/campaigns").status_code >= 500
            operator.execute("ALTER DATABASE site ALLOW_CONNECTIONS true")
            eventually(lambda: site.get("/api/v1/campaigns").ok)
            assert "r3" in site.get(f"/api/v1/campaigns/{PUBLIC}/runs").text


def test_an_administrator_audits_from_the_page(visit, live):
    page = visit("admin")
    page.goto("/preservation/")
    page.get_by_role("button", name="Audit everything now").click()
    eventually(lambda: not live.get("/api/v1/preservation", "admin").json()["unfinished"])
    page.get_by_text("No fault is known.").wait_for()
    check_page(page)


@pytest.fixture
def original(synthetic_home, tmp_path):
    archive = Archive(Home(shutil.copytree(synthetic_home.path, tmp_path / "original")))
    assert not back_up(archive.store, Folder(tmp_path / "backup"), [b"first\n"], "tests").faults
    return archive


def restored(tmp_path):
    """The event, and the lines that the database was given."""
    lines = []
    backup = Folder(tmp_path / "backup")
    return restore(Home.default(), backup, lambda new: not lines.extend(new), "tests"), lines


def test_an_interrupted_backup_leaves_the_one_before_it(original, tmp_path, home):
    before = contents(original.home.archive)
    synthetic.store(original, tmp_path / "new", "new")

    def interrupt(done, total, name):
        if name == "new/r3":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        back_up(original.store, Folder(tmp_path / "backup"), [b"second\n"], "tests", interrupt)
    assert restored(tmp_path)[1] == [b"first\n"]
    assert contents(home / "archive") == before


def test_a_restored_archive_is_as_open_to_nginx_as_a_new_one(original, tmp_path, home):
    assert "open again" in restored(tmp_path)[0].findings[-1].message
    assert (home / "archive").stat().st_mode == original.home.archive.stat().st_mode


def test_the_damage_of_a_lost_archive_is_not_held_against_the_restored_one(
    original, tmp_path, home
):
    run = original.run(PRIVATE, "r1")
    path = home / run.files["run.nc"].path.relative_to(original.home.path)
    DamageRegister(Home(home)).add_changed(run.reference.object_id, path)
    restored(tmp_path)
    assert not Archive(Home(home)).run(PRIVATE, "r1").files["run.nc"].is_known_damaged


def test_a_lost_database_does_not_replace_its_only_copy(original, tmp_path, db):
    def faults():
        dumped = AuditEntry.objects.order_by("pk").values()
        entries = ({"model": "portal.AuditEntry", "fields": each} for each in dumped)
        lines = [json.dumps(each, default=str).encode() + b"\n" for each in entries]
        target, options = Folder(tmp_path / "nightly"), {"continues": database.continues}
        return back_up(original.store, target, lines, "tests", **options).faults

    for name in ("first", "second"):
        audit.record_command("account-created", name)
        assert not faults()
    good = rows(tmp_path / "nightly")
    AuditEntry.objects.all().delete()
    for line in good:  # A new database gives out the same numbers.
        AuditEntry.objects.create(pk=json.loads(line)["fields"]["id"])
    synthetic.store(original, tmp_path / "new", "new")
    assert [fault.code for fault in faults()] == ["copy-is-ahead"]
    assert rows(tmp_path / "nightly") == good
    assert "new" in Archive(Home(tmp_path / "nightly")).campaign_ids()
    (tmp_path / "nightly/site.zip").write_text("A damaged one is replaced.")
    assert not faults()


def test_a_damaged_backup_gives_what_it_can_and_another_copy_the_rest(
    original, tmp_path, home, cli
):
    path = original.run(PRIVATE, "r1").files["run.nc"].path
    flip_a_bit(tmp_path / "backup" / path.relative_to(original.home.path))
    [fault] = restored(tmp_path)[0].faults
    assert fault.place == f"of {PRIVATE}/r1"
    cli("verify", "--repair", "--from", original.home.path)
    assert contents(home / "archive") == contents(original.home.archive)


def test_a_damaged_zip_is_refused_before_anything_is_restored(original, tmp_path, home):
    (tmp_path / "backup/site.zip").write_bytes((tmp_path / "backup/site.zip").read_bytes()[:-30])
    with pytest.raises(RefusalError, match="damaged"):
        restored(tmp_path)
    assert not home.exists()


def test_accounts_are_not_restored_beside_another_archive(original, tmp_path):
    synthetic.store(Archive(Home.default()), tmp_path / "new", "new")
    with pytest.raises(RefusalError, match="Another archive"):
        restored(tmp_path)
