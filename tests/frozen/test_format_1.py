"""An archive and a database of format 1, as Tankbook wrote them, stay readable."""

import hashlib
import json
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import jsonschema
import netCDF4
import numpy as np
import pytest

from archive.archive import Archive
from archive.home import Home
from formats.findings import RefusalError
from tankbook.schemas import STORED
from tests import released
from tests.deposits import contents, ocfl_faults, table, take, write_deposit
from tests.frozen.packed import unpack

ROOT = Path(__file__).parents[2]

CELL = np.loadtxt(table(0).splitlines()[1:], delimiter=",")[:, 2]
"""The volts in the file that runs `slow` and `fast` share."""

VISIT = """
import json, sys
from tankbook.cli import tankbook
tankbook(sys.argv[1:], standalone_mode=False)
from django.test import Client
from tests.frozen.freeze import PASSWORD

client = Client(headers={"Host": "localhost"})
get = lambda path: client.get("/api/v1/campaigns" + path)
listed = lambda: sorted(each["id"] for each in get("").json()["items"])
paths = ["/piv", "/tow@v1", "/tow/runs/slow@v1", "/tow/releases/1", "/tow/releases/2"]
seen = [listed(), [get(path).status_code for path in [*paths, "/tow/reports/1.pdf"]]]
client.login(username="client", password=PASSWORD)
print(json.dumps([*seen, listed()]))
"""

USED = """
INSERT INTO portal_apitoken VALUES (1, 'Carriage PC', :token, 0, :then, '2026-01-02', 1);
INSERT INTO portal_secretlink VALUES (1, 'piv', 'Yard', :link, :then, :later, 0);
INSERT INTO portal_secretlink VALUES (2, 'piv', 'Former', :revoked, :then, :later, 1);
INSERT INTO portal_invitation VALUES (1, 'a', '', 0, :later, 1);
INSERT INTO portal_auditentry VALUES (1, :then, 'client', '', 'downloaded', 'piv', 'plane.nc');
INSERT INTO portal_tally VALUES ('a', 1, :later);
INSERT INTO portal_job VALUES
    (:id, 'audit', 'Audit', '{}', '', 'piv', 'done', 1, :then, :then, 1, 1, '', '{}', '[]', 1);
INSERT INTO deposit_claim VALUES ('next', :then, 1);
INSERT INTO deposit_delivery VALUES (:id, 'piv', '', :then, '{}', '{}', 0, :id, 1);
INSERT INTO deposit_upload VALUES (1, 'a.csv', 1, '', :then, :id);
INSERT INTO releases_downloadcount VALUES (1, 'tow', 'slow', 3, :then)
"""
"""A row, as release 0.1.0 writes it, for each table that is empty in the frozen database."""

UPGRADE = """
import json, sys
from portal.startup import start
start()
from django.apps import apps
from django.test import Client

models = [each for each in apps.get_models() if each.__module__.startswith("portal.")]
filled = [each._meta.db_table for each in models if list(each.objects.all())]
client = lambda secret: Client(headers={"Host": "localhost", "Authorization": f"Bearer {secret}"})
found = [client(each).get("/api/v1/campaigns/piv/runs").status_code for each in sys.argv[1:]]
print(json.dumps([filled, found]))
"""


@pytest.fixture(autouse=True)
def _unpacked(home):
    unpack("format-1", home)


def test_it_is_sound_and_gives_the_numbers_that_went_in(home, cli, tmp_path):
    cli("verify")
    assert ocfl_faults(home / "archive") == []
    archive = Archive(Home(home))
    for run, gain in ((archive.run("tow", "fast", 1), 5), (archive.run("tow", "fast"), 6)):
        np.testing.assert_allclose(run.recording.find("drag")[1].values[:], gain * CELL + 200)
    results = json.loads(cli("analyze", "results", "tow@2", "--json").stdout)["values"]["results"]
    assert results["R"]["conditions"][0]["value"] == pytest.approx(6 * CELL[:21].mean() + 200)
    cli("export", "piv/plane", "-o", tmp_path / "plane.nc")
    with netCDF4.Dataset(tmp_path / "plane.nc") as plane:
        assert plane["u"][:, 0, 0].tolist() == [0.5, 1.5, 2.5]
    released.redescribe(archive, title="Edited years later")
    cli("release", "tow")
    cli("verify")


