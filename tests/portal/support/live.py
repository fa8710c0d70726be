"""``tankbook serve`` as a user starts it, in a process of its own."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
import uuid
from pathlib import Path

import requests

from archive.home import Home
from tests.portal.support import people

ROOT = Path(__file__).parents[3]


def environment(home, **variables):
    """None of the developer's own settings reaches a site under test."""
    foreign = ("TANKBOOK_", "DJANGO_")
    inherited = {key: value for key, value in os.environ.items() if not key.startswith(foreign)}
    return inherited | {"TANKBOOK_HOME": str(home)} | variables


class Server:
    """A command that serves. `url` is where, and `greeting` all that it printed."""

    def __init__(self, home, *arguments, **variables):
        self.home = Home(home)
        self.environment = environment(home, **variables)
        self.arguments = arguments or ("-m", "tankbook", "serve", "--port", "0")
        self._log = home.with_name(f"{uuid.uuid4().hex}.log")

    def __enter__(self):
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, *self.arguments],
                env=self.environment,
                cwd=ROOT,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        self.greeting = ""
        for line in self.process.stdout:
            self.greeting += line
            if "Ctrl-C" in line:
                address = re.search(r"(http://[^/)\s]+)", self.greeting)
                self.url = address and address[1]
                return self
        self.__exit__()
        raise AssertionError(f"The server did not start:\n{self.greeting}{self.log}")

    def __exit__(self, *raised):
        with self.process:
            self.process.terminate()

    @property
    def log(self):
        return self._log.read_text()

    def is_gone(self):
        try:
            self.get("/healthz")
        except requests.ConnectionError:
            return True
        return False

    def python(self, *arguments):
        """Run Python with this site's settings, and return what it printed."""
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            env=self.environment,
            cwd=ROOT,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def tankbook(self, *arguments):
        return self.python("-m", "tankbook", *arguments)

    def request(self, method, path, role=None, **options):
        """With the token of `role`, if one is named."""
        headers = options.pop("headers", {})
        if role:
            headers["Authorization"] = f"Bearer {people.token_of(role)}"
        with requests.Session() as session:
            session.trust_env = False
            return session.request(method, self.url + path, headers=headers, timeout=120, **options)

    def get(self, path, role=None, **options):
        return self.request("GET", path, role, **options)


class LiveSite(Server):
    """The synthetic archive and its people. `cookies` holds a session for each role."""

    def __init__(self, folder, synthetic_home, *arguments, **variables):
        shutil.copytree(synthetic_home.path, folder / "home")
        generous = {"TANKBOOK_WEB_PROCESSES": "2", "TANKBOOK_ANONYMOUS_ANALYSES": "10000"}
        super().__init__(folder / "home", *arguments, **generous | variables)
        self.cookies = json.loads(self.python("-m", people.__name__))


def eventually(look, seconds=60):
    """What `look` returns, as soon as that is true."""
    deadline = time.monotonic() + seconds
    while not (seen := look()):
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.05)
    return seen


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")
