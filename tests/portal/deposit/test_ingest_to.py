import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tankbook import remote, sending
from tests.portal.support.people import token_of
from tests.portal.support.synthetic import PRIVATE, write_deposit


@pytest.fixture(autouse=True)
def on_loopback(monkeypatch):
    monkeypatch.setenv("TANKBOOK_TOKEN", token_of("outsider"))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(remote, "PAUSES", (0,))


@pytest.fixture
def pieces(monkeypatch):
    """The size of each piece that is sent."""
    sizes, call = [], remote.Portal.call

    def counted(self, method, path, body=None):
        sizes.extend([len(body)] if method == "PUT" else [])
        return call(self, method, path, body)

    monkeypatch.setattr(remote.Portal, "call", counted)
    return sizes


@contextmanager
def answering(status, location=""):
    """A server that gives one answer to everything: its address, and the tokens that it saw."""
    tokens = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            tokens.append(self.headers["Authorization"])
            self.send_response(status)
            self.send_header("Location", location)
            self.end_headers()
            self.wfile.write(b"<html>")

        do_GET = do_POST  # noqa: N815

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", tokens
        finally:
            server.shutdown()


def test_it_says_what_a_local_ingest_says_and_sends_nothing_twice(cli, live, tmp_path, pieces):
    folder = write_deposit(tmp_path / "day", "sent-folder")
    (folder / "r3.csv").write_text("No numbers\n")
    (folder / "private.txt").write_text("Not in the log\n")
    here = cli("ingest", folder, "--json", status=1)
    there = cli("ingest", folder, "--json", "--to", live.url, status=1)
    assert json.loads(there.stdout) == json.loads(here.stdout)
    assert "Not archived: private.txt" in there.stderr
    assert len(pieces) == 6
    pieces.clear()
    arguments = ("ingest", folder / "r1.csv", "--campaign", "sent-folder", "--set", "notes=Again")
    assert cli(*arguments, "--to", live.url).stdout == cli(*arguments).stdout
    assert pieces == []


def test_a_second_command_carries_on(cli, live, tmp_path, monkeypatch, pieces):
    folder = write_deposit(tmp_path / "day", "sent-in-two")
    monkeypatch.setattr(sending, "PIECE_BYTES", 10_000)
    call = remote.Portal.call

    def interrupted(self, method, path, body=None):
        if len(pieces) == 5:
            raise KeyboardInterrupt
        return call(self, method, path, body)

    with monkeypatch.context() as broken:
        broken.setattr(remote.Portal, "call", interrupted)
        cli("ingest", folder, "--to", live.url, status=1)
    assert "3 new" in cli("ingest", folder, "--to", live.url).stdout
    assert sum(pieces) == sum(path.stat().st_size for path in folder.iterdir())


def test_the_portals_refusals_are_told(cli, live, tmp_path):
    arguments = ("ingest", write_deposit(tmp_path / "day", PRIVATE), "--to", live.url)
    assert "This id is taken" in cli(*arguments, status=1).stderr
    assert "does not accept the token" in cli(*arguments, "--token", "no", status=1).stderr
    assert "needs a token" in cli(*arguments, "--token", "", status=2).stderr


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_the_token_does_not_follow_a_redirect(cli, tmp_path, status):
    with answering(200) as (other, leaked), answering(status, other) as (url, seen):
        said = cli("ingest", write_deposit(tmp_path / "day", "a"), "--to", url, status=1)
    assert f"redirects to {other}" in said.stderr
    assert (len(seen), leaked) == (1, [])


@pytest.mark.parametrize(
    ("status", "calls", "words"),
    [(503, 2, "cannot be reached"), (200, 1, "not JSON"), (404, 1, "Check the address")],
)
def test_only_a_passing_fault_is_tried_again(cli, tmp_path, status, calls, words):
    with answering(status) as (url, seen):
        said = cli("ingest", write_deposit(tmp_path / "day", "a"), "--to", url, status=1)
    assert words in said.stderr
    assert len(seen) == calls


@pytest.mark.parametrize("url", ["", "portal", "http://", "http://[", "http://127.0.0.1:port"])
def test_what_is_no_address_is_refused(cli, tmp_path, url):
    said = cli("ingest", write_deposit(tmp_path / "day", "a"), "--to", url, status=1)
    assert "https://HOST" in said.stderr