@pytest.mark.parametrize("left", ["everything", "the archive", "a backup"])
def test_the_site_comes_back_and_what_was_private_stays_so(home, tmp_path, left):
    command, signed_in = ["reindex"], ["piv", "tow"]
    if left == "the archive":
        (home / "portal.sqlite3").unlink()
        signed_in = ["tow"]
    elif left == "a backup":
        command = ["restore", shutil.move(home, tmp_path / "backup")]
    printed = subprocess.check_output([sys.executable, "-c", VISIT, *command], cwd=ROOT, text=True)
    statuses = [404, 200, 200, 410, 200, 200]
    assert json.loads(printed.splitlines()[-1]) == [["tow"], statuses, signed_in]


def test_a_database_in_use_is_upgraded_with_every_row(home):
    secrets = ("token", "link", "revoked")
    values = {name: hashlib.sha256(name.encode()).hexdigest() for name in secrets}
    values |= {"then": "2026-01-01 12:00:00", "later": "2999-01-01 12:00:00", "id": "a" * 32}
    with closing(sqlite3.connect(home / "portal.sqlite3")) as database, database:
        for statement in USED.split(";"):
            database.execute(statement, values)
    printed = subprocess.check_output([sys.executable, "-c", UPGRADE, *secrets], cwd=ROOT)
    filled, statuses = json.loads(printed)
    assert set(re.findall(r"INTO (\w+)", USED)) <= set(filled)
    assert statuses == [200, 200, 401]


def test_the_description_in_the_root_is_enough_to_read_a_run(home):
    """Each step is a sentence of README.txt, and nothing of Tankbook is used."""
    root = home / "archive"

    def files_of(object_id, version=None):
        digest = hashlib.sha256(object_id.encode()).hexdigest()
        name = re.sub(r"[^A-Za-z0-9_-]", lambda match: f"%{ord(match[0]):02x}", object_id)
        folder = root / digest[:3] / digest[3:6] / digest[6:9] / name
        inventory = json.loads((folder / "inventory.json").read_text())
        state = inventory["versions"][version or inventory["head"]]["state"]
        return {n: folder / inventory["manifest"][d][0] for d in state for n in state[d]}

    ids = {line.split()[1] for line in (root / "ledger.txt").read_text().splitlines()}
    [fast] = (name for name in ids if name.endswith("/fast"))
    run = json.loads(files_of(fast, "v1")["run.json"].read_text())
    holder, version = run["samples_in"].split("@")
    shared = files_of(f"urn:tankbook:{holder}", version)
    assert shared["source/r1.csv"].read_text() == table(0)
    assert (run["facts"]["window_start"], run["facts"]["window_end"]) == (2.5, 4.5)
    for path in (shared["run.nc"], files_of(fast)["run.nc"]):
        with netCDF4.Dataset(path) as samples:
            assert (samples["cell"].units, samples["cell"][:].tolist()) == ("V", CELL.tolist())
    described = (root / "README.txt").read_text()
    assert all(word in described for word in ("SHA-256", "ledger.txt", '"head"', '"samples_in"'))


def test_every_stored_json_file_fits_its_schema(home, tmp_path):
    """Those that were frozen, and those that are written today."""
    today = Archive(Home(home / "today"))
    take(today, released.write_campaign(tmp_path / "deposit"))
    paths = [*home.rglob("format.json"), *home.glob("**/content/**/*.json")]
    for stored in STORED:
        schema = stored.schema()
        jsonschema.Draft202012Validator.check_schema(schema)
        pattern = ".*/" + re.escape(stored.file).replace("N", "[0-9]+")
        matching = [path for path in paths if re.fullmatch(pattern, path.as_posix())]
        validator = jsonschema.Draft202012Validator(schema)
        for path in matching:
            validator.validate(content := json.loads(path.read_text()))
            assert not validator.is_valid(content | {"format_version": "one"})
            paths.remove(path)
        assert matching
    assert paths == []


def test_an_archive_of_a_newer_format_is_refused_untouched(home, tmp_path, cli):
    """Even what a crash left is for the newer Tankbook to finish."""
    open_since_before = Archive(Home(home))
    (home / "archive/format.json").write_text('{"format_version": 2, "more": true}')
    (home / "staging/draft-1").mkdir(parents=True)
    (home / "staging/journal").write_text("urn:tankbook:tow")
    before = contents(home), sorted(home.rglob("*"))
    commands = [("list",), ("verify", "--repair"), ("reindex",), ("release", "tow"), ("worker",)]
    commands += [("ingest", write_deposit(tmp_path / "deposit")), ("restore", home)]
    commands += [(name, tmp_path / "copy") for name in ("replicate", "backup")]
    for command in commands:
        assert "Upgrade Tankbook" in cli(*command, status=1).stderr
    with pytest.raises(RefusalError, match="format 2"):
        released.redescribe(open_since_before, title="Edited")
    assert (contents(home), sorted(home.rglob("*"))) == before
