"""Writes ``format-N.tar.xz`` for the current format: ``python -m tests.frozen.freeze``.

It holds a synthetic archive, its SQLite database, and the ``site.zip`` of its backup. Once a
format has been released, its file stays as it is for good.
"""

import getpass
import os
import sqlite3
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

from formats.manifest import FORMAT_VERSION
from tankbook.cli import tankbook
from tests import datacite_stand_in, released, vector_files
from tests.deposits import edit

PASSWORD = "a synthetic password"


def run(*arguments):
    assert not tankbook(list(map(str, arguments)), standalone_mode=False)


def fill_archive(folder):
    """`tow` is public, with two releases and a report. `piv` is private."""
    tow = released.write_campaign(folder / "tow", "visibility: public\n")
    run("ingest", tow)
    with datacite_stand_in.running() as datacite:
        os.environ.update(datacite.settings)
        run("release", "tow")
        (tow / "points.csv").write_text(released.points(6))
        edit(tow / "campaign.yaml", "Synthetic tow", "Synthetic tow, recalibrated")
        run("ingest", tow, "--replace", "--reason", "The weights were wrong")
        run("release", "tow")
        run("withdraw", "tow@1", "--reason", "Its calibration was wrong")
        for name in datacite.settings:
            del os.environ[name]
    run("report", "tow", "-o", folder / "report.pdf", "--issue")
    piv = vector_files.write_deposit(folder / "piv", "file,run,rate [Hz]\nframes,plane,2\n")
    vector_files.write_frames(piv / "frames", range(3))
    run("ingest", piv)


def fill_database():
    run("reindex")
    from portal.models import User  # It needs Django set up.

    client = User(username="client")
    client.set_password(PASSWORD)
    client.save()
    client.grants.create(campaign="piv", role="reader")


def anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


def main():
    target = Path(__file__).with_name(f"format-{FORMAT_VERSION}.tar.xz")
    for name in [name for name in os.environ if name.startswith("TANKBOOK_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["TANKBOOK_HOME"] = str(folder / "home")
        os.environ["TANKBOOK_USER"] = "synthetic"
        os.environ["TANKBOOK_SECRET_KEY"] = "synthetic" * 6
        fill_archive(folder)
        fill_database()
        run("backup", frozen := folder / "frozen")
        with closing(sqlite3.connect(folder / "home/portal.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(frozen / "portal.sqlite3")])
        traces = [name, str(Path(__file__).parents[2]), f'"{getpass.getuser()}"']
        for path in filter(Path.is_file, frozen.rglob("*")):
            assert not any(trace.encode() in path.read_bytes() for trace in traces), path
        with tarfile.open(target, "w:xz") as packed:
            for path in sorted(frozen.iterdir()):
                packed.add(path, path.name, filter=anonymous)


if __name__ == "__main__":
    main()
