"""A local stand-in for the part of DataCite's REST interface that registers DOIs."""

import base64
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

from datacite import schema45

PREFIX = "10.5072"
SITE = "https://tank.example.org"

_LOGIN = ("TEST.TANK", "synthetic-password")
_TRANSITIONS = {("draft", "publish"): "findable", ("registered", "publish"): "findable"}
_TRANSITIONS |= {("draft", "register"): "registered", ("findable", "hide"): "registered"}


class StandIn(HTTPServer):
    """`dois` holds the attributes of each. It answers 503 once `writes_left` is down to zero."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.dois, self.requests, self.writes_left = {}, [], float("inf")

    @property
    def settings(self):
        return {
            "TANKBOOK_DATACITE_URL": f"http://127.0.0.1:{self.server_port}",
            "TANKBOOK_DATACITE_REPOSITORY": _LOGIN[0],
            "TANKBOOK_DATACITE_PASSWORD": _LOGIN[1],
            "TANKBOOK_DATACITE_PREFIX": PREFIX,
            "TANKBOOK_URL": SITE,
        }

    def answer(self, method, doi, given):
        if method == "GET":
            return (200, self.dois[doi]) if doi in self.dois else (404, "Not found")
        if self.writes_left <= 0:
            return 503, "Service unavailable"
        self.writes_left -= 1
        doi = doi or given["doi"]
        if not doi.startswith(f"{PREFIX}/"):
            return 403, "You are not authorized to access this resource."
        if (method == "POST") == (doi in self.dois):
            return (422, "This DOI has already been taken") if doi in self.dois else (404, "None")
        record = self.dois.get(doi, {}) | given
        state = record.pop("state", "draft")
        state = _TRANSITIONS.get((state, record.pop("event", None)), state)
        if state != "draft" and not (record.get("url") and schema45.validate(record)):
            return 422, "The metadata are not valid"
        self.dois[doi] = record | {"state": state}
        return (201 if method == "POST" else 200), self.dois[doi]


class _Handler(BaseHTTPRequestHandler):
    def _handle(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        given = json.loads(body)["data"]["attributes"] if body else {}
        self.server.requests.append((self.command, given))
        expected = "Basic " + base64.b64encode(":".join(_LOGIN).encode()).decode()
        status, content = 401, "Bad credentials."
        if self.headers.get("Authorization") == expected:
            doi = unquote(self.path).removeprefix("/dois").lstrip("/")
            status, content = self.server.answer(self.command, doi, given)
        errors = {"errors": [{"status": str(status), "title": content}]}
        answer = {"data": {"type": "dois", "attributes": content}} if status < 300 else errors
        self.send_response(status)
        self.send_header("Content-Type", "application/vnd.api+json")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    do_GET = do_POST = do_PUT = _handle  # noqa: N815 (the base class looks for these names)

    def log_message(self, *_):
        pass


@contextmanager
def running():
    with StandIn() as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.02,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
