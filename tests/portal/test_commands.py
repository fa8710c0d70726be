"""serve, worker, user, reindex and demo. Each sets Django up, so each runs in its own process."""

import json
import re
import shutil
import socket
import subprocess
import sys

import pytest
import requests
from pypdf import PdfReader

from archive.archive import Archive
from archive.home import Home
from tests.portal.support.live import ROOT, Server, environment
from tests.portal.support.people import PASSWORD
from tests.portal.support.synthetic import PRIVATE, PUBLIC, TITLES

WITHOUT_GUNICORN = "import sys; sys.modules['gunicorn'] = None; import tankbook.cli as c; c.main()"


def tankbook(home, *arguments, stdin=""):
    command = [sys.executable, "-m", "tankbook", *map(str, arguments)]
    done = subprocess.run(
        command, env=environment(home), cwd=ROOT, input=stdin, capture_output=True, text=True
    )
    assert "Traceback" not in done.stderr
    return done


@pytest.fixture
def session():
    with requests.Session() as opened:
        opened.trust_env = False
        yield opened


def submit(session, url, **form):
    session.get(url)
    return session.post(url, form | {"csrfmiddlewaretoken": session.cookies["csrftoken"]})


def test_the_objects_alone_make_a_site_again_even_without_gunicorn(home, synthetic_home, session):
    shutil.copytree(synthetic_home.archive, home / "archive")
    Archive(Home(home)).run(PUBLIC, "r2").files["run.json"].path.write_text("{")
    (home / "archive/ledger.txt").unlink()
    done = tankbook(home, "reindex", "--json")
    counts = json.loads(done.stdout)
    assert (done.returncode, counts["campaigns"], counts["runs"]) == (1, 3, 8)
    assert f"{PUBLIC}/r2" in done.stderr

    with Server(home, "-c", WITHOUT_GUNICORN, "serve", "--port", "0", "--no-workers") as server:
        assert server.url.startswith("http://127.0.0.1:")
        assert [each["id"] for each in server.get("/api/v1/campaigns").json()["items"]] == [PUBLIC]
        assert server.get("/static/portal/site.css").ok
        link = re.search(r"http\S+/join/\S+", server.greeting)[0]
        page = submit(session, link, username="first", password1=PASSWORD, password2=PASSWORD)
        assert TITLES[PRIVATE] in page.text
        assert "gunicorn" not in page.headers["Server"]
        assert session.get(link).status_code == 404
    assert (server.process.returncode, server.log) == (0, "")


def test_a_port_in_use_is_explained(home):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = tankbook(home, "serve", "--port", taken.getsockname()[1])
    assert done.returncode == 1
    assert "Change --host or --port" in done.stderr


@pytest.mark.parametrize(
    ("name", "remedy"), [("portal.sqlite3", "tankbook restore"), ("queue.sqlite3", "delete it")]
)
def test_a_damaged_database_or_queue_is_explained(home, name, remedy):
    home.mkdir()
    (home / name).write_text("This was once a database.")
    done = tankbook(home, "worker")
    assert (done.returncode, name in done.stderr, remedy in done.stderr) == (1, True, True)


def test_accounts_made_on_the_command_line_sign_in(live, session):
    home = live.home.path
    refused = tankbook(home, "user", "add", "typed", "--password-stdin", stdin="short\n")
    assert (refused.returncode, "too short" in refused.stderr) == (1, True)
    password = tankbook(home, "user", "add", "typed", "--name", "Typed").stdout.split()[-1]
    submit(session, f"{live.url}/sign-in/", username="typed", password=password)
    account = session.get(f"{live.url}/api/v1/account").json()
    assert (account["name"], account["administrator"]) == ("Typed", False)
    accounts = json.loads(tankbook(home, "user", "list", "--json").stdout)
    assert "typed" in [each["username"] for each in accounts]


def test_the_demo_keeps_to_its_own_home_and_runs_twice(home, tmp_path, session):
    folder = tmp_path / "demo"
    first = tankbook(home, "demo", "--no-serve", "--home", folder)
    assert first.returncode == 0, first.stderr
    report = PdfReader(re.search(r"Report: (.+)", first.stdout)[1])
    assert "synthetic" in report.pages[0].extract_text().lower()
    stored = Archive(Home(folder)).changes()
    with Server(home, "-m", "tankbook", "demo", "--home", folder, "--port", "0") as server:
        old, new = (re.search(r"password (\S+)", out)[1] for out in (first.stdout, server.greeting))
        sign_in = f"{server.url}/sign-in/"
        assert "is wrong" in submit(session, sign_in, username="demo", password=old).text
        assert "synthetic-turbine" in submit(session, sign_in, username="demo", password=new).text
    assert Archive(Home(folder)).changes() == stored
    assert not home.exists()


def test_the_demo_refuses_a_folder_that_is_not_its_own(home, synthetic_home):
    shutil.copytree(synthetic_home.path, home)
    done = tankbook(home, "demo", "--no-serve", "--home", home)
    assert (done.returncode, "other than the demo" in done.stderr) == (1, True)
