"""Talking to a portal's API with a token, through a connection that may break."""

import json
import time
from dataclasses import dataclass
from http.client import HTTPException
from ssl import SSLCertVerificationError
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urljoin, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from formats.findings import Finding, RefusalError, error

PAUSES = (0.5, 1, 2, 4, 8, 15)
"""Seconds between attempts, when the portal does not answer."""

_TIMEOUT = 120
_PASSING = (408, 429, 502, 503, 504)


class _NoRedirects(HTTPRedirectHandler):
    """The token goes to the address that the person gave, and to no other."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


@dataclass(frozen=True)
class Portal:
    url: str
    token: str

    def __post_init__(self) -> None:
        if not _is_address(self.url):
            raise self._refusal("bad-url", "Write the portal's address as https://HOST.")
        if not (self.token.isascii() and self.token.isprintable()):
            raise self._refusal("bad-token", "That is not a token. Copy it again.")

    def call(self, method: str, path: str, body: bytes | dict[str, Any] | None = None) -> Any:
        """The JSON answer. A call may be made twice, so it must be safe to repeat."""
        request = self._request(method, path, body)
        cause = ""
        for pause in (0, *PAUSES):
            time.sleep(pause)
            try:
                with build_opener(_NoRedirects).open(request, timeout=_TIMEOUT) as response:
                    return self._content(response.read())
            except HTTPError as answer:
                with answer:
                    if answer.code not in _PASSING:
                        raise self._refused(answer) from None
                cause = f"status {answer.code}"
            except (OSError, HTTPException) as fault:
                reason = getattr(fault, "reason", fault)
                cause = getattr(reason, "strerror", None) or str(reason)
                if isinstance(reason, SSLCertVerificationError):
                    break
        message = (
            f"The portal cannot be reached ({cause}). Check the address and the connection; the "
            "same command then carries on where this one stopped."
        )
        raise self._refusal("unreachable", message)

    def _request(self, method: str, path: str, body: bytes | dict[str, Any] | None) -> Request:
        is_json = isinstance(body, dict)
        headers = {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": "application/json" if is_json else "application/octet-stream",
        }
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        return Request(f"{self.url.rstrip('/')}/api/v1/{path}", data, headers, method=method)

    def _content(self, data: bytes) -> Any:
        try:
            return json.loads(data) if data else None
        except ValueError:
            raise self._not_a_portal("its answer is not JSON") from None

    def _refused(self, answer: HTTPError) -> RefusalError:
        if 300 <= answer.code < 400:
            target = urljoin(self.url, answer.headers.get("Location", "")).partition("/api/v1/")[0]
            message = (
                f"It redirects to {target}, and the token was not sent there. If that is your "
                "portal, give that address."
            )
            return self._refusal("redirected", message)
        if answer.code == 401:
            message = "The portal does not accept the token. Make one under your account there."
            return self._refusal("bad-token", message)
        try:
            return RefusalError(*map(Finding.model_validate, json.load(answer)["findings"]))
        except (ValueError, KeyError, TypeError, OSError, HTTPException):
            return self._not_a_portal(f"status {answer.code}, {answer.reason}")

    def _not_a_portal(self, cause: str) -> RefusalError:
        message = (
            f"It does not answer as a Tankbook portal does ({cause}). Check the address: it is "
            "that of the portal's front page."
        )
        return self._refusal("bad-answer", message)

    def _refusal(self, code: str, message: str) -> RefusalError:
        return RefusalError(error(code, message, file=self.url))


def _is_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_host = bool(parts.hostname) and parts.port != 0 and not parts.username
    except ValueError:
        return False
    is_plain = url.isascii() and url.isprintable() and not set(url) & set(" ?#")
    return parts.scheme in ("http", "https") and has_host and is_plain
