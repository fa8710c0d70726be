"""DataCite's REST interface. Nothing is registered, anywhere, until it is configured."""

import base64
import http.client
import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self
from urllib.parse import quote, urlsplit

from formats.findings import Finding, RefusalError, error, refuse_errors

SETTINGS = {
    "url": "TANKBOOK_DATACITE_URL",
    "repository": "TANKBOOK_DATACITE_REPOSITORY",
    "password": "TANKBOOK_DATACITE_PASSWORD",
    "prefix": "TANKBOOK_DATACITE_PREFIX",
    "site": "TANKBOOK_URL",
}

_SECONDS = 30
_LONGEST_ANSWER = 4 << 20
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Registry:
    url: str
    repository: str
    password: str = field(repr=False)
    prefix: str
    site: str
    """The portal, where the DOIs lead."""

    @classmethod
    def configured(cls, variables: Mapping[str, str] = os.environ) -> Self | None:
        """None if no ``TANKBOOK_DATACITE_*`` is set. Some but not all of them are refused."""
        given = {key: variables.get(name, "").strip() for key, name in SETTINGS.items()}
        if not any(value for key, value in given.items() if key != "site"):
            return None
        message = "It is needed to register DOIs. Set it, or unset every TANKBOOK_DATACITE_*."
        refuse_errors(error("setting", message, place=SETTINGS[k]) for k in given if not given[k])
        registry = cls(**given | {key: given[key].rstrip("/") for key in ("url", "site")})
        refuse_errors(registry._faults())
        return registry

    def submit(self, doi: str, record: Mapping[str, Any], *, is_ours: bool, listed: bool) -> None:
        """Register or update `doi`. One that is not `listed` resolves, but no search finds it.

        A DOI that exists already is taken as ours if it leads to the same page, as after a crash.
        """
        path = f"/dois/{quote(doi)}"
        found = self._call("GET", path, absent_is_none=True)
        if found and not is_ours and found.get("url") != record["url"]:
            raise self._failure(f"has {doi} already, and it leads to another page")
        attributes = {**record, "doi": doi}
        if listed != bool(found and found.get("state") == "findable"):
            attributes["event"] = "publish" if listed else "hide"
        body = {"data": {"type": "dois", "attributes": attributes}}
        answer = self._call("PUT", path, body) if found else self._call("POST", "/dois", body)
        if not answer or answer.get("state") != ("findable" if listed else "registered"):
            raise self._failure(f"did not confirm that {doi} is registered")

    def _faults(self) -> list[Finding]:
        faults = {}
        address = re.fullmatch(r"(https?)://([\w.-]+|\[::1\])(:[0-9]{1,5})?(/[\w./-]*)?", self.url)
        if not address or not (address[1] == "https" or address[2].strip("[]") in _THIS_MACHINE):
            faults["url"] = "Write an https address, such as https://api.datacite.org."
        if not re.fullmatch(r"10\.[0-9]{4,9}", self.prefix):
            faults["prefix"] = "Write the prefix that DataCite gave you: 10, a dot and digits."
        if not re.fullmatch(r"https?://[^\s/]+", self.site):
            faults["site"] = "Write the host alone, such as https://tank.example.org."
        return [error("setting", text, place=SETTINGS[key]) for key, text in faults.items()]

    def _call(
        self, method: str, path: str, body: object = None, *, absent_is_none: bool = False
    ) -> dict[str, Any] | None:
        """The attributes of the DOI. No redirect is followed, since the password would go too."""
        login = base64.b64encode(f"{self.repository}:{self.password}".encode()).decode()
        headers = {"Authorization": f"Basic {login}", "Content-Type": "application/vnd.api+json"}
        parts = urlsplit(self.url)
        is_secure = parts.scheme == "https"
        connect = http.client.HTTPSConnection if is_secure else http.client.HTTPConnection
        connection = connect(parts.netloc, timeout=_SECONDS)
        try:
            connection.request(
                method, parts.path + path, json.dumps(body) if body else None, headers
            )
            response = connection.getresponse()
            status, text = response.status, response.read(_LONGEST_ANSWER)
        except (OSError, OverflowError, http.client.HTTPException) as fault:
            raise self._failure(f"cannot be reached ({fault})") from None
        finally:
            connection.close()
        if status == http.HTTPStatus.NOT_FOUND and absent_is_none:
            return None
        return self._attributes(status, text)

    def _attributes(self, status: int, text: bytes) -> dict[str, Any]:
        try:
            answer = json.loads(text)
            if status in (http.HTTPStatus.OK, http.HTTPStatus.CREATED):
                return dict(answer["data"]["attributes"])
            reasons = "; ".join(str(each["title"]) for each in answer["errors"])
        except (ValueError, KeyError, TypeError):
            reasons = "not an answer of its REST interface"
        raise self._failure(f"answered {status} ({reasons[:300]})")

    def _failure(self, what: str) -> RefusalError:
        message = (
            f"DataCite at {self.url} {what}. The archive has your change. Check the "
            "TANKBOOK_DATACITE_* settings, and repeat this to finish the DOIs."
        )
        return RefusalError(error("datacite", message))
